//! Compares the warnings about small random charts with what trying every input shows, and checks
//! that large charts are analysed to the end.

mod common;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use common::Project;

/// A bit for each step.
type Steps = u32;
/// Of the inputs `a`, `b` and `x`.
type Test = fn(bool, bool, i32) -> bool;

const TESTS: [(&str, Test); 10] = [
    ("TRUE", |_, _, _| true),
    ("a", |a, _, _| a),
    ("NOT a", |a, _, _| !a),
    ("b", |_, b, _| b),
    ("a AND NOT b", |a, b, _| a && !b),
    ("a = b", |a, b, _| a == b),
    ("x < 5", |_, _, x| x < 5),
    ("5 <= x", |_, _, x| x >= 5),
    ("x = 7 AND b", |_, b, x| x == 7 && b),
    ("x > 7 AND x < 5", |_, _, _| false),
];

struct Transition {
    from: Steps,
    to: Steps,
    priority: Option<u8>,
    test: usize,
    /// A step, and what its flag must be.
    flag: Option<(u32, bool)>,
}

struct Chart {
    steps: u32,
    initial: Steps,
    transitions: Vec<Transition>,
    set: u32,
    reset: u32,
}

fn members(steps: Steps) -> impl Iterator<Item = u32> {
    (0..Steps::BITS).filter(move |step| steps >> step & 1 == 1)
}

fn names(steps: Steps) -> Vec<String> {
    members(steps).map(|step| format!("s{step}")).collect()
}

fn side(word: &str, names: &[String]) -> String {
    match names {
        [] => String::new(),
        [one] => format!("{word} {one}"),
        _ => format!("{word} ({})", names.join(", ")),
    }
}

fn transition(from: &[String], to: &[String], condition: &str) -> String {
    format!("TRANSITION {} {} := {condition}; END_TRANSITION\n", side("FROM", from), side("TO", to))
}

impl Chart {
    fn random(rng: &mut Rng) -> Self {
        let steps = rng.u32(3..8);
        let extra = |rng: &mut Rng, odds: u8| Steps::from(rng.u8(..odds) == 0) << rng.u32(..steps);
        let transitions = (0..steps + rng.u32(..2)).map(|index| {
            let next = if rng.u8(..5) == 0 { rng.u32(..steps) } else { (index + 1) % steps };
            Transition {
                from: 1 << (index % steps) | extra(rng, 8),
                to: if rng.u8(..20) == 0 { 0 } else { 1 << next | extra(rng, 8) },
                priority: rng.bool().then(|| rng.u8(1..4)),
                test: if rng.u8(..30) == 0 {
                    TESTS.len() - 1
                } else {
                    rng.usize(..TESTS.len() - 1)
                },
                flag: (rng.u8(..7) == 0).then(|| (rng.u32(..steps), rng.bool())),
            }
        });
        let transitions = transitions.collect();
        let (set, reset) = (rng.u32(..steps), rng.u32(..steps));
        Self { steps, initial: 1 | extra(rng, 3), transitions, set, reset }
    }

    /// The steps come first, one on each line. With `ballast`, the chart starts beside so many
    /// other branches that not every timing can be tried.
    fn text(&self, ballast: usize) -> String {
        let mut text = String::new();
        for step in 0..self.steps {
            let kind = if ballast == 0 && self.initial >> step & 1 == 1 { "INITIAL_" } else { "" };
            let set = if step == self.set { "lamp(S);" } else { "" };
            let reset = if step == self.reset { "lamp(R);" } else { "" };
            text += &format!("{kind}STEP s{step}: {set} {reset} END_STEP\n");
        }
        for each in &self.transitions {
            let flag = each.flag.map(|(step, wanted)| format!(" AND s{step}.X = {wanted}"));
            let condition = format!("({}){}", TESTS[each.test].0, flag.unwrap_or_default());
            let priority = each.priority.map(|rank| format!("(PRIORITY := {rank}) FROM"));
            let plain = transition(&names(each.from), &names(each.to), &condition);
            text += &plain.replace("FROM", priority.as_deref().unwrap_or("FROM"));
        }
        if ballast > 0 {
            let mut first = names(self.initial);
            for branch in 0..ballast {
                let ends = [format!("p{branch}"), format!("q{branch}")];
                text += &format!("STEP {}: END_STEP STEP {}: END_STEP\n", ends[0], ends[1]);
                text += &transition(&ends[..1], &ends[1..], &format!("free[{branch}]"));
                text += &transition(&ends[1..], &ends[..1], &format!("free[{branch}]"));
                first.push(ends[0].clone());
            }
            text += "INITIAL_STEP top: END_STEP\n";
            text += &transition(&["top".to_owned()], &first, "TRUE");
        }
        text
    }

