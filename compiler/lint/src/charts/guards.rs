//! The conditions of a chart's transitions, as formulas for the solver.

use plcc_sema::conditions::{Conditions, Formula, Subject};
use plcc_sema::expand::{AddedKind, ChartCode, Expansion, Form, Link, Stage};
use plcc_source::Name;
use plcc_syntax::ast::{self, BinaryOp, Chart, Edge, ExprId, ExprKind, Exprs};
use rustc_hash::{FxHashMap, FxHashSet};

/// The work that may go into showing that one condition never holds.
const MOST_WORK: usize = 10_000;

pub struct Guard {
    pub formula: Formula,
    /// Each `Step.X` that it tests, with its step.
    pub flags: Vec<(Subject, usize)>,
    pub can_hold: bool,
    /// It depends on where other tokens are, in a way that the formula does not show.
    pub is_obscure: bool,
}

struct Reader<'a> {
    exprs: &'a Exprs,
    steps: FxHashMap<Name, usize>,
    /// Variables whose values follow from the chart's moves.
    echoes: FxHashSet<Name>,
}

/// One for each transition.
pub fn guards(
    chart: &Chart,
    expansion: &Expansion,
    code: &ChartCode,
    written: &Exprs,
    conditions: &mut Conditions<'_>,
) -> Vec<Guard> {
    let actions = chart.steps.iter().flat_map(|step| &step.associations);
    let mut reader = Reader {
        exprs: &expansion.exprs,
        steps: chart.steps.iter().zip(0..).map(|(step, index)| (step.name.name, index)).collect(),
        echoes: actions.filter_map(|each| ast::name_of(written, each.action)).collect(),
    };
    // A condition that needs statements of its own is left with its transition's flag.
    for (flag, _) in &code.transitions {
        let unknown = conditions.unknown();
        conditions.define(*flag, unknown);
    }
    reader.define_edges(code, conditions);
    let mut alarms = FxHashMap::default();
    for variable in &expansion.variables {
        if let AddedKind::Step { supervised: true, .. } = variable.kind {
            alarms.insert(reader.steps[&variable.name.name], conditions.free());
        }
    }
    let mentions = reader.mentions(written);
    let all = chart.transitions.iter().zip(&code.links).zip(&code.transitions);
    all.map(|((transition, link), (flag, condition))| {
        let no_alarms = link.from.iter().filter_map(|step| alarms.get(step).cloned());
        let formula = no_alarms.fold(conditions.formula(*condition), |formula, alarm| {
            formula.join(BinaryOp::And, alarm.negated())
        });
        let mut guard = reader.guard(formula, link, conditions);
        if ast::name_of(reader.exprs, *condition) == Some(*flag) {
            let before = |offset: u32| mentions.partition_point(|start| *start < offset);
            guard.is_obscure = before(transition.span.start) < before(transition.span.end);
        }
        guard
    })
    .collect()
}

impl Reader<'_> {
    /// An edge says what its level is now, so `R_EDGE(x)` excludes `NOT x`.
    fn define_edges(&mut self, code: &ChartCode, conditions: &mut Conditions<'_>) {
        for equation in code.equations.iter().filter(|equation| equation.stage == Stage::Edges) {
            let (target, level, formula) = match equation.form {
                Form::Define { target, value } => (target, value, conditions.formula(value)),
                Form::Edge { target, edge, level, memory } => {
                    if self.follows_chart(level, &[]) {
                        self.echoes.extend(ast::name_of(self.exprs, memory));
                    }
                    let (now, before) = (conditions.formula(level), conditions.formula(memory));
                    let (high, low) =
                        if edge == Edge::Rising { (now, before) } else { (before, now) };
                    (target, level, high.join(BinaryOp::And, low.negated()))
                }
                _ => continue,
            };
            let Some(name) = ast::name_of(self.exprs, target) else { continue };
            if self.follows_chart(level, &[]) {
                self.echoes.insert(name);
            }
            conditions.define(name, formula);
        }
    }

    fn guard(&self, formula: Formula, link: &Link, conditions: &Conditions<'_>) -> Guard {
        let (mut flags, mut is_obscure) = (Vec::new(), false);
        for subject in formula.subjects() {
            let operands = conditions.operands(subject);
            if let [operand] = operands
                && let Some(step) = self.step_of_flag(*operand)
            {
                flags.push((subject, step));
            } else {
                is_obscure |= operands.iter().any(|each| self.follows_chart(*each, &link.from));
            }
        }
        let own = flags.iter().filter(|(_, step)| link.from.contains(step));
        let mut given = own.map(|(subject, _)| (*subject, 1.0)).collect();
        let solved = conditions.solve(&[(&formula, true)], &mut given, &mut { MOST_WORK });
        Guard { can_hold: solved != Some(false), formula, flags, is_obscure }
    }

    fn step_of_flag(&self, expr: ExprId) -> Option<usize> {
        match self.exprs[ast::bare(self.exprs, expr)].kind {
            ExprKind::Member(step, field) if field.name.folded() == "X" => {
                self.steps.get(&ast::name_of(self.exprs, step)?).copied()
            }
            _ => None,
        }
    }

    /// Whether it mentions an echo, or a step other than the `own` ones.
    fn follows_chart(&self, expr: ExprId, own: &[usize]) -> bool {
        let kind = &self.exprs[expr].kind;
        let mut follows = matches!(kind, ExprKind::Name(name) if self.is_of_chart(*name, own));
        kind.for_each_operand(|operand| follows |= self.follows_chart(operand, own));
        follows
    }

    fn is_of_chart(&self, name: Name, own: &[usize]) -> bool {
        self.echoes.contains(&name) || self.steps.get(&name).is_some_and(|step| !own.contains(step))
    }

    /// Where the user's expressions name a step or an echo, in ascending order.
    fn mentions(&self, written: &Exprs) -> Vec<u32> {
        let names = written.values().filter(
            |expr| matches!(expr.kind, ExprKind::Name(name) if self.is_of_chart(name, &[])),
        );
        let mut starts: Vec<u32> = names.map(|expr| expr.span.start).collect();
        starts.sort();
        starts
    }
}
