//! Splits a table into rows of cells.
//!
//! The `csv` crate finds the fields. It forgives a quote that is never closed, and knows nothing
//! of `'a,b'` or `grid[1,2]`, so each field is then held against the text that it came from.

use unicode_normalization::UnicodeNormalization;

use super::layout::Layout;

/// Spaces of all kinds, with those that have no width and come along with pasted text.
pub fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// The text of one cell, in composed Unicode.
pub struct Cell {
    content: String,
    /// Whether it stood in double quotes.
    quoted: bool,
}

impl Cell {
    pub fn bare(text: &str) -> Self {
        Self::new(text, false)
    }

    fn new(text: &str, quoted: bool) -> Self {
        let content = if text.is_ascii() { text.to_owned() } else { text.nfc().collect() };
        Self { content, quoted }
    }

    /// Without the spaces round it.
    pub fn text(&self) -> &str {
        self.content.trim_matches(is_blank)
    }

    /// All that stood between the double quotes, if there were any.
    pub fn quotation(&self) -> Option<&str> {
        self.quoted.then_some(&self.content)
    }

    pub fn is_empty(&self) -> bool {
        self.text().is_empty()
    }
}

pub struct Record {
    pub line: usize,
    pub cells: Vec<Cell>,
    /// The text of a further cell, at which the row stopped making sense, and why.
    pub broken: Option<(String, &'static str)>,
}

const UNCLOSED: &str = "the `\"` that opens it is not closed at its end; \
                        close it, and write `\"\"` for a quote inside";
const UNCLOSED_LITERAL: &str = "the `'` that opens it is not closed at its end; \
                                close it, and write `$'` for a quote inside";

/// The header, and then each row.
pub struct Records<'a> {
    text: &'a str,
    separator: char,
    reader: csv::Reader<&'a [u8]>,
    fields: csv::StringRecord,
    at_header: bool,
    /// The line on which the next record is looked for.
    line: usize,
}

impl<'a> Records<'a> {
    pub fn new(layout: &Layout<'a>) -> Self {
        let reader = csv::ReaderBuilder::new()
            .delimiter(layout.separator)
            .terminator(csv::Terminator::Any(b'\n'))
            .has_headers(false)
            .flexible(true)
            .from_reader(layout.text.as_bytes());
        Self {
            text: layout.text,
            separator: layout.separator.into(),
            reader,
            fields: csv::StringRecord::new(),
            at_header: true,
            line: layout.header_line,
        }
    }

    /// The cell that `source` starts with, and the bytes that it takes there. `field` is what
    /// the CSV reader made of that place.
    fn cell(&self, source: &str, field: &str) -> Result<(Cell, usize), &'static str> {
        if source.starts_with('"') {
            let length = field.len() + field.matches('"').count() + 2;
            return Ok((unquote(source.get(..length).ok_or(UNCLOSED)?)?, length));
        }
        let opened = field.trim_start_matches(is_blank);
        let indent = field.len() - opened.len();
        let rest = source.get(indent..).unwrap_or_default();
        let protected = match opened.chars().next() {
            // After a space, the CSV reader takes a quote for a letter.
            Some('"') => quotation_length(rest).ok_or(UNCLOSED)?,
            Some('\'') => literal_length(rest).ok_or(UNCLOSED_LITERAL)?,
            _ if self.at_header => path_length(rest, self.separator),
            _ => return Ok((Cell::bare(field), field.len())),
        };
        let length = rest[protected..].find(self.separator).map_or(rest.len(), |n| protected + n);
        let text = &rest[..length];
        let cell = if opened.starts_with('"') { unquote(text)? } else { Cell::bare(text) };
        Ok((cell, indent + length))
    }

    fn split(&self, mut source: &str, line: usize) -> Record {
        let mut record = Record { line, cells: Vec::new(), broken: None };
        let mut fields = self.fields.iter();
        while let Some(field) = fields.next() {
            let (cell, length) = match self.cell(source, field) {
                Ok(found) => found,
                Err(why) => return record.broken_at(source, why),
            };
            let (written, rest) = source.split_at_checked(length).unwrap_or((source, ""));
            if !source.starts_with('"') {
                // Pass the further fields that this cell spans. One that opens with `"` has put
                // the CSV reader out of step.
                for piece in written.split(self.separator).skip(1) {
                    if fields.next() != Some(piece) {
                        const MIXED: &str = "it has a separator and then a `\"`; put it in double \
                                             quotes, with no space before them and `\"\"` inside";
                        return record.broken_at(source, MIXED);
                    }
                }
            }
            record.cells.push(cell);
            source = rest.strip_prefix(self.separator).unwrap_or(rest);
        }
        record
    }
}

impl Record {
    fn broken_at(self, source: &str, why: &'static str) -> Self {
        let text = source.lines().next().unwrap_or_default().trim_matches(is_blank);
        Self { broken: Some((text.to_owned(), why)), ..self }
    }
}

impl Iterator for Records<'_> {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        let start = self.reader.position().byte() as usize;
        // Reading cannot fail: the text is in memory, is UTF-8, and is split at ASCII.
        self.reader.read_record(&mut self.fields).ok().filter(|more| *more)?;
        let consumed = self.text.get(start..self.reader.position().byte() as usize)?;
        let source = consumed.trim_start_matches('\n');
        let line = self.line + (consumed.len() - source.len());
        self.line = line + source.matches('\n').count();
        let record = self.split(source.strip_suffix('\n').unwrap_or(source), line);
        self.at_header = false;
        Some(record)
    }
}

/// The cell that is written as `"..."`, with nothing but spaces after it.
fn unquote(written: &str) -> Result<Cell, &'static str> {
    let written = written.trim_end_matches(is_blank);
    if quotation_length(written) != Some(written.len()) {
        return Err(UNCLOSED);
    }
    Ok(Cell::new(&written[1..written.len() - 1].replace("\"\"", "\""), true))
}

/// The bytes of the `"..."` that the text starts with, in which `""` is a quote.
fn quotation_length(text: &str) -> Option<usize> {
    let mut rest = text;
    while let Some(inside) = rest.strip_prefix('"') {
        rest = inside.split_once('"')?.1;
    }
    Some(text.len() - rest.len())
}

/// The bytes of the string literal that the text starts with, in which `$` escapes a quote.
pub fn literal_length(text: &str) -> Option<usize> {
    let mut letters = text.char_indices();
    let (_, quote) = letters.next()?;
    while let Some((index, letter)) = letters.next() {
        if letter == quote {
            return Some(index + quote.len_utf8());
        } else if letter == '$' {
            letters.next();
        }
    }
    None
}

/// The bytes up to the first separator outside square brackets.
fn path_length(text: &str, separator: char) -> usize {
    let mut inside = false;
    let end = text.find(|letter| {
        inside = letter == '[' || inside && letter != ']';
        letter == separator && !inside
    });
    end.unwrap_or(text.len())
}
