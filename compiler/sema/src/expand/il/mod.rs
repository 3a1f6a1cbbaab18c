//! Instruction List, as statements with labels and jumps.

mod labels;
mod meaning;
mod results;

use plcc_source::{Code, Diagnostic, Ident, Name, Span};
use plcc_syntax::ast::{
    Argument, Binding, ExprId, ExprKind, Instruction, InstructionKind, Part, Stmt, StmtKind,
};
use rustc_hash::FxHashMap;

use super::Expander;
use crate::model::Type;
use labels::Meeting;
use meaning::{Control, Meaning};
use results::{Current, Results};

/// A list of instructions, read but not yet rewritten.
struct List<'a> {
    instructions: &'a [Instruction],
    meanings: Vec<Meaning>,
    labels: FxHashMap<Name, usize>,
    /// Whether each instruction, and last the end, needs the result from before it.
    needs: Vec<bool>,
    meetings: FxHashMap<usize, Meeting>,
}

impl Expander<'_, '_> {
    /// `result` is the variable that the last current result goes to.
    pub(super) fn instructions(
        &mut self,
        instructions: &[Instruction],
        result: Option<Name>,
        span: Span,
    ) -> Vec<Stmt> {
        let mut results = Results { levels: vec![None], statements: Vec::new() };
        self.run(instructions, &mut results, result.is_some());
        let last = instructions.last().map_or(span, |last| last.span);
        if let Some((flag, value)) =
            result.and_then(|flag| Some((flag, self.take(&mut results, last)?)))
        {
            let value = self.used(value, last);
            let mut nodes = self.at(last);
            let (flag, value) = (nodes.name(flag), nodes.part(Part::Condition, value));
            results.statements.push(nodes.assign(flag, value));
        }
        self.discard(&mut results);
        results.statements.retain(|statement| !self.is_idle_copy(statement));
        results.statements
    }

    /// `result := result`, which a jump leaves when the result is already where its label wants it.
    fn is_idle_copy(&self, statement: &Stmt) -> bool {
        let StmtKind::Assign { target, value } = statement.kind else { return false };
        let ExprKind::As(Part::CurrentResult, value) = self.code.exprs[value].kind else {
            return false;
        };
        matches!((&self.code.exprs[target].kind, &self.code.exprs[value].kind),
            (ExprKind::Name(a), ExprKind::Name(b)) if a == b && self.temporaries.values().any(|name| name == a))
    }

    fn run(&mut self, instructions: &[Instruction], results: &mut Results, result_is_wanted: bool) {
        let meanings: Vec<Meaning> = instructions
            .iter()
            .map(|instruction| {
                self.meaning(instruction, result_is_wanted, results.levels.len() > 1)
            })
            .collect();
        let labels = meanings.iter().enumerate().filter_map(|(index, meaning)| match meaning {
            Meaning::Label(label) => Some((label.name, index)),
            _ => None,
        });
        let mut list = List {
            instructions,
            labels: labels.collect(),
            meanings,
            needs: Vec::new(),
            meetings: FxHashMap::default(),
        };
        list.find_needs(result_is_wanted);
        let mut falls_through = true;
        for (index, instruction) in instructions.iter().enumerate() {
            if let Meaning::Label(label) = list.meanings[index] {
                self.label(&mut list, index, label, falls_through, results);
            } else if self.instruction(&mut list, index, results).is_none() {
                // The mistake has been reported. What depends on it should be silent.
                let unknown = self
                    .at(instruction.span)
                    .node(ExprKind::Literal(plcc_syntax::ast::Literal::Invalid));
                *results.current() = Some(self.loaded(unknown));
            }
            falls_through = !matches!(
                list.meanings[index],
                Meaning::Control(Control::Jump(_) | Control::Return, None)
            );
            if results.current().is_some_and(Current::is_too_deep) {
                self.secure(results, None);
            }
        }
    }

    /// Takes the current result for the instruction at `span`.
    fn take(&mut self, results: &mut Results, span: Span) -> Option<Current> {
        let result = results.current().take();
        if result.is_none() {
            let error =
                Diagnostic::new(Code::NoCurrentResult, span, "there is no current result here");
            self.reporter.add(error.help("load one first, with `LD`"));
        }
        result
    }

    /// The current result, for a statement that is about to be made. It stays if it is `kept`.
    fn consume(
        &mut self,
        results: &mut Results,
        kept: bool,
        hint: Option<Type>,
        span: Span,
    ) -> Option<ExprId> {
        if kept {
            self.secure(results, hint);
        }
        let result = self.take(results, span)?;
        self.secure(results, None);
        *results.current() = kept.then_some(result);
        Some(self.used(result, span))
    }

    fn condition(
        &mut self,
        results: &mut Results,
        kept: bool,
        wanted: bool,
        span: Span,
    ) -> Option<ExprId> {
        let value = self.consume(results, kept, Some(Type::BOOL), span)?;
        let mut nodes = self.at(span);
        let value = nodes.part(Part::Condition, value);
        Some(if wanted { value } else { nodes.not(value) })
    }

    fn negated_if(&mut self, negated: bool, operand: ExprId, span: Span) -> ExprId {
        if negated { self.at(span).not(operand) } else { operand }
    }

