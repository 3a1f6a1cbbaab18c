//! Splits a chart into sequences that each have at most one active step, so that a number can
//! say which. If that cannot be shown for certain, the chart is refused.

use std::collections::BTreeSet;

use plcc_sema::conditions::Conditions;
use plcc_sema::expand::{ChartCode, Link};
use plcc_source::{Code, Diagnostic, Span};
use plcc_syntax::ast::{Chart, StepKind};
use rustc_hash::FxHashSet;

/// The most combinations of running sequences that are looked at.
const MOST_SITUATIONS: usize = 50_000;

pub struct Sequences {
    /// The steps of each sequence.
    pub steps: Vec<Vec<usize>>,
    /// For each step of the chart, its sequence and its number there, from 1.
    pub places: Vec<(usize, usize)>,
    /// The number that each sequence starts with.
    pub initial: Vec<usize>,
}

fn refusal(span: Span, why: String) -> Diagnostic {
    Diagnostic::new(Code::NoSuchForm, span, format!("this chart has no step-word form: {why}"))
        .help("use `--style self-hold` or `--style set-reset`")
}

fn is_plain(link: &Link) -> bool {
    link.from.len() == 1 && link.to.len() == 1
}

impl Sequences {
    pub fn of(
        chart: &Chart,
        code: &ChartCode,
        conditions: &mut Conditions<'_>,
    ) -> Result<Self, Box<Diagnostic>> {
        check_selections(chart, code, conditions)?;
        let mut sequences = Self::split(chart, &code.links);
        for (index, step) in
            chart.steps.iter().enumerate().filter(|(_, step)| step.kind == StepKind::Initial)
        {
            let (sequence, number) = sequences.places[index];
            if let Some(first) =
                std::mem::replace(&mut sequences.initial[sequence], number).checked_sub(1)
            {
                let first = chart.steps[sequences.steps[sequence][first]].name;
                return Err(refusal(
                    step.name.span,
                    format!("`{first}` and `{}` are both initial steps of one sequence", step.name),
                )
                .into());
            }
        }
        sequences.check_overtaking(chart, &code.links)?;
        Ok(sequences)
    }

    /// Steps that a transition leads straight between are in one sequence.
    fn split(chart: &Chart, links: &[Link]) -> Self {
        let mut neighbours: Vec<Vec<usize>> = vec![Vec::new(); chart.steps.len()];
        for link in links.iter().filter(|link| is_plain(link)) {
            neighbours[link.from[0]].push(link.to[0]);
            neighbours[link.to[0]].push(link.from[0]);
        }
        let mut sequences = Self {
            steps: Vec::new(),
            places: vec![(0, 0); chart.steps.len()],
            initial: Vec::new(),
        };
        for first in
            (0..chart.steps.len()).filter(|step| chart.steps[*step].kind != StepKind::Macro)
        {
            let (mut members, mut pending) = (BTreeSet::new(), vec![first]);
            while let Some(step) = pending.pop() {
                if sequences.places[step].1 == 0 && members.insert(step) {
                    pending.extend(&neighbours[step]);
                }
            }
            if !members.is_empty() {
                members.iter().zip(1..).for_each(|(step, number)| {
                    sequences.places[*step] = (sequences.steps.len(), number)
                });
                sequences.steps.push(members.into_iter().collect());
                sequences.initial.push(0);
            }
        }
        sequences
    }

    /// No transition may start a sequence that can still be running. A running sequence is taken
    /// to be at any of its steps, which can only find too much.
    fn check_overtaking(&self, chart: &Chart, links: &[Link]) -> Result<(), Box<Diagnostic>> {
        let sequences_of = |steps: &[usize]| -> Vec<usize> {
            steps.iter().map(|step| self.places[*step].0).collect()
        };
        let between = links.iter().enumerate().filter(|(_, link)| !is_plain(link));
        let between: Vec<(usize, Vec<usize>, Vec<usize>)> = between
            .map(|(index, link)| (index, sequences_of(&link.from), sequences_of(&link.to)))
            .collect();
        let start: BTreeSet<usize> =
            (0..self.steps.len()).filter(|sequence| self.initial[*sequence] > 0).collect();
        let (mut seen, mut pending) = (FxHashSet::from_iter([start.clone()]), vec![start]);
        while let Some(running) = pending.pop() {
            for (index, from, to) in between
                .iter()
                .filter(|(_, from, _)| from.iter().all(|sequence| running.contains(sequence)))
            {
                let (mut next, span) = (running.clone(), heading(chart, *index));
                next.retain(|sequence| !from.contains(sequence));
                if let Some(position) = to.iter().position(|sequence| !next.insert(*sequence)) {
                    let step = chart.steps[links[*index].to[position]].name;
                    return Err(refusal(span, format!("this may activate `{step}` while its sequence already has an active step")).into());
                }
                if seen.len() > MOST_SITUATIONS {
                    return Err(refusal(span, "its branches combine in too many ways to be sure of one active step in each".to_owned()).into());
                }
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        Ok(())
    }
}

/// A transition's keyword.
fn heading(chart: &Chart, transition: usize) -> Span {
    let start = chart.transitions[transition].span.start;
    Span::new(start, start + "TRANSITION".len() as u32)
}

/// Two transitions out of one step must never fire together.
fn check_selections(
    chart: &Chart,
    code: &ChartCode,
    conditions: &mut Conditions<'_>,
) -> Result<(), Box<Diagnostic>> {
    let mut leaving: Vec<Vec<usize>> = vec![Vec::new(); chart.steps.len()];
    for (index, link) in code.links.iter().enumerate() {
        for step in &link.from {
            for other in &leaving[*step] {
                let ranked =
                    link.priority.zip(code.links[*other].priority).is_some_and(|(a, b)| a != b);
                let alike =
                    (&link.from, &link.to) == (&code.links[*other].from, &code.links[*other].to);
                if !ranked
                    && !alike
                    && conditions
                        .can_hold_together(&[code.transitions[*other].1, code.transitions[index].1])
                {
                    let why = format!(
                        "two transitions out of `{}` may fire together",
                        chart.steps[*step].name
                    );
                    let error = refusal(heading(chart, index), why)
                        .label(heading(chart, *other), "this is the other");
                    return Err(error.help("give them priorities, or conditions that exclude each other; or use another style").into());
                }
            }
            leaving[*step].push(index);
        }
    }
    Ok(())
}
