//! The results, for a person to read.

use plcc_host::testing::{TestFailure, Verdict};
use plcc_runtime::literal::Temporal;
use plcc_source::SourceMap;

use super::Case;
use crate::render::{fault_line, printable};

/// Each test in the order of the text, then each failure in full, the coverage, and the totals.
pub fn text(cases: &[Case<'_>], sources: &SourceMap, coverage: Option<String>) -> String {
    let mut lines = Vec::new();
    for of_file in cases.chunk_by(|a, b| a.file == b.file) {
        lines.push(printable(of_file[0].file));
        for case in of_file {
            let word = if case.verdict.failure.is_some() { "FAIL" } else { "ok" };
            lines.push(format!("  {word:<4}  {}", printable(case.title)));
        }
    }
    let mut failed = 0;
    for case in cases.iter().filter(|case| case.verdict.failure.is_some()) {
        lines.push(format!(
            "\nFAIL {}\n{}",
            printable(case.title),
            details(&case.verdict, sources)
        ));
        failed += 1;
    }
    lines.extend(coverage.map(|summary| format!("\n{summary}")));
    lines.push(format!("\n{} passed, {failed} failed\n", cases.len() - failed));
    lines.join("\n")
}

pub fn details(verdict: &Verdict<'_>, sources: &SourceMap) -> String {
    let failures = verdict.failure.iter().chain(&verdict.later);
    failures.map(|failure| describe(failure, sources)).collect::<Vec<String>>().join("\n")
}

/// Where and when, the source line, and the values.
fn describe(failure: &TestFailure<'_>, sources: &SourceMap) -> String {
    let TestFailure { site, headline, values, time } = failure;
    let (kind, time) =
        (if failure.is_fault() { "fault " } else { "" }, Temporal::Duration.text(*time));
    let place = printable(&format!(
        "{}:{}:{}: {kind}at {time}: {headline}",
        site.file, site.line, site.column
    ));
    let values = values.iter().map(|values| format!("      = {}", printable(values)));
    [place]
        .into_iter()
        .chain(fault_line(site, sources))
        .chain(values)
        .collect::<Vec<String>>()
        .join("\n")
}
