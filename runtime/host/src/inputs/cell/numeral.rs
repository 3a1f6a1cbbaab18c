//! Decimal numbers as different countries write them: `1,234.5`, `1.234,5`, `1 234,5`.
//!
//! A number is tried with each decimal mark. Nearly all have one reading, or the same one twice.
//! Only the form `1,234` has two, and for that the rest of the table decides.

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Point,
    Comma,
}

impl Mark {
    fn letter(self) -> char {
        ['.', ','][self as usize]
    }

    fn other(self) -> Self {
        [Self::Comma, Self::Point][self as usize]
    }
}

/// What a table shows about its decimal mark.
#[derive(Clone, Copy)]
pub struct DecimalMarks {
    separator: u8,
    /// For each [`Mark`], whether a number can only be read with it.
    in_numbers: [bool; 2],
    /// The same for durations. A spreadsheet keeps them as typed, so they say less.
    in_durations: [bool; 2],
}

impl DecimalMarks {
    pub fn for_separator(separator: u8) -> Self {
        Self { separator, in_numbers: [false; 2], in_durations: [false; 2] }
    }

    pub(super) fn observe_number(&mut self, text: &str) {
        if let Some(mark) = only_mark(text) {
            self.in_numbers[mark as usize] = true;
        }
    }

    pub(super) fn observe_duration_part(&mut self, text: &str) {
        if let Some(mark) = only_mark(text) {
            self.in_durations[mark as usize] = true;
        }
    }

    /// Whether the table shows that `1.234`, written with this mark, is a little over 1.
    fn is_decimal(self, mark: Mark) -> bool {
        let implied = mark == Mark::Point && self.separator == b',';
        (implied || self.seen(mark)) && !self.in_numbers[mark.other() as usize]
    }

    /// Whether it shows that the same is over a thousand. The separator must not speak against it.
    fn is_grouping(self, mark: Mark) -> bool {
        let suggested = matches!((mark, self.separator), (Mark::Point, b',') | (Mark::Comma, b';'));
        self.in_numbers[mark.other() as usize] && !self.seen(mark) && !suggested
    }

    fn seen(self, mark: Mark) -> bool {
        self.in_numbers[mark as usize] || self.in_durations[mark as usize]
    }
}

/// The decimal mark, if the text is a number with just one of them.
fn only_mark(text: &str) -> Option<Mark> {
    if !text.contains(['.', ',']) {
        return None;
    }
    match (Numeral::with_mark(text, Mark::Point), Numeral::with_mark(text, Mark::Comma)) {
        (Some(_), None) => Some(Mark::Point),
        (None, Some(_)) => Some(Mark::Comma),
        _ => None,
    }
}

#[derive(PartialEq)]
pub struct Numeral<'a> {
    sign: &'static str,
    /// The digits before the mark, without their grouping.
    whole: String,
    fraction: &'a str,
    exponent: Option<i32>,
}

impl<'a> Numeral<'a> {
    /// `None` if the text is no decimal number; an error if it could be either of two.
    pub fn read(text: &'a str, marks: DecimalMarks) -> Result<Option<Self>, String> {
        let written = if text.contains(',') { Mark::Comma } else { Mark::Point };
        match (Self::with_mark(text, written), Self::with_mark(text, written.other())) {
            (Some(small), Some(large)) if small != large => {
                if marks.is_decimal(written) {
                    Ok(Some(small))
                } else if marks.is_grouping(written) {
                    Ok(Some(large))
                } else {
                    Err(format!(
                        "the `{}` could be a decimal mark or could group thousands; \
                         write {text}0 or {}",
                        written.letter(),
                        large.real_literal()
                    ))
                }
            }
            (one, other) => Ok(one.or(other)),
        }
    }

    /// The same for a number before a unit, where the thousand-fold reading is never inferred.
    pub fn read_duration_part(text: &'a str, marks: DecimalMarks) -> Result<Option<Self>, String> {
        let in_durations = [Mark::Point, Mark::Comma].map(|mark| marks.is_decimal(mark));
        Self::read(text, DecimalMarks { separator: 0, in_numbers: [false; 2], in_durations })
    }

    fn with_mark(text: &'a str, mark: Mark) -> Option<Self> {
        let (sign, text) = match text.strip_prefix('-') {
            Some(rest) => ("-", rest),
            None => ("", text.strip_prefix('+').unwrap_or(text)),
        };
        let (digits, exponent) = match text.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse().ok()?)),
            None => (text, None),
        };
        let (whole, fraction) = digits.split_once(mark.letter()).unwrap_or((digits, ""));
        if !all_digits(fraction) || whole.len() + fraction.len() == 0 {
            return None;
        }
        let whole = match whole.chars().find(|letter| !letter.is_ascii_digit()) {
            None => whole.to_owned(),
            Some(_) if exponent.is_some() => return None,
            Some(gap @ ('.' | ',' | ' ' | '\'')) => ungrouped(whole, gap)?,
            Some(_) => return None,
        };
        Some(Self { sign, whole, fraction, exponent })
    }

    pub fn is_zero(&self) -> bool {
        self.whole.bytes().chain(self.fraction.bytes()).all(|digit| digit == b'0')
    }

    pub fn real_literal(&self) -> String {
        let whole = if self.whole.is_empty() { "0" } else { &self.whole };
        let point = if self.fraction.is_empty() { "" } else { "." };
        let mut literal = [self.sign, whole, point, self.fraction].concat();
        literal.extend(self.exponent.map(|exponent| format!("E{exponent}")));
        literal
    }

    /// Works on the digits, since an `f64` cannot hold every `LINT`.
    pub fn integer_literal(&self) -> Result<String, String> {
        /// From this length, spreadsheets round a number to a form such as `1.23457E+11`.
        const ROUNDED_LENGTH: i64 = 12;
        if self.is_zero() {
            return Ok("0".to_owned());
        }
        let digits = [&self.whole, self.fraction].concat();
        let digits = digits.trim_start_matches('0');
        let shift = i64::from(self.exponent.unwrap_or(0)) - self.fraction.len() as i64;
        let length = digits.len() as i64 + shift;
        if length < digits.trim_end_matches('0').len() as i64 {
            return Err("it is not a whole number".to_owned());
        }
        if shift > 0 && length >= ROUNDED_LENGTH {
            return Err("its last digits may have been rounded off; write all of them".to_owned());
        }
        let padded = digits.chars().chain(std::iter::repeat('0')).take(length as usize);
        Ok(self.sign.chars().chain(padded).collect())
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of `12 345 678`, if they are grouped in threes.
fn ungrouped(text: &str, gap: char) -> Option<String> {
    let (first, rest) = text.split_once(gap)?;
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
    let follows = rest.split(gap).all(|group| group.len() == 3 && all_digits(group));
    (leads && follows).then(|| text.replace(gap, ""))
}
