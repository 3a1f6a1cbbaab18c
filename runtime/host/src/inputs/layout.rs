//! Finds where a table starts in its file, and what separates its cells.

use plcc_runtime::literal::Temporal;

use super::error::{TableError, quote};
use super::header::Key;
use super::records::is_blank;

const USUAL_SEPARATORS: [char; 3] = [',', ';', '\t'];

pub struct Layout<'a> {
    /// From the header to the end of the file.
    pub text: &'a str,
    pub header_line: usize,
    pub separator: u8,
}

impl<'a> Layout<'a> {
    /// The header is the last line to start with `cycle` or `time` before the rows begin, since
    /// a title may start with one of those words too.
    pub fn find(text: &'a str) -> Result<Self, TableError> {
        let mut declared = None;
        let mut found = None;
        let mut rest = text;
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            let from_here = rest.trim_start_matches('\u{FEFF}');
            rest = &rest[line.len()..];
            if let Some(separator) = declared_separator(line) {
                declared = Some(separator);
                continue;
            }
            let mut cells = rough_cells(line, declared);
            let Some(first) = cells.next() else { continue };
            if Key::named(first).is_some() {
                let separator = separator_of(line, declared) as u8;
                found = Some(Self { text: from_here, header_line: number, separator });
            } else if starts_a_row(first) && (found.is_some() || cells.next().is_some()) {
                // A row above the header is never passed over as a title.
                break;
            }
        }
        found.ok_or_else(|| no_header(text, declared))
    }
}

/// The separator that a line such as `sep=;` names.
fn declared_separator(line: &str) -> Option<char> {
    let (word, rest) = line.split_once('=')?;
    let is_sep = word.trim_matches(|c| is_blank(c) || c == '"').eq_ignore_ascii_case("sep");
    rest.chars().next().filter(|c| is_sep && (c.is_ascii_punctuation() || *c == '\t') && *c != '"')
}

/// The cells that are not empty, split well enough to tell what kind of line this is.
fn rough_cells(line: &str, declared: Option<char>) -> impl Iterator<Item = &str> {
    line.split(move |letter| USUAL_SEPARATORS.contains(&letter) || Some(letter) == declared)
        .map(|cell| cell.trim_matches(|letter| is_blank(letter) || letter == '"'))
        .filter(|cell| !cell.is_empty())
}

fn starts_a_row(cell: &str) -> bool {
    cell.parse::<f64>().is_ok_and(f64::is_finite) || Temporal::Duration.parse(cell).is_ok()
}

/// The separator between the first two headings. A tab beside another separator only lines the
/// columns up.
fn separator_of(header: &str, declared: Option<char>) -> char {
    let from_key = header.trim_start_matches(|letter: char| !letter.is_alphabetic());
    let after_key = from_key.trim_start_matches(char::is_alphabetic);
    let gap = after_key.split(char::is_alphanumeric).next().unwrap_or_default();
    let mut candidates = declared.into_iter().chain(USUAL_SEPARATORS);
    let between = candidates.clone().find(|separator| gap.contains(*separator));
    between.or_else(|| candidates.find(|separator| header.contains(*separator))).unwrap_or(',')
}

fn no_header(text: &str, declared: Option<char>) -> TableError {
    const FORM: &str = "a table starts with a header such as `cycle,start,level`";
    let mut closest = None;
    for (line, number) in text.lines().zip(1..) {
        let Some(first) = rough_cells(line, declared).next() else { continue };
        if starts_a_row(first) {
            closest.get_or_insert((number, first));
            break;
        }
        closest = Some((number, first));
        if let Some(key) = rough_cells(line, declared).find(|cell| Key::named(cell).is_some()) {
            let message = format!("{} must be the first column; move it there", quote(key));
            return TableError::new(number, 0, message);
        }
    }
    let Some((line, first)) = closest else {
        return TableError::new(1, 0, format!("the file is empty; {FORM}"));
    };
    let message = format!(
        "there is no header: this line starts with {}, not `cycle` or `time`; {FORM}",
        quote(first)
    );
    TableError::new(line, 1, message)
}
