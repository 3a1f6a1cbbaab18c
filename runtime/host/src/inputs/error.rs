//! What is wrong with a table, in words that are safe to print.

/// After this many, the rest are likely to have the same causes.
pub const MOST_ERRORS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableError {
    /// The line of the file, from 1.
    pub line: usize,
    /// The column of the table, from 1, or 0 if the error concerns no one column.
    pub column: usize,
    pub message: String,
}

impl TableError {
    pub(super) fn new(line: usize, column: usize, message: impl AsRef<str>) -> Self {
        const LONGEST_MESSAGE: usize = 600;
        Self { line, column, message: printable(message.as_ref(), LONGEST_MESSAGE) }
    }
}

/// The user's text, to be named in a message.
pub fn quote(text: &str) -> String {
    const LONGEST_QUOTATION: usize = 60;
    format!("`{}`", printable(text, LONGEST_QUOTATION))
}

/// The message for a value that a column or a variable cannot take.
pub fn refusal(heading: &str, value: &str, why: &str) -> String {
    format!("{} cannot be {}: {why}", quote(heading), quote(value))
}

/// One short line, with nothing that a terminal would act on.
fn printable(text: &str, longest: usize) -> String {
    let mut line = String::new();
    let mut letters = text.chars();
    for letter in letters.by_ref().take(longest) {
        if letter.is_control() {
            line.extend(letter.escape_default());
        } else {
            line.push(letter);
        }
    }
    line.extend(letters.next().map(|_| '…'));
    line
}
