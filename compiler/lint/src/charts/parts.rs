//! Splits a body into parts that can be explored apart. A sheet of steps that are joined by
//! transitions depends only on the sheets whose flags it tests.

use super::graph::{self, Cycles};
use super::net::Net;
use super::work::{OutOfWork, Work};

/// Sheets that depend on each other.
#[derive(Default)]
struct Part {
    steps: Vec<usize>,
    transitions: Vec<usize>,
}

pub struct Parts {
    parts: Vec<Part>,
    pub of_step: Vec<usize>,
    depends_on: Vec<Vec<usize>>,
}

/// What it takes to run a part together with all that it depends on.
#[derive(Default)]
pub struct Start {
    pub initial: Vec<usize>,
    pub sources: Vec<usize>,
    /// Whether a condition hides how the tokens wait for each other.
    pub is_obscure: bool,
}

impl Parts {
    pub fn of(net: &Net<'_>) -> Self {
        let sheet_of = |transition: usize| {
            let link = &net.links[transition];
            link.from.first().or(link.to.first()).map(|step| net.sheet[*step])
        };
        let placed = || (0..net.links.len()).filter_map(|each| Some((each, sheet_of(each)?)));
        let mut tested = vec![Vec::new(); net.sheet.iter().max().map_or(0, |last| last + 1)];
        for (transition, sheet) in placed() {
            tested[sheet].extend(net.tested(transition).map(|step| net.sheet[step]));
        }
        let cycles = Cycles::of(&tested);
        let of_step: Vec<usize> = net.sheet.iter().map(|sheet| cycles.of_node[*sheet]).collect();
        let mut parts: Vec<Part> = cycles.members.iter().map(|_| Part::default()).collect();
        of_step.iter().enumerate().for_each(|(step, part)| parts[*part].steps.push(step));
        placed().for_each(|(each, sheet)| parts[cycles.of_node[sheet]].transitions.push(each));
        Self { parts, of_step, depends_on: cycles.successors }
    }

    /// Each after those that it depends on.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).rev()
    }

    pub fn steps(&self, part: usize) -> &[usize] {
        &self.parts[part].steps
    }

    pub fn transitions(&self, part: usize) -> &[usize] {
        &self.parts[part].transitions
    }

    pub fn size(&self, part: usize) -> usize {
        self.steps(part).len() + self.transitions(part).len()
    }

    pub fn start(&self, net: &Net<'_>, part: usize, work: &mut Work) -> Result<Start, OutOfWork> {
        let mut start = Start::default();
        let needed = graph::closure([part], |part| {
            let is_paid = work.spend(self.size(part)).is_ok();
            self.depends_on[part].iter().copied().filter(move |_| is_paid)
        });
        work.spend(1)?;
        for part in needed {
            start.initial.extend(self.steps(part).iter().filter(|step| net.is_initial(**step)));
            for transition in self.transitions(part) {
                start.sources.extend(net.links[*transition].from.is_empty().then_some(transition));
                start.is_obscure |= net.guards[*transition].is_obscure;
            }
        }
        start.initial.sort();
        start.sources.sort();
        Ok(start)
    }
}
