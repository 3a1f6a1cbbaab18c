//! Decides whether conditions can be true at the same time. It knows Boolean logic and
//! comparisons, so `a` excludes `NOT a`, and `x < 5` excludes `x >= 5`. Of all else it assumes
//! that it can be anything.

use plcc_source::{Name, SourceMap};
use plcc_syntax::ast::{self, BinaryOp, Comparison, ExprId, ExprKind, UnaryOp};
use rustc_hash::FxHashMap;

use crate::check::Checker;
use crate::fold::holds;
use crate::model::{self, Constant, Declarations, Elementary, Type, UnitId};
use crate::report::Reporter;

/// The most parts of formulas that [`Conditions::can_hold_together`] may evaluate.
const MOST_WORK: usize = 1_000_000;

/// A value that conditions test, and that is taken to be free.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Subject(usize);

#[derive(Clone)]
pub enum Formula {
    Known(bool),
    /// Compares a subject with a number.
    Test {
        subject: Subject,
        comparison: Comparison,
        number: f64,
    },
    Not(Box<Self>),
    Join(BinaryOp, Box<[Self; 2]>),
}

struct SubjectFacts {
    /// One expression, or the two whose difference it is.
    operands: Vec<ExprId>,
    ty: Type,
    /// Code that is not looked into works it out.
    is_opaque: bool,
}

