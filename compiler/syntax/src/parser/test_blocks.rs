//! Finds `TEST`, `SETUP` and `TEARDOWN` blocks, and marks their words, which are names elsewhere.

use plcc_source::{Code, Diagnostic};

use super::items::STARTS;
use super::{Parser, Tests};
use crate::ast::Literal;
use crate::token::{Tok, Token};

/// The keyword that these tokens start a block with, if they do.
pub fn start(tokens: &[Token]) -> Option<Tok> {
    let next = tokens.get(1).map(|token| token.kind);
    let is_variable = matches!(
        next,
        Some(Tok::Assign | Tok::Dot | Tok::Open | Tok::OpenSquare | Tok::Colon | Tok::Comma)
    );
    match tokens[0].kind.word()? {
        "TEST" if !is_variable => Some(Tok::Test),
        "SETUP" if !is_variable => Some(Tok::Setup),
        "TEARDOWN" if !is_variable => Some(Tok::Teardown),
        _ => None,
    }
}

/// Gives the number of tokens in the block. One with no end runs to the next item.
fn mark(tokens: &mut [Token], keyword: Tok) -> usize {
    tokens[0].kind = keyword;
    let mut awaits_value = false;
    for index in 1..tokens.len() {
        let next = tokens.get(index + 1).map_or(Tok::Semicolon, |token| token.kind);
        let marked = match tokens[index].kind.word() {
            Some("END_TEST") => Tok::EndTest,
            Some("END_SETUP") => Tok::EndSetup,
            Some("END_TEARDOWN") => Tok::EndTeardown,
            Some("MOCK") if next.is_name() => Tok::Mock,
            Some("MOCK_FUNCTION") if next.is_name() => Tok::MockFunction,
            Some("RETURNS") if awaits_value => Tok::Returns,
            Some("TEST") if matches!(next, Tok::Literal(_)) => return index,
            _ if STARTS.contains(&tokens[index].kind) => return index,
            _ => continue,
        };
        tokens[index].kind = marked;
        awaits_value = marked == Tok::MockFunction;
        if marked.is_end() {
            return index + 1;
        }
    }
    tokens.len()
}

impl Parser<'_> {
    /// Reads the block that `tokens` start with, and gives the number of its tokens.
    pub(super) fn test_block(&mut self, tokens: &mut [Token], keyword: Tok, after: u32) -> usize {
        let length = mark(tokens, keyword);
        let block = &tokens[..length];
        let whole = block[0].span.to(block[length - 1].span);
        // Titles and messages are shown as they are written, so their bytes do not matter.
        let is_wanted = self.tests == Tests::Read;
        self.diagnostics.retain(|said| {
            let is_about_bytes = matches!(said.code, Code::MultiByteString | Code::GuessedCodePage);
            said.is_error() || !whole.contains(said.span) || is_wanted && !is_about_bytes
        });
        let is_text = |token: &Token| {
            matches!(token.kind, Tok::Literal(index)
                if matches!(self.lexed.literals[index as usize], Literal::String { .. } | Literal::Invalid))
        };
        if is_wanted && keyword == Tok::Test && !block.get(1).is_some_and(is_text) {
            let error = Diagnostic::new(Code::Syntax, block[0].span, "this `TEST` has no title");
            self.report(error.help("write `TEST 'what it shows'`"), block[0].span);
        } else if is_wanted {
            self.item(block.to_vec(), after);
        }
        length
    }
}
