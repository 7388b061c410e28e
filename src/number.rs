//! Whole numbers as people type them, read exactly.
//!
//! A number is a sum of products of powers of literals, with a function for each of those levels.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

use crate::error::{Error, Reason, Result, refuse};

/// Room for any distance within the longest period, 2^19937 - 1, and still quick to work with.
const MAX_BITS: u64 = 32_768;

/// The letters after a number: (suffix, base, power).
type Suffixes = [(&'static str, u32, u32)];

#[rustfmt::skip]
const COUNT_SUFFIXES: &Suffixes = &[
    ("k", 1000, 1), ("m", 1000, 2), ("g", 1000, 3), ("t", 1000, 4),
    ("ki", 1024, 1), ("mi", 1024, 2), ("gi", 1024, 3), ("ti", 1024, 4),
];

#[rustfmt::skip]
const SIZE_SUFFIXES: &Suffixes = &[
    ("b", 1, 1),
    ("k", 1024, 1), ("m", 1024, 2), ("g", 1024, 3), ("t", 1024, 4), ("p", 1024, 5),
    ("ki", 1024, 1), ("mi", 1024, 2), ("gi", 1024, 3), ("ti", 1024, 4), ("pi", 1024, 5),
    ("kib", 1024, 1), ("mib", 1024, 2), ("gib", 1024, 3), ("tib", 1024, 4), ("pib", 1024, 5),
    ("kb", 1000, 1), ("mb", 1000, 2), ("gb", 1000, 3), ("tb", 1000, 4), ("pb", 1000, 5),
];

/// Reads a whole number: `1000000`, `1_000_000`, `1e6`, `0xff`, `2^31-1`, `3*2^40`, `-5`, or with
/// a unit, `1M` (10^6) and `1Mi` (2^20). The limit is 2^32768.
///
/// # Errors
/// If the text is no such number, or is past the limit.
pub fn parse_integer(text: &str) -> Result<BigInt> {
    parse(text, COUNT_SUFFIXES, "1000000, 1_000_000, 1e6, 1M, 0xff or 2^31-1")
}

/// Reads whole numbers with commas between them.
pub(crate) fn parse_integers(list: &str) -> Result<Vec<BigInt>> {
    list.split(',').map(parse_integer).collect()
}

/// Reads a number of 0 or more, written as for [`parse_integer`].
///
/// # Errors
/// As [`parse_integer`], or if it is negative.
pub fn parse_natural(text: &str) -> Result<BigUint> {
    parse_integer(text)?
        .to_biguint()
        .ok_or_else(|| Error::request("it must be 0 or more").because(Reason::Number))
}

/// Reads a count below 2^64, written as for [`parse_integer`].
///
/// # Errors
/// As [`parse_natural`], or if it is too large.
pub fn parse_count(text: &str) -> Result<u64> {
    to_u64(&parse_integer(text)?, text)
}

/// Reads a size in bytes as `dd` does: `4G` and `4GiB` are 4 * 2^30, `4GB` is 4 * 10^9.
///
/// # Errors
/// If the text is no such size, or is 2^64 or more.
pub fn parse_size(text: &str) -> Result<u64> {
    to_u64(&parse(text, SIZE_SUFFIXES, "4096, 64KiB, 4G (4 * 2^30) or 4GB (4 * 10^9)")?, text)
}

fn to_u64(number: &BigInt, text: &str) -> Result<u64> {
    match number.to_u64() {
        Some(number) => Ok(number),
        None if number.is_negative() => refuse!(Number, "'{}' is negative; it must be 0 or more", clip(text)),
        None => refuse!(Number, "'{}' is too large; the limit is 2^64-1", clip(text)),
    }
}

enum ParseError {
    Syntax,
    Fraction,
    TooLarge,
}

fn parse(text: &str, suffixes: &Suffixes, examples: &str) -> Result<BigInt> {
    sum(&text.trim().to_ascii_lowercase(), suffixes).map_err(|error| {
        let text = clip(text);
        Error::request(match error {
            ParseError::Syntax => format!("'{text}' is not a number; write it like {examples}"),
            ParseError::Fraction => format!("'{text}' is not a whole number"),
            ParseError::TooLarge => format!("'{text}' is too large; the limit is 2^{MAX_BITS}"),
        })
        .because(Reason::Number)
    })
}

fn sum(text: &str, suffixes: &Suffixes) -> Result<BigInt, ParseError> {
    if text.len() as u64 > MAX_BITS {
        return Err(ParseError::TooLarge);
    }
    let mut total = BigInt::zero();
    let mut rest = text;
    loop {
        let negative = rest.starts_with('-');
        rest = rest.strip_prefix(['+', '-']).unwrap_or(rest);
        let (term, tail) = rest.split_at(term_len(rest));
        let term = BigInt::from(product(term, suffixes)?);
        total += if negative { -term } else { term };
        if tail.is_empty() {
            return Ok(total);
        }
        rest = tail;
    }
}

/// Up to the next sign that is not an exponent's, as in `1e+6`.
fn term_len(text: &str) -> usize {
    for (at, _) in text.match_indices(['+', '-']) {
        let before = &text[..at];
        // In hex, e is a digit.
        let of_exponent = before.ends_with('e') && !before.contains('x');
        if !of_exponent {
            return at;
        }
    }
    text.len()
}

fn product(text: &str, suffixes: &Suffixes) -> Result<BigUint, ParseError> {
    let mut product = BigUint::one();
    for factor in text.split('*') {
        product = bounded(product * power(factor.trim(), suffixes)?)?;
    }
    Ok(product)
}

fn power(text: &str, suffixes: &Suffixes) -> Result<BigUint, ParseError> {
    match text.split_once('^') {
        Some((base, exponent)) => raise(literal(base, &[])?, &literal(exponent, &[])?),
        None => literal(text, suffixes),
    }
}

fn raise(base: BigUint, exponent: &BigUint) -> Result<BigUint, ParseError> {
    let exponent = exponent.to_u64().ok_or(ParseError::TooLarge)?;
    // A base of 0 or 1 counts as 2, which bounds the exponent too.
    let least_bits = exponent.saturating_mul(base.bits().max(2) - 1);
    if least_bits > MAX_BITS {
        return Err(ParseError::TooLarge);
    }
    bounded(base.pow(exponent))
}

fn bounded(number: BigUint) -> Result<BigUint, ParseError> {
    if number.bits() > MAX_BITS + 1 { Err(ParseError::TooLarge) } else { Ok(number) }
}

/// Hex, or a decimal such as `1.5e3k`. That is read as a fraction, which has to come out whole.
fn literal(text: &str, suffixes: &Suffixes) -> Result<BigUint, ParseError> {
    if let Some(hex) = text.strip_prefix("0x") {
        return digits(hex, 16);
    }
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let mut numerator = suffix_value(&text[number.len()..], suffixes)?;
    let number = number.trim_end();
    let (mantissa, exponent) = number.split_once('e').unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    // Where a point marks thousands, 10.000 is not ten.
    if fraction == "000" && mantissa == text {
        return Err(ParseError::Syntax);
    }
    numerator *= digits(&format!("{whole}{fraction}"), 10)?;
    let decimals = fraction.replace('_', "").len();
    let mut denominator = BigUint::from(10u8).pow(decimals);

    let unsigned_exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let scale = raise(10u8.into(), &digits(unsigned_exponent, 10)?)?;
    if exponent.starts_with('-') {
        denominator *= scale;
    } else {
        numerator *= scale;
    }

    let (quotient, remainder) = numerator.div_rem(&denominator);
    if !remainder.is_zero() {
        return Err(ParseError::Fraction);
    }
    bounded(quotient)
}

fn suffix_value(suffix: &str, suffixes: &Suffixes) -> Result<BigUint, ParseError> {
    if suffix.is_empty() {
        return Ok(BigUint::one());
    }
    let &(_, base, power) = suffixes.iter().find(|(name, ..)| *name == suffix).ok_or(ParseError::Syntax)?;
    Ok(BigUint::from(base).pow(power))
}

fn digits(text: &str, radix: u32) -> Result<BigUint, ParseError> {
    if !text.chars().all(|c| c == '_' || c.is_digit(radix)) {
        return Err(ParseError::Syntax);
    }
    BigUint::parse_bytes(text.as_bytes(), radix).ok_or(ParseError::Syntax)
}

/// The start of a user's text, short enough to quote and with no control characters.
pub(crate) fn clip(text: &str) -> String {
    const SHOWN: usize = 60;
    let mut shown: String = text.chars().take(SHOWN).map(|c| if c.is_control() { '?' } else { c }).collect();
    if text.chars().nth(SHOWN).is_some() {
        shown.push_str("...");
    }
    shown
}

/// A number for a message: in full up to 20 digits, else by its size, as `about 2^191.0`.
pub(crate) fn brief(number: &BigUint) -> String {
    let bits = number.bits();
    if bits <= 64 {
        number.to_string()
    } else if number.count_ones() == 1 {
        format!("2^{}", bits - 1)
    } else if number.count_ones() == bits {
        format!("2^{bits}-1")
    } else {
        let top = (number >> (bits - 53)).to_f64().unwrap_or(1.0);
        format!("about 2^{:.1}", top.log2() + (bits - 53) as f64)
    }
}

/// An integer of any type, unless it is negative.
pub(crate) fn natural(what: &str, number: impl TryInto<BigUint>) -> Result<BigUint> {
    match number.try_into() {
        Ok(number) => Ok(number),
        Err(_) => refuse!(Number, "{what} cannot be negative"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_read_exactly() {
        for (text, expected) in [
            ("1_000_000", 1_000_000_i128),
            ("1e6", 1_000_000),
            ("1.5E+3", 1500),
            ("1500e-2", 15),
            ("0xFe-1", 253),
            ("2^31-1", 2_147_483_647),
            ("2^63+3", 9_223_372_036_854_775_811),
            ("3*2^40", 3_298_534_883_328),
            ("-2^4+1", -15),
            ("1e30", 10_i128.pow(30)),
            ("1.5k", 1500),
            ("2MI", 2_097_152),
        ] {
            assert_eq!(parse_integer(text).unwrap(), expected.into(), "{text}");
        }
    }

    #[test]
    fn sizes_follow_dd() {
        for (text, expected) in
            [("4G", 4 << 30), ("4gib", 4 << 30), ("4 GB", 4_000_000_000), ("0x1b", 27), ("0.5K", 512)]
        {
            assert_eq!(parse_size(text).unwrap(), expected, "{text}");
        }
    }

    #[test]
    fn a_refusal_names_its_cause() {
        for (text, cause) in [
            ("", "not a number"),
            ("1,000", "not a number"),
            ("2^2^99", "not a number"),
            ("--1", "not a number"),
            ("1+", "not a number"),
            ("4GB", "not a number"),
            ("٣", "not a number"),
            ("1.5", "not a whole number"),
            ("2^99999999999", "too large"),
            ("1e99999999999999999999999", "too large"),
            ("2^32000*2^32000", "too large"),
            ("2^64", "limit is 2^64-1"),
            ("-1", "negative"),
        ] {
            let message = parse_count(text).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
