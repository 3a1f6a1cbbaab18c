//! Each folder under `traces` is a program, perhaps with `inputs.csv`, and `expected.csv`: the
//! scan's number and the watched variables after each scan. The expected values come from the
//! standard, a peer or arithmetic. They are never refreshed from plcc's own output.

mod common;

use std::fs;
use std::path::Path;

use libtest_mimic::{Arguments, Failed, Trial};
use plcc_runtime::literal::{Temporal, string};
use walkdir::WalkDir;

use common::{Ran, csv_rows, plcc, repository};

/// The ways to run a program, which must all give the same trace.
#[derive(Clone, Copy, Debug)]
enum Route {
    Jit,
    Unoptimised,
    Library,
    /// Through `plcc convert` with these options.
    Converted(&'static [&'static str]),
}

const ROUTES: [Route; 6] = [
    Route::Jit,
    Route::Unoptimised,
    Route::Library,
    Route::Converted(&["--to", "st"]),
    Route::Converted(&["--to", "ladder"]),
    Route::Converted(&["--to", "ladder", "--style", "set-reset"]),
];

fn main() {
    let root = repository().join("tests/traces");
    let files = WalkDir::new(&root).sort_by_file_name().into_iter().flatten();
    let mut trials = Vec::new();
    for file in files.filter(|file| file.file_name() == "expected.csv") {
        let case = file.path().parent().expect("a file is in a folder").to_owned();
        let name = case.strip_prefix(&root).expect("it was found there").display().to_string();

        trials.push(Trial::test(name, move || {
            ROUTES.into_iter().try_for_each(|route| {
                run(&case, route).map_err(|why| Failed::from(format!("{route:?}: {why}")))
            })
        }));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn succeeded(ran: Ran) -> Result<String, String> {
    if ran.status == Some(0) {
        Ok(ran.stdout)
    } else {
        Err(format!("{:?}\n{}", ran.status, ran.stderr))
    }
}

fn run(case: &Path, route: Route) -> Result<(), String> {
    let expected = csv_rows(
        &fs::read_to_string(case.join("expected.csv")).map_err(|error| error.to_string())?,
    );
    let (header, expected) = expected.split_first().ok_or("expected.csv is empty")?;
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let [library, converted] =
        ["case.so", "case.st"].map(|name| scratch.path().join(name).display().to_string());
    let (cycles, watched) = (expected.len().to_string(), header[1..].join(","));

    let mut arguments = vec!["sim", "--cycles", &cycles, "--watch", &watched];
    match route {
        Route::Jit => arguments.push("."),
        Route::Unoptimised => arguments.extend([".", "-O0"]),
        Route::Library => {
            succeeded(plcc(case, ["build", ".", "-o", &library]))?;
            arguments.push(&library);
        }
        Route::Converted(options) => {
            succeeded(plcc(case, ["convert", ".", "-o", &converted].iter().chain(options)))?;
            arguments.push(&converted);
        }
    }
    if case.join("inputs.csv").exists() {
        arguments.extend(["--inputs", "inputs.csv"]);
    }
    let trace = csv_rows(&succeeded(plcc(case, arguments))?);
    if trace.len() != expected.len() + 1 || trace[0].len() != header.len() + 1 {
        return Err(format!("the trace has the wrong shape: {:?}", trace.first()));
    }
    for (wanted, got) in expected.iter().zip(&trace[1..]) {
        let mut cells = header.iter().zip(wanted).skip(1).zip(&got[2..]);
        if let Some(((name, wanted_cell), got)) =
            cells.find(|((_, wanted), got)| !same(wanted, got))
        {
            return Err(format!("scan {}: {name} is {got}, not {wanted_cell}", wanted[0]));
        }
    }
    Ok(())
}

/// A peer may spell a value another way, or print a real with fewer digits.
fn same(expected: &str, got: &str) -> bool {
    let text = |cell: &str| string::unescape(cell.strip_prefix('\'')?, false).ok();
    let duration = |cell: &str| Temporal::Duration.parse(cell).ok();
    let real = |cell: &str| cell.parse::<f64>().ok();
    let whole = expected.parse::<i128>().is_ok() && got.parse::<i128>().is_ok();
    let close = |(a, b): (f64, f64)| a.is_finite() && (a - b).abs() <= 1e-9 + 1e-5 * a.abs();
    expected == got
        || text(expected).is_some() && text(expected) == text(got)
        || duration(expected).is_some() && duration(expected) == duration(got)
        || !whole && real(expected).zip(real(got)).is_some_and(close)
}
