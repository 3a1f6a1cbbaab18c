//! One line for each message, as editors and `grep` like it.

use plcc_source::{Diagnostic, SourceMap};

use super::place::Place;
use super::{printable, sentence, severity_word};

pub fn render(diagnostics: &[Diagnostic], sources: &SourceMap) -> String {
    diagnostics.iter().map(|diagnostic| one_line(diagnostic, sources) + "\n").collect()
}

pub fn one_line(diagnostic: &Diagnostic, sources: &SourceMap) -> String {
    let Place { file, start, .. } = Place::of(diagnostic.span, sources);
    printable(&format!(
        "{}:{}:{}: {}[{}]: {}",
        file.name,
        start.line,
        start.column,
        severity_word(diagnostic.severity),
        diagnostic.code.id(),
        sentence(diagnostic)
    ))
}
