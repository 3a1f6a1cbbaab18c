//! Random function blocks, each with its own inputs and the trace that a model gives for it.
//! Many go into one program, since starting the compiler costs more than a block does.
#![allow(dead_code, reason = "each test binary uses a part of this")]

use fastrand::Rng;

use crate::common::{Project, csv_rows};

pub const SCANS: usize = 60;
/// The time between two scans of a lone program.
pub const PERIOD_MS: u32 = 10;
const SEEDS_IN_A_BATCH: usize = 40;

/// The seeds below `usual`, or below `PLCC_SEEDS` if that is set.
pub fn batches_of_seeds(usual: u64) -> Vec<Vec<u64>> {
    let asked = std::env::var("PLCC_SEEDS").ok();
    let count = asked.map_or(usual, |text| text.parse().expect("PLCC_SEEDS is a number"));
    let seeds: Vec<u64> = (0..count).collect();
    seeds.chunks(SEEDS_IN_A_BATCH).map(<[u64]>::to_vec).collect()
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn one_in(rng: &mut Rng, count: u32) -> bool {
    rng.u32(..count) == 0
}

/// A value for each scan. It lasts long enough, in some signals, for timers to run out.
pub fn random_signal(rng: &mut Rng) -> Vec<bool> {
    let (mut value, steadiness) = (rng.bool(), pick(rng, &[2, 3, 5, 9]));
    let next = |_| {
        value ^= one_in(rng, steadiness);
        value
    };
    (0..SCANS).map(next).collect()
}

pub fn boolean(value: bool) -> String {
    value.to_string().to_uppercase()
}

pub struct Case {
    pub seed: u64,
    /// The declarations and the body of the block.
    pub code: String,
    /// Each input's name, and its value in each scan.
    pub inputs: Vec<(String, Vec<bool>)>,
    /// For each scan, the same names with their values.
    pub expected: Vec<Vec<(String, String)>>,
}

impl Case {
    pub fn block(&self) -> String {
        format!("FUNCTION_BLOCK Seed{}\n{}END_FUNCTION_BLOCK\n", self.seed, self.code)
    }

    fn path(&self, name: &str) -> String {
        format!("case{}.{name}", self.seed)
    }

    /// Where `rows` first differ from the model's, with all that it takes to see it again.
    fn first_mistake(&self, rows: &[&[String]]) -> Option<String> {
        let (scan, wrong) =
            self.expected.iter().zip(rows).enumerate().find_map(|(scan, pair)| {
                let wrong = pair.0.iter().zip(*pair.1).filter(|((_, value), got)| value != *got);
                let wrong =
                    wrong.map(|((name, value), got)| format!("{name} is {got}, not {value}"));
                let wrong: Vec<String> = wrong.collect();
                (!wrong.is_empty()).then(|| (scan, wrong.join("; ")))
            })?;
        let (program, inputs) = (program(&[self]), input_table(&[self], scan + 1));
        Some(format!("seed {}, scan {scan}: {wrong}\n{program}\n{inputs}", self.seed))
    }
}

fn program(cases: &[&Case]) -> String {
    let each = |text: fn(&Case) -> String| cases.iter().copied().map(text).collect::<String>();
    let blocks = each(Case::block);
    let instances = each(|case| format!("case{0} : Seed{0};\n", case.seed));
    let calls = each(|case| format!("case{}();\n", case.seed));
    format!("{blocks}PROGRAM main\nVAR\n{instances}END_VAR\n{calls}END_PROGRAM\n")
}

fn input_table(cases: &[&Case], scans: usize) -> String {
    let mut lines = vec!["cycle".to_owned()];
    lines.extend((0..scans).map(|scan| scan.to_string()));
    for case in cases {
        for (name, values) in &case.inputs {
            lines[0] += &format!(",{}", case.path(name));
            for (line, value) in lines[1..].iter_mut().zip(values) {
                *line += if *value { ",1" } else { ",0" };
            }
        }
    }
    lines.join("\n") + "\n"
}

/// The trace of all the cases, without its header and its first two columns.
fn trace(cases: &[&Case], conversion: Option<&str>) -> Result<Vec<Vec<String>>, String> {
    let project = Project::new(&program(cases));
    project.write("inputs.csv", input_table(cases, SCANS));
    let run = |line: &str| {
        let ran = project.plcc(line);
        if ran.status == Some(0) { Ok(ran.stdout) } else { Err(ran.stderr) }
    };
    if let Some(options) = conversion {
        project.write("main.st", run(&format!("convert main.st {options}"))?);
    }
    let paths = |case: &&Case| {
        case.expected[0].iter().map(|(name, _)| case.path(name)).collect::<Vec<_>>().join(",")
    };
    let watched = cases.iter().map(paths).collect::<Vec<_>>().join(",");
    let rows = csv_rows(&run(&format!("sim main.st --inputs inputs.csv --watch {watched}"))?);
    assert_eq!(rows.len(), SCANS + 1);
    Ok(rows[1..].iter().map(|row| row[2..].to_vec()).collect())
}

fn mistakes(cases: &[&Case], conversion: Option<&str>) -> Vec<String> {
    match (trace(cases, conversion), cases) {
        (Ok(rows), _) => {
            let mut columns = 0..0;
            let mistake = |case: &&Case| {
                columns = columns.end..columns.end + case.expected[0].len();
                let own: Vec<&[String]> = rows.iter().map(|row| &row[columns.clone()]).collect();
                case.first_mistake(&own)
            };
            cases.iter().filter_map(mistake).collect()
        }
        (Err(message), [case]) => {
            vec![format!("seed {} is refused\n{}\n{message}", case.seed, program(cases))]
        }
        // One block spoils its whole batch, so look for it.
        (Err(message), _) => {
            let (left, right) = cases.split_at(cases.len() / 2);
            let found = [mistakes(left, conversion), mistakes(right, conversion)].concat();
            assert!(!found.is_empty(), "refused only together:\n{}\n{message}", program(cases));
            found
        }
    }
}

/// Does [`check`] for the case of each seed.
pub fn check_seeds(usual: u64, case: fn(u64) -> Case, conversion: Option<&str>) {
    for seeds in batches_of_seeds(usual) {
        check(&seeds.into_iter().map(case).collect::<Vec<_>>(), conversion);
    }
}

/// Compares the traces with the model's, after `plcc convert` with these options if there are any.
#[track_caller]
pub fn check(cases: &[Case], conversion: Option<&str>) {
    if cases.is_empty() {
        return;
    }
    let found = mistakes(&cases.iter().collect::<Vec<_>>(), conversion);
    if let Some(shortest) = found.iter().min_by_key(|mistake| mistake.len()) {
        let headings: Vec<&str> = found.iter().filter_map(|text| text.lines().next()).collect();
        panic!("{}\n\nThe shortest is {shortest}", headings.join("\n"));
    }
}
