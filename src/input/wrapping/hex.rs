//! Bytes as pairs of hex digits, and nothing else: `xxd -p`, `od -An -tx1`, a serial log.

use super::{CUT_SHORT, Decoder, Head};
use crate::error::{Result, refuse};
use crate::input::lines::Lines;
use crate::input::text::MAX_DECIMAL_LEN;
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

#[derive(Default)]
pub(in crate::input) struct PlainHex {
    /// The first digit of a pair.
    high: Option<u8>,
}

impl PlainHex {
    pub(super) fn suits(head: &Head, options: &Options) -> bool {
        // A star is refused later, by its line.
        let lines = || head.lines.iter().filter(|line| line.text.trim_ascii() != b"*");
        let groups = || lines().flat_map(|line| line.text.split(u8::is_ascii_whitespace));
        let lens: Vec<usize> = groups().map(<[u8]>::len).filter(|&len| len > 0).collect();
        let Some((_, before_last)) = lens.split_last() else { return false };
        if !groups().flatten().all(u8::is_ascii_hexdigit) || options.column.is_some() {
            return false;
        }
        let has_letter = head.bytes().any(|byte| byte.is_ascii_alphabetic());
        if lens[0] > MAX_DECIMAL_LEN {
            // A run of whole words is `diehard-ascii`.
            let are_words = lens[0].is_multiple_of(8) && lens[0] < MAX_LINE_LEN;
            return has_letter && !are_words && (head.is_whole || lens[0] == MAX_LINE_LEN);
        }
        let first = &head.lines[0].text;
        let is_from_od = first.len() == 16 * 3 && first.starts_with(b" ");
        let has_padded_digit = groups().any(|group| group.starts_with(b"0"));
        let are_pairs = lens[0] == 2 && before_last.iter().all(|&len| len == 2) && lens.len() >= 4;
        are_pairs && (has_letter || (is_from_od && has_padded_digit)) && !options.speaks_of_numbers()
    }
}

impl Decoder for PlainHex {
    fn decode(&mut self, lines: &mut Lines, out: &mut Vec<u8>) -> Result<bool> {
        let Some(line) = lines.next()? else { return Ok(false) };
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
        format!("a dump of plain hex{}", if self.high.is_some() { CUT_SHORT } else { "" })
    }
}
