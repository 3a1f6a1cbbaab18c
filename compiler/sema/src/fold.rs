//! Operators on constants. They give the very results that generated code gives.

use std::cmp::Ordering;

use plcc_runtime::literal::DAY;
use plcc_runtime::literal::number::Decimal;

use crate::model::{BinaryOp, Comparison, Constant, Elementary, Unary};

/// The type of a value, or `None` for a literal that has none yet. Such an integer is exact, and
/// such a real is worked out in both precisions side by side.
type Typed = Option<Elementary>;

pub fn real_of(integer: i128) -> Decimal {
    Decimal { single: integer as f32, double: integer as f64 }
}

/// A real once it has a type: both of its halves are then the same number.
pub fn rounded(real: Decimal, ty: Typed) -> Constant {
    Constant::Real(match ty {
        Some(Elementary::Real) => Decimal { double: real.single.into(), ..real },
        Some(_) => Decimal { single: real.double as f32, ..real },
        None => real,
    })
}

fn wrapped(value: i128, ty: Typed) -> Constant {
    Constant::Integer(ty.map_or(value, |ty| ty.computed_as().wrap(value)))
}

/// `None` if it has to be left to the running program.
pub fn unary(op: Unary, operand: &Constant, ty: Typed) -> Option<Constant> {
    Some(match (operand, op) {
        (&Constant::Integer(value), _) => match op {
            Unary::Negate => wrapped(-value, ty),
            Unary::Abs => wrapped(value.abs(), ty),
            Unary::Not => Constant::Integer(ty?.wrap(!value)),
            Unary::Narrow => Constant::Integer(ty?.wrap(value)),
            Unary::Convert if ty? == Elementary::Bool => Constant::Integer((value != 0).into()),
            Unary::Convert if ty?.is_real() => rounded(real_of(value), ty),
            Unary::Convert => wrapped(value, ty),
            Unary::DayStart => wrapped(value - value.rem_euclid(DAY.into()), ty),
            Unary::TimeOfDay => wrapped(value.rem_euclid(DAY.into()), ty),
            Unary::Truncate => return None,
        },
        (Constant::Real(real), Unary::Negate) => {
            Constant::Real(Decimal { single: -real.single, double: -real.double })
        }
        (Constant::Real(real), Unary::Abs) => {
            Constant::Real(Decimal { single: real.single.abs(), double: real.double.abs() })
        }
        (Constant::Real(real), Unary::Convert | Unary::Truncate) => match ty? {
            Elementary::Bool => Constant::Integer((real.double != 0.0).into()),
            target if target.is_real() => rounded(*real, ty),
            target => {
                let whole =
                    if op == Unary::Truncate { real.double } else { real.double.round_ties_even() };
                let (low, high) = target.limits();
                Constant::Integer((whole as i128).clamp(low, high))
            }
        },
        _ => return None,
    })
}

/// `ty` is that of the operands. `None` if it has to be left to the running program, which for
/// untyped integers means that they divide by zero or grow too large.
pub fn binary(op: BinaryOp, left: &Constant, right: &Constant, ty: Typed) -> Option<Constant> {
    match (op, left, right) {
        (BinaryOp::Compare(comparison), ..) => {
            let order = match (left, right) {
                (Constant::Integer(a), Constant::Integer(b)) => Some(a.cmp(b)),
                (Constant::Real(a), Constant::Real(b)) => a.double.partial_cmp(&b.double),
                (Constant::Text(a), Constant::Text(b)) => Some(a.cmp(b)),
                _ => return None,
            };
            Some(Constant::Integer(holds(comparison, order).into()))
        }
        (_, Constant::Integer(a), Constant::Integer(b)) => {
            let exact = integer(op, *a, *b)?;
            let too_large = ty.is_none() && exact.unsigned_abs() > u64::MAX.into();
            (!too_large).then(|| wrapped(exact, ty))
        }
        (_, Constant::Real(a), Constant::Real(b)) => {
            let (single, double) = match op {
                BinaryOp::Add => (a.single + b.single, a.double + b.double),
                BinaryOp::Subtract => (a.single - b.single, a.double - b.double),
                BinaryOp::Multiply => (a.single * b.single, a.double * b.double),
                BinaryOp::Divide => (a.single / b.single, a.double / b.double),
                BinaryOp::Power => (a.single.powf(b.single), a.double.powf(b.double)),
                _ => return None,
            };
            Some(rounded(Decimal { single, double }, ty))
        }
        _ => None,
    }
}

fn integer(op: BinaryOp, a: i128, b: i128) -> Option<i128> {
    match op {
        BinaryOp::Add => Some(a + b),
        BinaryOp::Subtract => Some(a - b),
        // Two 64-bit operands can pass 127 bits; the product's low half is still right.
        BinaryOp::Multiply => {
            Some(a.checked_mul(b).unwrap_or((a.wrapping_mul(b) as u64 as i128) | 1 << 100))
        }
        BinaryOp::Divide => a.checked_div(b),
        BinaryOp::Modulo => a.checked_rem(b),
        BinaryOp::Power => a.checked_pow(b.try_into().ok()?),
        BinaryOp::And | BinaryOp::AndThen => Some(a & b),
        BinaryOp::Or | BinaryOp::OrElse => Some(a | b),
        BinaryOp::Xor => Some(a ^ b),
        BinaryOp::Compare(_) => None,
    }
}

pub fn holds(comparison: Comparison, order: Option<Ordering>) -> bool {
    match comparison {
        Comparison::Equal => order.is_some_and(Ordering::is_eq),
        Comparison::NotEqual => !order.is_some_and(Ordering::is_eq),
        Comparison::Less => order.is_some_and(Ordering::is_lt),
        Comparison::LessOrEqual => order.is_some_and(Ordering::is_le),
        Comparison::Greater => order.is_some_and(Ordering::is_gt),
        Comparison::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
    }
}
