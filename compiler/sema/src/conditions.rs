//! Decides whether conditions can be true at the same time. It knows Boolean logic and
//! comparisons, so `a` excludes `NOT a`, and `x < 5` excludes `x >= 5`. Of all else it assumes
//! that it can be anything.

use std::cmp::Ordering;

use plcc_source::SourceMap;
use plcc_syntax::ast::{self, BinaryOp, Comparison, ExprId, ExprKind, UnaryOp};
use rustc_hash::FxHashMap;

use crate::check::Checker;
use crate::fold::holds;
use crate::model::{self, Constant, Declarations, Elementary, Type, UnitId};
use crate::report::Reporter;

/// The most partial assignments that one question may try.
const MOST_TRIES: u32 = 20_000;

enum Formula {
    Known(bool),
    /// Compares a subject with a number.
    Test {
        subject: usize,
        comparison: Comparison,
        number: f64,
    },
    Not(Box<Self>),
    Join(BinaryOp, Box<[Self; 2]>),
}

/// Answers questions about the expressions of one unit, which has no errors.
pub struct Conditions<'a> {
    declarations: &'a Declarations,
    unit: UnitId,
    exprs: &'a ast::Exprs,
    reporter: Reporter<'a>,
    subjects: FxHashMap<String, usize>,
    /// For each subject, values that between them give its tests every outcome they can have.
    samples: Vec<Vec<f64>>,
}

/// What checking an expression shows.
struct Facts {
    ty: Type,
    number: Option<f64>,
    calls: bool,
}

impl<'a> Conditions<'a> {
    pub fn new(
        declarations: &'a Declarations,
        unit: UnitId,
        exprs: &'a ast::Exprs,
        sources: &'a SourceMap,
    ) -> Self {
        Self {
            declarations,
            unit,
            exprs,
            reporter: Reporter::new(&[], sources),
            subjects: FxHashMap::default(),
            samples: Vec::new(),
        }
    }

    fn facts(&mut self, expr: ExprId, hint: Option<Type>) -> Facts {
        const EXACT: u128 = 1 << f64::MANTISSA_DIGITS;
        let mut checker = Checker::new(
            self.declarations,
            &mut self.reporter,
            self.exprs,
            self.declarations.site(self.unit),
        );
        let value = checker.settled_value(expr, hint);
        let body = checker.finish();
        let number = match &body.exprs[value].kind {
            model::ExprKind::Constant(Constant::Integer(number))
                if number.unsigned_abs() < EXACT =>
            {
                Some(*number as f64)
            }
            model::ExprKind::Constant(Constant::Real(real)) => Some(real.double),
            _ => None,
        };
        Facts { ty: body.exprs[value].ty, number, calls: !body.callees.is_empty() }
    }

    pub fn type_of(&mut self, expr: ExprId) -> Type {
        self.facts(expr, None).ty
    }

    /// False only if it is certain that they cannot.
    pub fn can_hold_together(&mut self, conditions: &[ExprId]) -> bool {
        (self.subjects, self.samples) = Default::default();
        let formulas: Vec<Formula> =
            conditions.iter().map(|condition| self.formula(*condition)).collect();
        for samples in &mut self.samples {
            samples.sort_by(f64::total_cmp);
            samples.dedup_by(|a, b| a.total_cmp(b) == Ordering::Equal);
        }
        self.search(&formulas, &mut Vec::new(), &mut { MOST_TRIES })
    }

    fn search(&self, formulas: &[Formula], chosen: &mut Vec<f64>, tries: &mut u32) -> bool {
        let outcomes: Vec<Option<bool>> =
            formulas.iter().map(|formula| formula.outcome(chosen)).collect();
        if outcomes.contains(&Some(false)) {
            return false;
        }
        *tries = tries.saturating_sub(1);
        *tries == 0
            || !outcomes.contains(&None)
            || self.samples[chosen.len()].iter().any(|sample| {
                chosen.push(*sample);
                let found = self.search(formulas, chosen, tries);
                chosen.pop();
                found
            })
    }

