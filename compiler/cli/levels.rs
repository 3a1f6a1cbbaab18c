//! Which warnings the user has turned off, or made errors.

use plcc_source::{Code, Diagnostic, Severity, SourceMap};
use plcc_syntax::ast;

use crate::explanations::known_code;
use crate::failure::{Failure, Outcome};

const ALL_WARNINGS: &str = "warnings";

/// One value of `--deny` or `--allow`.
#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    AllWarnings,
    One(Code),
}

impl Selection {
    pub fn to_deny(text: &str) -> Result<Self, String> {
        match text.trim() {
            word if word.eq_ignore_ascii_case(ALL_WARNINGS) => Ok(Self::AllWarnings),
            id => known_code(id).map(Self::One),
        }
    }

    pub fn to_allow(text: &str) -> Result<Self, String> {
        match Self::to_deny(text)? {
            Self::One(code) => Code::allowable(code.id()).map(Self::One),
            Self::AllWarnings => Ok(Self::AllWarnings),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::AllWarnings => ALL_WARNINGS,
            Self::One(code) => code.id(),
        }
    }
}

/// What the command line says about warnings.
pub struct Levels<'a> {
    denied: &'a [Selection],
    allowed: &'a [Selection],
}

impl<'a> Levels<'a> {
    pub fn new(denied: &'a [Selection], allowed: &'a [Selection]) -> Outcome<Self> {
        match denied.iter().find(|selection| allowed.contains(selection)) {
            Some(both) => Err(Failure::Usage(format!(
                "`{}` is given to both --deny and --allow",
                both.name()
            ))),
            None => Ok(Self { denied, allowed }),
        }
    }

    pub fn apply(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let graded = |diagnostic: Diagnostic| {
            Some(Diagnostic { severity: self.severity(diagnostic.code)?, ..diagnostic })
        };
        diagnostics.into_iter().filter_map(graded).collect()
    }

    /// `None` for a warning that is allowed.
    fn severity(&self, code: Code) -> Option<Severity> {
        if code.severity() == Severity::Error {
            return Some(Severity::Error);
        }
        // The narrower selection decides.
        for selection in [Selection::One(code), Selection::AllWarnings] {
            if self.denied.contains(&selection) {
                return Some(Severity::Error);
            } else if self.allowed.contains(&selection) {
                return None;
            }
        }
        Some(Severity::Warning)
    }
}

/// Drops the warnings that an `{allow ...}` pragma covers.
pub fn obey_pragmas(diagnostics: &mut Vec<Diagnostic>, files: &[ast::File], sources: &SourceMap) {
    diagnostics.retain(|Diagnostic { code, span, .. }| {
        !files[sources.index_of(*span)].allowances.iter().any(|allowance| {
            allowance.code == *code
                && (allowance.reach.start..allowance.reach.end).contains(&span.start)
        })
    });
}
