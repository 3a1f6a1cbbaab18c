//! The flow of power through a grid, one element at a time.

use std::collections::{BTreeMap, BTreeSet};

use crate::grid::{Cell, Grid, INPUTS, Sense, VARIABLES, name};
use crate::seeded::boolean;

/// A row and a column. The least is the topmost, then the leftmost.
type Place = (usize, usize);

/// The cells that enter the node on the left of this one, or a node linked to that.
fn feeders(grid: &Grid, (row, column): Place) -> Vec<Place> {
    if column == 0 {
        return Vec::new();
    }
    let linked =
        |other: &usize| (row.min(*other)..row.max(*other)).all(|at| grid.links[at][column]);
    let rows = (0..grid.cells.len()).filter(linked);
    rows.filter(|&row| grid.cell(row, column - 1).is_some()).map(|row| (row, column - 1)).collect()
}

/// The sets of cells that are joined other than by the rails, from the top down.
fn rungs(grid: &Grid) -> Vec<BTreeSet<Place>> {
    let mut rungs: Vec<BTreeSet<Place>> = Vec::new();
    for (row, cells) in grid.cells.iter().enumerate() {
        for column in (0..cells.len()).filter(|&column| cells[column].is_some()) {
            let mut joined = BTreeSet::from_iter(feeders(grid, (row, column)));
            joined.insert((row, column));
            let touched: Vec<_> = rungs.extract_if(.., |rung| !rung.is_disjoint(&joined)).collect();
            joined.extend(touched.into_iter().flatten());
            rungs.push(joined);
        }
    }
    rungs.sort();
    rungs
}

#[derive(Default)]
pub struct Model {
    variables: [bool; VARIABLES],
    sum: u32,
    /// What each contact or coil, by its grid and place, saw when it last ran.
    seen: BTreeMap<(usize, Place), bool>,
}

impl Model {
    pub fn scan(&mut self, grids: &[Grid], inputs: &[bool]) {
        self.variables[..INPUTS].copy_from_slice(inputs);
        let mut number = 0;
        while let Some(grid) = grids.get(number) {
            let jump = rungs(grid).into_iter().find_map(|rung| self.run_rung(number, grid, rung));
            number = jump.unwrap_or(number + 1);
        }
    }

    /// Gives the number of the grid to go on at, if the rung jumps or returns.
    fn run_rung(&mut self, number: usize, grid: &Grid, rung: BTreeSet<Place>) -> Option<usize> {
        let mut waiting: Vec<(Place, Cell)> =
            rung.into_iter().filter_map(|at| Some((at, grid.cell(at.0, at.1)?))).collect();
        // A wire is no element, so it conducts without waiting for its turn.
        waiting.sort_by_key(|(place, cell)| (!matches!(cell, Cell::Wire), *place));
        let mut power_after: BTreeMap<Place, bool> = BTreeMap::new();
        let mut jump = None;
        while !waiting.is_empty() {
            let is_ready = |(place, _): &(Place, Cell)| {
                feeders(grid, *place).iter().all(|feeder| power_after.contains_key(feeder))
            };
            let next = waiting.iter().position(is_ready).expect("power flows one way");
            let (place, cell) = waiting.remove(next);
            let left = place.1 == 0 || feeders(grid, place).iter().any(|at| power_after[at]);
            match cell {
                Cell::Jump(target) if left => jump = Some(target),
                Cell::Return if left => jump = Some(usize::MAX),
                _ => {}
            }
            power_after.insert(place, self.run_cell(cell, (number, place), left));
        }
        jump
    }

    /// Gives the power on its right.
    fn run_cell(&mut self, cell: Cell, key: (usize, Place), left: bool) -> bool {
        match cell {
            Cell::Contact(sense, variable) => {
                return self.sense(sense, key, self.variables[variable]) && left;
            }
            Cell::Not => return !left,
            Cell::CountIsOdd => return left && self.sum % 2 == 1,
            Cell::Coil(sense, variable) => self.variables[variable] = self.sense(sense, key, left),
            Cell::Set(variable) => self.variables[variable] |= left,
            Cell::Reset(variable) => self.variables[variable] &= !left,
            Cell::Count => self.sum += u32::from(left),
            Cell::Wire | Cell::Jump(_) | Cell::Return => {}
        }
        left
    }

    fn sense(&mut self, sense: Sense, key: (usize, Place), now: bool) -> bool {
        let before = self.seen.insert(key, now).unwrap_or(false);
        match sense {
            Sense::Direct => now,
            Sense::Negated => !now,
            Sense::Rising => now && !before,
            Sense::Falling => before && !now,
        }
    }

    /// The outputs, with their values as a trace shows them.
    pub fn row(&self) -> Vec<(String, String)> {
        let coils = (INPUTS..VARIABLES).map(|n| (name(n), boolean(self.variables[n])));
        coils.chain([("sum".to_owned(), self.sum.to_string())]).collect()
    }
}
