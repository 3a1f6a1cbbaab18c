//! The typed program beside its syntax, for the stages that talk about the user's text.

use plcc_source::{Origin, SourceMap};
use plcc_syntax::ast::{self, ItemKind};

use super::{Program, UnitId};

/// A program with no errors, in all its forms.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    pub sources: &'a SourceMap,
    pub files: &'a [ast::File],
    pub program: &'a Program,
}

impl<'a> Checked<'a> {
    /// The user's own units but for the tests, each with its syntax and the expressions of that.
    pub fn units(self) -> impl Iterator<Item = (UnitId, &'a ast::Unit, &'a ast::Exprs)> {
        let items = self.files.iter().flat_map(|file| &file.items);
        let syntax = items.filter_map(|item| match &item.kind {
            ItemKind::Unit(unit) => Some((&**unit, &item.exprs)),
            _ => None,
        });
        // Units have their ids in the order of the text.
        let numbered = self.program.declarations.units.iter().zip(syntax);
        numbered
            .filter(|((_, unit), _)| unit.origin == Origin::User && !unit.kind.is_test_code())
            .map(|((id, _), (unit, exprs))| (id, unit, exprs))
    }
}
