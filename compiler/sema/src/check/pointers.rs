//! Pointers and references: making them, following them, and computing with them.

use plcc_source::{Code, Diagnostic, Name, Span};
use plcc_syntax::ast::{self, Argument};

use super::{Checker, Wanted};
use crate::model::Elementary::{Dint, Udint};
use crate::model::{
    Assignment, BinaryOp, Comparison, ExprId, ExprKind, Item, Operation, PointerStyle, PointerType,
    Stmt, Type, Unary,
};

/// A distance in bytes that no state reaches, even less the size of the largest type.
const FAR: u32 = 3 << 29;

/// Functions whose argument is a variable or a type, rather than a value.
pub const FUNCTIONS: [&str; 4] = ["ADR", "REF", "SIZEOF", "__ISVALIDREF"];

impl Checker<'_, '_> {
    fn pointer_of(&self, expr: ExprId) -> Option<PointerType> {
        self.declarations.pointer(self.ty(expr))
    }

    fn has_style(&self, expr: ExprId, style: PointerStyle) -> bool {
        self.pointer_of(expr).is_some_and(|pointer| pointer.style == style)
    }

    pub(super) fn deref(&mut self, pointer: ExprId, span: Span) -> ExprId {
        match self.pointer_of(pointer) {
            Some(PointerType { target, .. }) => self.node(ExprKind::Deref(pointer), target, span),
            None if self.any_invalid(&[pointer]) => self.invalid(span),
            None => self.error(
                Code::BadOperand,
                span,
                format!("`^` follows a pointer, but {}", self.typed_text(pointer)),
            ),
        }
    }

    /// A `REFERENCE TO` stands for its target. Anything else stays as it is.
    pub(super) fn through_reference(&mut self, expr: ExprId) -> ExprId {
        if self.has_style(expr, PointerStyle::Reference) {
            self.deref(expr, self.span(expr))
        } else {
            expr
        }
    }

    /// The `REFERENCE TO` itself that an expression names.
    fn reference(&mut self, expr: ast::ExprId) -> ExprId {
        let place = self.place(expr);
        match *self.kind(place) {
            ExprKind::Deref(reference) if self.has_style(reference, PointerStyle::Reference) => {
                reference
            }
            ExprKind::Error => place,
            _ => self.error(
                Code::TypeMismatch,
                self.span(place),
                format!("this needs a REFERENCE TO, but {}", self.typed_text(place)),
            ),
        }
    }

    /// `p[i]` is the element that is `i` on from the one that `p` points to.
    pub(super) fn indexed_pointer(
        &mut self,
        pointer: ExprId,
        indices: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let target = self
            .pointer_of(pointer)
            .filter(|pointer| pointer.style == PointerStyle::Pointer)?
            .target;
        let [index] = *indices else { return None };
        let size = self.declarations.layout(target).size;
        // An index that leads out of the state must not wrap round, and back into it.
        let far = i128::from(FAR / size.max(1));
        let held = self.ty(index).elementary().map_or(index, |own| {
            let ty = own.computed_as();
            let index = self.unary(Unary::Convert, index, ty, span);
            let [low, high] = [ty.limits().0.max(-far), far].map(|end| self.integer(end, ty, span));
            self.node(ExprKind::Standard(Operation::Limit, vec![low, index, high]), ty, span)
        });
        let (size, index) =
            (self.integer(size.into(), Udint, span), self.unary(Unary::Convert, held, Udint, span));
        let distance = self.binary(BinaryOp::Multiply, [index, size], Udint, span);
        let moved = self.moved(BinaryOp::Add, pointer, distance, self.span(pointer));
        Some(self.deref(moved, span))
    }

    fn moved(&mut self, op: BinaryOp, pointer: ExprId, bytes: ExprId, span: Span) -> ExprId {
        let operands =
            [pointer, bytes].map(|operand| self.unary(Unary::Convert, operand, Udint, span));
        self.binary(op, operands, self.ty(pointer), span)
    }

    /// An operator with a pointer on either side.
    pub(super) fn operate_on_pointers(
        &mut self,
        op: BinaryOp,
        operands: [ExprId; 2],
        span: Span,
    ) -> ExprId {
        let [left, right] = operands;
        let is_address = |expr: ExprId| self.ty(expr).is_pointer() || self.is_null(expr);
        let computes = |expr: ExprId| {
            self.ty(expr) == Type::AnyPointer || self.has_style(expr, PointerStyle::Pointer)
        };
        let is_count = |expr: ExprId| {
            self.ty(expr) == Type::AnyInteger
                || self.ty(expr).is(|ty| ty.is_integer() || ty.is_bits())
        };
        let ty = match op {
            BinaryOp::Add | BinaryOp::Subtract if computes(left) && is_count(right) => {
                return self.moved(op, left, right, span);
            }
            BinaryOp::Add if is_count(left) && computes(right) => {
                return self.moved(op, right, left, span);
            }
            BinaryOp::Subtract if computes(left) && computes(right) => Dint,
            BinaryOp::Compare(Comparison::Equal | Comparison::NotEqual)
                if is_address(left) && is_address(right) =>
            {
                Udint
            }
            BinaryOp::Compare(_)
                if operands.iter().all(|side| computes(*side) || self.is_null(*side)) =>
            {
                Udint
            }
            _ => {
                let (symbol, a, b) = (op.symbol(), self.typed_text(left), self.typed_text(right));
                let error = Diagnostic::new(
                    Code::BadOperand,
                    span,
                    format!("`{symbol}` does not apply here: {a} and {b}"),
                );
                return self.report(error.help("`^` gives what a pointer points to"));
            }
        };
        let operands = operands.map(|operand| self.unary(Unary::Convert, operand, ty, span));
        self.binary(
            op,
            operands,
            if op == BinaryOp::Subtract { ty.into() } else { Type::BOOL },
            span,
        )
    }

