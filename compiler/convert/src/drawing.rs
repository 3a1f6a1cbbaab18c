//! Draws rungs in text.

use crate::logic::Logic;

/// Closing rails line up, but a rung that is wider than this does not push the others out.
const WIDEST_ALIGNED: usize = 88;

pub struct Rung {
    pub logic: Logic,
    /// Coils and blocks, as they are drawn, one below the other.
    pub outputs: Vec<String>,
}

pub enum Entry {
    Rung(Rung),
    /// A comment or a label, as it stands.
    Text(String),
    Gap,
}

/// Lines of one width. Power enters and leaves by the first.
struct Patch {
    lines: Vec<String>,
    width: usize,
}

impl Patch {
    fn line(text: String) -> Self {
        Self { width: text.chars().count(), lines: vec![text] }
    }

    fn of(logic: &Logic) -> Self {
        match logic {
            Logic::Contact { text, negated } => {
                Self::line(format!("[{} {text} ]--", if *negated { "/" } else { "" }))
            }
            Logic::Series(parts) => {
                parts.iter().map(Self::of).fold(Self::line(String::new()), Self::then)
            }
            Logic::Parallel(parts) => Self::stacked(parts.iter().map(Self::of).collect(), true),
        }
    }

    fn then(mut self, next: Self) -> Self {
        self.lines.resize(self.lines.len().max(next.lines.len()), " ".repeat(self.width));
        for (index, line) in self.lines.iter_mut().enumerate() {
            *line += next.lines.get(index).unwrap_or(&" ".repeat(next.width));
        }
        Self { width: self.width + next.width, ..self }
    }

    /// Branches from one junction, which meet again in another if they are `closed`.
    fn stacked(branches: Vec<Self>, closed: bool) -> Self {
        let inner = branches.iter().map(|branch| branch.width).max().unwrap_or(0);
        let count = branches.len();
        let mut lines = Vec::new();
        for (index, mut branch) in branches.into_iter().enumerate() {
            let link = if index + 1 < count { "|" } else { " " };
            // Junctions of two branches must not touch, or they would be joined.
            if branch.lines.len() > 1 && index + 1 < count {
                branch.lines.push(" ".repeat(branch.width));
            }
            for (row, line) in branch.lines.iter().enumerate() {
                let (post, fill) = if row == 0 { ("+", "-") } else { (link, " ") };
                let right = match (closed, lines.is_empty()) {
                    (false, _) => String::new(),
                    (true, true) => "+--".to_owned(),
                    (true, false) => format!("{post}  "),
                };
                lines.push(format!(
                    "{post}{}{line}{}{right}",
                    fill.repeat(2),
                    fill.repeat(inner - branch.width)
                ));
            }
        }
        Self { lines, width: inner + if closed { 6 } else { 3 } }
    }
}

impl Rung {
    /// The contacts and the outputs, apart.
    fn patches(&self) -> (Patch, Patch) {
        let mut outputs: Vec<Patch> =
            self.outputs.iter().map(|output| Patch::line(format!("{output}--"))).collect();
        let outputs =
            if outputs.len() == 1 { outputs.remove(0) } else { Patch::stacked(outputs, false) };
        (Patch::line("--".to_owned()).then(Patch::of(&self.logic)), outputs)
    }
}

/// The lines between `LADDER` and `END_LADDER`. In each stretch between gaps, outputs line up.
pub fn draw(entries: &[Entry]) -> Vec<String> {
    let mut lines = Vec::new();
    for stretch in
        entries.split(|entry| matches!(entry, Entry::Gap)).filter(|stretch| !stretch.is_empty())
    {
        lines.extend((!lines.is_empty()).then(String::new));
        let patches = stretch.iter().filter_map(|entry| {
            if let Entry::Rung(rung) = entry { Some(rung.patches()) } else { None }
        });
        let patches: Vec<(Patch, Patch)> = patches.collect();
        let aligned = || {
            patches.iter().filter(|(logic, outputs)| logic.width + outputs.width <= WIDEST_ALIGNED)
        };
        let right = aligned().map(|(_, outputs)| outputs.width).max().unwrap_or(0);
        let total = aligned()
            .map(|(logic, outputs)| {
                (logic.width + right).min(WIDEST_ALIGNED).max(logic.width + outputs.width)
            })
            .max()
            .unwrap_or(0);
        let (mut patches, mut above_is_tall) = (patches.into_iter(), None);
        for entry in stretch {
            let (logic, outputs) = match entry {
                Entry::Text(text) => {
                    lines.extend(text.lines().map(str::to_owned));
                    above_is_tall = None;
                    continue;
                }
                _ => patches.next().expect("each rung has its patches"),
            };
            let is_tall = logic.lines.len().max(outputs.lines.len()) > 1;
            lines.extend(
                above_is_tall
                    .replace(is_tall)
                    .filter(|above| *above || is_tall)
                    .map(|_| "|".to_owned()),
            );
            let before = total.saturating_sub(logic.width + outputs.width.max(right));
            let after = total.saturating_sub(logic.width + before + outputs.width);
            let railed = outputs.lines.len();
            let rung = logic.then(Patch::line("-".repeat(before))).then(outputs);
            for (row, line) in rung.lines.iter().enumerate() {
                lines.push(if row < railed {
                    format!("|{line}{}|", "-".repeat(after))
                } else {
                    format!("|{}", line.trim_end())
                });
            }
        }
    }
    lines
}
