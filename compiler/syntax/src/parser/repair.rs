//! Recovery from a syntax error: try the small edits that people's slips call for, and keep the
//! one after which the grammar gets furthest. The edit is also the explanation.

use std::ops::Range;

use plcc_runtime::spelling::nearest;
use plcc_source::Name;

use super::{Parser, Stuck, unsupported};
use crate::token::{Tok, Token};

/// The tokens that one file's repairs may parse in all. It bounds the time for hopeless input.
pub const BUDGET: usize = 6_000_000;

/// An edit that gets no further than this past the error has only moved it.
const CONVINCING: usize = 3;

/// What an edit says about the mistake.
#[derive(Clone, Copy, PartialEq)]
pub enum Slip {
    Misspelt,
    Confused,
    ReservedWord,
    Missing,
    Surplus,
    /// No small edit helps, so the whole statement or declaration is left out.
    Garbled,
}

pub struct Edit {
    pub slip: Slip,
    pub removed: Range<usize>,
    pub inserted: Vec<Tok>,
}

/// Signs that are typed for each other: what stands there, and what was meant.
const CONFUSIONS: [(Tok, Tok); 15] = [
    (Tok::Assign, Tok::Equal),
    (Tok::Equal, Tok::Assign),
    (Tok::Assign, Tok::Colon),
    (Tok::Colon, Tok::Assign),
    (Tok::Colon, Tok::Semicolon),
    (Tok::Comma, Tok::Semicolon),
    (Tok::Semicolon, Tok::Comma),
    (Tok::Arrow, Tok::GreaterOrEqual),
    (Tok::Close, Tok::CloseSquare),
    (Tok::CloseSquare, Tok::Close),
    (Tok::Do, Tok::Then),
    (Tok::Then, Tok::Do),
    (Tok::Do, Tok::Of),
    (Tok::To, Tok::DotDot),
    (Tok::Colon, Tok::DotDot),
];

/// What is most often left out, likeliest first.
const OMISSIONS: [Tok; 15] = [
    Tok::Semicolon,
    Tok::Close,
    Tok::CloseSquare,
    Tok::Then,
    Tok::Do,
    Tok::Of,
    Tok::To,
    Tok::From,
    Tok::Colon,
    Tok::Comma,
    Tok::Assign,
    Tok::DotDot,
    Tok::OpenSquare,
    Tok::Open,
    Tok::Plus,
];

/// Stands for a name, a type or an expression that is missing. No user can write it.
pub fn placeholder() -> Tok {
    Tok::Name(Name::new("?"))
}

impl Edit {
    fn new(slip: Slip, removed: Range<usize>, inserted: impl Into<Vec<Tok>>) -> Self {
        Self { slip, removed, inserted: inserted.into() }
    }

    fn new_tokens(&self, tokens: &[Token]) -> Vec<Token> {
        let model = match tokens.get(self.removed.start).filter(|_| !self.removed.is_empty()) {
            Some(replaced) => *replaced,
            None => {
                let before = tokens[self.removed.start - 1];
                Token { span: before.span.after(), starts_line: false, ..before }
            }
        };
        self.inserted.iter().map(|kind| Token { kind: *kind, ..model }).collect()
    }
}

/// The statement or declaration that the token at `at` is in.
pub fn clause(tokens: &[Token], at: usize) -> Range<usize> {
    let start =
        tokens[..at].iter().rposition(|token| token.kind.ends_clause()).map_or(1, |i| i + 1);
    let end = tokens[at..].iter().position(|token| token.kind.ends_clause());
    let end =
        end.map_or(tokens.len(), |i| at + i + usize::from(tokens[at + i].kind == Tok::Semicolon));
    start.min(at)..end
}

