//! Shows a checked program in another form: its charts as equations, or all of it as Structured
//! Text or as ladder. It prints what the compiler has made, and works nothing out a second way.

mod comments;
mod drawing;
mod equations;
mod logic;
mod printer;
mod rewrite;
mod rungs;
mod sequences;
mod structured;
mod to_ladder;
mod to_st;

use plcc_sema::conditions::Conditions;
use plcc_sema::expand::Expansion;
use plcc_sema::model::{Program, UnitId};
use plcc_source::{Origin, SourceMap, Span};
use plcc_syntax::ast::{self, ItemKind};

pub use equations::equations;
use printer::Printer;
pub use rewrite::{Converted, convert};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    StructuredText,
    Ladder(Style),
}

/// How a ladder remembers which steps are active.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// A coil for each step, which holds itself: X = Encl + NOT RAZ·X.
    SelfHold,
    /// A reset coil and a set coil for each step.
    SetReset,
    /// A step number for each sequence.
    StepWord,
}

/// A program with no errors, in all its forms.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    pub sources: &'a SourceMap,
    pub files: &'a [ast::File],
    pub program: &'a Program,
}

/// One of the user's units.
#[derive(Clone, Copy)]
struct Subject<'a> {
    checked: Checked<'a>,
    id: UnitId,
    unit: &'a ast::Unit,
    /// The expressions that the user wrote.
    written: &'a ast::Exprs,
    /// `None` for plain Structured Text.
    code: Option<&'a Expansion>,
    /// All that its file has.
    comments: &'a [Span],
}

impl<'a> Checked<'a> {
    fn subjects(self) -> impl Iterator<Item = Subject<'a>> {
        let items =
            self.files.iter().flat_map(|file| file.items.iter().map(move |item| (file, item)));
        let units = items.filter_map(|(file, item)| match &item.kind {
            ItemKind::Unit(unit) => Some((file, &**unit, &item.exprs)),
            _ => None,
        });
        // Units have their ids in the order of the text.
        let numbered = units
            .zip(self.program.declarations.units.keys())
            .filter(|((file, ..), _)| file.origin == Origin::User);
        numbered.map(move |((file, unit, written), id)| Subject {
            checked: self,
            id,
            unit,
            written,
            code: self.program.expansions.get(&id),
            comments: &file.comments,
        })
    }
}

impl<'a> Subject<'a> {
    fn exprs(self) -> &'a ast::Exprs {
        self.code.map_or(self.written, |code| &code.exprs)
    }

    fn printer(self) -> Printer<'a> {
        Printer {
            exprs: self.exprs(),
            sources: self.checked.sources,
            pointer_names: &self.checked.program.declarations.pointer_names,
        }
    }

    fn conditions(self) -> Conditions<'a> {
        Conditions::new(
            &self.checked.program.declarations,
            self.id,
            self.exprs(),
            self.checked.sources,
        )
    }

    fn text(self, span: Span) -> &'a str {
        self.checked.sources.text_at(span)
    }

    fn chart(self) -> Option<(&'a ast::Chart, &'a plcc_sema::expand::ChartCode)> {
        match &self.unit.body.kind {
            ast::BodyKind::Chart(chart) => Some((chart, self.code?.chart.as_ref()?)),
            _ => None,
        }
    }
}

/// The lines, moved right by two spaces.
fn indented(lines: impl IntoIterator<Item = String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| if line.is_empty() { line } else { format!("  {line}") })
}
