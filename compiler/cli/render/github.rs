//! Workflow commands, which GitHub Actions shows as notes beside the lines of a change.

use plcc_source::{Diagnostic, SourceMap};

use super::place::Place;
use super::{printable, sentence, severity_word};

pub fn render(diagnostics: &[Diagnostic], sources: &SourceMap) -> String {
    diagnostics.iter().map(|diagnostic| command(diagnostic, sources)).collect()
}

fn command(diagnostic: &Diagnostic, sources: &SourceMap) -> String {
    let place = Place::of(diagnostic.span, sources);
    let Place { start, end, .. } = place;
    // GitHub takes columns only within one line.
    let columns = if start.line == end.line {
        format!(",col={},endColumn={}", start.column, end.column)
    } else {
        String::new()
    };
    let related = diagnostic.labels.iter().map(|label| {
        let place = Place::of(label.span, sources);
        format!("\n{}:{}: {}", place.relative_path(), place.start.line, label.text)
    });
    format!(
        "::{} file={},line={},endLine={}{columns},title=plcc {}::{}\n",
        severity_word(diagnostic.severity),
        escape_property(&place.relative_path()),
        start.line,
        end.line,
        diagnostic.code.id(),
        escape_data(&(sentence(diagnostic) + &related.collect::<String>()))
    )
}

fn escape_data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}

fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}