    /// `None` once a mistake has been reported.
    fn instruction(
        &mut self,
        list: &mut List<'_>,
        index: usize,
        results: &mut Results,
    ) -> Option<()> {
        let (Instruction { kind, span }, kept) = (&list.instructions[index], list.needs[index + 1]);
        let span = *span;
        let operands = match kind {
            InstructionKind::Plain { operands, .. } => &operands[..],
            _ => &[],
        };
        let statements = match list.meanings[index] {
            Meaning::Store(variable, negated) => {
                let ty = self.type_of_place(variable);
                let value = self.consume(results, kept, Some(ty), span)?;
                let value = self.negated_if(negated, value, span);
                vec![self.at(span).assign(variable, value)]
            }
            Meaning::Latch { variable, to } => {
                let condition = self.condition(results, kept, true, span)?;
                let mut nodes = self.at(span);
                let variable = nodes.part(Part::Coil, variable);
                let set = nodes.set(variable, to);
                nodes.when(Some(condition), vec![set])
            }
            Meaning::Input(input, instance) => {
                let value = self.consume(results, kept, None, span)?;
                let mut nodes = self.at(span);
                let argument = nodes.input(input.name, value);
                vec![nodes.call(instance, vec![argument])]
            }
            Meaning::Control(control, when) => self.control(list, index, control, when, results)?,
            Meaning::Invalid | Meaning::Label(_) => return None,
            meaning => {
                let result = self.compute(meaning, kind, operands, span, results)?;
                *results.current() = Some(result);
                Vec::new()
            }
        };
        results.statements.extend(statements);
        Some(())
    }

    /// The new current result, after an instruction that makes no statement of its own.
    fn compute(
        &mut self,
        meaning: Meaning,
        kind: &InstructionKind,
        operands: &[ExprId],
        span: Span,
        results: &mut Results,
    ) -> Option<Current> {
        match meaning {
            Meaning::Load(operand, negated) => {
                self.discard(results);
                let value = self.negated_if(negated, operand, span);
                Some(self.loaded(operand).followed_by(value, true))
            }
            Meaning::Formal(call) => {
                self.discard(results);
                let call = self.with_listed_arguments(call, results);
                Some(self.loaded(call))
            }
            _ => {
                let right = match kind {
                    InstructionKind::Bracketed { operand, inner, .. } => {
                        results.levels.push(operand.map(|operand| self.loaded(operand)));
                        let inner = self.bracket(inner, span, results);
                        results.levels.pop();
                        Some(inner?)
                    }
                    _ => operands.first().copied(),
                };
                let before = self.take(results, span)?;
                let left = self.used(before, span);
                Some(match (meaning, right) {
                    (Meaning::Operator(op, negated), Some(right)) => {
                        let operand = self.negated_if(negated, right, span);
                        before.followed_by(
                            self.at(span).binary(op, left, operand),
                            self.is_literal(right),
                        )
                    }
                    (Meaning::Function(function), _) => before.followed_by(
                        self.call_of(
                            function,
                            [left].into_iter().chain(operands.iter().copied()).collect(),
                            span,
                        ),
                        false,
                    ),
                    _ => before.followed_by(self.at(span).not(left), true),
                })
            }
        }
    }

    fn call_of(&mut self, function: Ident, values: Vec<ExprId>, span: Span) -> ExprId {
        let callee = self.at(function.span).name(function.name);
        let arguments = values
            .into_iter()
            .map(|value| Argument { binding: Binding::Positional, value })
            .collect();
        self.at(span).node(ExprKind::Call(callee, arguments))
    }

    /// Runs instructions on the innermost level, and gives the result that they leave there.
    fn bracket(
        &mut self,
        instructions: &[Instruction],
        span: Span,
        results: &mut Results,
    ) -> Option<ExprId> {
        self.run(instructions, results, true);
        let result = self.take(results, span)?;
        *results.current() = Some(result);
        Some(self.used(result, span))
    }

    /// A call, with each argument that is a list of instructions replaced by its result.
    fn with_listed_arguments(&mut self, call: ExprId, results: &mut Results) -> ExprId {
        let (ExprKind::Call(callee, mut arguments), span) =
            (self.code.exprs[call].kind.clone(), self.span(call))
        else {
            return self.at(self.span(call)).node(ExprKind::Call(call, Vec::new()));
        };
        let (outer, mut listed) = (results.levels.len(), Vec::new());
        for (position, argument) in arguments.iter().enumerate() {
            if let ExprKind::Instructions(instructions) =
                self.code.exprs[argument.value].kind.clone()
            {
                results.levels.push(None);
                self.bracket(&instructions, self.span(argument.value), results);
                listed.push(position);
            }
        }
        // A later list may have had to store the result of an earlier one.
        for (position, result) in listed.into_iter().zip(results.levels.split_off(outer)) {
            if let Some(result) = result {
                arguments[position].value = self.used(result, self.span(arguments[position].value));
            }
        }
        self.at(span).node(ExprKind::Call(callee, arguments))
    }

    fn control(
        &mut self,
        list: &mut List<'_>,
        index: usize,
        control: Control,
        when: Option<bool>,
        results: &mut Results,
    ) -> Option<Vec<Stmt>> {
        let (span, kept) = (list.instructions[index].span, list.needs[index + 1]);
        let meeting = match control {
            Control::Jump(label) => {
                list.labels.get(&label.name).copied().filter(|target| list.needs[*target])
            }
            _ => None,
        };
        let kind = match control {
            Control::Jump(label) => StmtKind::Goto(label),
            Control::Return => StmtKind::Return,
            Control::Call(callee) => StmtKind::Call(self.with_listed_arguments(callee, results)),
        };
        let condition = match when {
            Some(wanted) => {
                Some(self.condition(results, kept || meeting.is_some(), wanted, span)?)
            }
            None => None,
        };
        match (meeting, control) {
            (Some(target), _) => self.arrive(list, target, span, results)?,
            (None, Control::Call(_)) => self.secure(results, None),
            (None, _) if when.is_none() => self.discard(results),
            _ => {}
        }
        if when.is_none() && !matches!(control, Control::Call(_)) {
            *results.current() = None;
        }
        let nodes = self.at(span);
        Some(nodes.when(condition, vec![nodes.statement(kind)]))
    }
}
