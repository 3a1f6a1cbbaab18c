//! Traces whose programs and expected values a test works out, and which are compared exactly.
#![allow(dead_code, reason = "each test binary uses a part of this")]

use std::fmt::LowerExp;

use crate::common::{Project, csv_rows, plcc};

/// What `plcc sim` is given for each way to run a program.
pub const JIT: &[&str] = &["main.st"];
pub const UNOPTIMISED: &[&str] = &["main.st", "-O0"];
pub const LIBRARY: &[&str] = &["./main.so"];

/// The watched values after each scan.
pub fn trace(source: &str, route: &[&str], scans: usize, watched: &[String]) -> Vec<Vec<String>> {
    let project = Project::new(source);
    if route == LIBRARY {
        project.plcc("build main.st -o main.so").success();
    }
    let (cycles, watched) = (scans.to_string(), watched.join(","));
    let arguments = [&["sim", "--cycles", &cycles, "--watch", &watched], route].concat();
    let rows = csv_rows(&plcc(project.folder(), arguments).success());
    assert_eq!(rows.len(), scans + 1);
    rows[1..].iter().map(|row| row[2..].to_vec()).collect()
}

#[track_caller]
pub fn assert_none_wrong(wrong: &[String]) {
    let first = &wrong[..wrong.len().min(20)];
    assert!(wrong.is_empty(), "{} values are wrong:\n{}", wrong.len(), first.join("\n"));
}

/// A real as a trace shows it, with the digits that Rust finds.
pub fn real_text<T: LowerExp + ToString + Into<f64> + Copy>(value: T) -> String {
    let scientific = format!("{value:e}");
    let with_point =
        |digits: &str| digits.to_owned() + if digits.contains('.') { "" } else { ".0" };
    match scientific.split_once('e') {
        None => scientific.replace("inf", "INF"),
        Some((_, power)) if power.parse().is_ok_and(|power: i32| (-5..16).contains(&power)) => {
            with_point(&value.to_string())
        }
        Some((digits, power)) => format!("{}E{power}", with_point(digits)),
    }
}

/// A constant expression for what `real_text` gave, since `INF` and `NaN` have no literals.
pub fn real_source(text: &str) -> String {
    text.replace("INF", "1.0 / 0.0").replace("NaN", "0.0 / 0.0")
}

struct Input {
    name: &'static str,
    ty: String,
    value: String,
}

struct Output {
    ty: String,
    /// They leave the result in `out`.
    statements: String,
    expected: String,
}

/// Some values, and what must come of them. The samples that are checked together have the same
/// inputs and statements, so one program serves them all, with a scan for each.
#[derive(Default)]
pub struct Sample {
    inputs: Vec<Input>,
    outputs: Vec<Output>,
}

impl Sample {
    pub fn input(&mut self, name: &'static str, ty: &str, value: impl ToString) {
        self.inputs.push(Input { name, ty: ty.to_owned(), value: value.to_string() });
    }

    pub fn expect(&mut self, ty: &str, expression: &str, expected: impl ToString) {
        self.expect_after(ty, &format!("out := {expression};"), expected);
    }

    pub fn expect_after(&mut self, ty: &str, statements: &str, expected: impl ToString) {
        let (ty, statements) = (ty.to_owned(), statements.to_owned());
        self.outputs.push(Output { ty, statements, expected: expected.to_string() });
    }

    fn names(&self, prefix: &str) -> Vec<String> {
        (0..self.outputs.len()).map(|index| format!("{prefix}out{index}")).collect()
    }

    /// The declarations of the outputs, then `first`, then the statements.
    fn code(&self, first: &str) -> String {
        let (mut declarations, mut body) = (String::new(), String::new());
        for (name, output) in self.names("").iter().zip(&self.outputs) {
            declarations += &format!("{name} : {};\n", output.ty);
            body += &(output.statements.replace("out", name) + "\n");
        }
        format!("VAR_OUTPUT\n{declarations}END_VAR\n{first}{body}")
    }

    fn mistakes(&self, how: &str, got: &[String]) -> Vec<String> {
        assert_eq!(got.len(), self.outputs.len());
        let describe = |(Output { ty, statements, expected }, got): (&Output, &String)| {
            let given = self.declarations().replace('\n', " ");
            format!("{how}: {given}out : {ty}; {statements} gives {got}, not {expected}")
        };
        let pairs = self.outputs.iter().zip(got);
        pairs.filter(|(output, got)| output.expected != **got).map(describe).collect()
    }

