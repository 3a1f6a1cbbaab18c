//! Collects messages, and drops those that only follow from a syntax error.

use plcc_runtime::literal::string;
use plcc_runtime::spelling::nearest;
use plcc_source::{Code, Diagnostic, Ident, Name, SourceMap, Span};
use plcc_syntax::ast;
use rustc_hash::FxHashSet;

/// Looking for the nearest spelling reads every name, so it is done only so often.
const MOST_SUGGESTIONS: usize = 200;

pub struct Reporter<'a> {
    sources: &'a SourceMap,
    diagnostics: Vec<Diagnostic>,
    /// Sorted, and not overlapping.
    damaged: Vec<Span>,
    doubtful: FxHashSet<Name>,
}

impl<'a> Reporter<'a> {
    pub fn new(files: &[ast::File], sources: &'a SourceMap) -> Self {
        let mut damaged: Vec<Span> = files.iter().flat_map(|file| &file.damaged).copied().collect();
        damaged.sort();
        damaged.dedup_by(|next, kept| {
            let overlaps = next.start <= kept.end;
            if overlaps {
                *kept = kept.to(*next);
            }
            overlaps
        });
        let doubtful = files.iter().flat_map(|file| &file.doubtful).copied().collect();
        Self { sources, diagnostics: Vec::new(), damaged, doubtful }
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        let span = diagnostic.span;
        let next = self.damaged.partition_point(|damage| damage.end < span.start);
        if self
            .damaged
            .get(next)
            .is_none_or(|damage| damage.start >= span.end && !damage.contains(span))
        {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.add(Diagnostic::new(code, span, message));
    }

    /// Reports a name that is not declared, unless unreadable text may have declared it.
    pub fn unknown<T: AsRef<str>>(
        &mut self,
        name: Name,
        diagnostic: Diagnostic,
        candidates: impl IntoIterator<Item = T>,
    ) {
        if self.doubtful.contains(&name) {
            return;
        }
        let close =
            (self.diagnostics.len() < MOST_SUGGESTIONS).then(|| nearest(name.as_str(), candidates));
        self.add(diagnostic.suggest(close.flatten().as_ref().map(T::as_ref)));
    }

    /// Whether a syntax error may have hidden the declaration of this name.
    pub fn is_doubtful(&self, name: Name) -> bool {
        self.doubtful.contains(&name)
    }

    pub fn duplicate(&mut self, second: Ident, first: Ident) {
        let mut error =
            Diagnostic::new(Code::Duplicate, second.span, format!("`{second}` is declared twice"));
        if first.name.as_str() != second.name.as_str() {
            error = error.help("names are the same in any letter case");
        }
        self.add(error.label(first.span, "first declared here"));
    }

    /// The user's own text, to quote.
    pub fn text(&self, span: Span) -> String {
        self.sources.excerpt(span)
    }

    pub fn whole_text(&self, span: Span) -> &str {
        self.sources.text_at(span)
    }

    /// What a string literal says, for a person to read. It need not fit a `STRING`'s code page.
    pub fn quoted_words(&self, literal: Span) -> String {
        let mut inside = self.whole_text(literal).chars();
        let (opening, _) = (inside.next(), inside.next_back());
        let text = string::undoubled(inside.as_str(), opening.unwrap_or_default());
        let wide = opening == Some('"') || !string::is_single_byte(&text);
        match string::unescape(&text, wide) {
            Ok(units) if wide => String::from_utf16_lossy(&units),
            Ok(bytes) => bytes.into_iter().map(|byte| string::letter_of(byte as u8)).collect(),
            Err(_) => text,
        }
    }

    pub fn count(&self) -> usize {
        self.diagnostics.len()
    }

    /// Removes all but the first `count` messages.
    pub fn take_back(&mut self, count: usize) -> impl Iterator<Item = Diagnostic> {
        self.diagnostics.drain(count..)
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        self.diagnostics
    }
}
