//! Instruction List. What an operator means depends on its operand, so that is left for later.

use plcc_source::{Ident, Span};

use super::ExprId;

#[derive(Clone, Debug)]
pub struct Instruction {
    pub kind: InstructionKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum InstructionKind {
    Label(Ident),
    /// An operator, or a function whose first input is the current result.
    Plain {
        operator: Ident,
        operands: Vec<ExprId>,
    },
    /// `AND( a`, more instructions, and `)`.
    Bracketed {
        operator: Ident,
        operand: Option<ExprId>,
        inner: Vec<Instruction>,
    },
    /// A call of a function with all of its inputs in a list.
    Formal(ExprId),
}
