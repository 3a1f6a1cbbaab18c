//! Puts counters into the user's statements, and notes what each stands for. It works on
//! Structured Text, which all four languages have become, but counts in terms of the original.

use std::ops::Range;

use plcc_source::{Name, Span};
use plcc_syntax::ast::{self, BodyKind, ExprId, ExprKind, InstructionKind, Part, Stmt, StmtKind};
use rustc_hash::FxHashMap;

use crate::expand::{ChartCode, Expansion, initial_situation, outward};
use crate::model::{Coverage, Point, PointKind, UnitId};

/// The statements of a unit's body, and then of each action, with their counters.
pub fn instrument(
    id: UnitId,
    unit: &ast::Unit,
    exprs: &ast::Exprs,
    code: Option<&Expansion>,
    coverage: &mut Coverage,
) -> Vec<Vec<Stmt>> {
    let mut counting =
        Counting { unit: id, exprs: code.map_or(exprs, |code| &code.exprs), coverage };
    let (calls, count_call) = counting.counter(unit.name.span);
    counting.point(PointKind::Unit, unit.name.span, [calls]);
    let mut routines = Vec::new();
    for routine in code.iter().flat_map(|code| &code.routines) {
        let statements = &routine.statements;
        routines.push(match (&routine.source.kind, code.and_then(|code| code.chart.as_ref())) {
            _ if routine.is_taken_in() => Vec::new(),
            (BodyKind::Instructions(instructions), _) => {
                let lines = instructions
                    .iter()
                    .filter(|line| !matches!(line.kind, InstructionKind::Label(_)));
                counting.expanded(statements, PointKind::Line, lines.map(|line| line.span))
            }
            (BodyKind::Ladder(ladder), _) => counting.expanded(
                statements,
                PointKind::Rung,
                ladder.rungs.iter().map(|rung| rung.span),
            ),
            (BodyKind::Chart(chart), Some(equations)) => {
                counting.chart(statements, chart, equations)
            }
            _ => counting.written(statements),
        });
    }
    if let (None, BodyKind::Statements(statements)) = (code, &unit.body.kind) {
        routines.push(counting.written(statements));
    }
    routines[0].insert(0, count_call);
    routines
}

struct Counting<'a> {
    unit: UnitId,
    exprs: &'a ast::Exprs,
    coverage: &'a mut Coverage,
}

