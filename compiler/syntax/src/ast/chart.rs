//! Sequential function charts.

use plcc_source::{Ident, Name, Span};

use super::{Argument, Body, ExprId};

/// All the steps and transitions of a body, which may make up several separate sequences.
#[derive(Clone, Debug, Default)]
pub struct Chart {
    /// A macro-step comes before the steps inside it.
    pub steps: Vec<Step>,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Plain,
    Initial,
    /// Where transitions into its macro-step lead.
    Entry,
    /// Where transitions out of its macro-step start.
    Exit,
    Macro,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub name: Ident,
    pub kind: StepKind,
    /// The index of the macro-step that it is in.
    pub parent: Option<usize>,
    pub associations: Vec<Association>,
    /// `INTERLOCK := ...` and the like.
    pub clauses: Vec<(Ident, ExprId)>,
    pub span: Span,
}

/// `pump(D, T#2s) IF ready`
#[derive(Clone, Debug)]
pub struct Association {
    /// The name of an action, or a variable.
    pub action: ExprId,
    /// The qualifier, then any duration, then any indicator variables.
    pub arguments: Vec<Argument>,
    pub condition: Option<ExprId>,
    pub span: Span,
}

impl Association {
    /// The same for each way of writing one action, given the `text` that names it.
    pub fn key(text: &str) -> Name {
        let packed = text.replace(char::is_whitespace, "");
        Name::new(&packed.replace(".%X", ".").replace(".%x", "."))
    }
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub name: Option<Ident>,
    /// What stands in `(PRIORITY := 1)`.
    pub settings: Vec<Argument>,
    /// Empty for a source transition.
    pub from: Vec<Ident>,
    /// Empty for a sink transition.
    pub to: Vec<Ident>,
    pub condition: Condition,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Condition {
    Expr(ExprId),
    /// In Instruction List or ladder.
    Body(Body),
}