    fn is_null(&self, expr: ExprId) -> bool {
        matches!(self.ty(expr), Type::AnyInteger | Type::AnyPointer)
            && self.integer_of(expr) == Some(0)
    }

    /// A value as a pointer of type `ty`, if it may be one with no conversion.
    pub(super) fn as_pointer(&mut self, value: ExprId, ty: Type) -> Option<ExprId> {
        let wanted = self.declarations.pointer(ty)?;
        let fits = match *self.kind(value) {
            _ if self.is_null(value) => true,
            _ if wanted.style == PointerStyle::Pointer => self.ty(value).is_pointer(),
            ExprKind::AddressOf(place) => self.ty(place) == wanted.target,
            _ => false,
        };
        fits.then(|| self.unary(Unary::Convert, value, ty, self.span(value)))
    }

    /// What binds a `REFERENCE TO` of type `ty` to a variable, or to nothing if that is 0.
    pub(super) fn binding(&mut self, target: ast::ExprId, ty: Type, wanted: Wanted<'_>) -> ExprId {
        let span = self.ast[target].span;
        if matches!(self.ast[target].kind, ast::ExprKind::Literal(ast::Literal::Integer(0))) {
            return self.integer(0, ty, span);
        }
        let place = self.place(target);
        let (given, taken) = (
            self.ty(place),
            self.declarations.pointer(ty).map_or(Type::Error, |pointer| pointer.target),
        );
        let is_roomy = matches!((given, taken), (Type::String(given), Type::String(taken)) if given.wide == taken.wide && given.capacity >= taken.capacity);
        if given != taken && !is_roomy && ![given, taken].contains(&Type::Error) {
            let message = format!(
                "{} refers to {}, but {}",
                self.wanted(wanted),
                self.describe(taken),
                self.typed_text(place)
            );
            return self.error(Code::TypeMismatch, span, message);
        }
        let address = self.address_of(place, span);
        self.unary(Unary::Convert, address, ty, span)
    }

    pub(super) fn bind_statement(&mut self, reference: ast::ExprId, target: ast::ExprId) -> Stmt {
        let reference = self.reference(reference);
        let value = self.binding(target, self.ty(reference), Wanted::For(self.span(reference)));
        Stmt::Assign(Assignment { target: self.written(reference), value })
    }

    fn address_of(&mut self, place: ExprId, span: Span) -> ExprId {
        let is_constant = std::iter::successors(Some(place), |part| self.whole_of(*part))
            .any(|part| self.variable_of(part).is_some_and(|variable| variable.constant));
        match *self.kind(place) {
            ExprKind::Error => return place,
            // One that is not bound can be passed on without a fault.
            ExprKind::Deref(reference) if self.has_style(reference, PointerStyle::Reference) => {
                return self.unary(Unary::Convert, reference, Type::AnyPointer, span);
            }
            ExprKind::Part(..) => {
                return self.error(
                    Code::BadOperand,
                    span,
                    format!("`{}` is a part of a value, so it has no address", self.text(place)),
                );
            }
            _ if is_constant => {
                return self.error(
                    Code::NotWritable,
                    span,
                    format!("`{}` is a constant, so nothing may point to it", self.text(place)),
                );
            }
            ExprKind::Variable(id) => drop(self.body.by_reference.insert(id)),
            _ => {}
        }
        self.node(ExprKind::AddressOf(place), Type::AnyPointer, span)
    }

    /// A call of one of the [`FUNCTIONS`].
    pub(super) fn call_on_variable(
        &mut self,
        name: Name,
        arguments: &[Argument],
        span: Span,
    ) -> ExprId {
        let [Argument { binding: ast::Binding::Positional, value }] = *arguments else {
            return self.error(Code::ArgumentCount, span, format!("`{name}` takes one variable"));
        };
        match name.folded() {
            "SIZEOF" => self.size_of(value, span),
            "__ISVALIDREF" => {
                let (reference, null) =
                    (self.reference(value), self.integer(0, Type::AnyPointer, span));
                self.operate(BinaryOp::Compare(Comparison::NotEqual), [reference, null], None, span)
            }
            _ => {
                let place = self.place(value);
                // `REF` needs the type of the target, even that of a reference.
                match *self.kind(place) {
                    ExprKind::Deref(_) if name.folded() == "REF" => {
                        self.node(ExprKind::AddressOf(place), Type::AnyPointer, span)
                    }
                    _ => self.address_of(place, span),
                }
            }
        }
    }

    /// A number with no type yet, like a literal. Its argument is not evaluated.
    fn size_of(&mut self, expr: ast::ExprId, span: Span) -> ExprId {
        let name = ast::name_of(self.ast, expr).filter(|name| self.variable(*name).is_none());
        let named = name.and_then(|name| match self.declarations.item(name, self.site.origin) {
            Some(Item::Alias(id)) => Some(self.declarations.aliases[id].ty),
            Some(Item::Unit(id)) => {
                self.declarations.units[id].result.is_none().then_some(Type::Block(id))
            }
            None => Type::built_in(name.folded()),
        });
        let ty = named.unwrap_or_else(|| {
            let place = self.place(expr);
            self.ty(place)
        });
        match ty {
            Type::Error => self.invalid(span),
            _ if ty == Type::Pending
                || matches!(ty, Type::Block(id) if !self.declarations.units[id].complete) =>
            {
                self.error(
                    Code::Cycle,
                    span,
                    "this size is not known yet, as it depends on this declaration".to_owned(),
                )
            }
            _ => self.integer(self.declarations.layout(ty).size.into(), Type::AnyInteger, span),
        }
    }
}
