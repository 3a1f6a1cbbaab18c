//! A unit as Structured Text.

use plcc_sema::expand::{ChartCode, Expansion, Form, Stage};
use plcc_source::Name;
use plcc_syntax::ast::{self, BodyKind, ExprKind, StmtKind};
use rustc_hash::FxHashSet;

use crate::indented;
use crate::rewrite::{Rewriter, heading};
use crate::structured::{Flow, conditional, lines_of};

impl Rewriter<'_> {
    /// `None` if it is all Structured Text already.
    pub fn structured_text(&mut self) -> Option<Vec<String>> {
        let code = self.subject.code.filter(|code| {
            code.routines
                .iter()
                .any(|routine| !matches!(routine.source.kind, BodyKind::Statements(_)))
        })?;
        let in_place = Self::routines_to_put_in_place(code);
        let mut lines = Vec::new();
        for (index, routine) in
            code.routines.iter().enumerate().filter(|(index, _)| !in_place.contains(index))
        {
            if let Some(name) = routine.name.filter(|_| !routine.is_taken_in()) {
                let body = self.routine_as_st(code, index);
                lines.extend(self.action(name, body));
            }
        }
        let body = match &code.chart {
            Some(chart) => self.chart_as_st(code, chart, &in_place),
            None => self.routine_as_st(code, 0),
        };
        Some(lines.into_iter().chain(indented(body)).collect())
    }

    /// The actions that only the chart runs, and that have no `RETURN`. Standard ST has no actions.
    fn routines_to_put_in_place(code: &Expansion) -> FxHashSet<usize> {
        let named: FxHashSet<Name> = code.routines[1..]
            .iter()
            .flat_map(|routine| {
                let mut names = Vec::new();
                ast::walk(&routine.statements, &mut |statement| {
                    if let StmtKind::Call(call) = statement.kind
                        && let ExprKind::Call(callee, _) = code.exprs[call].kind
                    {
                        names.extend(ast::name_of(&code.exprs, callee));
                    }
                });
                names
            })
            .collect();
        let returns = |index: usize| {
            let mut found = false;
            ast::walk(&code.routines[index].statements, &mut |statement| {
                found |= matches!(statement.kind, StmtKind::Return)
            });
            found
        };
        let equations = code.chart.iter().flat_map(|chart| &chart.equations);
        equations
            .filter_map(|equation| match equation.form {
                Form::Run { routine, name, .. } if !named.contains(&name) && !returns(routine) => {
                    Some(routine)
                }
                _ => None,
            })
            .collect()
    }

    pub fn routine_as_st(&mut self, code: &Expansion, index: usize) -> Vec<String> {
        let routine = &code.routines[index];
        if matches!(routine.source.kind, BodyKind::Statements(_)) {
            return self.comments.kept(routine.source.span);
        }
        self.expanded.insert(index);
        let flow = Flow::new(self.subject.printer(), &routine.statements, |span| {
            self.comments.up_to(routine.source.span, span)
        });
        flow.nested().unwrap_or_else(|| {
            let next = self.fresh("next_part");
            self.declarations.push(format!("{next} : DINT;"));
            flow.dispatched(&next)
        })
    }

    fn chart_as_st(
        &mut self,
        code: &Expansion,
        chart: &ChartCode,
        in_place: &FxHashSet<usize>,
    ) -> Vec<String> {
        let printer = self.subject.printer();
        self.expanded.extend(
            (0..code.routines.len())
                .filter(|index| *index == 0 || code.routines[*index].is_taken_in()),
        );
        let mut lines = Vec::new();
        for stage in chart.equations.chunk_by(|a, b| a.stage == b.stage) {
            lines.extend(
                (!lines.is_empty()).then(String::new).into_iter().chain([heading(stage[0].stage)]),
            );
            for equation in stage {
                if let Form::Run { condition, routine, name } = equation.form
                    && in_place.contains(&routine)
                {
                    let body = self.routine_as_st(code, routine);
                    lines.extend(
                        self.comments
                            .about(equation.about)
                            .into_iter()
                            .chain([format!("(* {name} *)")]),
                    );
                    lines.extend(condition.map_or(body.clone(), |condition| {
                        conditional(&printer.expr(condition), body)
                    }));
                    continue;
                }
                if matches!(equation.stage, Stage::Transitions | Stage::Steps) {
                    lines.extend(self.comments.about(equation.about));
                }
                lines.extend(
                    code.routines[0].statements[equation.statements.clone()]
                        .iter()
                        .flat_map(|statement| lines_of(printer, statement)),
                );
            }
        }
        lines
    }
}
