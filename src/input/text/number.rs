//! The spelling of one number.

use std::ops::Range;

use super::digits;
use crate::input::words::{Fault, Number, TWO_TO_32};

/// So many digits always fit in a `u64`.
const MAX_DIGITS: usize = 19;

/// 2^32 / 10^k, for every k whose 10^k is an exact double.
const WORDS_PER_UNIT: [f64; 23] = {
    let mut table = [0.0; 23];
    let mut power = 1.0;
    let mut k = 0;
    while k < table.len() {
        table[k] = TWO_TO_32 / power;
        power *= 10.0;
        k += 1;
    }
    table
};

/// The parts of a decimal such as `-12.5e3`, as places in its text.
pub(super) struct Decimal {
    negative: bool,
    whole: Range<usize>,
    fraction: Range<usize>,
    /// All the digits as one integer, wrapped past 2^64.
    digits: u64,
    /// The value is the digits over 10^`decimals`.
    pub(super) decimals: i64,
    /// Where the text of the number ends.
    pub(super) end: usize,
}

/// The floor of `scaled`, unless an error of 1e-5 could change it.
#[inline(always)]
pub(super) fn clear_floor(scaled: f64) -> Option<u32> {
    let floor = scaled as u32;
    let excess = scaled - f64::from(floor);
    (1e-5..1.0 - 1e-5).contains(&excess).then_some(floor)
}

/// Whether there is a minus at `at`, and where any sign ends.
#[inline(always)]
fn scan_sign(text: &[u8], at: usize) -> (bool, usize) {
    let sign = text.get(at);
    let negative = sign == Some(&b'-');
    let signed = matches!(sign, Some(b'-' | b'+'));
    (negative, at + usize::from(signed))
}

impl Decimal {
    /// The decimal at the front of `text`, if there is one. `mark` is the decimal mark.
    #[inline(always)]
    pub(super) fn scan(text: &[u8], mark: u8) -> Option<Self> {
        let (negative, start) = scan_sign(text, 0);
        let mut digits = 0;
        let whole = start..digits::scan(text, start, &mut digits);
        let fraction = if text.get(whole.end) == Some(&mark) {
            whole.end + 1..digits::scan(text, whole.end + 1, &mut digits)
        } else {
            whole.end..whole.end
        };
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let mut decimals = fraction.len() as i64;
        let mut end = fraction.end;
        // Fortran writes the exponent of a double with a D, always signed.
        if let [b'e' | b'E', ..] | [b'd' | b'D', b'+' | b'-', ..] = text[end..] {
            let (downwards, start) = scan_sign(text, end + 1);
            let mut exponent = 0;
            end = digits::scan(text, start, &mut exponent);
            if !(1..=4).contains(&(end - start)) {
                return None;
            }
            decimals += if downwards { exponent as i64 } else { -(exponent as i64) };
        }
        Some(Self { negative, whole, fraction, digits, decimals, end })
    }

    /// A whole number is exact. A fraction stands for the double nearest to it, as it did in the
    /// program that printed it.
    #[inline(always)]
    pub(super) fn value(&self, text: &[u8]) -> Result<Number, Fault> {
        let leading_zero = usize::from(text[self.whole.start] == b'0');
        if self.whole.len() + self.fraction.len() - leading_zero <= MAX_DIGITS {
            if self.decimals == 0 {
                return Ok(self.signed(self.digits));
            }
            // Four roundings move the product by under 2e-6.
            if !self.negative
                && let Some(uniform) = WORDS_PER_UNIT.get(self.decimals as usize)
                && let Some(word) = clear_floor(self.digits as f64 * uniform)
            {
                return Ok(Number::Fraction(word));
            }
        }
        self.exact_value(text)
    }

    #[inline(always)]
    fn signed(&self, magnitude: u64) -> Number {
        Number::Whole(if self.negative { -i128::from(magnitude) } else { magnitude.into() })
    }

    /// The plain twin of [`Self::value`], and its way out in every doubtful case.
    pub(super) fn exact_value(&self, text: &[u8]) -> Result<Number, Fault> {
        let Some(leading_zeros) = self.all_digits(text).position(|digit| digit != b'0') else {
            return Ok(Number::Whole(0));
        };
        let trailing_zeros = self.all_digits(text).rev().take_while(|&digit| digit == b'0').count();
        // The digits before the mark, once the exponent has moved it.
        let whole_len = (self.whole.len() + self.fraction.len()) as i64 - self.decimals;
        let is_whole = trailing_zeros as i64 >= self.decimals;
        if is_whole {
            let magnitude = self.leading_value(text, whole_len as usize).ok_or(Fault::Huge)?;
            return Ok(self.signed(magnitude));
        }
        if self.negative || whole_len > leading_zeros as i64 {
            return Err(Fault::NeitherKind);
        }
        let fraction = self.nearest_double(text).ok_or(Fault::NotANumber)?;
        // The cast saturates, which keeps 0.99999999999999999999 below 1.
        Ok(Number::Fraction((fraction * TWO_TO_32) as u32))
    }

