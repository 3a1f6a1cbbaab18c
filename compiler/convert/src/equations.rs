//! `plcc show equations`: a chart as a textbook would give it.

use plcc_sema::expand::{ChartCode, Equation, Form, Stage};
use plcc_source::Name;
use plcc_syntax::ast::{self, BinaryOp, Chart, Edge, ExprId, ExprKind, StepKind, UnaryOp};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::Logic;
use crate::printer::Printer;
use crate::{Checked, indented};

/// The equations of all charts, or `None` if there are no charts.
pub fn equations(checked: Checked<'_>) -> Option<String> {
    let mut lines: Vec<String> = Vec::new();
    for subject in crate::subjects(checked) {
        let Some((chart, code)) = subject.chart() else { continue };
        let keyword = subject.unit.kind.keyword();
        lines.extend((!lines.is_empty()).then(String::new));
        lines.push(format!("{keyword} {}", subject.unit.name));
        lines.extend(Textbook::new(subject.printer(), chart, code).lines());
    }
    (!lines.is_empty()).then(|| lines.join("\n") + "\n")
}

struct Textbook<'a> {
    printer: Printer<'a>,
    chart: &'a Chart,
    code: &'a ChartCode,
    /// The equations of the flags that are written out where they are used.
    spelled_out: FxHashMap<Name, &'a Form>,
    /// The flags that say which steps were active in the call before.
    before: FxHashSet<Name>,
}

impl<'a> Textbook<'a> {
    fn new(printer: Printer<'a>, chart: &'a Chart, code: &'a ChartCode) -> Self {
        let mut textbook = Self {
            printer,
            chart,
            code,
            spelled_out: FxHashMap::default(),
            before: FxHashSet::default(),
        };
        // A transition keeps its name where others refer to it, or it has code of its own.
        let is_plain = |index: &usize| {
            code.links[*index].priority.is_none()
                && textbook.name(code.transitions[*index].1) != Some(code.transitions[*index].0)
        };
        let plain: FxHashSet<Name> =
            (0..code.links.len()).filter(is_plain).map(|index| code.transitions[index].0).collect();
        for Equation { stage, form, .. } in &code.equations {
            let (Form::Define { target, .. } | Form::Edge { target, .. }) = form else { continue };
            let Some(name) = textbook.name(*target) else { continue };
            if *stage == Stage::Pulses {
                textbook.before.insert(name);
            } else if *stage == Stage::Edges
                || *stage == Stage::Transitions && plain.contains(&name)
            {
                textbook.spelled_out.insert(name, form);
            }
        }
        textbook
    }

    fn name(&self, expr: ExprId) -> Option<Name> {
        ast::name_of(self.printer.exprs, expr)
    }

    fn logic(&self, expr: ExprId, is_outermost: bool) -> Logic {
        Logic::of_with(self.printer, expr, &|part| {
            let arrow = |edge: Edge, level: ExprId| {
                Logic::contact(format!(
                    "{}{}",
                    if edge == Edge::Rising { '↑' } else { '↓' },
                    factor(&self.logic(level, false))
                ))
            };
            let is_before =
                |flag: ExprId| self.name(flag).is_some_and(|name| self.before.contains(&name));
            match (
                self.name(part).and_then(|name| self.spelled_out.get(&name)),
                self.printer.kind(part),
            ) {
                (Some(Form::Edge { edge, level, .. }), _) => Some(arrow(*edge, *level)),
                // One transition inside another's condition is left as a name, since they may loop.
                (Some(Form::Define { value, .. }), _) if is_outermost => {
                    Some(self.logic(*value, false))
                }
                (_, &ExprKind::Binary(BinaryOp::AndThen, left, right)) => {
                    Some(self.logic(left, is_outermost).and(self.logic(right, is_outermost)))
                }
                (_, &ExprKind::Binary(BinaryOp::And, left, right)) => {
                    match *self.printer.kind(right) {
                        ExprKind::Unary(UnaryOp::Not, was) if is_before(was) => {
                            Some(arrow(Edge::Rising, left))
                        }
                        ExprKind::Unary(UnaryOp::Not, is) if is_before(left) => {
                            Some(arrow(Edge::Falling, is))
                        }
                        _ => None,
                    }
                }
                (_, ExprKind::Binary(BinaryOp::Or, ..)) => None,
                (_, ExprKind::Binary(..)) => {
                    Some(Logic::contact(format!("[{}]", self.printer.expr(part))))
                }
                _ => None,
            }
        })
    }