/// Answers questions about the expressions of one unit, which has no errors.
pub struct Conditions<'a> {
    declarations: &'a Declarations,
    unit: UnitId,
    exprs: &'a ast::Exprs,
    reporter: Reporter<'a>,
    subjects: Vec<SubjectFacts>,
    by_key: FxHashMap<String, Subject>,
    definitions: FxHashMap<Name, Formula>,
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
            subjects: Vec::new(),
            by_key: FxHashMap::default(),
            definitions: FxHashMap::default(),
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
        let formulas: Vec<Formula> =
            conditions.iter().map(|condition| self.formula(*condition)).collect();
        let wanted: Vec<(&Formula, bool)> = formulas.iter().map(|each| (each, true)).collect();
        self.solve(&wanted, &mut Vec::new(), &mut { MOST_WORK }) != Some(false)
    }

    /// Whether each formula can have its wanted outcome, if some subjects have the `chosen` values.
    /// `None` if `work` runs out first.
    pub fn solve(
        &self,
        wanted: &[(&Formula, bool)],
        chosen: &mut Vec<(Subject, f64)>,
        work: &mut usize,
    ) -> Option<bool> {
        let mut open = None;
        for (formula, outcome) in wanted {
            match formula.outcome(chosen, work) {
                Ok(found) if found != *outcome => return Some(false),
                Ok(_) => {}
                Err(subject) => open = open.or(Some(subject)),
            }
        }
        let Some(subject) = open else { return Some(true) };
        for sample in self.samples(subject, wanted) {
            *work = work.checked_sub(chosen.len() + 1)?;
            chosen.push((subject, sample));
            let found = self.solve(wanted, chosen, work);
            chosen.pop();
            if found != Some(false) {
                return found;
            }
        }
        Some(false)
    }

    /// Values that between them give the tests of a subject every outcome they can have.
    fn samples(&self, of: Subject, wanted: &[(&Formula, bool)]) -> Vec<f64> {
        let ty = self.subjects[of.0].ty;
        if ty == Type::BOOL {
            return vec![0.0, 1.0];
        }
        let mut samples = Vec::new();
        for (formula, _) in wanted {
            formula.for_each_test(&mut |subject, number| {
                if subject == of && ty.is(Elementary::is_real) {
                    samples.extend([number.next_down(), number, number.next_up(), f64::NAN]);
                } else if subject == of {
                    samples.extend([number.ceil() - 1.0, number.floor(), number.floor() + 1.0]);
                }
            });
        }
        samples.sort_by(f64::total_cmp);
        samples.dedup_by(|a, b| a.total_cmp(b).is_eq());
        samples
    }

    /// Whether a solution for these is more than a guess. It is not if they test the results of
    /// other code, or one variable in ways that are not related here, as `x + 1 > 5` and `x < 2` do.
    pub fn are_understood(&self, formulas: &[&Formula]) -> bool {
        let mut users: FxHashMap<String, Subject> = FxHashMap::default();
        formulas.iter().flat_map(|formula| formula.subjects()).all(|subject| {
            let mut variables = Vec::new();
            self.operands(subject).iter().for_each(|expr| self.variables(*expr, &mut variables));
            !self.subjects[subject.0].is_opaque
                && variables.into_iter().all(|key| *users.entry(key).or_insert(subject) == subject)
        })
    }

    fn variables(&self, expr: ExprId, keys: &mut Vec<String>) {
        match &self.exprs[expr].kind {
            ExprKind::Name(_)
            | ExprKind::Address(_)
            | ExprKind::Member(..)
            | ExprKind::Index(..) => keys.push(self.key(expr)),
            ExprKind::Call(_, arguments) => {
                arguments.iter().for_each(|argument| self.variables(argument.value, keys));
            }
            other => other.for_each_operand(|operand| self.variables(operand, keys)),
        }
    }

    /// The expressions that a subject is made of.
    pub fn operands(&self, subject: Subject) -> &[ExprId] {
        &self.subjects[subject.0].operands
    }

    /// From now on, a Boolean variable stands for a formula.
    pub fn define(&mut self, variable: Name, formula: Formula) {
        self.definitions.insert(variable, formula);
    }

    /// A truth that depends on nothing else.
    pub fn free(&mut self) -> Formula {
        self.add(SubjectFacts { operands: Vec::new(), ty: Type::BOOL, is_opaque: false }).is_true()
    }

    /// A truth that may depend on anything.
    pub fn unknown(&mut self) -> Formula {
        self.add(SubjectFacts { operands: Vec::new(), ty: Type::BOOL, is_opaque: true }).is_true()
    }

    pub fn formula(&mut self, expr: ExprId) -> Formula {
        let expr = ast::bare(self.exprs, expr);
        match self.exprs[expr].kind {
            ExprKind::Name(name) if self.definitions.contains_key(&name) => {
                self.definitions[&name].clone()
            }
            ExprKind::Unary(UnaryOp::Not, operand) => self.formula(operand).negated(),
            ExprKind::Binary(BinaryOp::Compare(comparison), left, right) => {
                self.comparison(comparison, left, right)
            }
            ExprKind::Binary(op, left, right) => self.formula(left).join(op, self.formula(right)),
            _ => match self.facts(expr, Some(Type::BOOL)) {
                Facts { number: Some(number), .. } => Formula::Known(number != 0.0),
                facts => self.subject(vec![expr], Type::BOOL, facts.calls).is_true(),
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
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        if is_equality && (a.ty, b.ty) == (Type::BOOL, Type::BOOL) {
            let differ = self.formula(left).join(BinaryOp::Xor, self.formula(right));
            return if comparison == Comparison::Equal { differ.negated() } else { differ };
        }
        let any_real = a.ty.is(Elementary::is_real) || b.ty.is(Elementary::is_real);
        let scale = if any_real { Elementary::Lreal } else { Elementary::Lint }.into();
        let (operands, ty, comparison, number) = match (a.number, b.number) {
            (Some(a), Some(b)) => return Formula::Known(holds(comparison, a.partial_cmp(&b))),
            (None, Some(number)) => (vec![left], a.ty, comparison, number),
            (Some(number), None) => (vec![right], b.ty, mirrored(comparison), number),
            // Two variables are compared by their difference.
            _ if self.key(left) <= self.key(right) => (vec![left, right], scale, comparison, 0.0),
            _ => (vec![right, left], scale, mirrored(comparison), 0.0),
        };
        let subject = self.subject(operands, ty, a.calls || b.calls);
        Formula::Test { subject, comparison, number }
    }

    fn subject(&mut self, operands: Vec<ExprId>, ty: Type, calls: bool) -> Subject {
        let keys: Vec<String> = operands.iter().map(|operand| self.key(*operand)).collect();
        let key = keys.join(" - ");
        // Each call may give another result.
        if let Some(known) = self.by_key.get(&key).filter(|_| !calls) {
            return *known;
        }
        let subject = self.add(SubjectFacts { operands, ty, is_opaque: calls });
        self.by_key.insert(key, subject);
        subject
    }

    fn add(&mut self, facts: SubjectFacts) -> Subject {
        self.subjects.push(facts);
        Subject(self.subjects.len() - 1)
    }

    /// Text that is the same for expressions that have the same value.
    fn key(&self, expr: ExprId) -> String {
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
            ExprKind::Deref(_) => "^".to_owned(),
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

impl Subject {
    fn is_true(self) -> Formula {
        Formula::Test { subject: self, comparison: Comparison::NotEqual, number: 0.0 }
    }
}

impl Formula {
    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn join(self, op: BinaryOp, other: Self) -> Self {
        Self::Join(op, Box::new([self, other]))
    }

    pub fn subjects(&self) -> Vec<Subject> {
        let mut subjects = Vec::new();
        self.for_each_test(&mut |subject, _| subjects.push(subject));
        subjects.sort();
        subjects.dedup();
        subjects
    }

    fn for_each_test(&self, visit: &mut impl FnMut(Subject, f64)) {
        match self {
            Self::Known(_) => {}
            Self::Test { subject, number, .. } => visit(*subject, *number),
            Self::Not(inner) => inner.for_each_test(visit),
            Self::Join(_, sides) => sides.iter().for_each(|side| side.for_each_test(visit)),
        }
    }

    /// Or else a subject that it depends on, and that has no value yet.
    fn outcome(&self, chosen: &[(Subject, f64)], work: &mut usize) -> Result<bool, Subject> {
        *work = work.saturating_sub(1);
        match self {
            Self::Known(value) => Ok(*value),
            Self::Test { subject, comparison, number } => {
                let (_, value) = chosen.iter().find(|(each, _)| each == subject).ok_or(*subject)?;
                Ok(holds(*comparison, value.partial_cmp(number)))
            }
            Self::Not(inner) => inner.outcome(chosen, work).map(|value| !value),
            Self::Join(op, sides) => {
                let (a, b) = (sides[0].outcome(chosen, work), sides[1].outcome(chosen, work));
                let decisive = matches!(op, BinaryOp::Or | BinaryOp::OrElse);
                match op {
                    BinaryOp::Xor => Ok(a? != b?),
                    _ if a == Ok(decisive) || b == Ok(decisive) => Ok(decisive),
                    _ => a.and(b),
                }
            }
        }
    }
}
