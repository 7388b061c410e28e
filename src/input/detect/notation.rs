//! Which digits a text uses, and how they make numbers.

use super::encoding::MAX_DECIMAL_LEN;
use super::{count, is_majority, is_nearly_all};
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::input::number::{self, Marks, is_hex};
use crate::input::options::Options;
use crate::input::wording::quoted;
use crate::input::words::Fault;
use crate::message::{option, setting};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum Notation {
    Decimal,
    Hex,
    /// Runs of eight-digit hex words.
    HexWords,
    /// One stream of 0s and 1s, wherever it is broken.
    Bits,
    /// A number in each cell.
    BaseTwo,
    /// Each decimal digit is a value.
    Digits,
}

impl Notation {
    /// The notation of the first `cells` of data, whose format may be known.
    pub(super) fn of(format: Option<Format>, cells: &[&[u8]], options: &Options) -> Result<Self> {
        let notation = match format {
            None | Some(Format::Text) if are_digit_runs(cells, options) => Self::Digits,
            None => guess(cells, options)?,
            Some(Format::Hex) => Self::Hex,
            Some(Format::DiehardAscii) => Self::HexWords,
            Some(Format::Bits) => Self::Bits,
            Some(_) => Self::Decimal,
        };
        if notation == Self::Bits && options.has_range_or_bits() {
            let name = option(if options.range.is_some() { "range" } else { "bits" });
            refuse!(Options, "{} applies to whole numbers, and this is read as bits", name);
        }
        let rounded: Vec<_> = cells.iter().filter(|cell| has_lost_digits(cell)).collect();
        if notation == Self::Decimal && 3 * rounded.len() > cells.len() {
            refuse!(
                "{} has an exponent in place of its last digits, as a spreadsheet leaves it; save the numbers in full",
                quoted(rounded[0])
            );
        }
        Ok(notation)
    }

    pub(super) fn format(self) -> Format {
        match self {
            Self::Decimal | Self::Digits => Format::Text,
            Self::Hex => Format::Hex,
            Self::HexWords => Format::DiehardAscii,
            Self::Bits | Self::BaseTwo => Format::Bits,
        }
    }

    /// Whether a cell may be broken anywhere.
    pub fn is_stream(self) -> bool {
        matches!(self, Self::Bits | Self::Digits)
    }
}

fn guess(cells: &[&[u8]], options: &Options) -> Result<Notation> {
    let Some(first) = cells.first() else { return Ok(Notation::Decimal) };
    let passing = |test: &dyn Fn(&[u8]) -> bool| count(cells.iter().copied(), test);
    let most_are = |test: &dyn Fn(&[u8]) -> bool| is_majority(passing(test), cells.len());
    let are_long =
        2 * passing(&|cell| cell.len() > MAX_DECIMAL_LEN && !has_binary_prefix(cell)) >= cells.len();

    if is_nearly_all(passing(&is_bits), cells.len()) || (are_long && most_are(&is_bits)) {
        return zeros_and_ones(cells, are_long, options);
    }
    if are_long && most_are(&is_hex) {
        let has_only_small_words =
            |cell: &[u8]| cell.chunks(8).all(|word| word.len() == 8 && word[0] == b'0');
        if passing(&is_decimal) == cells.len() && !most_are(&has_only_small_words) {
            refuse!(
                Input,
                "{} is too long for a number; {} reads each digit as a value, and {} reads hex words",
                quoted(first),
                setting("range", "0..9"),
                setting("from", Format::DiehardAscii)
            );
        }
        return Ok(Notation::HexWords);
    }
    // Of random hex bytes 61% have a letter, and of words 98%. A stray word such as `bad` has no digit.
    let is_only_hex =
        |cell: &[u8]| is_hex(cell) && number::parse(cell, Marks::default()) == Err(Fault::NotANumber);
    let has_mixed = passing(&|cell| is_only_hex(cell) && cell.iter().any(u8::is_ascii_digit)) > 0;
    let is_padded = [8, 16].iter().any(|&width| most_are(&|cell| cell.len() == width && is_hex(cell)))
        && is_nearly_all(passing(&|cell| cell.len() == first.len()), cells.len());
    let needed = if is_padded { 1 } else { cells.len().div_ceil(5).max(2) };
    if passing(&is_only_hex) >= needed && (has_mixed || is_padded) {
        return Ok(Notation::Hex);
    }
    if is_padded {
        refuse!(
            Input,
            "every number has {} digits, as {} has, so they may be hex or decimal; say which with {} or {}",
            first.len().to_string(),
            quoted(first),
            setting("from", Format::Hex),
            setting("from", Format::Text)
        );
    }
    Ok(Notation::Decimal)
}

