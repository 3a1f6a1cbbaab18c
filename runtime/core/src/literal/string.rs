//! `STRING` and `WSTRING` literals.
//!
//! A `STRING` has one byte for each character, as in the standard, and the code page is
//! Windows-1252, as in the vendors' tools. Text with other letters is stored as UTF-8.

use std::fmt::Write;

/// Windows-1252 from 16#80 to 16#9F. The rest of it agrees with Unicode.
const HIGH: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

const ESCAPES: [(char, u8); 5] = [('L', 10), ('N', 10), ('P', 12), ('R', 13), ('T', 9)];

fn byte_of(letter: char) -> Option<u8> {
    let high = HIGH.iter().position(|known| *known == letter).map(|index| 0x80 + index as u8);
    high.or(u8::try_from(letter).ok())
}

/// The character that a byte of a `STRING` stands for.
pub fn letter_of(byte: u8) -> char {
    *HIGH.get(usize::from(byte).wrapping_sub(0x80)).unwrap_or(&char::from(byte))
}

/// Whether each character of the text takes one byte in a `STRING`.
pub fn is_single_byte(text: &str) -> bool {
    text.chars().all(|letter| byte_of(letter).is_some())
}

/// The bytes of a `STRING`, or the code units of a `WSTRING`, for text that has no escapes.
pub fn encode(text: &str, wide: bool) -> Vec<u16> {
    let mut units = Vec::new();
    push_text(text, wide, is_single_byte(text), &mut units);
    units
}

fn push_text(text: &str, wide: bool, single_byte: bool, units: &mut Vec<u16>) {
    if wide {
        units.extend(text.encode_utf16());
    } else if single_byte {
        units.extend(text.chars().filter_map(byte_of).map(u16::from));
    } else {
        units.extend(text.bytes().map(u16::from));
    }
}

/// Writes the standard's `$'` for each doubled quote, which is how STruC++ and Pascal escape it.
pub fn undoubled(text: &str, quote: char) -> String {
    let mut escaped = false;
    let standard = |letter: char| {
        let letter = if letter == quote && !escaped { '$' } else { letter };
        escaped = letter == '$' && !escaped;
        letter
    };
    text.chars().map(standard).collect()
}

/// Like [`encode`], for the text between a literal's quotes. A NUL ends the value.
pub fn unescape(mut text: &str, wide: bool) -> Result<Vec<u16>, String> {
    let single_byte = is_single_byte(text);
    let digits = if wide { 4 } else { 2 };
    let mut units = Vec::new();
    while let Some((plain, escape)) = text.split_once('$') {
        push_text(plain, wide, single_byte, &mut units);
        let letter = escape.chars().next().unwrap_or(' ').to_ascii_uppercase();
        let code = escape.get(..digits).filter(|code| code.bytes().all(|b| b.is_ascii_hexdigit()));
        let (unit, length) = if let Some(code) = code {
            (u16::from_str_radix(code, 16).unwrap_or_default(), digits)
        } else if matches!(letter, '$' | '\'' | '"') {
            (letter as u16, 1)
        } else if let Some((_, unit)) = ESCAPES.iter().find(|known| known.0 == letter) {
            (u16::from(*unit), 1)
        } else {
            return Err(format!(
                "`$` starts an escape: `$$`, a quote, `$L`, `$N`, `$P`, `$R`, `$T` or {digits} hex digits"
            ));
        };
        units.push(unit);
        text = &escape[length..];
    }
    push_text(text, wide, single_byte, &mut units);
    units.truncate(units.iter().position(|unit| *unit == 0).unwrap_or(units.len()));
    Ok(units)
}

fn write_letter(letter: char, quote: char, out: &mut String) {
    if letter == '$' || letter == quote {
        out.extend(['$', letter]);
    } else if let Some((name, _)) = ESCAPES.iter().find(|known| char::from(known.1) == letter) {
        out.extend(['$', *name]);
    } else if letter.is_control() {
        let _ = write!(out, "${:01$X}", u32::from(letter), if quote == '"' { 4 } else { 2 });
    } else {
        out.push(letter);
    }
}

/// Writes the literal of a `STRING`, given its bytes before the NUL.
pub fn write(bytes: &[u8], out: &mut String) {
    out.push('\'');
    match str::from_utf8(bytes) {
        Ok(text) if !is_single_byte(text) => text.chars().for_each(|c| write_letter(c, '\'', out)),
        _ => bytes.iter().for_each(|byte| write_letter(letter_of(*byte), '\'', out)),
    }
    out.push('\'');
}

/// Writes the literal of a `WSTRING`, given its code units before the NUL.
pub fn write_wide(units: impl Iterator<Item = u16>, out: &mut String) {
    out.push('"');
    for letter in char::decode_utf16(units) {
        match letter {
            Ok(letter) => write_letter(letter, '"', out),
            Err(half) => {
                let _ = write!(out, "${:04X}", half.unpaired_surrogate());
            }
        }
    }
    out.push('"');
}
