//! A random ladder on a grid, and its drawing.
//!
//! Each cell runs from the node with its own row and column to the next node on the right.
//! The nodes of column 0 are the left rail.

use std::ops::Range;

use fastrand::Rng;

use crate::seeded::{one_in, pick};

/// The variables go by number, and the inputs come first.
pub const INPUTS: usize = 4;
pub const VARIABLES: usize = 10;
const CELL_WIDTH: usize = 24;

pub fn name(variable: usize) -> String {
    format!("{}{variable}", if variable < INPUTS { "in" } else { "out" })
}

/// What a contact makes of its variable, or a coil of its power.
#[derive(Clone, Copy)]
pub enum Sense {
    Direct,
    Negated,
    Rising,
    Falling,
}

#[derive(Clone, Copy)]
pub enum Cell {
    Wire,
    Contact(Sense, usize),
    Not,
    Coil(Sense, usize),
    Set(usize),
    Reset(usize),
    Count,
    CountIsOdd,
    /// To the grid with this number.
    Jump(usize),
    Return,
}

impl Cell {
    fn random_sense(rng: &mut Rng) -> Sense {
        use Sense::{Direct, Falling, Negated, Rising};
        pick(rng, &[Direct, Direct, Direct, Negated, Negated, Negated, Rising, Falling])
    }

    fn random_output(rng: &mut Rng) -> Self {
        let variable = rng.usize(INPUTS..VARIABLES);
        match rng.u8(..8) {
            0 => Self::Set(variable),
            1 => Self::Reset(variable),
            2 => Self::Count,
            _ => Self::Coil(Self::random_sense(rng), variable),
        }
    }

    fn random(rng: &mut Rng) -> Self {
        match rng.u8(..16) {
            0..3 => Self::Wire,
            3..6 => Self::random_output(rng),
            6 => Self::Not,
            7 => Self::CountIsOdd,
            _ => Self::Contact(Self::random_sense(rng), rng.usize(..VARIABLES)),
        }
    }

    fn is_output(self) -> bool {
        matches!(self, Self::Coil(..) | Self::Set(_) | Self::Reset(_) | Self::Count)
    }

    fn text(self) -> String {
        let marker = |sense| ["", "/", "P", "N"][sense as usize];
        match self {
            Self::Wire => "--".to_owned(),
            Self::Contact(sense, variable) => format!("--[{} {} ]", marker(sense), name(variable)),
            Self::Not => "--[NOT]".to_owned(),
            Self::Coil(sense, variable) => format!("--({} {} )", marker(sense), name(variable)),
            Self::Set(variable) => format!("--(S {} )", name(variable)),
            Self::Reset(variable) => format!("--(R {} )", name(variable)),
            Self::Count => "--[ sum := sum + 1 ]".to_owned(),
            Self::CountIsOdd => "--[ sum MOD 2 = 1 ]".to_owned(),
            Self::Jump(grid) => format!("-->> grid{grid}"),
            Self::Return => "--<RETURN>".to_owned(),
        }
    }
}

/// It holds one rung or several, as its links fall.
pub struct Grid {
    /// By row, then by column.
    pub cells: Vec<Vec<Option<Cell>>>,
    /// Whether a node is linked to the one below it.
    pub links: Vec<Vec<bool>>,
}

impl Grid {
    /// It may jump to one of the grids `later`.
    pub fn random(rng: &mut Rng, later: Range<usize>) -> Self {
        let (rows, columns) = (rng.usize(1..=5), rng.usize(2..=5));
        let mut grid = Self {
            cells: vec![vec![None; columns]; rows],
            links: vec![vec![false; columns + 1]; rows],
        };
        for row in 0..rows {
            grid.cells[row][0] = (row == 0 || !one_in(rng, 4)).then(|| Cell::random(rng));
        }
        for column in 1..columns {
            let mut top = 0;
            while top < rows {
                let end = rows.min(top + pick(rng, &[1, 1, 2, 2, 3, 4]));
                grid.join(rng, top..end, column);
                top = end;
            }
        }
        let last = &mut grid.cells[rng.usize(..rows)][columns - 1];
        if last.is_some() && one_in(rng, 5) {
            *last = Some(rng.choice(later).map_or(Cell::Return, Cell::Jump));
        }
        grid
    }

