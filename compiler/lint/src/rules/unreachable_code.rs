//! W208: code after `RETURN`, `EXIT`, `CONTINUE` or a jump, that no other jump leads to.

use plcc_source::{Code, Diagnostic, Name, Span};
use plcc_syntax::ast::{self, Stmt, StmtKind};
use rustc_hash::FxHashSet;

use super::facts::{Facts, statements_of};

struct Flow<'f> {
    /// The labels that some jump names.
    targets: FxHashSet<Name>,
    warnings: &'f mut Vec<Diagnostic>,
}

pub fn check(facts: &Facts<'_>, warnings: &mut Vec<Diagnostic>) {
    for (id, unit, _) in facts.checked.units() {
        for statements in statements_of(facts.checked.program, id, unit) {
            let mut targets = FxHashSet::default();
            ast::walk(statements, &mut |statement| {
                if let StmtKind::Goto(label) = statement.kind {
                    targets.insert(label.name);
                }
            });
            Flow { targets, warnings }.statements(statements);
        }
    }
}

impl Flow<'_> {
    /// Gives the statement that keeps their end from being reached, if there is one.
    fn statements(&mut self, statements: &[Stmt]) -> Option<Span> {
        let (mut left_at, mut reported) = (None, false);
        for statement in statements {
            match (&statement.kind, left_at) {
                (StmtKind::Label(label), _) if self.targets.contains(&label.name) => {
                    (left_at, reported) = (None, false);
                }
                (_, None) => left_at = self.statement(statement),
                // A spare jump holds no work that is lost.
                (StmtKind::Label(_) | StmtKind::Goto(_) | StmtKind::Return | StmtKind::Exit, _) => {
                }
                (_, Some(_)) if reported => {}
                (_, Some(jump)) => {
                    reported = true;
                    self.warnings.push(
                        Diagnostic::new(
                            Code::UnreachableCode,
                            statement.span,
                            "this code can never run",
                        )
                        .label(jump, "every path leaves here, or earlier")
                        .help("remove the code, or leave only under a condition"),
                    );
                }
            }
        }
        left_at
    }

    fn statement(&mut self, statement: &Stmt) -> Option<Span> {
        match &statement.kind {
            StmtKind::Return | StmtKind::Exit | StmtKind::Continue | StmtKind::Goto(_) => {
                Some(statement.span)
            }
            StmtKind::If { branches, otherwise } => {
                self.choice(branches.iter().map(|(_, body)| body).chain([otherwise]))
            }
            StmtKind::Case { arms, otherwise, .. } => {
                self.choice(arms.iter().map(|arm| &arm.body).chain([otherwise]))
            }
            StmtKind::For { body, .. }
            | StmtKind::While { body, .. }
            | StmtKind::Repeat { body, .. } => {
                self.statements(body);
                None
            }
            _ => None,
        }
    }

    /// Where the last branch leaves, if they all do.
    fn choice<'s>(&mut self, branches: impl Iterator<Item = &'s Vec<Stmt>>) -> Option<Span> {
        branches.map(|branch| self.statements(branch)).reduce(Option::and).flatten()
    }
}