fn zeros_and_ones(cells: &[&[u8]], are_long: bool, options: &Options) -> Result<Notation> {
    let numbers: Vec<&[u8]> = cells.iter().copied().filter(|cell| is_bits(cell)).collect();
    let are_single = numbers.iter().all(|cell| cell.len() == 1);
    let is_uneven = numbers[..numbers.len() - 1].iter().any(|cell| cell.len() != numbers[0].len());
    let is_unpadded = is_uneven && numbers.iter().all(|cell| cell.len() == 1 || cell[0] == b'1');
    // Among so many decimals of several digits, some would have a 2 or more.
    let are_enough = numbers.len() >= if are_long { 4 } else { 16 };
    let fit = numbers.iter().all(|cell| cell.len() <= 64);
    if !are_single && are_enough && fit && (is_unpadded || options.has_range_or_bits()) {
        Ok(Notation::BaseTwo)
    } else if are_long {
        Ok(Notation::Bits)
    } else if are_single && options.has_range_or_bits() {
        Ok(Notation::Decimal)
    } else {
        refuse!(
            Input,
            "it has only 0s and 1s, which may be bits or decimal numbers; say which with {} or {}, or give {} to judge \
             them as coin flips",
            setting("from", Format::Bits),
            setting("from", Format::Text),
            setting("range", "0..1")
        )
    }
}

/// Whether the values are said to be single digits, and come in runs such as `35216`.
fn are_digit_runs(cells: &[&[u8]], options: &Options) -> bool {
    let is_run = |cell: &[u8]| match (options.range, &options.bits) {
        (Some(range), _) => {
            let is_padded_digit =
                cell.len() <= MAX_DECIMAL_LEN && cell.iter().rev().skip(1).all(|&byte| byte == b'0');
            let are_digits = range.lowest >= 0 && range.lowest as u128 + range.len <= 10;
            are_digits && cell.len() >= 5 && is_decimal(cell) && !is_padded_digit
        }
        (_, Some(bits)) => *bits.end() == 0 && cell.len() > 64 && is_bits(cell),
        _ => false,
    };
    !cells.is_empty() && 2 * count(cells.iter().copied(), is_run) >= cells.len()
}

/// Whether `cell` is like `2.99675E+09`, whose exponent is larger than its number of decimals.
fn has_lost_digits(cell: &[u8]) -> bool {
    let Some(at) = cell.iter().position(|byte| b"eE".contains(byte)) else { return false };
    let exponent = cell[at + 1..].strip_prefix(b"+").unwrap_or(&cell[at + 1..]);
    let decimals = cell[..at].iter().rev().position(|byte| b".,".contains(byte));
    decimals
        .zip(number::value_in(10, exponent))
        .is_some_and(|(decimals, exponent)| exponent > decimals as u64)
}

pub(super) fn has_binary_prefix(cell: &[u8]) -> bool {
    cell.strip_prefix(b"0b").is_some_and(is_bits)
}

fn is_bits(cell: &[u8]) -> bool {
    cell.iter().all(|byte| b"01".contains(byte))
}

fn is_decimal(cell: &[u8]) -> bool {
    cell.iter().all(u8::is_ascii_digit)
}
