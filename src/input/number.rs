//! The spelling of one number.

use super::options::Comma;
use super::words::{Fault, Number};

/// What the marks within a decimal number mean.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    /// `None` if a number may not have one.
    pub comma: Option<Comma>,
    pub spaces_group: bool,
}

/// A number in decimal, in hex after `0x`, or in base 2 after `0b`. A fraction stands for the double nearest to
/// it, as it did in the program that printed it.
#[inline]
pub(super) fn parse(cell: &[u8], marks: Marks) -> Result<Number, Fault> {
    if marks.comma != Some(Comma::Decimal) || !cell.contains(&b'.') {
        match parse_plain(cell) {
            Err(Fault::NotANumber) => {}
            number => return number,
        }
    }
    match cell {
        [b'0', b'x' | b'X', ..] => parse_hex(cell),
        [b'0', b'b', digits @ ..] => parse_digits(digits, 2),
        _ => parse_plain(&plain_spelling(cell, marks).ok_or(Fault::NotANumber)?),
    }
}

#[inline]
fn parse_plain(cell: &[u8]) -> Result<Number, Fault> {
    let digits = cell.strip_prefix(b"-").or(cell.strip_prefix(b"+")).unwrap_or(cell);
    match parse_digits(digits, 10) {
        Ok(Number::Whole(size)) if cell[0] == b'-' => Ok(Number::Whole(-size)),
        Err(Fault::NotANumber) => {
            let float: f64 =
                str::from_utf8(cell).ok().and_then(|text| text.parse().ok()).ok_or(Fault::NotANumber)?;
            // Past 2^53 the double need not be the number that was written.
            if float.abs() > 2f64.powi(53) && float.is_finite() {
                Err(Fault::Huge)
            } else {
                Number::from_float(float)
            }
        }
        number => number,
    }
}

pub(super) fn parse_hex(cell: &[u8]) -> Result<Number, Fault> {
    parse_digits(cell.strip_prefix(b"0x").or(cell.strip_prefix(b"0X")).unwrap_or(cell), 16)
}

#[inline(always)]
pub(super) fn parse_digits(digits: &[u8], radix: u32) -> Result<Number, Fault> {
    match value_in(radix, digits) {
        Some(value) => Ok(Number::Whole(value.into())),
        None if !digits.is_empty() && digits.iter().all(|&letter| char::from(letter).is_digit(radix)) => {
            Err(Fault::Huge)
        }
        None => Err(Fault::NotANumber),
    }
}

/// The value of `digits` in a radix of up to 16, if it is below 2^64.
#[inline(always)]
pub(super) fn value_in(radix: u32, digits: &[u8]) -> Option<u64> {
    let mut value = 0u64;
    for &letter in digits {
        let digit = char::from(letter).to_digit(radix)?;
        value = value.checked_mul(radix.into())?.checked_add(digit.into())?;
    }
    (!digits.is_empty()).then_some(value)
}

pub(super) fn is_hex(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_hexdigit)
}

/// `cell` with a decimal point, and with no marks between its thousands.
fn plain_spelling(cell: &[u8], marks: Marks) -> Option<Vec<u8>> {
    let text = str::from_utf8(cell).ok()?.trim_matches(['\u{a0}', '\u{feff}', '\'', '\u{201c}', '\u{201d}']);
    let mut plain = Vec::with_capacity(text.len());
    for letter in text.chars() {
        plain.push(match (letter, marks.comma) {
            (',', Some(Comma::Decimal)) => b'.',
            (',', Some(Comma::Thousands)) | ('.', Some(Comma::Decimal)) => b'_',
            (' ', _) if marks.spaces_group => b'_',
            ('\'' | '\u{2019}' | '\u{a0}' | '\u{2009}' | '\u{202f}', _) => b'_',
            ('\u{2212}', _) => b'-',
            ('\u{ff01}'..='\u{ff5e}', _) => (u32::from(letter) - 0xfee0) as u8,
            // Fortran writes the exponent of a double with a D, always signed.
            ('D' | 'd', _) if text.contains(['.', ',']) => b'e',
            _ => u8::try_from(letter).ok()?,
        });
    }
    if plain.contains(&b'_') {
        is_grouped(&plain, b'_').then_some(())?;
        plain.retain(|&byte| byte != b'_');
    }
    Some(plain)
}

/// Whether `cell` has `mark` just where thousands, or Indian lakhs, put it.
pub(super) fn is_grouped(cell: &[u8], mark: u8) -> bool {
    let unsigned = cell.strip_prefix(b"-").or(cell.strip_prefix(b"+")).unwrap_or(cell);
    let len = unsigned.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == mark).count();
    let (whole, rest) = unsigned.split_at(len);
    let group_lens: Vec<usize> = whole.split(|&byte| byte == mark).map(<[u8]>::len).collect();
    let [first, middle @ .., 3] = &group_lens[..] else { return false };
    let is_grouped_by = |size: usize| (1..=size).contains(first) && middle.iter().all(|&len| len == size);
    let has_only_decimals_after = matches!(rest, [] | [b'.' | b',', ..]) && !rest.contains(&mark);
    (is_grouped_by(3) || is_grouped_by(2)) && whole[0] != b'0' && has_only_decimals_after
}
