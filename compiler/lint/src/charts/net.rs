//! A chart as the analysis sees it. Steps and transitions are indices into the chart's lists.

use plcc_sema::conditions::{Conditions, Formula};
use plcc_sema::expand::Link;
use plcc_source::{Ident, Span};
use plcc_syntax::ast::{Chart, StepKind};
use rustc_hash::FxHashSet;

use super::graph;
use super::guards::Guard;
use super::work::{OutOfWork, Work};

pub struct Net<'a> {
    pub chart: &'a Chart,
    pub links: &'a [Link],
    pub guards: Vec<Guard>,
    conditions: Conditions<'a>,
    /// For each step, the transitions out of it whose conditions can hold.
    pub leaving: Vec<Vec<usize>>,
    /// For each step, all the transitions into it.
    pub entering: Vec<Vec<usize>>,
    /// For each step, the steps that a transition out of it names, whatever its condition.
    pub successors: Vec<Vec<usize>>,
    /// For each transition, a number that it shares with those that compete for a step.
    pub selection: Vec<usize>,
    /// For each step, a number that it shares with all that transitions join it to.
    pub sheet: Vec<usize>,
    /// The same, but not across a parallel divergence or convergence.
    pub sequence: Vec<usize>,
    /// The steps that are fed by a source transition, or by one that keeps its own steps active.
    pub streamed: FxHashSet<usize>,
}

impl<'a> Net<'a> {
    pub fn new(
        chart: &'a Chart,
        links: &'a [Link],
        guards: Vec<Guard>,
        conditions: Conditions<'a>,
    ) -> Self {
        let steps = chart.steps.len();
        let [mut leaving, mut entering, mut successors] = [(); 3].map(|()| vec![Vec::new(); steps]);
        for (index, link) in links.iter().enumerate() {
            for step in &link.from {
                leaving[*step].extend(guards[index].can_hold.then_some(index));
                successors[*step].extend(&link.to);
            }
            link.to.iter().for_each(|step| entering[*step].push(index));
        }
        let ends = |link: &Link| [&link.from[..], &link.to[..]].concat();
        let nested = (0..steps).filter_map(|step| Some(vec![step, chart.steps[step].parent?]));
        let plain = links.iter().filter(|link| link.from.len() == 1 && link.to.len() == 1);
        let sources = links.iter().filter(|link| link.from.iter().all(|at| link.to.contains(at)));
        let fed =
            sources.flat_map(|link| link.to.iter().copied().filter(|at| !link.from.contains(at)));
        Self {
            selection: graph::groups(links.len(), leaving.iter().cloned()),
            sheet: graph::groups(steps, links.iter().map(ends).chain(nested)),
            sequence: graph::groups(steps, plain.map(ends)),
            streamed: graph::closure(fed, |step| successors[step].iter().copied()),
            chart,
            links,
            guards,
            conditions,
            leaving,
            entering,
            successors,
        }
    }

    pub fn name(&self, step: usize) -> Ident {
        self.chart.steps[step].name
    }

    /// A transition's keyword.
    pub fn heading(&self, transition: usize) -> Span {
        let start = self.chart.transitions[transition].span.start;
        Span::new(start, start + "TRANSITION".len() as u32)
    }

    pub fn is_initial(&self, step: usize) -> bool {
        self.chart.steps[step].kind == StepKind::Initial
    }

    /// A step and the macro-steps round it.
    pub fn outward(&self, step: usize) -> impl Iterator<Item = usize> {
        plcc_sema::expand::outward(self.chart, step)
    }

    /// The steps whose flags a transition tests, other than those that it leaves.
    pub fn tested(&self, transition: usize) -> impl Iterator<Item = usize> {
        let steps = self.guards[transition].flags.iter().map(|(_, step)| *step);
        steps.filter(move |step| !self.links[transition].from.contains(step))
    }

    /// The steps that a transition leaves or tests.
    pub fn needed(&self, transition: usize) -> impl Iterator<Item = usize> {
        self.links[transition].from.iter().copied().chain(self.tested(transition))
    }

    pub fn shared_step(&self, a: usize, b: usize) -> Option<usize> {
        if self.selection[a] != self.selection[b] {
            return None;
        }
        self.links[a].from.iter().copied().find(|step| self.links[b].from.contains(step))
    }

    /// Whether `a`, by firing, holds `b` back.
    pub fn outranks(&self, a: usize, b: usize) -> bool {
        self.links[a].priority.zip(self.links[b].priority).is_some_and(|(a, b)| a < b)
            && self.shared_step(a, b).is_some()
    }

    /// Whether the two share a step, and no priority chooses between them.
    pub fn are_rivals(&self, a: usize, b: usize) -> bool {
        a != b && self.shared_step(a, b).is_some() && !self.outranks(a, b) && !self.outranks(b, a)
    }

    /// Whether the conditions of some transitions can have these outcomes, with these steps active.
    pub fn can_be(
        &self,
        outcomes: &[(usize, bool)],
        active: &[usize],
        work: &mut Work,
    ) -> Result<bool, OutOfWork> {
        work.spend(outcomes.len())?;
        let (mut wanted, mut given) = (Vec::new(), Vec::new());
        for (transition, outcome) in outcomes {
            let guard = &self.guards[*transition];
            wanted.push((&guard.formula, *outcome));
            for (subject, flag) in &guard.flags {
                work.spend(active.len())?;
                let is_set = active.iter().any(|step| self.outward(*step).any(|at| at == *flag));
                given.push((*subject, f64::from(is_set)));
            }
        }
        self.conditions.solve(&wanted, &mut given, &mut work.left).ok_or(OutOfWork)
    }

    /// Whether what the solver says of these transitions is more than a guess.
    pub fn are_understood(&self, transitions: &[usize]) -> bool {
        let guards = || transitions.iter().map(|transition| &self.guards[*transition]);
        let formulas: Vec<&Formula> = guards().map(|guard| &guard.formula).collect();
        guards().all(|guard| !guard.is_obscure) && self.conditions.are_understood(&formulas)
    }
}
