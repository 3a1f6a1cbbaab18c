//! Selections whose branches can be taken together.

use plcc_source::{Code, Diagnostic};
use rustc_hash::FxHashSet;

use super::explore::Exploration;
use super::graph;
use super::net::Net;
use super::trace;
use super::work::{OutOfWork, Work};

pub struct Overlap {
    situation: usize,
    pub step: usize,
    pair: [usize; 2],
    is_certain: bool,
}

#[derive(Default)]
pub struct Overlaps {
    pub all: Vec<Overlap>,
    /// Pairs of transitions that need no second look.
    settled: FxHashSet<[usize; 2]>,
    /// The selections that have their warning.
    reported: FxHashSet<usize>,
}

impl Overlaps {
    pub fn look_at(
        &mut self,
        net: &Net<'_>,
        situation: usize,
        active: &[usize],
        enabled: &[usize],
        work: &mut Work,
    ) -> Result<(), OutOfWork> {
        for selection in enabled.chunk_by(|a, b| net.selection[*a] == net.selection[*b]) {
            for (position, &second) in selection.iter().enumerate().skip(1) {
                work.spend(position)?;
                for &first in &selection[..position] {
                    let pair = [first.min(second), first.max(second)];
                    if let Some(step) = net.shared_step(first, second)
                        && net.are_rivals(first, second)
                        && !self.settled.contains(&pair)
                        && let Some(is_certain) = self.judge(net, pair, selection, active, work)?
                    {
                        self.all.push(Overlap { situation, step, pair, is_certain });
                    }
                }
            }
        }
        Ok(())
    }

    /// `None` if the two do not fire together here. Otherwise, whether to warn of it.
    fn judge(
        &mut self,
        net: &Net<'_>,
        pair: [usize; 2],
        selection: &[usize],
        active: &[usize],
        work: &mut Work,
    ) -> Result<Option<bool>, OutOfWork> {
        let [a, b] = pair.map(|transition| &net.links[transition]);
        if (&a.from, &a.to) == (&b.from, &b.to) {
            return Ok(None);
        }
        let mut outcomes = pair.map(|transition| (transition, true)).to_vec();
        if a.priority.or(b.priority).is_some() {
            work.spend(selection.len())?;
            let outranks = |other: &&usize| pair.iter().any(|each| net.outranks(**other, *each));
            outcomes.extend(selection.iter().filter(outranks).map(|other| (*other, false)));
        }
        let overlaps = net.can_be(&outcomes, active, work)?;
        let is_plain =
            outcomes.len() == 2 && pair.iter().all(|at| net.guards[*at].flags.is_empty());
        if overlaps || is_plain {
            self.settled.insert(pair);
        }
        let involved: Vec<usize> = outcomes.iter().map(|(transition, _)| *transition).collect();
        let selection = net.selection[pair[0]];
        Ok(overlaps.then(|| {
            !self.reported.contains(&selection)
                && net.are_understood(&involved)
                && self.reported.insert(selection)
        }))
    }

    /// Whether a transition waits for two branches that the exploration kept apart, though they
    /// can be taken together. Nothing can then be said about it.
    pub fn feed(
        &self,
        net: &Net<'_>,
        transition: usize,
        work: &mut Work,
    ) -> Result<bool, OutOfWork> {
        for overlap in &self.all {
            let [a, b] = overlap.pair.map(|branch| {
                graph::closure(net.links[branch].to.iter().copied(), |step| {
                    let goes_on =
                        step != overlap.step && !net.links[transition].from.contains(&step);
                    net.successors[step].iter().copied().filter(move |_| goes_on)
                })
            });
            work.spend(a.len() + b.len())?;
            let only_in = |one: &FxHashSet<usize>, other: &FxHashSet<usize>| {
                net.needed(transition).any(|step| one.contains(&step) && !other.contains(&step))
            };
            if only_in(&a, &b) && only_in(&b, &a) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Overlap {
    pub fn warning(&self, net: &Net<'_>, found: &Exploration) -> Option<Diagnostic> {
        let [first, second] = self.pair;
        let needed = || net.needed(first).chain(net.needed(second));
        // Obscure conditions may keep the chart from this very situation.
        if !self.is_certain || (found.is_obscure && needed().any(|step| step != self.step)) {
            return None;
        }
        let message = format!(
            "two transitions out of `{}` can fire together, and then both branches run",
            net.name(self.step)
        );
        let advice = "make their conditions exclude each other, or give each its own `PRIORITY`";
        let way = trace::way_to(net, found, self.situation, needed());
        let warning = Diagnostic::new(Code::SelectionOverlaps, net.heading(second), message);
        Some(warning.label(net.heading(first), "this is the other").help(way.after(advice)))
    }
}
