//! The source files of a program. They share one range of offsets, so a span needs no file id.

use std::ops::Range;
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self::new(self.end, self.end)
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// Who wrote a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    User,
    /// One of the standard blocks that plcc carries.
    Library,
}

#[derive(Debug)]
pub struct SourceFile {
    /// The path as the user gave it.
    pub name: String,
    /// With `\n` for every kind of line ending.
    pub text: String,
    pub origin: Origin,
    /// The code page, if it had to be guessed.
    pub guessed_code_page: Option<&'static str>,
    /// The offset of the file's first byte in all spans.
    pub start: u32,
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    /// The bytes of this file's text that a span covers.
    pub fn range(&self, span: Span) -> Range<usize> {
        (span.start - self.start) as usize..(span.end - self.start) as usize
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.start + range.start as u32, self.start + range.end as u32)
    }

    pub fn text_at(&self, span: Span) -> &str {
        &self.text[self.range(span)]
    }

    /// The index in the text at which each line starts.
    pub fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(index, _)| index + 1);
            [0].into_iter().chain(breaks).collect()
        })
    }

    /// The line, from 0, of an index in the text.
    pub fn line_index(&self, index: usize) -> usize {
        self.line_starts().partition_point(|start| *start <= index) - 1
    }

    pub fn position(&self, offset: u32) -> Position {
        let index = (offset - self.start) as usize;
        let line = self.line_index(index);
        let column = self.text[self.line_starts()[line]..index].chars().count();
        Position { line: line as u32 + 1, column: column as u32 + 1 }
    }
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Debug, Default)]
pub struct SourceMap {
    files: Vec<SourceFile>,
}

impl SourceMap {
    /// The most bytes of source in one program.
    pub const MAX_SIZE: usize = 1 << 30;

    /// Returns false, and adds nothing, if the sources would pass [`Self::MAX_SIZE`].
    #[must_use]
    pub fn add(&mut self, name: String, decoded: crate::Decoded, origin: Origin) -> bool {
        // A gap of one gives the end of each file an offset of its own.
        let start = self.files.last().map_or(0, |last| last.start + last.text.len() as u32 + 1);
        let crate::Decoded { text, guessed_code_page } = decoded;
        let fits = start as usize + text.len() <= Self::MAX_SIZE;
        if fits {
            let line_starts = OnceLock::new();
            self.files.push(SourceFile {
                name,
                text,
                origin,
                guessed_code_page,
                start,
                line_starts,
            });
        }
        fits
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The index in [`Self::files`] of the file that a span is in.
    pub fn index_of(&self, span: Span) -> usize {
        self.files.partition_point(|file| file.start <= span.start) - 1
    }

    pub fn file_of(&self, span: Span) -> &SourceFile {
        &self.files[self.index_of(span)]
    }

    pub fn text_at(&self, span: Span) -> &str {
        self.file_of(span).text_at(span)
    }

    /// The text of a span on one line, cut short if it is too long to quote in a message.
    pub fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 48;
        let words = self.text_at(span).split_whitespace();
        let mut letters = words.flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
        let head: String = letters.by_ref().take(LONGEST).collect();
        if letters.next().is_some() { head + "..." } else { head }
    }
}
