//! `plcc show svg`: everything is drawn, and nothing is drawn over anything else.

mod common;

use common::{Project, plcc, repository};
use roxmltree::{Document, Node};

fn draw(source: &str) -> String {
    Project::new(source).plcc("show svg main.st").success()
}

fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).expect("the SVG is well-formed");
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or_default().to_owned()).collect()
}

#[track_caller]
fn assert_shows(svg: &str, wanted: &[&str]) {
    let texts = texts(svg);
    for text in wanted {
        assert!(texts.iter().any(|shown| shown == text), "no `{text}` in {texts:?}");
    }
    assert_tidy(svg, "");
}

#[derive(Clone, Copy, Debug)]
struct Area {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

impl Area {
    fn of(node: Node) -> Self {
        let number = |name| node.attribute(name).map(|n| n.parse::<f64>().expect("it is a number"));
        let [x, y, width, height, x1, y1, x2, y2] =
            ["x", "y", "width", "height", "x1", "y1", "x2", "y2"].map(|n| number(n).unwrap_or(0.));
        match node.tag_name().name() {
            "rect" => Self { left: x, top: y, right: x + width, bottom: y + height },
            "line" => {
                Self { left: x1.min(x2), top: y1.min(y2), right: x1.max(x2), bottom: y1.max(y2) }
            }
            _ => {
                let size = number("font-size").unwrap_or(13.);
                let width = node.text().unwrap_or_default().chars().count() as f64 * size * 0.602;
                let left = if node.has_attribute("text-anchor") { x - width / 2. } else { x };
                Self { left, top: y - size * 0.8, right: left + width, bottom: y + size * 0.25 }
            }
        }
    }

    /// Touching is not overlapping.
    fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    fn surrounds(self, other: Self) -> bool {
        self.left < other.left
            && other.right < self.right
            && self.top < other.top
            && other.bottom < self.bottom
    }