impl Parser<'_> {
    /// Reports the error and mends the tokens. Returns false if the item is beyond repair.
    pub(super) fn recover(&mut self, tokens: &mut Vec<Token>, stuck: &Stuck) -> bool {
        if let Some(diagnostic) = unsupported::find(tokens, stuck.at) {
            self.diagnostics.push(diagnostic);
            return false;
        }
        let edit = self.best_edit(tokens, stuck);
        let found = tokens.get(stuck.at).map(|token| token.span);
        let end_of_file = self.source.span(self.source.text.len()..self.source.text.len());
        let near = tokens[stuck.at.saturating_sub(1)].span.to(found.unwrap_or(end_of_file));
        self.report(self.explain(tokens, stuck, edit.as_ref()), near);
        let Some(edit) = edit else { return false };

        // A sign missing at the end of a line leaves no doubt about the code on either side.
        let at_line_end = tokens.get(edit.removed.start).is_none_or(|next| next.starts_line);
        let certain = matches!(edit.inserted[..], [sign] if sign.ends_clause())
            && (edit.slip == Slip::Misspelt || edit.slip == Slip::Missing && at_line_end);
        if !certain {
            let (first, last) = (clause(tokens, edit.removed.start), clause(tokens, stuck.at));
            let operator =
                matches!(tokens[first.start - 1].kind, Tok::Operator(_) | Tok::Operand(_));
            self.give_up(
                &tokens[first.start - usize::from(operator)..last.end.max(edit.removed.end)],
            );
        }
        if let (Slip::ReservedWord, [Tok::Name(name)]) = (edit.slip, &edit.inserted[..]) {
            self.file.doubtful.push(*name);
        }
        let new_tokens = edit.new_tokens(tokens);
        tokens.splice(edit.removed, new_tokens);
        true
    }

    fn best_edit(&mut self, tokens: &[Token], stuck: &Stuck) -> Option<Edit> {
        let mut best: Option<(usize, Edit)> = None;
        let closing = self.closing_everything(tokens, stuck);
        let small = small_edits(tokens, stuck).into_iter().chain(closing);
        for edit in small.chain(removals(tokens, stuck.at)) {
            // Leaving code out always gets far, so it is only the last resort.
            if edit.slip == Slip::Garbled && best.is_some() {
                break;
            }
            let reached = match self.try_edit(tokens, &edit)? {
                Ok(()) => return Some(edit),
                Err(next) => (next.at + edit.removed.len()).saturating_sub(edit.inserted.len()),
            };
            let needed = match edit.slip {
                Slip::Garbled => edit.removed.end.max(stuck.at) + 1,
                Slip::Missing if tokens.get(stuck.at).is_some_and(|next| next.starts_line) => {
                    tokens.len().min(stuck.at + 2)
                }
                _ => tokens.len().min(stuck.at + CONVINCING).max(stuck.at + 1),
            };
            if reached >= needed && best.as_ref().is_none_or(|(furthest, _)| reached > *furthest) {
                best = Some((reached, edit));
            }
        }
        best.map(|(_, edit)| edit)
    }

    /// `None` once the budget is spent.
    fn try_edit(&mut self, tokens: &[Token], edit: &Edit) -> Option<Result<(), Stuck>> {
        const COST_OF_A_TRY: usize = 200;
        let new_tokens = edit.new_tokens(tokens);
        let edited = tokens[..edit.removed.start].iter().chain(&new_tokens);
        let outcome = self.attempt(edited.chain(&tokens[edit.removed.end..])).map(|_| ());
        let read = outcome.as_ref().map_or_else(|stuck| stuck.at, |()| tokens.len());
        self.repair_budget = self.repair_budget.checked_sub(read + COST_OF_A_TRY)?;
        Some(outcome)
    }

    /// The edit that ends one open construct after another, as in a file that was cut short.
    fn closing_everything(&mut self, tokens: &[Token], stuck: &Stuck) -> Option<Edit> {
        const MOST: usize = 12;
        let closer = |stuck: &Stuck| {
            let ends = Tok::keywords().filter(|word| word.is_end());
            ends.chain(OMISSIONS.into_iter().take(6)).find(|closer| stuck.expects(*closer))
        };
        let mut edit = Edit::new(Slip::Missing, stuck.at..stuck.at, [closer(stuck)?]);
        while edit.inserted.len() < MOST {
            match self.try_edit(tokens, &edit)? {
                Err(next) if next.at == stuck.at + edit.inserted.len() => {
                    edit.inserted.push(closer(&next)?)
                }
                _ => return Some(edit),
            }
        }
        None
    }
}

