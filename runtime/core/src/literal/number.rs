//! Integers and reals.

use std::fmt::{Display, LowerExp, Write};

use super::split_sign;

/// Reads `-12`, `1_000` or `16#FF`.
pub fn parse_integer(text: &str) -> Result<i128, String> {
    let text = text.replace('_', "");
    let (negative, text) = split_sign(&text);
    let (base, digits) = match text.split_once('#') {
        None => (10, text),
        Some(("2", digits)) => (2, digits),
        Some(("8", digits)) => (8, digits),
        Some(("10", digits)) => (10, digits),
        Some(("16", digits)) => (16, digits),
        Some(_) => return Err("the base before `#` is 2, 8 or 16".to_owned()),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(base)) {
        return Err(match base {
            10 => "it is not a whole number".to_owned(),
            _ => format!("it is not a number in base {base}"),
        });
    }
    let size = u64::from_str_radix(digits, base).map_err(|_| "it does not fit in 64 bits")?;
    Ok(if negative { -i128::from(size) } else { i128::from(size) })
}

/// A decimal number rounded once to each precision, since rounding twice can be off by a bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decimal {
    pub single: f32,
    pub double: f64,
}

impl Decimal {
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.replace('_', "");
        match (text.parse(), text.parse::<f64>()) {
            (_, Ok(double)) if double.is_infinite() && text.contains(char::is_numeric) => {
                Err("it is too large for an LREAL".to_owned())
            }
            (Ok(single), Ok(double)) => Ok(Self { single, double }),
            _ => Err("it is not a number".to_owned()),
        }
    }

    /// Whether the number is within the range of a `REAL`.
    pub fn fits_single(self) -> bool {
        self.single.is_finite() || !self.double.is_finite()
    }
}

/// Faster than `write!`, which counts in a trace of millions of rows.
pub fn write_unsigned(mut value: u64, out: &mut String) {
    let mut digits = [0_u8; 20];
    let mut first = digits.len();
    loop {
        first -= 1;
        digits[first] = b'0' + (value % 10) as u8;
        value /= 10;
        if value == 0 {
            break;
        }
    }
    out.extend(digits[first..].iter().map(|digit| char::from(*digit)));
}

/// Writes the fewest digits that read back as the same value, always as a real literal.
pub fn write_real<T: Display + LowerExp + Into<f64> + Copy>(value: T, out: &mut String) {
    let wide: f64 = value.into();
    if !wide.is_finite() {
        return out.push_str(match wide {
            f64::INFINITY => "INF",
            f64::NEG_INFINITY => "-INF",
            _ => "NaN",
        });
    }
    let scientific = format!("{value:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let plain = exponent.parse().is_ok_and(|exponent: i32| (-5..16).contains(&exponent));
    let start = out.len();
    let _ = if plain { write!(out, "{value}") } else { write!(out, "{digits}") };
    if !out[start..].contains('.') {
        out.push_str(".0");
    }
    if !plain {
        let _ = write!(out, "E{exponent}");
    }
}
