//! Finds the situations that a part can reach, nearest first.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::evolutions::evolutions;
use super::graph::Cycles;
use super::net::Net;
use super::overlaps::Overlaps;
use super::parts::Start;
use super::reduction::Reduction;
use super::work::{OutOfWork, Work};

/// What it costs to keep a situation or an evolution, so that the bound limits memory too.
const KEEPING: usize = 10;

pub struct Situation {
    /// In ascending order.
    pub active: Rc<[usize]>,
    /// The situation before it on the first way that was found, and what fired there.
    pub origin: Option<(usize, Vec<usize>)>,
    /// The transitions that can fire here.
    pub fired: Vec<usize>,
    /// Whether the reduction has put off some transitions here.
    is_partial: bool,
    /// The sequence whose token is being followed.
    focus: Option<usize>,
}

/// A transition that activates a step whose token stays.
pub struct Collision {
    pub situation: usize,
    pub fired: Vec<usize>,
    pub transition: usize,
    pub step: usize,
}

pub enum Ending {
    Complete,
    /// All that comes after one would be its consequence.
    Collision(Collision),
    OutOfWork,
}

#[derive(Default)]
pub struct Exploration {
    /// The first is the initial one.
    pub situations: Vec<Situation>,
    pub successors: Vec<Vec<usize>>,
    pub overlaps: Overlaps,
    pub is_reduced: bool,
    pub is_obscure: bool,
}

impl Situation {
    pub fn has(&self, step: usize) -> bool {
        self.active.binary_search(&step).is_ok()
    }
}

impl From<OutOfWork> for Ending {
    fn from(_: OutOfWork) -> Self {
        Self::OutOfWork
    }
}

struct Explorer<'e, 'a> {
    net: &'e Net<'a>,
    start: &'e Start,
    reduction: Option<&'e Reduction>,
    work: &'e mut Work,
    found: Exploration,
    numbers: FxHashMap<Rc<[usize]>, usize>,
    /// The selections that have had a turn anywhere.
    tried: FxHashSet<usize>,
}

/// With no reduction, every timing is tried.
pub fn explore(
    net: &Net<'_>,
    start: &Start,
    reduction: Option<&Reduction>,
    work: &mut Work,
) -> (Exploration, Ending) {
    let found = Exploration {
        is_reduced: reduction.is_some(),
        is_obscure: start.is_obscure,
        ..Exploration::default()
    };
    let (numbers, tried) = Default::default();
    let mut explorer = Explorer { net, start, reduction, work, found, numbers, tried };
    let ending = explorer.run().err().unwrap_or(Ending::Complete);
    (explorer.found, ending)
}

impl Explorer<'_, '_> {
    fn run(&mut self) -> Result<(), Ending> {
        self.reach(self.start.initial.clone(), None, None);
        let mut next = 0;
        loop {
            while next < self.found.situations.len() {
                self.visit(next)?;
                next += 1;
            }
            if !self.catch_up()? {
                return Ok(());
            }
        }
    }

    fn reach(
        &mut self,
        active: Vec<usize>,
        origin: Option<(usize, Vec<usize>)>,
        focus: Option<usize>,
    ) -> usize {
        *self.numbers.entry(active.into()).or_insert_with_key(|active| {
            let (active, fired) = (active.clone(), Vec::new());
            self.found.situations.push(Situation {
                active,
                origin,
                fired,
                is_partial: false,
                focus,
            });
            self.found.successors.push(Vec::new());
            self.found.situations.len() - 1
        })
    }

    /// By selection, and in each by priority.
    fn enabled(&mut self, at: usize) -> Result<Vec<usize>, OutOfWork> {
        let (net, situation) = (self.net, &self.found.situations[at]);
        let mut enabled = self.start.sources.clone();
        for step in situation.active.iter() {
            for transition in &net.leaving[*step] {
                let from = &net.links[*transition].from;
                self.work.spend(1)?;
                if from[0] == *step && from[1..].iter().all(|other| situation.has(*other)) {
                    enabled.push(*transition);
                }
            }
        }
        self.work.spend(situation.active.len() + enabled.len())?;
        enabled.sort_by_key(|each| (net.selection[*each], net.links[*each].priority));
        Ok(enabled)
    }

    fn visit(&mut self, at: usize) -> Result<(), Ending> {
        let (enabled, situation) = (self.enabled(at)?, &self.found.situations[at]);
        let (active, focus) = (situation.active.clone(), situation.focus);
        self.found.overlaps.look_at(self.net, at, &active, &enabled, self.work)?;
        let Some(reduction) = self.reduction else { return self.fire(at, &enabled, None) };
        match reduction.first_to_fire(self.net, &active, &enabled, focus) {
            Some(first) => {
                self.found.situations[at].is_partial = first.len() < enabled.len();
                self.fire(at, first, focus)
            }
            None => self.fire_all(at, &enabled, reduction),
        }
    }