/// The edits worth trying, likeliest first.
fn small_edits(tokens: &[Token], stuck: &Stuck) -> Vec<Edit> {
    let at = stuck.at;
    let start = clause(tokens, at).start;
    let recent = || (at.saturating_sub(2).max(1)..tokens.len().min(at + 1)).rev();
    let replace = |slip: Slip, index: usize, with: Tok| Edit::new(slip, index..index + 1, [with]);
    let insert = |index: usize, token: Tok| Edit::new(Slip::Missing, index..index, [token]);
    let mut edits = Vec::new();

    for index in recent().chain((start < at).then_some(start)) {
        edits.extend(respelling(tokens, index));
    }
    let first_equals = (start..at).find(|index| tokens[*index].kind == Tok::Equal);
    edits.extend(first_equals.map(|index| replace(Slip::Confused, index, Tok::Assign)));
    let ends = Tok::keywords().filter(|word| word.is_end() && stuck.expects(*word));
    let found = tokens.get(at).map(|token| token.kind);
    let confusions = CONFUSIONS
        .into_iter()
        .filter(|(typed, meant)| found == Some(*typed) && stuck.expects(*meant));
    edits.extend(confusions.map(|(_, meant)| replace(Slip::Confused, at, meant)));
    edits.extend(ends.clone().map(|end| insert(at, end)));
    if found.is_some_and(Tok::is_end) {
        edits.extend(ends.map(|end| replace(Slip::Confused, at, end)));
    }
    edits.extend(
        OMISSIONS.into_iter().filter(|sign| stuck.expects(*sign)).map(|sign| insert(at, sign)),
    );
    for index in recent().filter(|index| Tok::RESERVED.contains(&tokens[*index].kind)) {
        let word = tokens[index].kind;
        if !word.is_end() && !word.opens_section() && (index == at || index == start) {
            edits.push(replace(Slip::ReservedWord, index, Tok::Name(Name::new(word.text()))));
        }
    }
    let line_start = (start..at).rev().find(|index| tokens[*index].starts_line).unwrap_or(start);
    edits.extend([Tok::EndVar, Tok::Var].map(|keyword| insert(line_start, keyword)));
    if stuck.expects(placeholder()) {
        edits.push(insert(at, placeholder()));
    }
    edits.extend(recent().take(2).map(|index| Edit::new(Slip::Surplus, index..index + 1, [])));
    edits
}

/// The keyword that the name at `index` may be a slip for: `THNE`, `ELSEIF`, `END IF`.
fn respelling(tokens: &[Token], index: usize) -> Option<Edit> {
    let word = tokens.get(index)?.kind.word()?;
    let keyword = |text: &str| Tok::keywords().find(|keyword| keyword.text() == text);
    let second = tokens
        .get(index + 1)
        .filter(|_| word == "END")
        .map(|next| next.kind.word().unwrap_or(next.kind.text()));
    if let Some(end) = second.and_then(|second| keyword(&format!("END_{second}"))) {
        return Some(Edit::new(Slip::Misspelt, index..index + 2, [end]));
    }
    let meant = nearest(word, Tok::keywords().map(Tok::text)).filter(|meant| *meant != word)?;
    Some(Edit::new(Slip::Misspelt, index..index + 1, [keyword(meant)?]))
}

/// Ways to leave out a garbled clause: only the condition of an IF or the like, or all of it.
fn removals(tokens: &[Token], at: usize) -> Vec<Edit> {
    let Range { start, end } = clause(tokens, at);
    let opener = tokens[start..at].iter().rposition(|token| {
        matches!(token.kind, Tok::If | Tok::Elsif | Tok::While | Tok::Until | Tok::For)
    });
    let condition = opener.map(|index| {
        let name = placeholder();
        let stand_in = match tokens[start + index].kind {
            Tok::For => vec![name, Tok::Assign, name, Tok::To, name],
            _ => vec![name],
        };
        Edit::new(Slip::Garbled, start + index + 1..end, stand_in)
    });
    let whole = (start < end).then(|| Edit::new(Slip::Garbled, start..end, []));
    condition.into_iter().chain(whole).collect()
}