    /// The digits on both sides of the mark, in ASCII.
    fn all_digits(&self, text: &[u8]) -> impl DoubleEndedIterator<Item = u8> {
        text[self.whole.clone()].iter().chain(&text[self.fraction.clone()]).copied()
    }

    /// The first `len` digits as an integer, with zeros after the last. `None` if it reaches 2^64.
    fn leading_value(&self, text: &[u8], len: usize) -> Option<u64> {
        let mut value: u64 = 0;
        for digit in self.all_digits(text).chain(std::iter::repeat(b'0')).take(len) {
            value = value.checked_mul(10)?.checked_add((digit - b'0').into())?;
        }
        Some(value)
    }

    /// For a positive number.
    fn nearest_double(&self, text: &[u8]) -> Option<f64> {
        if let Ok(as_written) = str::from_utf8(&text[..self.end])
            && let Ok(double) = as_written.parse()
        {
            return Some(double);
        }
        // The standard library takes neither a decimal comma nor Fortran's D.
        let digits: String = self.all_digits(text).map(char::from).collect();
        format!("{digits}e-{}", self.decimals).parse().ok()
    }
}

/// A whole field in decimal, in hex after `0x`, or in base 2 after `0b`, with its number of decimals.
pub(super) fn parse(field: &[u8], mark: u8) -> Result<(Number, i64), Fault> {
    if strip_hex_prefix(field).is_some() {
        return Ok((parse_hex(field)?, 0));
    }
    if let Some(decimal) = scan_all(field, mark) {
        return Ok((decimal.value(field)?, decimal.decimals));
    }
    if let Some(digits) = field.strip_prefix(b"0b") {
        return Ok((parse_base_two(digits)?, 0));
    }
    let other_mark = if mark == b',' { b'.' } else { b',' };
    let group_marks = [other_mark, b'_', b'\'', b' '];
    let ungrouped = group_marks.iter().find_map(|&group_mark| ungroup(field, group_mark));
    let ungrouped = ungrouped.ok_or(Fault::NotANumber)?;
    let decimal = scan_all(&ungrouped, mark).ok_or(Fault::NotANumber)?;
    Ok((decimal.value(&ungrouped)?, decimal.decimals))
}

/// The decimal that is all of `text`.
#[inline]
fn scan_all(text: &[u8], mark: u8) -> Option<Decimal> {
    Decimal::scan(text, mark).filter(|decimal| decimal.end == text.len())
}

fn strip_hex_prefix(field: &[u8]) -> Option<&[u8]> {
    field.strip_prefix(b"0x").or_else(|| field.strip_prefix(b"0X"))
}

pub(super) fn parse_hex(field: &[u8]) -> Result<Number, Fault> {
    let digits = strip_hex_prefix(field).unwrap_or(field);
    if !is_hex(digits) {
        return Err(Fault::NotANumber);
    }
    let mut value: u64 = 0;
    for digit in digits {
        // In ASCII, the low four bits of a to f and A to F count from 1.
        let nibble = (digit & 15) + 9 * (digit >> 6);
        value = value.checked_mul(16).ok_or(Fault::Huge)? | u64::from(nibble);
    }
    Ok(Number::Whole(value.into()))
}

pub(super) fn parse_base_two(digits: &[u8]) -> Result<Number, Fault> {
    if digits.is_empty() || digits.iter().fold(0, |others, digit| others | (digit ^ b'0')) > 1 {
        return Err(Fault::NotANumber);
    }
    if digits.len() > 64 {
        return Err(Fault::Huge);
    }
    Ok(Number::Whole(digits.iter().fold(0, |value: u64, digit| value << 1 | u64::from(digit & 1)).into()))
}

pub(in crate::input) fn is_hex(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_hexdigit)
}

/// `field` without its group marks, if they stand where thousands or Indian lakhs put them.
pub(super) fn ungroup(field: &[u8], group_mark: u8) -> Option<Vec<u8>> {
    let (_, start) = scan_sign(field, 0);
    let len = field[start..].iter().take_while(|&&byte| byte.is_ascii_digit() || byte == group_mark).count();
    let (whole, rest) = field[start..].split_at(len);
    let group_lens: Vec<usize> = whole.split(|&byte| byte == group_mark).map(<[u8]>::len).collect();
    let [first, middle @ .., 3] = &group_lens[..] else { return None };
    let grouped_by = |size: usize| (1..=size).contains(first) && middle.iter().all(|&len| len == size);
    let well_placed = grouped_by(3) || grouped_by(2);
    if !well_placed || whole[0] == b'0' || rest.contains(&group_mark) {
        return None;
    }
    Some(field.iter().copied().filter(|&byte| byte != group_mark).collect())
}
