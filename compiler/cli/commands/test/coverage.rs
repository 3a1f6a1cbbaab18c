//! What the tests reached: as an lcov file, and in a few lines.

use std::collections::BTreeMap;

use plcc_sema::model::{Point, PointKind, Program};
use plcc_source::{SourceFile, SourceMap};

use crate::render::printable;

pub struct Reached<'a> {
    program: &'a Program,
    /// Only those that have code, in the order of the command line.
    files: Vec<(&'a SourceFile, Vec<Tally<'a>>)>,
}

struct Tally<'a> {
    point: &'a Point,
    line: u32,
    hits: u64,
}

/// How many there are, and how many of them were reached.
fn found_and_hit(counts: impl IntoIterator<Item = u64>) -> (usize, usize) {
    counts.into_iter().fold((0, 0), |(found, hit), count| (found + 1, hit + usize::from(count > 0)))
}

/// A line counts as often as the most that anything on it does.
fn lines(tallies: &[Tally<'_>]) -> BTreeMap<u32, u64> {
    let mut lines = BTreeMap::new();
    for tally in tallies
        .iter()
        .filter(|tally| !matches!(tally.point.kind, PointKind::Unit | PointKind::Branch(_)))
    {
        let hits = lines.entry(tally.line).or_insert(0);
        *hits = tally.hits.max(*hits);
    }
    lines
}

/// The ways out of each decision. A transition is a decision with one way.
fn decisions<'t, 'a>(tallies: &'t [Tally<'a>]) -> impl Iterator<Item = &'t [Tally<'a>]> {
    let groups = tallies.chunk_by(|_, next| matches!(next.point.kind, PointKind::Branch(1..)));
    groups.filter(|ways| {
        matches!(ways[0].point.kind, PointKind::Branch(_) | PointKind::Transition { .. })
    })
}

impl<'a> Reached<'a> {
    pub fn new(program: &'a Program, sources: &'a SourceMap, counts: &[u64]) -> Self {
        let mut files: Vec<(&SourceFile, Vec<Tally<'_>>)> =
            sources.files().iter().map(|file| (file, Vec::new())).collect();
        for point in &program.coverage.points {
            let (file, tallies) = &mut files[sources.index_of(point.span)];
            let hits = point.counters.iter().map(|counter| counts[*counter as usize]).sum();
            tallies.push(Tally { point, line: file.position(point.span.start).line, hits });
        }
        files.retain(|(_, tallies)| !tallies.is_empty());
        // The sort is stable, so the ways of a decision stay together.
        files.iter_mut().for_each(|(_, tallies)| tallies.sort_by_key(|tally| tally.line));
        Self { program, files }
    }

    pub fn lcov(&self) -> String {
        let mut out = vec!["TN:".to_owned()];
        for (file, tallies) in &self.files {
            out.push(format!("SF:{}", printable(&file.name)));
            let lines = lines(tallies);
            // genhtml refuses a function that has no lines.
            let has_lines = |unit: &&Tally<'_>| lines.range(unit.line..).next().is_some();
            let units = || {
                tallies.iter().filter(|tally| tally.point.kind == PointKind::Unit).filter(has_lines)
            };
            out.extend(units().map(|unit| format!("FN:{},{}", unit.line, self.unit_of(unit))));
            out.extend(units().map(|unit| format!("FNDA:{},{}", unit.hits, self.unit_of(unit))));
            let (found, hit) = found_and_hit(units().map(|unit| unit.hits));
            out.push(format!("FNF:{found}\nFNH:{hit}"));
            for (block, ways) in decisions(tallies).enumerate() {
                for (number, way) in ways.iter().enumerate() {
                    let was_reached = lines.get(&way.line).is_none_or(|hits| *hits > 0);
                    let taken = if was_reached { way.hits.to_string() } else { "-".to_owned() };
                    out.push(format!("BRDA:{},{block},{number},{taken}", way.line));
                }
            }
            let (found, hit) = found_and_hit(decisions(tallies).flatten().map(|way| way.hits));
            out.push(format!("BRF:{found}\nBRH:{hit}"));
            out.extend(lines.iter().map(|(line, hits)| format!("DA:{line},{hits}")));
            let (found, hit) = found_and_hit(lines.into_values());
            out.push(format!("LF:{found}\nLH:{hit}\nend_of_record"));
        }
        out.join("\n") + "\n"
    }

    fn unit_of(&self, tally: &Tally<'_>) -> &'static str {
        self.program.declarations.units[tally.point.unit].name.name.as_str()
    }

    pub fn summary(&self) -> String {
        let files = || self.files.iter().map(|(_, tallies)| &tallies[..]);
        let of_kind = |is_kind: fn(&PointKind) -> bool| {
            found_and_hit(
                files()
                    .flatten()
                    .filter(|tally| is_kind(&tally.point.kind))
                    .map(|tally| tally.hits),
            )
        };
        let figures = [
            ("lines", found_and_hit(files().flat_map(|tallies| lines(tallies).into_values()))),
            ("branches", found_and_hit(files().flat_map(decisions).flatten().map(|way| way.hits))),
            ("rungs", of_kind(|kind| *kind == PointKind::Rung)),
            ("steps", of_kind(|kind| matches!(kind, PointKind::Step { .. }))),
            ("transitions", of_kind(|kind| matches!(kind, PointKind::Transition { .. }))),
        ];
        let mut out = vec!["Coverage".to_owned()];
        for (what, (found, hit)) in figures.into_iter().filter(|(_, (found, _))| *found > 0) {
            // Rounded down, so that 100 % means all.
            out.push(format!("  {what:<11} {:>3} %  {hit} of {found}", hit * 100 / found));
        }
        for (file, tallies) in &self.files {
            for tally in tallies.iter().filter(|tally| tally.hits == 0) {
                let unit = self.unit_of(tally);
                let missed = match &tally.point.kind {
                    PointKind::Step { name, .. } => {
                        format!("step {name} of {unit} was never entered")
                    }
                    PointKind::Transition { name } => {
                        format!("transition {name} of {unit} never fired")
                    }
                    _ => continue,
                };
                out.push(printable(&format!("  {}:{}: {missed}", file.name, tally.line)));
            }
        }
        out.join("\n")
    }
}