impl Counting<'_> {
    /// A new counter, and the statement that adds to it.
    fn counter(&mut self, span: Span) -> (u32, Stmt) {
        let counter = self.coverage.counters;
        self.coverage.counters += 1;
        (counter, Stmt { kind: StmtKind::Count(counter), span })
    }

    fn point(&mut self, kind: PointKind, span: Span, counters: impl IntoIterator<Item = u32>) {
        let counters = counters.into_iter().collect();
        self.coverage.points.push(Point { unit: self.unit, span, kind, counters });
    }

    /// Statements that the user wrote.
    fn written(&mut self, statements: &[Stmt]) -> Vec<Stmt> {
        let mut counted = statements.to_vec();
        self.count_lines(&mut counted);
        counted
    }

    fn count_lines(&mut self, statements: &mut Vec<Stmt>) {
        for mut statement in std::mem::take(statements) {
            let (counter, count) = self.counter(statement.span);
            self.point(PointKind::Line, statement.span, [counter]);
            blocks(&mut statement).into_iter().for_each(|block| self.count_lines(block));
            let ways = self.count_ways(&mut statement);
            if let StmtKind::If { branches, .. } = &statement.kind {
                // An `ELSIF` is reached when its own way is taken, or a later one.
                for (index, (condition, _)) in branches.iter().enumerate().skip(1) {
                    self.point(
                        PointKind::Line,
                        self.exprs[*condition].span,
                        ways.start + index as u32..ways.end,
                    );
                }
            }
            statements.extend([count, statement]);
        }
    }

    /// Counts each way through an `IF` or a `CASE`, the one that is not written too.
    /// Gives their counters.
    fn count_ways(&mut self, statement: &mut Stmt) -> Range<u32> {
        let (span, first) = (statement.span, self.coverage.counters);
        if matches!(statement.kind, StmtKind::If { .. } | StmtKind::Case { .. }) {
            for (way, block) in (0..).zip(blocks(statement)) {
                let (counter, count) = self.counter(span);
                self.point(PointKind::Branch(way), span, [counter]);
                block.insert(0, count);
            }
        }
        first..self.coverage.counters
    }

    /// Statements that were made from `parts`, which are instructions or rungs. A part with no
    /// statement of its own counts with the next statement, which has taken it in.
    fn expanded(
        &mut self,
        statements: &[Stmt],
        kind: PointKind,
        parts: impl Iterator<Item = Span>,
    ) -> Vec<Stmt> {
        let (mut parts, mut counted) = (parts.peekable(), Vec::new());
        for statement in statements.iter().map(Some).chain([None]) {
            let is_label =
                statement.is_some_and(|statement| matches!(statement.kind, StmtKind::Label(_)));
            let is_reached = |part: &Span| {
                !is_label && statement.is_none_or(|statement| part.start <= statement.span.start)
            };
            let reached: Vec<Span> = std::iter::from_fn(|| parts.next_if(is_reached)).collect();
            if let Some(first) = reached.first() {
                let (counter, count) = self.counter(*first);
                reached.iter().for_each(|part| self.point(kind.clone(), *part, [counter]));
                counted.push(count);
            }
            let Some(statement) = statement else { break };
            let coil = self.coil_of(statement).map(|coil| when(coil, Vec::new(), statement.span));
            for mut statement in [statement.clone()].into_iter().chain(coil) {
                self.count_ways(&mut statement);
                counted.push(statement);
            }
        }
        counted
    }

    /// The variable of a plain coil, unless reading it back would make a call again.
    fn coil_of(&self, statement: &Stmt) -> Option<ExprId> {
        let StmtKind::Assign { target, .. } = statement.kind else { return None };
        (matches!(self.exprs[target].kind, ExprKind::As(Part::Coil, _)) && !self.has_call(target))
            .then_some(target)
    }

    fn has_call(&self, expr: ExprId) -> bool {
        let mut found = matches!(self.exprs[expr].kind, ExprKind::Call(..));
        self.exprs[expr].kind.for_each_operand(|operand| found |= self.has_call(operand));
        found
    }

    /// Counts the starts, and the transitions that fire. The entries of the steps follow from them.
    fn chart(&mut self, statements: &[Stmt], chart: &ast::Chart, code: &ChartCode) -> Vec<Stmt> {
        let (starts, count_start) = self.counter(statements[0].span);
        let at_start = |is_initial: bool| Vec::from_iter(is_initial.then_some(starts));
        let mut entering: Vec<Vec<u32>> =
            initial_situation(chart).into_iter().map(at_start).collect();
        let mut counts: FxHashMap<Name, Stmt> = FxHashMap::default();
        for ((transition, link), (flag, _)) in
            chart.transitions.iter().zip(&code.links).zip(&code.transitions)
        {
            let (counter, count) = self.counter(transition.span);
            counts.insert(*flag, count);
            self.point(
                PointKind::Transition { name: title(transition) },
                transition.span,
                [counter],
            );
            let left: Vec<usize> =
                link.from.iter().flat_map(|step| outward(chart, *step).skip(1)).collect();
            let entered = link.to.iter().flat_map(|step| outward(chart, *step));
            entered
                .filter(|step| !left.contains(step))
                .for_each(|step| entering[step].push(counter));
        }
        for (step, counters) in chart.steps.iter().zip(entering) {
            self.point(PointKind::Step { name: step.name.to_string() }, step.name.span, counters);
        }
        let mut counted = Vec::new();
        for statement in statements {
            counted.push(statement.clone());
            if let StmtKind::Assign { target, .. } = statement.kind
                && let Some(count) =
                    ast::name_of(self.exprs, target).and_then(|name| counts.remove(&name))
            {
                counted.push(when(target, vec![count], statement.span));
            }
        }
        // A chart opens by reading the clock, unless this is its first call.
        if let StmtKind::If { otherwise, .. } = &mut counted[0].kind {
            otherwise.push(count_start);
        }
        counted
    }
}

fn when(condition: ExprId, body: Vec<Stmt>, span: Span) -> Stmt {
    Stmt { kind: StmtKind::If { branches: vec![(condition, body)], otherwise: Vec::new() }, span }
}

fn blocks(statement: &mut Stmt) -> Vec<&mut Vec<Stmt>> {
    match &mut statement.kind {
        StmtKind::If { branches, otherwise } => {
            branches.iter_mut().map(|(_, body)| body).chain([otherwise]).collect()
        }
        StmtKind::Case { arms, otherwise, .. } => {
            arms.iter_mut().map(|arm| &mut arm.body).chain([otherwise]).collect()
        }
        StmtKind::For { body, .. }
        | StmtKind::While { body, .. }
        | StmtKind::Repeat { body, .. } => vec![body],
        _ => Vec::new(),
    }
}

/// `Fill, Heat -> Idle`, after the transition's name if it has one.
fn title(transition: &ast::Transition) -> String {
    let [from, to] = [&transition.from, &transition.to]
        .map(|steps| steps.iter().map(ToString::to_string).collect::<Vec<String>>().join(", "));
    let ends = format!("{from} -> {to}");
    transition
        .name
        .map_or_else(|| ends.trim().to_owned(), |name| format!("{name} ({})", ends.trim()))
}