    /// The steps behind a transition that makes tokens and takes none, which may hold many.
    fn streamed(&self) -> Steps {
        let sources = self.transitions.iter().filter(|each| each.from & !each.to == 0);
        let fed = sources.fold(0, |fed, each| fed | each.to & !each.from);
        (0..self.steps).fold(fed, |fed, _| {
            let onward = self.transitions.iter().filter(|each| each.from & fed != 0);
            onward.fold(fed, |fed, each| fed | each.to)
        })
    }

    fn fired(&self, active: Steps, a: bool, b: bool, x: i32) -> Vec<&Transition> {
        let mut ranked: Vec<&Transition> = self.transitions.iter().collect();
        ranked.sort_by_key(|each| each.priority);
        let mut fired: Vec<&Transition> = Vec::new();
        for each in ranked {
            let holds_back = |other: &&Transition| {
                other.from & each.from != 0
                    && other.priority.is_some()
                    && other.priority < each.priority
            };
            if each.from & !active == 0
                && TESTS[each.test].1(a, b, x)
                && each.flag.is_none_or(|(step, wanted)| (active >> step & 1 == 1) == wanted)
                && !fired.iter().any(holds_back)
            {
                fired.push(each);
            }
        }
        fired
    }
}

/// What happens from some situation on.
#[derive(Default)]
struct Future {
    situations: BTreeSet<Steps>,
    active: Steps,
    left: Steps,
    overlaps: bool,
    collides: bool,
}

impl Future {
    fn of(chart: &Chart, start: Steps) -> Self {
        let (mut future, mut pending) = (Self::default(), vec![start]);
        let streamed = chart.streamed();
        while let Some(active) = pending.pop() {
            if !future.situations.insert(active) {
                continue;
            }
            future.active |= active;
            for inputs in 0..16 {
                let x = [0, 5, 7, 8][inputs >> 2];
                let fired = chart.fired(active, inputs & 1 != 0, inputs & 2 != 0, x);
                let (left, entered) =
                    fired.iter().fold((0, 0), |(from, to), each| (from | each.from, to | each.to));
                future.overlaps |= fired.iter().any(|a| {
                    fired.iter().any(|b| a.from & b.from != 0 && (a.from, a.to) != (b.from, b.to))
                });
                future.collides |= active & !left & entered & !streamed != 0;
                future.left |= left;
                pending.push(active & !left | entered);
            }
        }
        future
    }
}

/// For each body, the codes of its chart warnings, each with its line in that body, from 0.
fn warnings(bodies: &[String]) -> Vec<Vec<(String, u32)>> {
    let (mut source, mut firsts, mut line) = (String::new(), Vec::new(), 1);
    for (index, body) in bodies.iter().enumerate() {
        source += &format!(
            "FUNCTION_BLOCK chart{index} VAR_INPUT a, b : BOOL; x : INT; \
             free : ARRAY[0..99] OF BOOL; END_VAR VAR_OUTPUT lamp : BOOL; END_VAR\n\
             {body}END_FUNCTION_BLOCK\n"
        );
        firsts.push(line + 1);
        line += body.lines().count() as u32 + 2;
    }
    let ran = Project::new(&source).plcc("check main.st --format short");
    assert_eq!(ran.status, Some(0), "{}", ran.stdout);
    assert!(!ran.stderr.contains("not shown"), "{}", ran.stderr);
    let mut found = vec![Vec::new(); bodies.len()];
    for (place, rest) in ran.stdout.lines().filter_map(|line| line.split_once("warning[W3")) {
        let line: u32 = place.split(':').nth(1).and_then(|line| line.parse().ok()).expect("a line");
        let body = firsts.partition_point(|first| *first <= line) - 1;
        found[body].push((format!("W3{}", &rest[..2]), line - firsts[body]));
    }
    found
}

