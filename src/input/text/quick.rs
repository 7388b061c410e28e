//! The fast path: runs of lines that hold only bare numbers of the kind that the file began with.
//!
//! It never reports a fault. It stops before any line that it is unsure of, and leaves that to its
//! plain twin, [`Rows::read`].

use super::digits::{self, EACH_BYTE};
use super::fields::{Role, Splitter};
use super::notation::Notation;
use super::number::{self, Decimal, clear_floor};
use super::rows::Rows;
use super::table::Selection;
use crate::input::words::{Fault, Number, Scale, TWO_TO_32};

/// A number's word, and the length of its text.
type Token = Option<(u32, usize)>;

/// How much of a text has been read.
#[derive(Default)]
pub(super) struct Consumed {
    pub(super) bytes: usize,
    pub(super) lines: u64,
}

/// Reads whole lines from the front of `text`.
pub(super) fn read(rows: &mut Rows, text: &[u8], words: &mut Vec<u32>) -> Consumed {
    let mark = rows.punctuation.decimal_mark();
    let scale = rows.stats.scale;
    let scanner = RowScanner { splitter: &rows.splitter, selection: rows.selection };
    // A line that is given up is read again, so what it adds to the stats does no harm.
    let stats = &mut rows.stats;
    let mut most_decimals = 0;
    let mut any_decimal = |text: &[u8]| {
        let decimal = Decimal::scan(text, mark)?;
        // A 1 among fractions has to be counted, and only once.
        let number =
            decimal.value(text).ok().filter(|&number| scale.has_wholes() || number != Number::Whole(1))?;
        let word = word_of(number, scale)?;
        stats.note_decimals(decimal.decimals);
        Some((word, decimal.end))
    };
    let consumed = match rows.notation {
        _ if scale.gives_two_words() => Consumed::default(),
        Notation::Decimal if scale.has_fractions() => scanner.read(text, words, |text| {
            let Some((word, len)) = fraction(text, mark) else { return any_decimal(text) };
            most_decimals = most_decimals.max(len - 2);
            Some((word, len))
        }),
        Notation::Decimal if scale.has_wholes() => {
            scanner.read(text, words, |text| whole(text, mark, scale).or_else(|| any_decimal(text)))
        }
        Notation::Hex => scanner.read(text, words, |text| {
            let is_word = scale.keeps_words() && text.get(8).is_some_and(|after| !after.is_ascii_hexdigit());
            let word = if is_word { hex_word(text) } else { None };
            word.or_else(|| run_of(u8::is_ascii_hexdigit, number::parse_hex, text, scale))
        }),
        Notation::BaseTwo => scanner.read(text, words, |text| {
            run_of(|byte| matches!(byte, b'0' | b'1'), number::parse_base_two, text, scale)
        }),
        Notation::Bits if rows.pending.len == 0 => scanner.read(text, words, bits_word),
        _ => Consumed::default(),
    };
    stats.note_decimals(most_decimals as i64);
    consumed
}

/// The kind of the numbers is settled, so a copy of the scale will do.
#[inline(always)]
fn word_of(number: Number, mut scale: Scale) -> Option<u32> {
    scale.word(number).ok()
}

/// The number that `parse` makes of the digits at the front of `text`.
#[inline(always)]
fn run_of(
    is_digit: impl Fn(&u8) -> bool,
    parse: impl Fn(&[u8]) -> Result<Number, Fault>,
    text: &[u8],
    scale: Scale,
) -> Token {
    let len = text.iter().position(|byte| !is_digit(byte))?;
    Some((word_of(parse(&text[..len]).ok()?, scale)?, len))
}

struct RowScanner<'a> {
    splitter: &'a Splitter,
    selection: Selection,
}

