//! Tokens that wait for ever, at a convergence or for each other's flags.

use plcc_source::{Code, Diagnostic, list};
use rustc_hash::FxHashSet;

use super::explore::Exploration;
use super::graph::{self, Cycles};
use super::net::Net;
use super::reach::Reach;
use super::trace;
use super::work::{OutOfWork, Work};

pub struct Deadlocks<'d, 'a> {
    net: &'d Net<'a>,
    found: &'d Exploration,
    /// The steps to report on, in ascending order.
    steps: &'d [usize],
    ever_fired: FxHashSet<usize>,
}

impl<'d, 'a> Deadlocks<'d, 'a> {
    pub fn new(net: &'d Net<'a>, found: &'d Exploration, steps: &'d [usize]) -> Self {
        let ever_fired = found.situations.iter().flat_map(|each| &each.fired).copied().collect();
        Self { net, found, steps, ever_fired }
    }

    /// Says whether there was any, reported or not.
    pub fn report(
        &self,
        cycles: &Cycles,
        reach: &mut Reach,
        work: &mut Work,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<bool, OutOfWork> {
        let net = self.net;
        // A token that never moves again is still there in some circle that cannot be left.
        let mut circles: Vec<&[usize]> = cycles.terminal().collect();
        circles.sort();
        let mut blamed = FxHashSet::default();
        for circle in circles {
            let stuck = self.stuck_in(circle, work)?;
            let mut waits: Vec<usize> =
                stuck.iter().flat_map(|step| &net.leaving[*step]).copied().collect();
            waits.sort();
            waits.dedup();
            let mut is_news = !waits.is_empty();
            for transition in &waits {
                is_news &= blamed.insert(*transition);
                is_news = is_news
                    && !reach.excuses(net, *transition)
                    && !self.found.overlaps.feed(net, *transition, work)?;
            }
            if is_news {
                warnings.extend(self.warning(&stuck, &waits, work)?);
            }
            waits.iter().for_each(|transition| reach.explain(net, &net.links[*transition].to));
        }
        Ok(!blamed.is_empty())
    }

    fn stuck_in(&self, circle: &[usize], work: &mut Work) -> Result<Vec<usize>, OutOfWork> {
        let (net, situations) = (self.net, &self.found.situations);
        let fired = circle.iter().flat_map(|at| &situations[*at].fired);
        let left: FxHashSet<usize> =
            fired.flat_map(|each| &net.links[*each].from).copied().collect();
        let mut stuck = situations[circle[0]].active.to_vec();
        stuck.retain(|step| {
            self.steps.binary_search(step).is_ok()
                && !left.contains(step)
                && !net.leaving[*step].is_empty()
        });
        // To wait for a chart that has ended, or has gone on to other things, is only to be idle.
        loop {
            work.spend(stuck.len() * stuck.len())?;
            let before = stuck.clone();
            stuck.retain(|step| self.converges(*step) || self.waits_for_one_of(*step, &before));
            if stuck.len() == before.len() {
                return Ok(stuck);
            }
        }
    }

    /// Not so an initial step that has been used, such as one for a free resource.
    fn converges(&self, step: usize) -> bool {
        let leaving = || self.net.leaving[step].iter();
        let rests = self.net.is_initial(step) && leaving().any(|at| self.ever_fired.contains(at));
        !rests && leaving().any(|transition| self.net.links[*transition].from.len() > 1)
    }

    fn waits_for_one_of(&self, step: usize, stuck: &[usize]) -> bool {
        let net = self.net;
        net.leaving[step].iter().flat_map(|transition| net.tested(*transition)).any(|flag| {
            stuck.iter().any(|other| *other != step && net.sheet[*other] == net.sheet[flag])
        })
    }

    /// The nearest situation in which the `stuck` steps are active, never to be left.
    fn point_of_no_return(&self, stuck: &[usize], work: &mut Work) -> Result<usize, OutOfWork> {
        let (net, situations) = (self.net, &self.found.situations);
        work.spend(self.found.successors.iter().map(|all| 1 + all.len()).sum())?;
        let predecessors = graph::reversed(&self.found.successors);
        let frees = |each: &usize| net.links[*each].from.iter().any(|step| stuck.contains(step));
        let moving = (0..situations.len()).filter(|at| situations[*at].fired.iter().any(frees));
        let hopeful = graph::closure(moving, |at| predecessors[at].iter().copied());
        let is_hopeless = |at: &usize| {
            !hopeful.contains(at) && stuck.iter().all(|step| situations[*at].has(*step))
        };
        Ok((0..situations.len()).find(is_hopeless).unwrap_or_default())
    }

    fn warning(
        &self,
        stuck: &[usize],
        waits: &[usize],
        work: &mut Work,
    ) -> Result<Option<Diagnostic>, OutOfWork> {
        let net = self.net;
        let is_convergence = |transition: &usize| net.links[*transition].from.len() > 1;
        let is_dead = |transition: &usize| !self.ever_fired.contains(transition);
        let rank = |each: &usize| (!is_convergence(each), !is_dead(each));
        let Some(main) = waits.iter().copied().min_by_key(rank) else { return Ok(None) };
        // Obscure conditions may keep the chart from this very situation.
        if self.found.is_obscure && !waits.iter().all(is_dead) {
            return Ok(None);
        }
        let at = self.point_of_no_return(stuck, work)?;
        let situation = &self.found.situations[at];
        let names = list(stuck.iter().map(|step| net.name(*step)));
        let verb = if stuck.len() == 1 { "waits" } else { "wait" };
        let (message, advice) = if is_convergence(&main) {
            let absent = net.links[main].from.iter().filter(|step| !situation.has(**step));
            let absent = list(absent.map(|step| net.name(*step)));
            let awaited = if absent.is_empty() { "its condition" } else { &absent };
            let verdict = if is_dead(&main) { "can never fire" } else { "can get stuck" };
            (
                format!("this convergence {verdict}: {names} {verb} in vain for {awaited}"),
                "a convergence needs all its steps active at once, so they must end parallel branches that no token leaves early",
            )
        } else {
            (
                format!("{names} can wait for each other for ever"),
                "let one of them go on without the other's flag",
            )
        };
        // A token that went astray says more than those that came to wait.
        let astray = || {
            situation
                .active
                .iter()
                .copied()
                .filter(|step| net.sheet[*step] == net.sheet[stuck[0]] && !stuck.contains(step))
        };
        let way = match astray().next() {
            Some(_) if is_convergence(&main) => trace::way_to(net, self.found, at, astray()),
            _ => trace::way_to(net, self.found, at, situation.active.iter().copied()),
        };
        let warning = Diagnostic::new(Code::Deadlock, net.heading(main), message);
        let others = waits.iter().filter(|other| **other != main);
        Ok(Some(others.fold(warning.help(way.after(advice)), |warning, other| {
            warning.label(net.heading(*other), "this does not fire either")
        })))
    }
}
