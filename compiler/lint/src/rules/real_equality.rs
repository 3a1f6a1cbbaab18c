//! W206: `=` or `<>` between reals, except where exactness is the point.

use plcc_sema::model::{
    BinaryOp, Body, Comparison, Constant, Elementary, ExprId, ExprKind, Operation, Unary,
};
use plcc_source::{Code, Diagnostic, Name};
use rustc_hash::FxHashSet;

use super::facts::{Facts, Use};

pub fn check(facts: &Facts<'_>, warnings: &mut Vec<Diagnostic>) {
    for (id, ..) in facts.checked.units() {
        let Some(body) = &facts.checked.program.bodies[id] else { continue };
        let spelling = |span| Name::new(facts.checked.sources.text_at(span));
        let variable = |expr: ExprId| {
            let expr = &body.exprs[unconverted(body, expr)];
            expr.kind.is_place().then(|| spelling(expr.span))
        };
        let accesses = facts.routines_of(id).iter().flat_map(|routine| routine.accesses());
        let copies: FxHashSet<(Name, Name)> = accesses
            .filter(|access| access.ty.is(Elementary::is_real))
            .filter_map(|access| match access.kind {
                Use::Write(Some(value)) => Some((spelling(access.span), variable(value)?)),
                _ => None,
            })
            .collect();
        // `x <> x` asks for a NaN, and `x <> before` after `before := x` for any change at all.
        let is_own_copy = |a: ExprId, b: ExprId| {
            let names = variable(a).zip(variable(b));
            names.is_some_and(|(a, b)| {
                a == b || copies.contains(&(a, b)) || copies.contains(&(b, a))
            })
        };
        for expr in body.exprs.values() {
            let (comparison, left, right) = match &expr.kind {
                ExprKind::Binary(BinaryOp::Compare(comparison), left, right) => {
                    (*comparison, *left, *right)
                }
                ExprKind::Standard(Operation::Chain(comparison), operands) => match operands[..] {
                    [left, right, ..] => (*comparison, left, right),
                    _ => continue,
                },
                _ => continue,
            };
            let help = match comparison {
                Comparison::Equal => {
                    "allow a tolerance, as in `ABS(a - b) < 0.001`, or use `>=` or `<=`"
                }
                Comparison::NotEqual => {
                    "allow a tolerance, as in `ABS(a - b) > 0.001`, or use `>` or `<`"
                }
                _ => continue,
            };
            if body.exprs[left].ty.is(Elementary::is_real)
                && !is_exact_test(body, left, right)
                && !is_own_copy(left, right)
            {
                let message = format!(
                    "`{}` compares reals exactly, so the least rounding error changes the result",
                    facts.text(expr.span)
                );
                warnings.push(Diagnostic::new(Code::RealEquality, expr.span, message).help(help));
            }
        }
    }
}

/// A test for zero, as before a division, or for a whole number.
fn is_exact_test(body: &Body, left: ExprId, right: ExprId) -> bool {
    let is_zero = |expr: ExprId| matches!(&body.exprs[expr].kind, ExprKind::Constant(Constant::Real(value)) if value.double == 0.0);
    let is_constant = |expr: ExprId| matches!(body.exprs[expr].kind, ExprKind::Constant(_));
    let is_whole = |expr: ExprId| !body.exprs[unconverted(body, expr)].ty.is(Elementary::is_real);
    let is_rounded = |mut expr: ExprId| {
        let mut was_whole = false;
        while let ExprKind::Unary(Unary::Convert | Unary::Narrow | Unary::Truncate, inner) =
            body.exprs[expr].kind
        {
            was_whole |= !body.exprs[expr].ty.is(Elementary::is_real);
            expr = inner;
        }
        was_whole && body.exprs[expr].ty.is(Elementary::is_real)
    };
    [(left, right), (right, left)].into_iter().any(|(one, other)| {
        is_zero(one) || is_rounded(one) || is_whole(one) && (is_whole(other) || is_constant(other))
    })
}

fn unconverted(body: &Body, expr: ExprId) -> ExprId {
    match body.exprs[expr].kind {
        ExprKind::Unary(Unary::Convert, inner) => inner,
        _ => expr,
    }
}
