//! The conversion functions, built from primitive steps and library routines.

use plcc_runtime::info::Kind;
use plcc_runtime::literal::{MILLISECOND, SECOND};
use plcc_source::{Name, Origin, Span};

use super::Checker;
use crate::model::Elementary::{self, Bool, Date, Dt, Lint, Lreal, Real, Tod, Ulint};
use crate::model::{BinaryOp, ExprId, ExprKind, Item, StringType, Type, Unary, UnitId};

/// The most characters that a formatting routine writes.
const FORMATTED: StringType = StringType { wide: false, capacity: 63 };

/// The nanoseconds in one count, when a time or a date is a number.
fn unit(temporal: Elementary) -> i128 {
    if matches!(temporal, Date | Dt) { SECOND.into() } else { MILLISECOND.into() }
}

impl Checker<'_, '_> {
    /// Converts a narrowed value of a simple type to the built-in type `to`.
    pub(super) fn convert(&mut self, value: ExprId, to: Type, span: Span) -> ExprId {
        match (self.ty(value), to) {
            (Type::String(from), Type::String(to)) => self.with_width(value, from, to.wide, span),
            (Type::String(from), Type::Elementary(to)) => {
                let text = self.with_width(value, from, false, span);
                self.parse(text, to, span)
            }
            (Type::Elementary(from), Type::String(to)) => {
                let text = self.format(value, from, span);
                self.with_width(text, FORMATTED, to.wide, span)
            }
            (from, Type::Elementary(to)) if let Some(from) = self.declarations.scalar(from) => {
                self.convert_scalar(value, from, to, span)
            }
            (Type::Error, _) => value,
            _ => self.wrong_operand("this conversion", "a value of an elementary type", value),
        }
    }

    fn with_width(&mut self, text: ExprId, own: StringType, wide: bool, span: Span) -> ExprId {
        if own.wide == wide {
            return text;
        }
        self.node(
            ExprKind::Unary(Unary::Convert, text),
            Type::String(StringType { wide, ..own }),
            span,
        )
    }

    fn convert_scalar(
        &mut self,
        value: ExprId,
        from: Elementary,
        to: Elementary,
        span: Span,
    ) -> ExprId {
        let scaled = match (from.is_temporal(), to.is_temporal()) {
            (true, false) if to != Bool => self.rescale(
                value,
                BinaryOp::Divide,
                unit(from),
                if to.is_real() { Lreal } else { Lint },
            ),
            (false, true) => self.rescale(
                value,
                BinaryOp::Multiply,
                unit(to),
                if from.is_real() { Lreal } else { Lint },
            ),
            _ => value,
        };
        let converted = self.unary(Unary::Convert, scaled, to, span);
        match to {
            Date => self.unary(Unary::DayStart, converted, to, span),
            Tod => self.unary(Unary::TimeOfDay, converted, to, span),
            _ => self.narrow(converted),
        }
    }

    fn rescale(&mut self, value: ExprId, op: BinaryOp, factor: i128, ty: Elementary) -> ExprId {
        let span = self.span(value);
        let factor = self.integer(factor, Lint, span);
        let operands = [value, factor].map(|operand| self.unary(Unary::Convert, operand, ty, span));
        self.binary(op, operands, ty, span)
    }

    /// A routine of the library that only the compiler calls.
    pub(super) fn routine(&mut self, name: &str, span: Span) -> UnitId {
        let Some(Item::Unit(id)) = self.declarations.item(Name::new(name), Origin::Library) else {
            unreachable!("the library has {name}")
        };
        self.body.callees.push((id, span));
        id
    }

    fn format(&mut self, value: ExprId, from: Elementary, span: Span) -> ExprId {
        let (suffix, taken) = match from.kind() {
            Kind::Signed => ("LINT", Lint),
            Kind::Unsigned | Kind::Bits => ("ULINT", Ulint),
            _ => (from.name(), from),
        };
        let value = self.unary(Unary::Convert, value, taken, span);
        let routine = self.routine(&format!("__FORMAT_{suffix}"), span);
        self.node(ExprKind::Format(routine, value), Type::String(FORMATTED), span)
    }

    fn parse(&mut self, text: ExprId, to: Elementary, span: Span) -> ExprId {
        let mut inputs = vec![text];
        let (suffix, given) = match to.kind() {
            Kind::Signed | Kind::Unsigned | Kind::Bits => ("LINT", Lint),
            Kind::Real => {
                inputs.push(self.integer((to == Real).into(), Bool, span));
                ("REAL", Lreal)
            }
            _ => (to.name(), to),
        };
        let routine = self.routine(&format!("__PARSE_{suffix}"), span);
        let value = self.node(ExprKind::Parse(routine, inputs), given, span);
        self.convert_scalar(value, given, to, span)
    }
}
