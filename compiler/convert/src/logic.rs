//! A Boolean expression as series and parallel groups of contacts.

use plcc_syntax::ast::{BinaryOp, ExprId, ExprKind, Literal, UnaryOp};

use crate::printer::Printer;

#[derive(Clone)]
pub enum Logic {
    Contact {
        text: String,
        negated: bool,
    },
    /// With no parts, a plain wire.
    Series(Vec<Self>),
    Parallel(Vec<Self>),
}

impl Logic {
    pub const WIRE: Self = Self::Series(Vec::new());

    pub fn contact(text: impl Into<String>) -> Self {
        Self::Contact { text: text.into(), negated: false }
    }

    /// `own` may give the logic of a part itself.
    pub fn of_with(
        printer: Printer<'_>,
        expr: ExprId,
        own: &dyn Fn(ExprId) -> Option<Self>,
    ) -> Self {
        let of = |expr: ExprId| Self::of_with(printer, expr, own);
        own(expr).unwrap_or_else(|| match *printer.kind(expr) {
            ExprKind::Literal(Literal::Bool(true)) => Self::WIRE,
            ExprKind::Unary(UnaryOp::Not, operand) => of(operand).not(),
            ExprKind::Binary(op, left, right) if printer.plain_op(op, right) == BinaryOp::And => {
                of(left).and(of(right))
            }
            ExprKind::Binary(op, left, right) if printer.plain_op(op, right) == BinaryOp::Or => {
                of(left).or(of(right))
            }
            _ => Self::contact(printer.expr(expr)),
        })
    }

    pub fn of(printer: Printer<'_>, expr: ExprId) -> Self {
        Self::of_with(printer, expr, &|_| None)
    }

    pub fn and(self, other: Self) -> Self {
        let parts = |logic: Self| if let Self::Series(parts) = logic { parts } else { vec![logic] };
        let mut all = parts(self);
        all.extend(parts(other));
        if all.len() == 1 { all.remove(0) } else { Self::Series(all) }
    }

    pub fn or(self, other: Self) -> Self {
        let parts =
            |logic: Self| if let Self::Parallel(parts) = logic { parts } else { vec![logic] };
        let mut all = parts(self);
        all.extend(parts(other));
        Self::Parallel(all)
    }

    pub fn not(self) -> Self {
        let never = || Self::contact("FALSE");
        match self {
            Self::Contact { text, negated } => Self::Contact { text, negated: !negated },
            Self::Series(parts) => {
                parts.into_iter().map(Self::not).reduce(Self::or).unwrap_or_else(never)
            }
            Self::Parallel(parts) => parts.into_iter().map(Self::not).fold(Self::WIRE, Self::and),
        }
    }

    pub fn unless(self, other: Option<Self>) -> Self {
        other.into_iter().fold(self, |logic, other| logic.and(other.not()))
    }
}