    /// Each quiet selection alone, and the other transitions together.
    fn fire_all(
        &mut self,
        at: usize,
        enabled: &[usize],
        reduction: &Reduction,
    ) -> Result<(), Ending> {
        let net = self.net;
        self.found.situations[at].is_partial = false;
        let (quiet, others): (Vec<usize>, Vec<usize>) =
            enabled.iter().partition(|transition| reduction.is_quiet(net, **transition));
        for selection in quiet.chunk_by(|a, b| net.selection[*a] == net.selection[*b]) {
            self.follow(at, selection)?;
        }
        self.fire(at, &others, None)
    }

    /// Fires a selection, and stays with its token.
    fn follow(&mut self, at: usize, selection: &[usize]) -> Result<(), Ending> {
        let step = self.net.links[selection[0]].from.first();
        self.fire(at, selection, step.map(|step| self.net.sequence[*step]))
    }

    fn fire(&mut self, at: usize, enabled: &[usize], focus: Option<usize>) -> Result<(), Ending> {
        let (net, before) = (self.net, self.found.situations[at].active.clone());
        let may_lag = |transition: usize| {
            self.reduction.is_some_and(|reduction| {
                !reduction.is_quiet(net, transition) && reduction.may_lag(net, transition)
            })
        };
        self.tried.extend(enabled.iter().map(|transition| net.selection[*transition]));
        for fired in evolutions(net, &before, enabled, may_lag, self.work)? {
            let mut left: Vec<usize> =
                fired.iter().flat_map(|each| &net.links[*each].from).copied().collect();
            left.sort();
            let mut active = before.to_vec();
            active.retain(|step| left.binary_search(step).is_err());
            if let Some((transition, step)) = self.collision(&fired, &active) {
                return Err(Ending::Collision(Collision {
                    situation: at,
                    fired,
                    transition,
                    step,
                }));
            }
            active.extend(fired.iter().flat_map(|each| &net.links[*each].to));
            self.work.spend(KEEPING + before.len() + active.len())?;
            active.sort();
            active.dedup();
            self.found.situations[at].fired.extend(&fired);
            let next = self.reach(active, Some((at, fired)), focus);
            self.found.successors[at].push(next);
        }
        let fired = &mut self.found.situations[at].fired;
        fired.sort();
        fired.dedup();
        Ok(())
    }

    /// A source transition may fire at any time, so what it feeds is made to hold many tokens.
    fn collision(&self, fired: &[usize], staying: &[usize]) -> Option<(usize, usize)> {
        let entered = |each: &usize| std::iter::repeat(*each).zip(&self.net.links[*each].to);
        let mut all = fired.iter().flat_map(entered).filter(|_| !self.start.is_obscure);
        all.find(|(_, step)| {
            staying.binary_search(step).is_ok() && !self.net.streamed.contains(step)
        })
        .map(|(transition, step)| (transition, *step))
    }

    /// A token that circles must not keep the others waiting for ever. Gives those their turn, and
    /// says whether there were any.
    fn catch_up(&mut self) -> Result<bool, Ending> {
        let Some(reduction) = self.reduction else { return Ok(false) };
        self.work.spend(self.found.successors.iter().map(|all| KEEPING + all.len()).sum())?;
        let mut any = false;
        for circle in Cycles::of(&self.found.successors).terminal() {
            let situations = || circle.iter().map(|at| &self.found.situations[*at]);
            if !situations().all(|situation| situation.is_partial) {
                continue;
            }
            let fired = situations().flat_map(|situation| &situation.fired);
            let served: FxHashSet<usize> = fired.map(|each| self.net.selection[*each]).collect();
            let at = circle[0];
            let (enabled, active) = (self.enabled(at)?, self.found.situations[at].active.clone());
            let mut put_off = enabled.clone();
            put_off.retain(|transition| !served.contains(&self.net.selection[*transition]));
            // Those that have yet to enter their own circle go first, so each circle is walked less often.
            let mut untried = put_off.clone();
            untried.retain(|transition| !self.tried.contains(&self.net.selection[*transition]));
            let first_of = |some| reduction.first_to_fire(self.net, &active, some, None);
            match first_of(&untried).or_else(|| first_of(&put_off)) {
                _ if put_off.is_empty() => continue,
                Some(first) => self.follow(at, first)?,
                None => self.fire_all(at, &enabled, reduction)?,
            }
            any = true;
        }
        Ok(any)
    }
}