    fn declarations(&self) -> String {
        let line = |Input { name, ty, value }: &Input| format!("{name} : {ty} := {value};\n");
        self.inputs.iter().map(line).collect()
    }
}

/// The inputs come out of arrays, so the compiler cannot know them.
pub fn check_at_run_time(samples: &[Sample]) {
    let (mut declarations, mut loads) = (String::new(), String::new());
    for (index, Input { name, ty, .. }) in samples[0].inputs.iter().enumerate() {
        let values: Vec<&str> = samples.iter().map(|sample| &*sample.inputs[index].value).collect();
        let (count, values) = (values.len(), values.join(",\n"));
        declarations +=
            &format!("{name} : {ty}; all_{name} : ARRAY[1..{count}] OF {ty} := [{values}];\n");
        loads += &format!("{name} := all_{name}[scan];\n");
    }
    let code = samples[0].code(&format!("scan := scan + 1;\n{loads}"));
    let source =
        format!("PROGRAM main\nVAR scan : DINT;\n{declarations}END_VAR\n{code}END_PROGRAM");
    for route in [JIT, UNOPTIMISED] {
        let rows = trace(&source, route, samples.len(), &samples[0].names(""));
        let wrong = samples.iter().zip(&rows);
        let wrong = wrong.flat_map(|(sample, row)| sample.mistakes(&route.join(" "), row));
        assert_none_wrong(&wrong.collect::<Vec<_>>());
    }
}

/// The inputs are constants, so the compiler works out what it can.
pub fn check_folded(samples: &[Sample]) {
    let (mut blocks, mut instances, mut calls) = (String::new(), String::new(), String::new());
    let mut watched = Vec::new();
    for (index, sample) in samples.iter().enumerate() {
        let (constants, code) = (sample.declarations(), sample.code(""));
        blocks += &format!(
            "FUNCTION_BLOCK Sample{index}\nVAR CONSTANT\n{constants}END_VAR\n{code}END_FUNCTION_BLOCK\n"
        );
        instances += &format!("s{index} : Sample{index};\n");
        calls += &format!("s{index}();\n");
        watched.extend(sample.names(&format!("s{index}.")));
    }
    let source = format!("{blocks}PROGRAM main\nVAR\n{instances}END_VAR\n{calls}END_PROGRAM");
    let rows = trace(&source, JIT, 1, &watched);
    let wrong = samples.iter().zip(rows[0].chunks(samples[0].outputs.len()));
    let wrong = wrong.flat_map(|(sample, row)| sample.mistakes("folded", row));
    assert_none_wrong(&wrong.collect::<Vec<_>>());
}

pub fn boolean(value: bool) -> &'static str {
    if value { "TRUE" } else { "FALSE" }
}

/// An integer or a bit string.
#[derive(Clone, Copy)]
pub struct Whole {
    pub name: &'static str,
    pub bits: u32,
    pub signed: bool,
}

const fn family([a, b, c, d]: [&'static str; 4], signed: bool) -> [Whole; 4] {
    [
        Whole { name: a, bits: 8, signed },
        Whole { name: b, bits: 16, signed },
        Whole { name: c, bits: 32, signed },
        Whole { name: d, bits: 64, signed },
    ]
}

pub const SIGNED: [Whole; 4] = family(["SINT", "INT", "DINT", "LINT"], true);
pub const UNSIGNED: [Whole; 4] = family(["USINT", "UINT", "UDINT", "ULINT"], false);
pub const BIT_STRINGS: [Whole; 4] = family(["BYTE", "WORD", "DWORD", "LWORD"], false);

pub fn wholes() -> impl Iterator<Item = Whole> {
    [SIGNED, UNSIGNED, BIT_STRINGS].into_iter().flatten()
}

impl Whole {
    pub fn min(self) -> i128 {
        if self.signed { -1 << (self.bits - 1) } else { 0 }
    }

    pub fn max(self) -> i128 {
        self.min() + (1 << self.bits) - 1
    }

    pub fn wrap(self, value: i128) -> i128 {
        value.wrapping_sub(self.min()).rem_euclid(1 << self.bits) + self.min()
    }

    /// Half of the values are at or next to a limit, 0 or a power of two.
    pub fn random(self, rng: &mut fastrand::Rng) -> i128 {
        self.wrap(match rng.u8(..6) {
            0 => self.min() + rng.i128(-1..=1),
            1 => rng.i128(-2..=2),
            2 => (1 << rng.u32(..self.bits)) + rng.i128(-1..=1),
            3 => rng.i128(-200..200),
            _ => rng.i128(..),
        })
    }
}