/// Gives how many of the charts got each code.
fn compare(seed: u64, count: usize, ballast: usize) -> BTreeMap<String, usize> {
    let mut rng = Rng::with_seed(seed);
    let charts: Vec<Chart> = (0..count).map(|_| Chart::random(&mut rng)).collect();
    let bodies: Vec<String> = charts.iter().map(|chart| chart.text(ballast)).collect();
    let mut counts = BTreeMap::new();
    // One run shows only so many messages.
    let verdicts = bodies.chunks(40).flat_map(warnings);
    for ((chart, body), found) in charts.iter().zip(&bodies).zip(verdicts) {
        let expect = |holds: bool, what: &str| assert!(holds, "{what}: {found:?}\n{body}");
        let has = |code: &str| found.iter().any(|(each, _)| each == code);
        found.iter().for_each(|(code, _)| *counts.entry(code.clone()).or_default() += 1);
        let future = Future::of(chart, chart.initial);
        expect(!has("W306"), "the analysis is complete");
        if future.overlaps || future.collides {
            expect(ballast > 0 || has("W303") || has("W304"), "a second token is found");
            expect(ballast > 0 || future.overlaps || !has("W304"), "an overlap is real");
            continue;
        }
        let mut lost = found.iter().filter(|(code, _)| code == "W301");
        expect(lost.all(|(_, step)| future.active >> step & 1 == 0), "a lost step is not reached");
        let later = || future.situations.iter().map(|at| (*at, Future::of(chart, *at)));
        let mut after_set = later().filter(|(at, _)| at >> chart.set & 1 == 1);
        let is_reset = after_set.any(|(_, future)| future.active >> chart.reset & 1 == 1);
        expect(!(has("W305") && is_reset), "no reset follows");
        if ballast > 0 {
            continue;
        }
        expect(!has("W303") && !has("W304"), "a second token is real");
        let all_reached = future.active.count_ones() == chart.steps;
        expect(all_reached || has("W301") || has("W302"), "a lost step is found");
        let stuck = later().fold(0, |stuck, (at, future)| stuck | at & !future.left);
        let waits = |each: &&Transition| each.from & stuck != 0;
        expect(
            !has("W302") || chart.transitions.iter().any(|each| waits(&each)),
            "a token is stuck",
        );
        let is_bare_convergence = |each: &Transition| {
            each.from.count_ones() > 1
                && each.from & stuck & !chart.initial != 0
                && each.flag.is_none()
                && each.test < TESTS.len() - 1
        };
        if all_reached && chart.transitions.iter().any(is_bare_convergence) {
            expect(has("W302"), "a stuck convergence is found");
        }
        if all_reached && stuck == 0 && chart.initial == 1 {
            expect(is_reset || has("W305"), "a missing reset is found");
        }
    }
    counts
}

#[test]
fn random_charts_get_the_verdicts_of_brute_force() {
    let counts = compare(1, 1000, 0);
    assert_eq!(Vec::from_iter(counts.keys()), ["W301", "W302", "W303", "W304", "W305"]);
}

#[test]
fn the_reduction_loses_no_reachable_step() {
    compare(2, 30, 12);
}

/// 20 branches of 50 steps, each with a loop. The convergence takes the first `joined`.
fn wide_chart(joined: usize) -> String {
    let step = |branch: usize, position: usize| [format!("b{branch}_{position}")];
    let all = |count: usize, position: usize| -> Vec<String> {
        (0..count).flat_map(|branch| step(branch, position)).collect()
    };
    let top = ["top".to_owned()];
    let mut text = "INITIAL_STEP top: END_STEP\n".to_owned();
    text += &transition(&top, &all(20, 0), "a");
    text += &transition(&all(joined, 49), &top, "b");
    for branch in 0..20 {
        for position in 0..50 {
            let here = step(branch, position);
            text += &format!("STEP {}: END_STEP\n", here[0]);
            if position < 49 {
                text += &transition(&here, &step(branch, position + 1), &format!("free[{branch}]"));
            }
        }
        text += &transition(&step(branch, 30), &step(branch, 10), &format!("NOT free[{branch}]"));
    }
    text
}

#[test]
fn parallel_branches_do_not_multiply() {
    let found = warnings(&[wide_chart(20), wide_chart(19)]);
    let codes = |body: usize| Vec::from_iter(found[body].iter().map(|(code, _)| code.as_str()));
    assert_eq!((codes(0), codes(1)), (vec![], vec!["W303"]));
}
