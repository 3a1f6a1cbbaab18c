//! Recognises correct PLC code that the grammar does not have, so that it is not called a typo.

use plcc_source::{Code, Diagnostic};

use crate::token::{Tok, Token};

/// The error for such code at, or just before, the token that the grammar stopped at.
pub fn find(tokens: &[Token], at: usize) -> Option<Diagnostic> {
    (at.saturating_sub(1)..tokens.len().min(at + 1)).find_map(|index| {
        let near = |step: isize| Some(tokens.get(index.checked_add_signed(step)?)?.kind);
        let what = match (tokens[index].kind, near(1)) {
            (Tok::OpenSquare, Some(Tok::Star)) => "`ARRAY[*]`",
            (Tok::With, _) if index == at => "a task for a single block instance",
            (Tok::Name(name), next) => word(name.folded(), next?)?,
            _ => return None,
        };
        let message = format!("{what} is not supported");
        Some(Diagnostic::new(Code::Unsupported, tokens[index].span, message))
    })
}

fn word(word: &str, next: Tok) -> Option<&'static str> {
    Some(match word {
        _ if !next.is_name() && !matches!(next, Tok::Literal(_) | Tok::Address(_)) => return None,

        "CLASS" | "METHOD" | "PROPERTY" | "INTERFACE" | "EXTENDS" | "IMPLEMENTS" | "ABSTRACT"
        | "FINAL" | "PUBLIC" | "INTERNAL" => "object-oriented code",
        "NAMESPACE" | "USING" => "a namespace",

        "VAR_STAT" | "VAR_INST" => "this kind of variable section",

        _ => return None,
    })
}