    /// Leads what enters these nodes on to some cells on their right.
    fn join(&mut self, rng: &mut Rng, rows: Range<usize>, column: usize) {
        let entering: Vec<Cell> = rows.clone().filter_map(|r| self.cells[r][column - 1]).collect();
        if entering.iter().all(|cell| cell.is_output()) && (entering.is_empty() || one_in(rng, 3)) {
            return;
        }
        let (certain, is_last) = (rng.usize(rows.clone()), column + 1 == self.cells[0].len());
        for row in rows.clone() {
            if row == certain || rng.bool() {
                let cell = if is_last { Cell::random_output(rng) } else { Cell::random(rng) };
                self.cells[row][column] = Some(cell);
            }
        }
        let used: Vec<usize> = rows.filter(|&row| self.wires_at(row, column) > 0).collect();
        (used[0]..used[used.len() - 1]).for_each(|row| self.links[row][column] = true);
    }

    pub fn cell(&self, row: usize, column: usize) -> Option<Cell> {
        self.cells[row].get(column).copied().flatten()
    }

    /// On how many sides a node has a wire.
    fn wires_at(&self, row: usize, column: usize) -> usize {
        [column - 1, column].into_iter().filter_map(|side| self.cell(row, side)).count()
    }

    fn is_linked(&self, row: usize, column: usize) -> bool {
        self.links[row][column] || row > 0 && self.links[row - 1][column]
    }

    /// Whether the next row would join this one wrongly, or look like a rung drawn without a gap.
    fn needs_gap_below(&self, row: usize) -> bool {
        (1..self.cells[row].len()).any(|column| {
            if self.links[row][column] {
                self.wires_at(row, column) == 1 && self.wires_at(row + 1, column) == 2
            } else {
                self.is_linked(row, column) && self.is_linked(row + 1, column)
            }
        })
    }

    fn draw_row(&self, row: usize, right_rail: bool) -> String {
        let mut line = "|".to_owned();
        for column in 0..self.cells[row].len() {
            let (cell, node) = (self.cell(row, column), column + 1);
            let railed = right_rail && node == self.cells[row].len();
            let railed = railed && cell.is_some_and(Cell::is_output);
            let goes_on = railed || self.is_linked(row, node) || self.cell(row, node).is_some();
            line += &match cell {
                Some(cell) if goes_on => format!("{:-<CELL_WIDTH$}", cell.text()),
                _ => format!("{:CELL_WIDTH$}", cell.map(Cell::text).unwrap_or_default()),
            };
            line.push(match (self.is_linked(row, node), self.wires_at(row, node)) {
                _ if railed => '|',
                (true, 0) => '|',
                (true, _) => '+',
                (false, 2) => '-',
                (false, _) => ' ',
            });
        }
        line
    }

    fn draw_gap_below(&self, row: usize) -> String {
        let link = |&linked: &bool| format!("{:CELL_WIDTH$}{}", "", if linked { '|' } else { ' ' });
        "|".to_owned() + &self.links[row][1..].iter().map(link).collect::<String>()
    }

    /// One of several ways to draw it, which all mean the same.
    pub fn draw(&self, rng: &mut Rng) -> String {
        let (right_rail, spacious) = (rng.bool(), one_in(rng, 3));
        let mut lines = Vec::new();
        for row in 0..self.cells.len() {
            lines.push(self.draw_row(row, right_rail));
            if row + 1 < self.cells.len() && (spacious || self.needs_gap_below(row)) {
                lines.push(self.draw_gap_below(row));
            }
        }
        lines.iter().map(|line| format!("  {}\n", line.trim_end())).collect()
    }
}
