//! Bits and parts of integers and bit strings: `flags.3`, `flags.%B1`.

use plcc_runtime::image::Width;
use plcc_source::{Code, Span};

use super::Checker;
use crate::model::{Constant, Elementary, ExprId, ExprKind};

impl Checker<'_, '_> {
    /// Part 0 is the least significant.
    pub(super) fn part(
        &mut self,
        whole: ExprId,
        (width, number): (Width, u32),
        span: Span,
    ) -> ExprId {
        let Some(ty) = self.ty(whole).elementary().filter(|ty| ty.is_integer() || ty.is_bits())
        else {
            let message =
                format!("only an integer or a bit string has bits, but {}", self.typed_text(whole));
            return self.error(Code::UnknownMember, span, message);
        };
        let bits = if width == Width::Bit { 1 } else { 8 * width.bytes() };
        let (count, own) = (8 * ty.size() / bits, Elementary::of_cell(width));
        if number >= count {
            let has = match (count, width) {
                (0, _) => format!("is smaller than a {}", own.name()),
                (_, Width::Bit) => format!("has the bits 0 to {}", count - 1),
                _ => format!("has the {}s 0 to {}", own.name(), count - 1),
            };
            return self.error(
                Code::OutOfRange,
                span,
                format!("{}, which {has}", self.typed_text(whole)),
            );
        }
        self.node(ExprKind::Part(whole, number * bits), own, span)
    }

    /// The value of a `CONSTANT`, or of a part of one.
    pub(super) fn constant_at(&self, place: ExprId) -> Option<Constant> {
        let ExprKind::Part(whole, shift) = *self.kind(place) else {
            return self.declarations.constant_value(self.variable_of(place)?);
        };
        let bits = self.constant_at(whole)?.integer()? >> shift;
        Some(Constant::Integer(self.ty(place).elementary()?.wrap(bits)))
    }
}
