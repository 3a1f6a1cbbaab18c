//! The results as JUnit XML: a suite for each file.

use plcc_host::xml::escape;
use plcc_source::SourceMap;

use super::{Case, report};

pub fn document(cases: &[Case<'_>], sources: &SourceMap) -> String {
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        format!(r#"<testsuites name="plcc" {}>"#, totals(cases)),
    ];
    for suite in cases.chunk_by(|a, b| a.file == b.file) {
        lines.push(format!(r#"  <testsuite name="{}" {}>"#, escape(suite[0].file), totals(suite)));
        lines.extend(suite.iter().map(|case| element(case, sources)));
        lines.push("  </testsuite>".to_owned());
    }
    lines.join("\n") + "\n</testsuites>\n"
}

/// JUnit calls a failed assertion a failure, and a fault an error.
fn totals(cases: &[Case<'_>]) -> String {
    let failed = || cases.iter().filter_map(|case| case.verdict.failure.as_ref());
    let errors = failed().filter(|failure| failure.is_fault()).count();
    let seconds: f64 = cases.iter().map(|case| case.verdict.took.as_secs_f64()).sum();
    format!(
        r#"tests="{}" failures="{}" errors="{errors}" time="{seconds:.3}""#,
        cases.len(),
        failed().count() - errors
    )
}

fn element(case: &Case<'_>, sources: &SourceMap) -> String {
    let (file, seconds) = (escape(case.file), case.verdict.took.as_secs_f64());
    let opening = format!(
        r#"    <testcase name="{}" classname="{file}" file="{file}" line="{}" time="{seconds:.3}""#,
        escape(case.title),
        case.line
    );
    let Some(failure) = &case.verdict.failure else { return opening + "/>" };
    let (tag, kind) =
        if failure.is_fault() { ("error", "fault") } else { ("failure", "assertion") };
    let (message, details) =
        (escape(&failure.headline), escape(&report::details(&case.verdict, sources)));
    format!(
        "{opening}>\n      <{tag} type=\"{kind}\" message=\"{message}\">{details}</{tag}>\n    </testcase>"
    )
}
