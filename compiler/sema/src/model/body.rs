//! Checked statements and expressions.
//!
//! An integer narrower than 32 bits is computed in 32, so an expression may hold more than its
//! type does until an explicit [`Unary::Narrow`].

use cranelift_entity::{PrimaryMap, entity_impl};
use plcc_runtime::image::Address;
use plcc_source::Span;
use rustc_hash::FxHashSet;

use super::{Assertion, BinaryOp, Comparison, Constant, Directive, Type, UnitId, VarId};

#[derive(Clone, Default)]
pub struct Body {
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub statements: Vec<Stmt>,
    /// They share the unit's variables, and are compiled into each place that calls them.
    pub actions: PrimaryMap<ActionId, Vec<Stmt>>,
    /// The unit's own variables that it passes as in-outs, or takes the address of.
    pub by_reference: FxHashSet<VarId>,
    pub callees: Vec<(UnitId, Span)>,
    /// In test code: what `ASSERT_ALWAYS` states, and the units that it mocks.
    pub invariants: Vec<Assertion>,
    pub mocks: Vec<UnitId>,
}

#[derive(Clone)]
pub enum Stmt {
    Assign(Assignment),
    Evaluate(ExprId),
    If {
        branches: Vec<(ExprId, Vec<Stmt>)>,
        otherwise: Vec<Stmt>,
    },
    Case {
        selector: ExprId,
        arms: Vec<CaseArm>,
        otherwise: Vec<Stmt>,
    },
    For(Box<ForLoop>),
    While {
        condition: ExprId,
        body: Vec<Stmt>,
        span: Span,
    },
    Repeat {
        body: Vec<Stmt>,
        until: ExprId,
        span: Span,
    },
    Exit,
    Continue,
    /// From the body or the action that it is in.
    Return,
    /// Numbered within its body or action, at whose top level it stands.
    Label(u32),
    /// A backward jump draws on the loop budget, so it has a span.
    Goto {
        label: u32,
        backward: Option<Span>,
    },
    Test(Box<Directive>, Span),
    /// Adds one to this counter of the coverage.
    Count(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ActionId(u32);
entity_impl!(ActionId, "action");

/// The value has the target's type, though a string may have another length.
#[derive(Clone, Copy)]
pub struct Assignment {
    pub target: ExprId,
    pub value: ExprId,
}

#[derive(Clone)]
pub struct CaseArm {
    /// Inclusive, and overlapping no others.
    pub ranges: Vec<(i128, i128)>,
    pub body: Vec<Stmt>,
}

#[derive(Clone)]
pub struct ForLoop {
    pub variable: ExprId,
    pub from: ExprId,
    /// Of the variable's type, but not narrowed to it.
    pub to: ExprId,
    pub step: Step,
    pub body: Vec<Stmt>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Step {
    /// Not 0. It may be negative even if the variable is unsigned.
    Constant(i128),
    Computed(ExprId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExprId(u32);
entity_impl!(ExprId, "expr");

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExprKind {
    Error,
    Constant(Constant),

    /// A variable of the body's own unit.
    Variable(VarId),
    Global(VarId),
    Address(Address),
    Member(ExprId, VarId),
    Element(ExprId, Vec<ExprId>),
    /// What a pointer points to.
    Deref(ExprId),
    /// The bits of an integer or a bit string from this one up, as many as its own type has.
    Part(ExprId, u32),
    /// A pointer to a place.
    AddressOf(ExprId),
    /// An instance's own cell for this in-out, which the in-out refers to from here on.
    InOutCell(ExprId, VarId),
    /// A variable of the unit just called, in [`Call::outputs`].
    Returned(VarId),
    /// One of the [`Assertion::values`].
    Kept(usize),

    Unary(Unary, ExprId),
    /// Both operands have one type; times count as `LINT`.
    Binary(BinaryOp, ExprId, ExprId),
    Standard(Operation, Vec<ExprId>),
    Call(Box<Call>),
    /// A call of one of the unit's own actions.
    Action(ActionId),
    /// A function call with `EN` or `ENO`.
    Gated(Box<Gated>),
    /// Text that this library routine writes for a value.
    Format(UnitId, ExprId),
    /// The value that this library routine reads from a `STRING`. Further inputs follow the text.
    Parse(UnitId, Vec<ExprId>),
}

impl ExprKind {
    pub fn is_place(&self) -> bool {
        matches!(
            self,
            Self::Variable(_)
                | Self::Global(_)
                | Self::Address(_)
                | Self::Member(..)
                | Self::Element(..)
                | Self::Returned(_)
                | Self::Deref(_)
                | Self::Part(..)
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Negate,
    /// Of a narrowed operand, within its width.
    Not,
    Abs,
    /// Keeps the bits that the type has.
    Narrow,
    /// To the expression's type. Integers keep their low 32 or 64 bits; a real is rounded to
    /// nearest and saturates; a subrange is checked; a string changes its width.
    Convert,
    /// From a real to an integer, toward zero, saturating.
    Truncate,
    /// Midnight before a point in time.
    DayStart,
    /// The time since that midnight.
    TimeOfDay,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// A function of the C maths library, by the name of its `double` form.
    Math(&'static str),
    Sqrt,
    ShiftLeft,
    ShiftRight,
    RotateLeft,
    RotateRight,
    /// The first operand, a `BOOL` or an integer, picks one of the others.
    Select,
    Max,
    Min,
    Limit,
    /// Whether each operand stands in this relation to the next.
    Chain(Comparison),
    Len,
    Left,
    Right,
    Mid,
    Concat,
    Insert,
    Delete,
    Replace,
    Find,
    /// The time of the current scan.
    Clock,
    /// How often a mock has been called: of this function, or of the operand, an instance.
    CallsOf(UnitId),
}

#[derive(Clone)]
pub struct Call {
    pub unit: UnitId,
    /// `None` for a function.
    pub instance: Option<ExprId>,
    /// A block's `EN`.
    pub enable: Option<ExprId>,
    /// Values for inputs and places for in-outs, as the call lists them.
    pub arguments: Vec<(VarId, ExprId)>,
    /// Made once the unit has returned.
    pub outputs: Vec<Assignment>,
}

impl Call {
    pub fn new(unit: UnitId) -> Self {
        Self { unit, instance: None, enable: None, arguments: Vec::new(), outputs: Vec::new() }
    }
}

/// If `enable` is FALSE, nothing of `call` is evaluated, and the result is its type's default.
#[derive(Clone)]
pub struct Gated {
    pub enable: ExprId,
    pub call: ExprId,
    /// What becomes of `ENO` after the call, and in its stead.
    pub ran: Option<Assignment>,
    pub skipped: Option<Assignment>,
}
