//! W206: `=` or `<>` between reals, except where exactness is the point.

use plcc_sema::model::{
    BinaryOp, Body, Comparison, Constant, Elementary, ExprId, ExprKind, Operation, Unary, UnitId,
};
use plcc_source::{Code, Diagnostic, Name, SourceMap};
use rustc_hash::FxHashSet;

use super::facts::{Facts, Use};

pub fn check(facts: &Facts<'_>, warnings: &mut Vec<Diagnostic>) {
    for (id, ..) in facts.checked.units() {
        let Some(body) = &facts.checked.program.bodies[id] else { continue };
        let related = Related::of(facts, id, body);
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
                && !related.contains(left, right)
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

/// The pairs of real variables that a unit has a reason to compare exactly, by their spellings.
struct Related<'a> {
    sources: &'a SourceMap,
    body: &'a Body,
    pairs: FxHashSet<(Name, Name)>,
}

impl<'a> Related<'a> {
    fn of(facts: &Facts<'a>, unit: UnitId, body: &'a Body) -> Self {
        let mut related =
            Self { sources: facts.checked.sources, body, pairs: FxHashSet::default() };
        // One is a copy of the other, as when a change is to be detected.
        for access in facts.routines_of(unit).iter().flat_map(|routine| routine.accesses()) {
            let (Use::Write(Some(value)), true) = (access.kind, access.ty.is(Elementary::is_real))
            else {
                continue;
            };
            let originals = match &body.exprs[value].kind {
                ExprKind::Standard(
                    Operation::Select | Operation::Min | Operation::Max | Operation::Limit,
                    choices,
                ) => &choices[..],
                _ => &[value],
            };
            let copy = Name::new(related.sources.text_at(access.span));
            for original in originals {
                related.pairs.extend(related.variable(*original).map(|original| (copy, original)));
            }
        }
        for expr in body.exprs.values() {
            let (a, b) = match expr.kind {
                // Their difference is a divisor, which the comparison guards.
                ExprKind::Binary(BinaryOp::Divide, _, divisor) => match body.exprs[divisor].kind {
                    ExprKind::Binary(BinaryOp::Subtract, a, b) => (a, b),
                    _ => continue,
                },
                // Being equal is just one of three cases.
                ExprKind::Binary(
                    BinaryOp::Compare(Comparison::Less | Comparison::Greater),
                    a,
                    b,
                ) => (a, b),
                _ => continue,
            };
            related.pairs.extend(related.variable(a).zip(related.variable(b)));
        }
        related
    }

    fn variable(&self, expr: ExprId) -> Option<Name> {
        let expr = &self.body.exprs[unconverted(self.body, expr)];
        (expr.kind.is_place() && expr.ty.is(Elementary::is_real))
            .then(|| Name::new(self.sources.text_at(expr.span)))
    }

    /// A variable is related to itself: `x <> x` asks for a NaN.
    fn contains(&self, a: ExprId, b: ExprId) -> bool {
        let names = self.variable(a).zip(self.variable(b));
        names.is_some_and(|(a, b)| {
            a == b || self.pairs.contains(&(a, b)) || self.pairs.contains(&(b, a))
        })
    }
}

/// A test for zero, as before a division, or for a whole number.
fn is_exact_test(body: &Body, left: ExprId, right: ExprId) -> bool {
    let is_zero = |expr: ExprId| match &body.exprs[expr].kind {
        ExprKind::Constant(Constant::Real(value)) => value.double == 0.0,
        _ => false,
    };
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
