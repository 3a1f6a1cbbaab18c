//! A unit's code as the syntax of statements, for rules that need spans or spellings.

use plcc_sema::model::{Program, UnitId};
use plcc_syntax::ast::{BodyKind, Stmt, Unit};

/// The statements of each routine, whatever its language. A chart's own equations are left out.
pub fn statements_of<'a>(program: &'a Program, id: UnitId, unit: &'a Unit) -> Vec<&'a [Stmt]> {
    match (program.expansions.get(&id), &unit.body.kind) {
        (Some(expansion), _) => expansion
            .routines
            .iter()
            .filter(|routine| !matches!(routine.source.kind, BodyKind::Chart(_)))
            .map(|routine| &routine.statements[..])
            .collect(),
        (None, BodyKind::Statements(statements)) => vec![statements],
        (None, _) => Vec::new(),
    }
}