    fn formula(&mut self, expr: ExprId) -> Formula {
        let expr = ast::bare(self.exprs, expr);
        match self.exprs[expr].kind {
            ExprKind::Unary(UnaryOp::Not, operand) => Formula::Not(Box::new(self.formula(operand))),
            ExprKind::Binary(BinaryOp::Compare(comparison), left, right) => {
                self.comparison(comparison, left, right)
            }
            ExprKind::Binary(op, left, right) => {
                Formula::Join(op, Box::new([self.formula(left), self.formula(right)]))
            }
            _ => match self.facts(expr, Some(Type::BOOL)) {
                Facts { number: Some(number), .. } => Formula::Known(number != 0.0),
                facts => self.test(self.key(expr, &facts), Comparison::NotEqual, 0.0, Type::BOOL),
            },
        }
    }

    fn comparison(&mut self, comparison: Comparison, left: ExprId, right: ExprId) -> Formula {
        let a = self.facts(left, None);
        let b = self.facts(right, Some(a.ty));
        let a = if a.number.is_some() || a.ty == Type::Error {
            self.facts(left, Some(b.ty))
        } else {
            a
        };
        let (a_key, b_key) = (self.key(left, &a), self.key(right, &b));
        let any_real = a.ty.is(Elementary::is_real) || b.ty.is(Elementary::is_real);
        let scale = if any_real { Elementary::Lreal } else { Elementary::Lint }.into();
        match (a.number, b.number) {
            (Some(a), Some(b)) => Formula::Known(holds(comparison, a.partial_cmp(&b))),
            (None, Some(number)) => self.test(a_key, comparison, number, a.ty),
            (Some(number), None) => self.test(b_key, mirrored(comparison), number, b.ty),
            // Two variables are compared by their difference.
            _ if a_key <= b_key => self.test(format!("{a_key} - {b_key}"), comparison, 0.0, scale),
            _ => self.test(format!("{b_key} - {a_key}"), mirrored(comparison), 0.0, scale),
        }
    }

    /// Text that is the same for expressions that have the same value.
    fn key(&self, expr: ExprId, facts: &Facts) -> String {
        if facts.calls {
            return format!("call {} {}", expr.as_u32(), self.samples.len());
        }
        let mut key = String::new();
        self.spell(expr, &mut key);
        key
    }

    fn spell(&self, expr: ExprId, key: &mut String) {
        let kind = &self.exprs[ast::bare(self.exprs, expr)].kind;
        *key += &match kind {
            ExprKind::Name(name) => name.folded().to_owned(),
            ExprKind::Member(_, name) | ExprKind::Typed(name, _) => {
                format!(".{}", name.name.folded())
            }
            ExprKind::Unary(op, _) => format!("{op:?}"),
            ExprKind::Binary(op, ..) => format!("{op:?}"),
            ExprKind::Index(..) => "[]".to_owned(),
            ExprKind::Call(_, arguments) => format!(
                "{:?}",
                arguments
                    .iter()
                    .map(|argument| argument.name().map(|name| name.name.folded()))
                    .collect::<Vec<_>>()
            ),
            other => format!("{other:?}"),
        };
        kind.for_each_operand(|operand| {
            key.push('(');
            self.spell(operand, key);
            key.push(')');
        });
    }

    fn test(&mut self, key: String, comparison: Comparison, number: f64, ty: Type) -> Formula {
        let subject = *self.subjects.entry(key).or_insert_with(|| {
            self.samples.push(Vec::new());
            self.samples.len() - 1
        });
        self.samples[subject].extend(match ty {
            Type::BOOL => vec![0.0, 1.0],
            _ if ty.is(Elementary::is_real) => {
                vec![number.next_down(), number, number.next_up(), f64::NAN]
            }
            _ => vec![number.ceil() - 1.0, number.floor(), number.floor() + 1.0],
        });
        Formula::Test { subject, comparison, number }
    }
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        symmetric => symmetric,
    }
}

impl Formula {
    /// `None` while it depends on a subject that has no value yet.
    fn outcome(&self, chosen: &[f64]) -> Option<bool> {
        match self {
            Self::Known(value) => Some(*value),
            Self::Test { subject, comparison, number } => {
                Some(holds(*comparison, chosen.get(*subject)?.partial_cmp(number)))
            }
            Self::Not(inner) => inner.outcome(chosen).map(|value| !value),
            Self::Join(op, sides) => {
                let [a, b] = [&sides[0], &sides[1]].map(|side| side.outcome(chosen));
                let decisive = matches!(op, BinaryOp::Or | BinaryOp::OrElse);
                match op {
                    BinaryOp::Xor => Some(a? != b?),
                    _ if a == Some(decisive) || b == Some(decisive) => Some(decisive),
                    _ => a.and(b),
                }
            }
        }
    }
}
