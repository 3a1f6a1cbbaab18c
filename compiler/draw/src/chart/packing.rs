//! Pushes columns together, and stacks the horizontal lines of a level.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::grid::Levels;

/// Enough that the ends of two double lines do not touch.
const COLUMN_GAP: i64 = 28;

/// How far a symbol reaches to either side of its column. `left` is not positive.
#[derive(Clone, Copy)]
pub struct Bulge {
    pub level: usize,
    pub left: i64,
    pub right: i64,
}

/// The right edge of the columns placed so far. Each entry holds down to the next.
pub struct Outline(BTreeMap<usize, i64>);

impl Outline {
    pub fn new() -> Self {
        Self(BTreeMap::from([(0, -COLUMN_GAP)]))
    }

    /// Puts a column as far left as it will go, and returns its `x`.
    pub fn place(&mut self, levels: Levels, bulges: &[Bulge]) -> i64 {
        let for_symbols = bulges.iter().map(|bulge| self.at(bulge.level) - bulge.left);
        let for_line = self.0.range(levels.top..=levels.bottom).map(|(_, edge)| *edge);
        let x = for_symbols.chain(for_line).fold(self.at(levels.top), i64::max) + COLUMN_GAP;
        self.set(levels, x);
        for bulge in bulges {
            self.set(Levels { top: bulge.level, bottom: bulge.level }, x + bulge.right);
        }
        x
    }

    fn at(&self, level: usize) -> i64 {
        self.0.range(..=level).next_back().map_or(0, |(_, edge)| *edge)
    }

    fn set(&mut self, levels: Levels, edge: i64) {
        self.0.insert(levels.bottom + 1, self.at(levels.bottom + 1));
        self.0.extract_if(levels.top..=levels.bottom, |_, _| true).for_each(drop);
        self.0.insert(levels.top, edge);
    }
}

/// The track, from 0, of each horizontal line, so that those on one track do not touch.
/// The lines come in the order of their left ends.
pub fn tracks(lines: impl Iterator<Item = (i64, i64)>) -> Vec<i64> {
    let mut right_ends = BinaryHeap::new();
    let assign = |(left, right)| {
        let track = match right_ends.peek() {
            Some(&Reverse((end, track))) if end < left => {
                right_ends.pop();
                track
            }
            _ => right_ends.len() as i64,
        };
        right_ends.push(Reverse((right, track)));
        track
    };
    lines.map(assign).collect()
}