    fn text(&self, expr: Option<ExprId>) -> String {
        expr.map_or_else(|| "0".to_owned(), |expr| sum(&self.logic(expr, true)))
    }

    fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        let mut heading = "";
        for equation in &self.code.equations {
            let (own, body) = match (equation.stage, &equation.form) {
                (_, Form::Step { step, flag, encl, raz, .. }) => {
                    let (step, x) = (&self.chart.steps[*step], self.printer.expr(*flag));
                    lines.extend([
                        String::new(),
                        format!(
                            "Step {}{}",
                            step.name,
                            if step.kind == StepKind::Initial { " (initial)" } else { "" }
                        ),
                    ]);
                    lines.extend(indented([
                        format!("Encl = {}", self.text(*encl)),
                        format!("RAZ = {}", self.text(*raz)),
                        format!("{x} = Encl + NOT RAZ·{x}"),
                    ]));
                    continue;
                }
                (Stage::Restart, Form::When { condition, .. }) if heading != "Restart" => (
                    "Restart",
                    Some(format!("the initial situation returns when {}", self.text(*condition))),
                ),
                (Stage::Restart, Form::Return { condition }) => (
                    "Restart",
                    Some(format!("no action runs while {}", self.text(Some(*condition)))),
                ),
                (Stage::Supervision, form) => ("Supervision", self.equation(form)),
                (Stage::Transitions, form) => ("Transitions", self.equation(form)),
                (Stage::Steps, form) => ("Macro-steps", self.equation(form)),
                (Stage::Outputs, form) => ("Outputs", self.equation(form)),
                (Stage::Actions, form) => ("Actions", self.equation(form)),
                _ => continue,
            };
            if let Some(body) = body {
                if std::mem::replace(&mut heading, own) != own {
                    lines.extend([String::new(), own.to_owned()]);
                }
                lines.extend(indented([body]));
            }
        }
        lines
    }

    fn equation(&self, form: &Form) -> Option<String> {
        Some(match *form {
            Form::Define { target, .. }
                if self.name(target).is_some_and(|name| self.spelled_out.contains_key(&name)) =>
            {
                return None;
            }
            Form::Define { target, value } => {
                format!("{} = {}", self.printer.expr(target), self.text(Some(value)))
            }
            Form::Latch { target, set, reset } => {
                let (target, reset) =
                    (self.printer.expr(target), reset.map(|reset| self.logic(reset, true)));
                format!(
                    "{target} = {}",
                    sum(&self.logic(set, true).or(Logic::contact(&target)).unless(reset))
                )
            }
            Form::Timer { instance, input, preset } => {
                format!(
                    "{}.Q = {}, delayed by {}",
                    self.printer.expr(instance),
                    self.text(Some(input)),
                    self.printer.expr(preset)
                )
            }
            Form::Run { condition: Some(condition), name, .. } => {
                format!("{name} runs when {}", self.text(Some(condition)))
            }
            Form::Run { name, .. } => format!("{name} runs in every scan"),
            _ => return None,
        })
    }
}

fn sum(logic: &Logic) -> String {
    match logic {
        Logic::Contact { text, negated } => format!("{}{text}", if *negated { "NOT " } else { "" }),
        Logic::Series(parts) if parts.is_empty() => "1".to_owned(),
        Logic::Series(parts) => {
            let factors = parts.iter().map(|part| {
                if let Logic::Contact { .. } = part { sum(part) } else { factor(part) }
            });
            factors.collect::<Vec<String>>().join("·")
        }
        Logic::Parallel(parts) => parts.iter().map(sum).collect::<Vec<String>>().join(" + "),
    }
}

/// In brackets, unless it is one word.
fn factor(logic: &Logic) -> String {
    if let Logic::Contact { negated: false, .. } = logic {
        sum(logic)
    } else {
        format!("({})", sum(logic))
    }
}
