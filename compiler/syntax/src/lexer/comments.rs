//! `(* ... *)` and `/* ... */`.

use plcc_source::{Code, Diagnostic, Span};

use super::Lexer;
use super::pragmas::allow_length;

#[derive(Clone, Copy, PartialEq)]
pub enum Nesting {
    Nested,
    /// The first `*)` ends a comment, as in edition 2.
    Flat,
}

pub fn read_flat(opening: Span) -> Diagnostic {
    let message =
        "this comment is closed only if comments do not nest, so the file is read that way";
    Diagnostic::new(Code::FlatComments, opening, message)
        .help("remove the `(*` inside the comment, or close it too")
}

/// The length of the text up to and including the `close` that matches an `open` before it.
pub fn length_to_close(text: &str, open: &str, close: &str, nesting: Nesting) -> Option<usize> {
    let (bytes, mut index, mut depth) = (text.as_bytes(), 0, 1);
    while depth > 0 {
        let rest = bytes.get(index..).filter(|rest| !rest.is_empty())?;
        if rest.starts_with(close.as_bytes()) {
            (index, depth) = (index + close.len(), depth - 1);
        } else if nesting == Nesting::Nested && rest.starts_with(open.as_bytes()) {
            (index, depth) = (index + open.len(), depth + 1);
        } else {
            index += 1;
        }
    }
    Some(index)
}

impl Lexer<'_> {
    pub(super) fn comment(&mut self) {
        let (opening, open) = (self.span(), self.raw.slice());
        if !self.skip_to(if open == "(*" { "*)" } else { "*/" }, "comment", self.nesting) {
            self.out.unclosed_comment = Some(opening);
        }
    }

    /// Extends the current token to its closing sign. If there is none, reports that, skips the
    /// rest of the file and returns false.
    pub(super) fn skip_to(&mut self, close: &str, what: &str, nesting: Nesting) -> bool {
        let (opening, rest) = (self.span(), self.raw.remainder());
        let length = length_to_close(rest, self.raw.slice(), close, nesting);
        self.raw.bump(length.unwrap_or(rest.len()));
        self.starts_line |= self.raw.slice().contains('\n');
        if length.is_none() {
            let message = format!("this {what} has no closing `{close}`");
            self.error(Diagnostic::new(Code::Unclosed, opening, message));
        }
        length.is_some()
    }
}

/// The length of the comment, or the `{allow ...}` pragma, that the text starts with.
pub fn comment_length(text: &str) -> Option<usize> {
    let (open, close) = match text.get(..2)? {
        "//" => return Some(text.find('\n').unwrap_or(text.len())),
        "(*" => ("(*", "*)"),
        "/*" => ("/*", "*/"),
        _ => return allow_length(text),
    };
    let length = |nesting: Nesting| length_to_close(&text[2..], open, close, nesting);
    Some(2 + length(Nesting::Nested).or_else(|| length(Nesting::Flat))?)
}