    /// One of the extra lines of a macro-step.
    fn is_ruled_by(self, line: Self) -> bool {
        (self.left, self.right) == (line.left, line.right)
    }
}

#[track_caller]
fn assert_tidy(svg: &str, source: &str) {
    let document = Document::parse(svg).expect("the SVG is well-formed");
    let [boxes, lines, texts] = ["rect", "line", "text"].map(|tag| {
        document
            .descendants()
            .filter(|node| node.has_tag_name(tag))
            .map(Area::of)
            .collect::<Vec<_>>()
    });
    let (page, boxes) = boxes.split_first().expect("there is a background");
    for area in boxes.iter().chain(&lines).chain(&texts) {
        assert!(page.surrounds(*area), "{area:?} is off the page\n{source}");
    }
    for (index, frame) in boxes.iter().enumerate() {
        for other in boxes[index + 1..].iter().chain(&texts) {
            let is_clear = !frame.overlaps(*other) || frame.surrounds(*other);
            assert!(is_clear, "{other:?} is across the box {frame:?}\n{source}");
        }
        for line in &lines {
            let is_clear = !frame.overlaps(*line) || frame.is_ruled_by(*line);
            assert!(is_clear, "{line:?} runs through the box {frame:?}\n{source}");
        }
    }
    for (index, text) in texts.iter().enumerate() {
        for other in texts[index + 1..].iter().chain(&lines) {
            assert!(!text.overlaps(*other), "{other:?} is across the text {text:?}\n{source}");
        }
    }
}

#[test]
fn a_chart_shows_all_its_parts() {
    let svg = draw(
        "PROGRAM main
        VAR a, b, safe, valve, lamp, seen : BOOL; n : INT; END_VAR
        INITIAL_STEP Idle: END_STEP
        TRANSITION go (PRIORITY := 1) FROM Idle TO Fill := R_EDGE(a) (* hidden *) AND
            NOT F_EDGE(b OR safe);
        END_TRANSITION
        MACRO_STEP Fill:
            ENTRY_STEP Open: valve(N) IF safe; lamp(D, T#2s); END_STEP
            TRANSITION FROM Open TO Full :
                LD a
                ANDN b
            END_TRANSITION
            EXIT_STEP Full: END_STEP
        END_MACRO_STEP
        TRANSITION FROM Fill TO Ожидание :
            LADDER
            |--[ Idle.X ]--|
            END_LADDER
        END_TRANSITION
        STEP Ожидание: INTERLOCK := safe; SUPERVISION := n > 3; ACKNOWLEDGE := seen; END_STEP
        TRANSITION TO Ожидание := n = 1; END_TRANSITION
        TRANSITION FROM Ожидание := n = 2; END_TRANSITION
        END_PROGRAM",
    );
    assert_shows(&svg, &["PROGRAM main", "MACRO_STEP Fill", "Idle", "Fill", "Open", "Ожидание"]);
    assert_shows(&svg, &["(go)", "priority 1", "↑a AND NOT ↓(b OR safe)", "n = 1", "n = 2"]);
    assert_shows(&svg, &["LD a", "ANDN b", "Idle.X", "N", "valve", "IF safe", "D T#2s", "lamp"]);
    assert_shows(&svg, &["INTERLOCK: safe", "SUPERVISION: n > 3", "ACKNOWLEDGE: seen"]);
}

#[test]
fn a_link_across_the_border_of_a_macro_step_names_its_other_end() {
    let svg = draw(
        "PROGRAM main
        VAR a : BOOL; END_VAR
        INITIAL_STEP Idle: END_STEP
        INITIAL_STEP Armed: END_STEP
        TRANSITION FROM Idle TO Fill := a; END_TRANSITION
        MACRO_STEP Fill:
            ENTRY_STEP Open: END_STEP
            TRANSITION FROM Open TO Full := a; END_TRANSITION
            TRANSITION FROM (Open, Armed) TO Idle := NOT a; END_TRANSITION
            EXIT_STEP Full: END_STEP
        END_MACRO_STEP
        END_PROGRAM",
    );
    assert_shows(&svg, &["MACRO_STEP Fill"]);
    for step in ["Idle", "Armed"] {
        assert_eq!(texts(&svg).iter().filter(|text| *text == step).count(), 2);
    }
}

#[test]
fn a_ladder_shows_all_its_parts() {
    let svg = draw(
        "PROGRAM main
        VAR start, stop, motor, ready : BOOL; n : INT; delay : TON; END_VAR
        LADDER
          (* Seal-in *)
          |--+--[P start ]--+--[/ stop ]--(S motor )--|
          |  +--[ n > 3 ]---+

          |--[ stop ]--[NOT]-->> done
          |--[ motor ]--[ delay(PT := T#5s) ]--( ready )--|
        done:
          |--[ n := n + 1; n := n * 2 ]--<RETURN>
        END_LADDER
        END_PROGRAM",
    );
    assert_shows(&svg, &["Seal-in", "1", "4", "start", "P", "stop", "S", "motor", "n > 3", "NOT"]);
    assert_shows(&svg, &["delay", "TON", "PT := T#5s", "ready", "done", "done:", "RETURN"]);
    assert_shows(&svg, &["n := n + 1", "n := n * 2"]);
}

#[test]
fn markup_in_the_source_stays_text() {
    let svg = draw(
        "PROGRAM main
        VAR s : STRING; x : BOOL; END_VAR
        LADDER
          (* </text><script>\"&amp;\" ]]> \u{1} \u{FFFF} *)
          |--[ s = '<b a=\"1\">$'  &' ]--( x )--|
        END_LADDER
        END_PROGRAM",
    );
    let comment = "</text><script>\"&amp;\" ]]> \u{FFFD} \u{FFFD}";
    assert_shows(&svg, &[comment, "s = '<b a=\"1\">$'  &'"]);
}

#[test]
fn the_traced_programs_are_tidy() {
    for language in ["sfc", "ld"] {
        let cases = repository().join("tests/traces").join(language).read_dir().unwrap();
        for case in cases.map(|case| case.unwrap().path()) {
            let svg = plcc(&case, ["show", "svg", "main.st"]).success();
            assert_tidy(&svg, &case.to_string_lossy());
        }
    }
}

fn random_chart(random: &mut fastrand::Rng) -> String {
    let mut steps: Vec<_> = (0..random.usize(1..12))
        .map(|n| format!("S{n}{}", "x".repeat(random.usize(..6).pow(2))))
        .collect();
    let mut source = "PROGRAM main VAR a, q : BOOL; END_VAR\n".to_owned();
    for (index, step) in steps.iter().enumerate() {
        let initial = if index == 0 || random.u8(..8) == 0 { "INITIAL_" } else { "" };
        let actions = ["", "", "q(N);", "q(L, T#1s); q(S) IF a;"][random.usize(..4)];
        source += &format!("{initial}STEP {step}: {actions} END_STEP\n");
    }
    for index in 0..random.usize(..3 * steps.len()) {
        let [from, to] = ["FROM", "TO"].map(|keyword| {
            random.shuffle(&mut steps);
            match [1, 1, 1, 1, 2, 3][random.usize(..6)].min(steps.len()) {
                1 => format!("{keyword} {}", steps[0]),
                count => format!("{keyword} ({})", steps[..count].join(", ")),
            }
        });
        let ends = match random.u8(..12) {
            0 => from,
            1 => to,
            2 => format!("named{index} {from} {to}"),
            _ => format!("{from} {to}"),
        };
        let condition = " OR q".repeat(random.usize(..4).pow(2));
        source += &format!("TRANSITION {ends} := a{condition}; END_TRANSITION\n");
    }
    source + "END_PROGRAM\n"
}

#[test]
fn random_charts_are_tidy() {
    for seed in 0..100 {
        let source = random_chart(&mut fastrand::Rng::with_seed(seed));
        assert_tidy(&draw(&source), &source);
    }
}