impl RowScanner<'_> {
    #[inline(never)]
    fn read(&self, text: &[u8], words: &mut Vec<u32>, mut token: impl FnMut(&[u8]) -> Token) -> Consumed {
        let mut rest = text;
        let mut lines = 0;
        loop {
            let before = words.len();
            let Some(after) = self.read_line(rest, words, &mut token) else {
                words.truncate(before);
                return Consumed { bytes: text.len() - rest.len(), lines };
            };
            rest = after;
            lines += 1;
        }
    }

    /// Returns what follows the line.
    #[inline(always)]
    fn read_line<'t>(
        &self,
        mut text: &'t [u8],
        words: &mut Vec<u32>,
        token: &mut impl FnMut(&[u8]) -> Token,
    ) -> Option<&'t [u8]> {
        let mut fields = 0;
        let after = loop {
            text = self.splitter.skip_blanks(text);
            let len = if self.selection.takes(fields) {
                let (word, len) = token(text)?;
                words.push(word);
                len
            } else {
                self.label(text)?
            };
            fields += 1;
            let end = text.get(len..)?;
            if let [b'\n', after @ ..] = end {
                break after;
            }
            text = match self.splitter.skip_blanks(end) {
                [next, rest @ ..] if self.splitter.role(*next) == Role::Delimiter => rest,
                [b'\n', after @ ..] | [b'\r', b'\n', after @ ..] => break after,
                [b'\r', after @ ..] if !after.is_empty() => break after,
                rest if self.splitter.role(*end.first()?) == Role::Gap => rest,
                _ => return None,
            };
        };
        match self.selection {
            Selection::One { width, .. } if width != fields => None,
            Selection::AfterCounter { width } if !(2..=width).contains(&fields) => None,
            _ => Some(after),
        }
    }

    /// The length of a simple field that is not data, quoted or bare.
    fn label(&self, text: &[u8]) -> Option<usize> {
        let is_simple =
            |byte: &&u8| matches!(byte, b'+' | b'-'..=b':' | b'=' | b'>' | b'A'..=b'Z' | b'_' | b'a'..=b'z');
        let quotes = usize::from(*text.first()? == b'"');
        let len = text[quotes..].iter().take_while(is_simple).count();
        if len == 0 || (quotes == 1 && text.get(1 + len) != Some(&b'"')) {
            return None;
        }
        Some(len + 2 * quotes)
    }
}

/// Up to 15 digits, perhaps after a minus.
#[inline(always)]
fn whole(text: &[u8], mark: u8, scale: Scale) -> Token {
    let window: &[u8; 17] = text.first_chunk()?;
    let sign = usize::from(window[0] == b'-');
    let (digits, len) = digits::sixteen(*window[sign..].first_chunk()?);
    if !(1..16).contains(&len) || window[sign + len] == mark || window[sign + len] >= b'A' {
        return None;
    }
    let magnitude = digits::value_of_sixteen(digits << (128 - 8 * len)).cast_signed();
    let value = if sign == 1 { -magnitude } else { magnitude };
    let word = word_of(Number::Whole(value.into()), scale)?;
    Some((word, sign + len))
}

/// `0.` and up to 31 decimals. Those after the sixteenth move the word by less than 5e-7.
#[inline(always)]
fn fraction(text: &[u8], mark: u8) -> Token {
    let window: &[u8; 35] = text.first_chunk()?;
    let (digits, first_len) = digits::sixteen(*window[2..].first_chunk()?);
    let (_, further) = digits::sixteen(*window[18..].first_chunk()?);
    // The further digits count only if the first sixteen are all digits.
    let len = first_len + first_len / 16 * further;
    if window[..2] != [b'0', mark] || !(1..32).contains(&len) || *window.get(2 + len)? >= b'A' {
        return None;
    }
    let decimals = digits::value_of_sixteen(digits & u128::MAX >> (128 - 8 * first_len));
    let word = clear_floor(decimals.cast_signed() as f64 * (TWO_TO_32 / 1e16))?;
    Some((word, 2 + len))
}

/// Exactly eight hex digits.
#[inline(always)]
fn hex_word(text: &[u8]) -> Token {
    let bytes = u64::from_be_bytes(*text.first_chunk()?);
    // Adding to bytes below 128 sets the top bit of those that reach a bound.
    let within = |bytes: u64, low: u8, high: u8| {
        let reach = |bound: u8| bytes.wrapping_add(u64::from(0x80 - bound) * EACH_BYTE);
        reach(low) & !reach(high + 1) & !bytes & (0x80 * EACH_BYTE)
    };
    let letters = within(bytes | (0x20 * EACH_BYTE), b'a', b'f');
    let nibbles = (bytes & (0x0f * EACH_BYTE)) + (letters >> 7) * 9;
    let pairs = (nibbles | nibbles >> 4) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs | pairs >> 8) & 0x0000_ffff_0000_ffff;
    let word = (fours | fours >> 16) as u32;
    let all_hex = letters | within(bytes, b'0', b'9') == 0x80 * EACH_BYTE;
    all_hex.then_some((word, 8))
}

/// Exactly 32 bits.
#[inline(always)]
fn bits_word(text: &[u8]) -> Token {
    let mut word = 0;
    let mut others = 0;
    for &eight in text.first_chunk::<32>()?.as_chunks().0 {
        let bits = u64::from_le_bytes(eight) ^ (u64::from(b'0') * EACH_BYTE);
        others |= bits & !EACH_BYTE;
        // Copies nine bits apart gather the bit of byte i at bit 63 - i.
        word = word << 8 | (bits.wrapping_mul(0x8040_2010_0804_0201) >> 56) as u32;
    }
    (others == 0).then_some((word, 32))
}
