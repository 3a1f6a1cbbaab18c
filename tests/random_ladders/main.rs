//! Random ladder drawings, against a model that shares no code with the compiler.
//! `PLCC_SEEDS=5000 cargo test --test random_ladders` tries more of them.

#[path = "../common/mod.rs"]
mod common;
mod grid;
mod model;
#[path = "../common/seeded.rs"]
mod seeded;

use std::ops::Range;

use fastrand::Rng;

use grid::{Grid, INPUTS, VARIABLES, name};
use model::Model;
use seeded::{Case, SCANS, check_seeds, random_signal};

const SEEDS: u64 = 200;

fn source(grids: &[Grid], rng: &mut Rng) -> String {
    let names = |variables: Range<usize>| variables.map(name).collect::<Vec<_>>().join(", ");
    let (inputs, outputs) = (names(0..INPUTS), names(INPUTS..VARIABLES));
    let labelled = |(number, grid): (usize, &Grid)| format!("grid{number}:\n{}", grid.draw(rng));
    let drawings: Vec<String> = grids.iter().enumerate().map(labelled).collect();
    format!(
        "VAR_INPUT {inputs} : BOOL; END_VAR\nVAR_OUTPUT {outputs} : BOOL; sum : DINT; END_VAR\n\
         LADDER\n{}END_LADDER\n",
        drawings.join("\n")
    )
}

fn case(seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let count = rng.usize(1..=4);
    let grids: Vec<Grid> = (0..count).map(|number| Grid::random(rng, number + 1..count)).collect();
    let inputs: Vec<_> = (0..INPUTS).map(|input| (name(input), random_signal(rng))).collect();
    let mut model = Model::default();
    let row_after = |scan: usize| {
        model.scan(&grids, &inputs.iter().map(|(_, signal)| signal[scan]).collect::<Vec<_>>());
        model.row()
    };
    let expected = (0..SCANS).map(row_after).collect();
    Case { seed, code: source(&grids, rng), inputs, expected }
}

#[test]
fn compiled() {
    check_seeds(SEEDS, case, None);
}

#[test]
fn converted_to_structured_text() {
    check_seeds(SEEDS, case, Some("--to st"));
}
