//! Base64 in either alphabet, in lines of any length. Each line may have padding of its own.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::{CUT_SHORT, Decoder, Head, after_header};
use crate::error::{Result, refuse};
use crate::input::lines::Lines;
use crate::input::quoted;
use crate::input::text::MAX_HEADER_LINES;

const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
    .with_decode_padding_mode(DecodePaddingMode::Indifferent)
    .with_decode_allow_trailing_bits(true);
const ENGINE: GeneralPurpose = GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT);
/// A shorter line is more likely a word.
const SHORTEST_LINE: usize = 16;

#[derive(Default)]
pub(super) struct Base64 {
    header_lines: u64,
    /// Letters that wait for a group of four to fill.
    pending: Vec<u8>,
    /// The length of the first line.
    width: Option<usize>,
    /// A line of another length that ended within a group. Only the last may.
    ragged_line: Option<u64>,
    is_cut: bool,
}

impl Base64 {
    pub fn after(header_lines: u64) -> Self {
        Self { header_lines, ..Self::default() }
    }

    pub fn detect(head: &Head) -> Option<Self> {
        let lines: Vec<&[u8]> = head.lines.iter().map(|line| line.text.trim_ascii()).collect();
        if Self::suits(&lines) {
            return Some(Self::after(0));
        }
        // A banner has no line as long as the data's, and several of those follow it.
        let is_start = |&start: &usize| {
            let is_banner = lines[..start].iter().all(|line| line.len() != lines[start].len());
            is_banner && lines[start + 1].len() == lines[start].len() && Self::suits(&lines[start..])
        };
        let start = (1..lines.len().saturating_sub(2)).take(MAX_HEADER_LINES).find(is_start)?;
        Some(Self::after(head.lines[start].number - 1))
    }

    fn suits(lines: &[&[u8]]) -> bool {
        let Some(first) = lines.first() else { return false };
        let is_like_first = |line: &&&[u8]| {
            line.len() == first.len()
                && line.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/-_=".contains(byte))
        };
        // A majority decides, so that a damaged line is later refused by its number.
        let like_first = lines.iter().filter(is_like_first).count();
        let are_alike = is_like_first(&first) && 2 * like_first >= lines.len();

        // Of random letters, 41% are capitals and 63% are no hex digits. Names and titles have fewer of one.
        let letters = || lines.iter().flat_map(|line| line.iter().copied());
        let share = |test: fn(&u8) -> bool| 16 * letters().filter(test).count() / letters().count();
        let has_capitals = share(u8::is_ascii_uppercase) >= 2;
        let is_beyond_hex = share(|byte| byte.is_ascii_alphabetic() && !byte.is_ascii_hexdigit()) >= 1;
        // A name over one row of numbers has neither of the usual widths.
        let is_row =
            |line: &[u8]| line.iter().all(|byte| byte.is_ascii_hexdigit() || b" \t.,;-x".contains(byte));
        let is_header = matches!(lines, [_, row] if is_row(row)) && ![64, 76].contains(&first.len());
        let is_hex_number = first.starts_with(b"0x") || first.starts_with(b"0X");
        let are_hex_numbers = is_hex_number && lines.iter().all(|line| line.starts_with(&first[..2]));
        first.len() >= SHORTEST_LINE
            && are_alike
            && has_capitals
            && is_beyond_hex
            && !is_header
            && !are_hex_numbers
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> Result<()> {
        // One letter holds only six bits.
        self.is_cut = self.pending.len() == 1;
        if !self.is_cut && ENGINE.decode_vec(&self.pending, out).is_err() {
            refuse!("it ends in {}, which is not base64", quoted(&self.pending));
        }
        Ok(())
    }
}

impl Decoder for Base64 {
    fn decode(&mut self, lines: &mut Lines, out: &mut Vec<u8>) -> Result<bool> {
        let Some(line) = lines.next()? else { return self.finish(out).map(|()| false) };
        let text = line.text.trim_ascii();
        // PEM closes its data with a line of its own.
        if text.is_empty() || line.number <= self.header_lines || text.starts_with(b"-----END ") {
            return Ok(true);
        }
        if let Some(number) = self.ragged_line {
            refuse!("line {number} has lost or gained letters, and all after it would shift");
        }
        if text.len() != *self.width.get_or_insert(text.len()) && !text.len().is_multiple_of(4) {
            self.ragged_line = Some(line.number);
        }

        let standard = |&letter: &u8| match letter {
            b'-' => b'+',
            b'_' => b'/',
            _ => letter,
        };
        self.pending.extend(text.iter().map(standard));
        let whole_len = self.pending.len() / 4 * 4;
        if ENGINE.decode_vec(&self.pending[..whole_len], out).is_err() {
            refuse!("line {}: {} is not base64", line.number, quoted(text));
        }
        self.pending.drain(..whole_len);
        Ok(true)
    }

    fn describe(&self) -> String {
        format!("base64{}{}", after_header(self.header_lines), if self.is_cut { CUT_SHORT } else { "" })
    }
}
