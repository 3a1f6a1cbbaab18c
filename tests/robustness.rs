//! Damages the programs of the other tests, and gives them to each command. Whatever it is
//! given, plcc must do its job or refuse: it may not panic, die or hang.
//!
//! For a longer search: `MUTANTS=20000 SEED=2 cargo test --test robustness`.

mod common;

use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use fastrand::Rng;
use walkdir::WalkDir;

use common::{Project, plcc_command, repository};

const PATIENCE: Duration = Duration::from_secs(30);

/// Each mutant goes through one of these, besides `build` or `test`.
const OTHER_COMMANDS: [&str; 8] = [
    "sim --cycles 3 --loop-budget 1000",
    "sim --cycles 3 --loop-budget 1000 -O0",
    "check",
    "show svg",
    "show equations",
    "convert --to st",
    "convert --to ladder",
    "convert --to ladder --style step-word",
];
const TEST: &str = "test --loop-budget 1000 --timeout 100ms --coverage lcov.info --trace trace.vcd";

/// Values and types at the edges, which the programs themselves seldom have.
const AWKWARD: &str = "0 -1 255 2147483648 18446744073709551615 1.0E308 T#-1ns '' \"w\" TRUE \
    BOOL SINT ULINT LWORD LREAL STRING WSTRING TIME DT TON EN ENO CONSTANT VAR_TEMP VAR_IN_OUT \
    VAR_OUTPUT VAR_EXTERNAL %IX0.0 %QW1 %M* NULL n.0 p^ ADR(n)";

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().expect("the setting is a number"))
}

/// The programs without their opening comments, in which damage would change nothing.
fn programs(folder: &str) -> Vec<String> {
    let files = WalkDir::new(repository().join(folder)).sort_by_file_name().into_iter().flatten();
    let sources = files.filter(|file| file.path().extension().is_some_and(|end| end == "st"));
    let texts = sources.filter_map(|file| fs::read_to_string(file.path()).ok());
    let code = |text: String| match text.split_once("*)") {
        Some((_, code)) if text.starts_with("(*") => code.to_owned(),
        _ => text,
    };
    texts.map(code).collect()
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || "_#%".contains(letter)
}

/// Words and single signs, each with the blanks after it.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let rest = if is_word(first) {
            text.trim_start_matches(is_word)
        } else {
            &text[first.len_utf8()..]
        };
        let (token, rest) = text.split_at(text.len() - rest.trim_start().len());
        tokens.push(token);
        text = rest;
    }
    tokens
}

/// Most mutants swap a name or a literal for another, since those get past the parser.
fn mutate(program: &str, rng: &mut Rng) -> Vec<u8> {
    let awkward: Vec<String> = AWKWARD.split(' ').map(|word| format!("{word} ")).collect();
    let mut tokens = tokens(program);
    let is_operand = |token: &str| {
        token.starts_with(is_word) && token.contains(|c: char| c.is_lowercase() || c.is_numeric())
    };
    let operands: Vec<usize> = (0..tokens.len()).filter(|at| is_operand(tokens[*at])).collect();
    let (here, there) = (rng.usize(..tokens.len()), rng.usize(..tokens.len()));
    let [operand, other] = [(); 2].map(|()| *rng.choice(&operands).unwrap_or(&here));
    match rng.u8(..12) {
        0 => drop(tokens.remove(here)),
        1 => tokens.swap(here, there),
        2 => tokens.insert(here, tokens[there]),
        3 => tokens.truncate(here),
        4 => {
            let mut bytes = program.as_bytes().to_vec();
            for _ in 0..4 {
                bytes[rng.usize(..program.len())] = rng.u8(..);
            }
            return bytes;
        }
        5 => tokens[here] = &awkward[rng.usize(..awkward.len())],
        6 | 7 => tokens[operand] = &awkward[rng.usize(..awkward.len())],
        _ => tokens[operand] = tokens[other],
    }
    tokens.concat().into_bytes()
}

/// What went wrong in a command, if anything did.
fn failure(project: &Project, line: &str) -> Option<String> {
    let log = fs::File::create(project.path("log")).expect("the log is created");
    let mut command = plcc_command(project.folder());
    command.args(line.split(' ')).arg("main.st").stdout(Stdio::null()).stderr(log);
    let (mut child, started) = (command.spawn().expect("plcc starts"), Instant::now());
    while started.elapsed() < PATIENCE {
        if let Some(status) = child.try_wait().expect("plcc can be waited for") {
            let log = fs::read_to_string(project.path("log")).unwrap_or_default();
            // 2 is for several programs with no configuration, and 3 for a fault of the mutant's.
            return (!matches!(status.code(), Some(0..=3)))
                .then(|| format!("{line}: {status}\n{log}"));
        }
        thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).expect("plcc can be stopped");
    Some(format!("{line} hangs"))
}

#[test]
fn damaged_programs_are_built_or_refused() {
    let corpora = [
        "tests/traces",
        "tests/traces",
        "tests/traces/sfc",
        "tests/traces/st3",
        "tests/traces/declarations",
        "tests/suites",
        "ui-tests",
    ]
    .map(programs);
    let seed = setting("SEED", 1);
    let mut rng = Rng::with_seed(seed);
    let mut failures = Vec::new();
    for number in 0..setting("MUTANTS", 150) {
        let corpus = &corpora[rng.usize(..corpora.len())];
        let mutant = mutate(&corpus[rng.usize(..corpus.len())], &mut rng);
        let project = Project::new("");
        project.write("main.st", &mutant);
        let has_tests = String::from_utf8_lossy(&mutant).contains("END_TEST");
        let first = if has_tests { TEST } else { "build -o main.o" };
        let commands = [first, OTHER_COMMANDS[rng.usize(..OTHER_COMMANDS.len())]];
        if let Some(failure) = commands.into_iter().find_map(|line| failure(&project, line)) {
            let name = format!("mutant-{seed}-{number}.st");
            let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
            fs::write(&kept, mutant).expect("the mutant is kept");
            failures.push(format!("{}: {failure}", kept.display()));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
