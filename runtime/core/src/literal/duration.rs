//! Durations, such as `T#1m30s`.

use super::{DAY, HOUR, MILLISECOND, MINUTE, SECOND, number, scaled, split_sign};

const UNITS: [(&str, i64); 7] = [
    ("d", DAY),
    ("h", HOUR),
    ("m", MINUTE),
    ("s", SECOND),
    ("ms", MILLISECOND),
    ("us", 1000),
    ("ns", 1),
];

/// Reads what follows the `T#`.
pub fn parse(text: &str) -> Result<i64, String> {
    const FORM: &str =
        "a duration is numbers with the units d, h, m, s, ms, us or ns, as in T#1m30s";
    let text = text.replace('_', "").to_ascii_lowercase();
    let (negative, mut rest) = split_sign(&text);
    let mut total: i128 = 0;
    let mut larger = i64::MAX;
    loop {
        let (number, after) = rest.split_at(rest.find(char::is_alphabetic).ok_or(FORM)?);
        let (name, after) =
            after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let (_, unit) = UNITS.into_iter().find(|unit| unit.0 == name).ok_or(FORM)?;
        if unit >= larger {
            return Err("the units of a duration go from the largest to the smallest".to_owned());
        }
        total += scaled(number.trim(), unit).ok_or(FORM)?;
        (larger, rest) = (unit, after);
        if rest.is_empty() {
            let total = if negative { -total } else { total };
            return total.try_into().map_err(|_| "a duration is at most 106751 days".to_owned());
        }
    }
}

pub fn write(nanoseconds: i64, out: &mut String) {
    out.push_str(match nanoseconds {
        0 => "T#0s",
        ..0 => "T#-",
        _ => "T#",
    });
    let mut rest = nanoseconds.unsigned_abs();
    for (name, unit) in UNITS {
        let unit = unit.unsigned_abs();
        if rest >= unit {
            number::write_unsigned(rest / unit, out);
            out.push_str(name);
            rest %= unit;
        }
    }
}
