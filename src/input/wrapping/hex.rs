//! Bytes as pairs of hex digits, and nothing else: `xxd -p`, `od -An -tx1`, a serial log.

use super::{CUT_SHORT, Decoder, Head, after_header};
use crate::error::{Result, refuse};
use crate::input::lines::{Line, Lines};
use crate::input::text::{MAX_DECIMAL_LEN, MAX_HEADER_LINES, is_hex};
use crate::input::{MAX_LINE_LEN, Options, quoted};

/// The value of each digit, and 16 for any other byte.
const DIGITS: [u8; 256] = {
    let mut table = [16; 256];
    let mut byte = 0;
    while byte < 128 {
        if let Some(digit) = (byte as u8 as char).to_digit(16) {
            table[byte] = digit as u8;
        }
        byte += 1;
    }
    table
};

/// The value of a digit, or 16 if it is none.
#[inline(always)]
pub(super) fn digit(letter: u8) -> u8 {
    DIGITS[usize::from(letter)]
}

pub(in crate::input) struct PlainHex {
    header_lines: u64,
    /// The first digit of a pair.
    high: Option<u8>,
}

fn groups<'a>(line: &'a Line) -> impl Iterator<Item = &'a [u8]> + Clone {
    line.text.split(u8::is_ascii_whitespace).filter(|group| !group.is_empty())
}

impl PlainHex {
    pub(in crate::input) fn after(header_lines: u64) -> Self {
        Self { header_lines, high: None }
    }

    /// A majority decides, so that a damaged line is later refused by its number.
    pub(super) fn detect(head: &Head, options: &Options) -> Option<Self> {
        let is_row =
            |line: &Line| 2 * groups(line).filter(|group| is_hex(group)).count() > groups(line).count();
        let start = head.lines.iter().take(MAX_HEADER_LINES + 1).position(is_row)?;
        let rows = &head.lines[start..];
        // A star is refused with a message of its own.
        let all: Vec<&[u8]> = rows.iter().flat_map(groups).filter(|group| *group != b"*").collect();
        let sound = || all.iter().filter(|group| is_hex(group));
        let is_lettered = |group: &[u8]| is_hex(group) && group.iter().any(u8::is_ascii_alphabetic);
        // Letters in the first row alone may be names of columns.
        let is_names = rows.len() > 1 && !rows[0].text.iter().any(u8::is_ascii_digit);
        let has_letter = rows[usize::from(is_names)..].iter().flat_map(groups).any(is_lettered);

        let len = sound().next()?.len();
        let suits = if len > MAX_DECIMAL_LEN {
            // A run of whole words is `diehard-ascii`.
            let are_words = len.is_multiple_of(8) && len < MAX_LINE_LEN;
            let are_runs = 2 * sound().filter(|group| group.len() == len).count() >= all.len();
            has_letter && are_runs && !are_words && (head.is_whole || len == MAX_LINE_LEN)
        } else {
            let is_from_od = rows[0].text.len() == 16 * 3 && rows[0].text.starts_with(b" ");
            let has_padded_digit = sound().any(|group| group.starts_with(b"0"));
            let pairs = sound().filter(|group| group.len() == 2).count();
            // One in 16 of the bytes that are not padded has a single digit. The last may be cut.
            let has_single_digit = all[..all.len() - 1].iter().any(|group| group.len() == 1 && is_hex(group));
            let are_pairs = pairs >= 4 && 4 * pairs >= 3 * all.len() && !has_single_digit;
            are_pairs && (has_letter || (is_from_od && has_padded_digit)) && !options.speaks_of_numbers()
        };
        (suits && options.column.is_none())
            .then(|| Self::after(if start == 0 { 0 } else { rows[0].number - 1 }))
    }
}

impl Decoder for PlainHex {
    fn decode(&mut self, lines: &mut Lines, out: &mut Vec<u8>) -> Result<bool> {
        let Some(line) = lines.next()? else { return Ok(false) };
        if line.number <= self.header_lines {
            return Ok(true);
        }
        let mut high = self.high;
        let mut is_sound = true;
        for &letter in line.text.iter() {
            match (high.take(), digit(letter)) {
                (None, 16) => is_sound &= letter.is_ascii_whitespace(),
                (None, first) => high = Some(first),
                (Some(_), 16) => is_sound = false,
                (Some(first), second) => out.push(first << 4 | second),
            }
        }
        self.high = high;
        if line.text.trim_ascii() == b"*" {
            return Err(super::dump::star_without_offsets(line.number));
        }
        if !is_sound || (high.is_some() && !line.cut && !line.is_open) {
            refuse!("line {}: {} is not made of pairs of hex digits", line.number, quoted(&line.text));
        }
        Ok(true)
    }

    fn describe(&self) -> String {
        format!(
            "a dump of plain hex{}{}",
            after_header(self.header_lines),
            if self.high.is_some() { CUT_SHORT } else { "" }
        )
    }
}
