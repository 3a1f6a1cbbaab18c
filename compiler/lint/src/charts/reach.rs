//! Steps that cannot be reached. Only the head of each such piece of chart gets a warning.

use plcc_source::{Code, Diagnostic};
use plcc_syntax::ast::StepKind;
use rustc_hash::FxHashSet;

use super::explore::Exploration;
use super::graph::{self, Cycles};
use super::net::Net;

pub struct Reach {
    /// For each step, whether it is certain that no token comes to it.
    pub is_lost: Vec<bool>,
    /// Whether a warning accounts for that.
    is_explained: Vec<bool>,
}

impl Reach {
    /// What the transitions alone show, with no exploration.
    pub fn by_structure(net: &Net<'_>) -> Self {
        let steps = net.chart.steps.len();
        let mut missing: Vec<usize> = net.links.iter().map(|link| link.from.len()).collect();
        let sources = (0..missing.len()).filter(|at| missing[*at] == 0 && net.guards[*at].can_hold);
        let mut seeds: Vec<usize> = sources.flat_map(|at| &net.links[at].to).copied().collect();
        seeds.extend((0..steps).filter(|step| net.is_initial(*step)));
        let reached = graph::closure(seeds, |step| {
            let mut next = Vec::from_iter(net.chart.steps[step].parent);
            for transition in &net.leaving[step] {
                missing[*transition] -= 1;
                next.extend(net.links[*transition].to.iter().filter(|_| missing[*transition] == 0));
            }
            next
        });
        let is_lost: Vec<bool> = (0..steps).map(|step| !reached.contains(&step)).collect();
        Self { is_explained: vec![false; steps], is_lost }
    }

    /// Takes in a complete exploration of the `steps`.
    pub fn narrow(&mut self, net: &Net<'_>, steps: &[usize], found: &Exploration) {
        let active = found.situations.iter().flat_map(|situation| situation.active.iter().copied());
        let reached =
            graph::closure(FxHashSet::from_iter(active), |step| net.chart.steps[step].parent);
        steps.iter().for_each(|step| self.is_lost[*step] |= !reached.contains(step));
    }

    /// Whether a transition needs a step whose loss has had its warning.
    pub fn excuses(&self, net: &Net<'_>, transition: usize) -> bool {
        net.needed(transition).any(|step| self.is_explained[step])
    }

    /// These steps, and what is lost behind them, need no further warning.
    pub fn explain(&mut self, net: &Net<'_>, steps: &[usize]) {
        let mut pending = steps.to_vec();
        while let Some(step) = pending.pop() {
            if self.is_lost[step] && !std::mem::replace(&mut self.is_explained[step], true) {
                pending.extend(net.successors[step].iter().chain(&net.chart.steps[step].parent));
            }
        }
    }

    /// Warns of the lost ones among `steps` that nothing explains yet.
    pub fn report(&mut self, net: &Net<'_>, steps: &[usize], warnings: &mut Vec<Diagnostic>) {
        let is_open = |step: &usize| {
            self.is_lost[*step]
                && !self.is_explained[*step]
                && net.chart.steps[*step].kind != StepKind::Macro
        };
        let lost: Vec<usize> = steps.iter().copied().filter(is_open).collect();
        let among = |steps: &[usize]| -> Vec<usize> {
            steps.iter().filter_map(|step| lost.binary_search(step).ok()).collect()
        };
        let successors: Vec<_> = lost.iter().map(|step| among(&net.successors[*step])).collect();
        let is_door = |transition: &usize| {
            let from = &net.links[*transition].from;
            from.is_empty() || from.iter().any(|step| !self.is_lost[*step])
        };
        let door = |step: usize| net.entering[step].iter().copied().find(is_door);
        let cycles = Cycles::of(&successors).members;
        let heads = cycles.iter().map(|members| {
            let entered = members.iter().find_map(|at| Some((lost[*at], Some(door(lost[*at])?))));
            entered.unwrap_or((lost[members[0]], None))
        });
        let heads: Vec<(usize, Option<usize>)> = heads.collect();
        for (head, door) in heads {
            if self.is_explained[head] {
                continue;
            }
            let entered = door.map_or(vec![head], |door| net.links[door].to.clone());
            if !door.is_some_and(|door| self.excuses(net, door)) {
                let first = entered
                    .iter()
                    .copied()
                    .find(|step| self.is_lost[*step] && !self.is_explained[*step]);
                warnings.push(warning(net, first.unwrap_or(head), door));
            }
            self.explain(net, &entered);
        }
    }
}

/// `door` is a transition to the step from a part of the chart that does run.
fn warning(net: &Net<'_>, step: usize, door: Option<usize>) -> Diagnostic {
    let name = net.name(step);
    let message = format!("the step `{name}` can never become active");
    let warning = Diagnostic::new(Code::UnreachableStep, name.span, message);
    let Some(door) = door else {
        return warning.help(if net.entering[step].is_empty() {
            "no transition leads to it; add one, or make it an `INITIAL_STEP`"
        } else {
            "it is in a loop that no transition enters; add one, or give the loop an `INITIAL_STEP`"
        });
    };
    let why = if !net.guards[door].can_hold {
        "its condition can never be TRUE"
    } else if net.links[door].from.len() > 1 {
        "it waits for steps that never let it fire"
    } else if net.tested(door).next().is_some() {
        "its condition is never TRUE while its step is active"
    } else {
        "one with a lower `PRIORITY` always fires instead"
    };
    warning
        .label(net.heading(door), "this never fires")
        .help(format!("a transition leads to it, but {why}"))
}
