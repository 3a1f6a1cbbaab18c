//! Carries the current result across jumps, where a label needs it.

use plcc_source::{Ident, Name, Span};
use plcc_syntax::ast::{BinaryOp, ExprId, ExprKind, InstructionKind, StmtKind};

use super::List;
use super::meaning::{Control, Meaning};
use super::results::{Current, Results};
use crate::expand::Expander;
use crate::model::{Elementary, StringType, Type};

/// A label at which the current result is still wanted.
#[derive(Default)]
pub struct Meeting {
    /// Where each way in stores its result, until the label gives that a type.
    stores: Vec<ExprId>,
    ty: Option<Type>,
    temporary: Option<Name>,
}

impl Expander<'_, '_> {
    /// Stores the current result for the label at `target`, which needs it.
    pub(super) fn arrive(
        &mut self,
        list: &mut List<'_>,
        target: usize,
        span: Span,
        results: &mut Results,
    ) -> Option<()> {
        let result = self.take(results, span)?;
        *results.current() = Some(result);
        let ty = self.probe(|checker| checker.value(result.expr, None)).ty;
        let meeting = list.meetings.entry(target).or_default();
        let is_wider = |known: Type| {
            known.elementary().zip(ty.elementary()).is_some_and(|(known, own)| {
                known.widens_to(own) && known.is_real() == own.is_real()
            })
        };
        let is_longer = |known: Type| matches!((known, ty), (Type::String(known), Type::String(own)) if own.capacity > known.capacity);
        if meeting.ty.is_none_or(|known| {
            known.is_literal() && ty != Type::AnyInteger || is_wider(known) || is_longer(known)
        }) {
            meeting.ty = Some(ty);
        }
        let (Meaning::Label(label), value) = (list.meanings[target], self.used(result, span))
        else {
            return None;
        };
        let store = self.at(label.span).name(meeting.temporary.unwrap_or(label.name));
        meeting.stores.push(store);
        results.statements.push(self.at(span).assign(store, value));
        Some(())
    }

    pub(super) fn label(
        &mut self,
        list: &mut List<'_>,
        index: usize,
        label: Ident,
        falls_through: bool,
        results: &mut Results,
    ) {
        let is_first = list.labels.get(&label.name) == Some(&index);
        if list.needs[index] && is_first {
            let complete =
                !falls_through || self.arrive(list, index, label.span, results).is_some();
            let found = list.meetings.entry(index).or_default().ty;
            let ty = match (found, self.type_wanted_at(list, index)) {
                _ if !complete => Type::Error,
                (Some(Type::String(string)), _) => {
                    Type::String(StringType { capacity: string.capacity.max(254), ..string })
                }
                (Some(ty), _) if !ty.is_literal() => ty,
                (Some(Type::AnyReal), wanted) => wanted
                    .filter(|ty| ty.is(Elementary::is_real))
                    .unwrap_or(Elementary::Lreal.into()),
                (_, wanted) => wanted.unwrap_or(Elementary::Dint.into()),
            };
            let temporary = self.result_temporary(0, ty, label.span);
            let meeting = list.meetings.entry(index).or_default();
            meeting.temporary = Some(temporary);
            meeting
                .stores
                .iter()
                .for_each(|store| self.code.exprs[*store].kind = ExprKind::Name(temporary));
            *results.current() = Some(Current::temporary(self.at(label.span).name(temporary)));
        } else {
            self.discard(results);
        }
        results.statements.push(self.at(label.span).statement(StmtKind::Label(label)));
    }

    /// The type that the instructions from `index` on suggest for a result that is a literal.
    fn type_wanted_at(&mut self, list: &List<'_>, index: usize) -> Option<Type> {
        const LOOKAHEAD: usize = 16;
        for (meaning, instruction) in
            list.meanings.iter().zip(list.instructions).skip(index).take(LOOKAHEAD)
        {
            let operand = match (meaning, &instruction.kind) {
                (Meaning::Store(variable, _), _) => *variable,
                (Meaning::Operator(..), InstructionKind::Plain { operands, .. }) => operands[0],
                (Meaning::Latch { .. } | Meaning::Control(_, Some(_)), _) => {
                    return Some(Type::BOOL);
                }
                (Meaning::Label(_) | Meaning::Not, _) => continue,
                _ => return None,
            };
            let ty = self.probe(|checker| checker.value(operand, None)).ty;
            if !ty.is_literal() || matches!(meaning, Meaning::Operator(BinaryOp::Compare(_), _)) {
                return Some(ty).filter(|ty| !ty.is_literal());
            }
        }
        None
    }
}

impl List<'_> {
    pub(super) fn find_needs(&mut self, at_end: bool) {
        self.needs = vec![false; self.meanings.len()];
        self.needs.push(at_end);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, meaning) in self.meanings.iter().enumerate().rev() {
                let needs = match meaning {
                    Meaning::Load(..)
                    | Meaning::Formal(_)
                    | Meaning::Invalid
                    | Meaning::Control(Control::Return, None) => false,
                    Meaning::Label(_) | Meaning::Control(Control::Call(_), None) => {
                        self.needs[index + 1]
                    }
                    Meaning::Control(Control::Jump(label), None) => {
                        self.labels.get(&label.name).is_some_and(|target| self.needs[*target])
                    }
                    _ => true,
                };
                changed |= std::mem::replace(&mut self.needs[index], needs) != needs;
            }
        }
    }
}
