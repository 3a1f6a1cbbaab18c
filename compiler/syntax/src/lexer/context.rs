//! Words that are keywords in one place and names in all others. Each is told by its neighbours,
//! in a position where no name could stand.

use crate::token::{Tok, Token};

pub fn mark_keywords(tokens: &mut [Token]) {
    for index in 0..tokens.len() {
        let Some(word) = tokens[index].kind.word() else { continue };
        let near = |step: isize| {
            let token = index.checked_add_signed(step).and_then(|at| tokens.get(at));
            token.map_or(Tok::Semicolon, |token| token.kind)
        };
        if let Some(keyword) = keyword(word, near) {
            tokens[index].kind = keyword;
        }
    }
}

/// `near(n)` is the token `n` places on. Those before have been marked, those after have not.
fn keyword(word: &str, near: impl Fn(isize) -> Tok) -> Option<Tok> {
    let (before, after) = (near(-1), near(1));
    let starts_clause = || before.ends_clause() || before.is_name();
    // A missing `;` must not turn `x := type y := 1;` into a declaration.
    let declares = || starts_clause() && after.is_name();
    let qualifies = || {
        let listed = matches!(before, Tok::Constant | Tok::Retain | Tok::NonRetain);
        let is_declared = matches!(after, Tok::Colon | Tok::Comma)
            || before == Tok::Program && (!after.is_name() || after.word() == Some("WITH"));
        (before.opens_section() || listed || before == Tok::Program) && !is_declared
    };
    let ends_declaration = || {
        (before.is_name() || matches!(before, Tok::Close | Tok::CloseSquare))
            && matches!(after, Tok::Semicolon | Tok::Assign)
    };
    // `exit` and `continue` are common names for sensors and buttons.
    let is_statement = || {
        (before.ends_clause() || before == Tok::Colon && !matches!(after, Tok::Colon | Tok::Comma))
            && (after == Tok::Semicolon
                || after.is_end()
                || after.is_name() && near(2) == Tok::Assign)
    };
    let starts_type = matches!(before, Tok::Colon | Tok::Of | Tok::RefTo)
        || before == Tok::To && matches!(near(-2), Tok::Pointer | Tok::Reference);
    let (keyword, applies) = match word {
        "UNION" => (
            Tok::Union,
            starts_type && after.is_name() && matches!(near(2), Tok::Colon | Tok::Comma),
        ),
        "END_UNION" => (
            Tok::EndUnion,
            before == Tok::Semicolon && !matches!(after, Tok::Colon | Tok::Comma | Tok::Assign),
        ),
        "POINTER" => (Tok::Pointer, starts_type && after == Tok::To),
        "REFERENCE" => (Tok::Reference, starts_type && after == Tok::To),
        "REF_TO" => (Tok::RefTo, starts_type && (after.is_name() || after == Tok::Array)),
        "REF" => (
            Tok::Rebind,
            after == Tok::Equal
                && (before.is_name() || matches!(before, Tok::CloseSquare | Tok::Caret)),
        ),
        "PROGRAM" => (Tok::Program, declares()),
        "FUNCTION" => (Tok::Function, declares()),
        "TYPE" => (Tok::Type, declares() && after.word() != Some("AT") || after == Tok::EndType),
        "CONFIGURATION" => (Tok::Configuration, declares()),
        "RESOURCE" => (Tok::Resource, declares() && after.word() != Some("AT")),
        "ON" => (Tok::On, near(-2) == Tok::Resource),
        "TASK" => (Tok::Task, declares() && near(2) == Tok::Open),
        "WITH" => (Tok::With, before.is_name() && after.is_name()),
        "AT" => (Tok::At, matches!(after, Tok::Address(_) | Tok::OpenAddress(_))),
        "CONSTANT" => (Tok::Constant, qualifies()),
        "RETAIN" | "PERSISTENT" => (Tok::Retain, qualifies()),
        "NON_RETAIN" => (Tok::NonRetain, qualifies()),
        "R_EDGE" => (Tok::RisingEdge, ends_declaration()),
        "F_EDGE" => (Tok::FallingEdge, ends_declaration()),
        "READ_ONLY" => (Tok::ReadOnly, ends_declaration()),
        "READ_WRITE" => (Tok::ReadWrite, ends_declaration()),
        "EXIT" => (Tok::Exit, is_statement()),
        "CONTINUE" => (Tok::Continue, is_statement()),
        _ => return None,
    };
    let is_located =
        after.word() == Some("AT") && matches!(near(2), Tok::Address(_) | Tok::OpenAddress(_));
    (applies && !(is_located && declares() && !qualifies())).then_some(keyword)
}
