//! Warnings about programs that compile, but are unlikely to do what was meant. It changes nothing,
//! and sees only programs that have no errors.

mod charts;
mod rules;

use plcc_sema::model::Checked;
use plcc_source::Diagnostic;

pub fn lint(checked: Checked<'_>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    rules::check(checked, &mut warnings);
    charts::check(checked, &mut warnings);
    warnings
}
