//! Respells durations and dates as IEC literals.

use super::numeral::{DecimalMarks, Numeral};

/// A point in a literal with its `T#` is a decimal point, whatever the rest of the table has.
fn is_literal(text: &str) -> bool {
    text.contains('#') && !text.contains(',')
}

/// Splits `1m30,5s` into each number and the letter after it.
fn parts(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let ends_number = |letter: char| letter.is_alphabetic() || letter == '#';
    text.split_inclusive(ends_number).map(move |part| {
        let (number, letter) = part.split_at(part.trim_end_matches(ends_number).len());
        (number.trim(), letter)
    })
}

pub fn observe_duration(text: &str, marks: &mut DecimalMarks) {
    if !is_literal(text) {
        parts(text).for_each(|(number, _)| marks.observe_duration_part(number));
    }
}

pub fn duration(text: &str, marks: DecimalMarks) -> Result<String, String> {
    let text = text.replace(['\u{B5}', '\u{3BC}'], "u");
    if is_literal(&text) {
        return Ok(text);
    }
    match Numeral::read(&text, marks) {
        Ok(None) => {}
        Ok(Some(number)) if number.is_zero() => return Ok("0s".to_owned()),
        _ => return Err(format!("it has no unit; write one, as in {text}ms or {text}s")),
    }
    let mut literal = String::new();
    for (number, letter) in parts(&text) {
        match Numeral::read_duration_part(number, marks)? {
            Some(numeral) => literal.push_str(&numeral.real_literal()),
            None => literal.push_str(number),
        }
        literal.push_str(letter);
    }
    Ok(literal)
}

/// Puts a date, which a time may follow, in the order year-month-day.
pub fn date(text: &str) -> Result<String, String> {
    let (date, time) = text.split_at(text.find([' ', 'T']).unwrap_or(text.len()));
    let Some(date) = year_first(date).transpose()? else { return Ok(text.replace(',', ".")) };
    Ok(date + &time.replace(',', "."))
}

/// `None` if the text is not three numbers with a full year at one end.
fn year_first(date: &str) -> Option<Result<String, String>> {
    let gap = date.chars().find(|letter| matches!(letter, '/' | '.' | '-'))?;
    let fields: Vec<u32> =
        date.split(gap).map(|field| field.parse().ok()).collect::<Option<_>>()?;
    let iso = |year: u32, month: u32, day: u32| format!("{year}-{month:02}-{day:02}");
    Some(match *fields {
        [year @ 1000..=9999, month, day] => Ok(iso(year, month, day)),
        // Where dates have dots, the day comes first.
        [day, month, year @ 1000..=9999] if gap == '.' || day > 12 || day == month => {
            Ok(iso(year, month, day))
        }
        [month, day @ 13..=31, year @ 1000..=9999] => Ok(iso(year, month, day)),
        [first, second, year @ 1000..=9999] => Err(format!(
            "the day or the month could come first; write {} or {}",
            iso(year, second, first),
            iso(year, first, second)
        )),
        _ => return None,
    })
}
