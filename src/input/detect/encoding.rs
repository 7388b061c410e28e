//! Whether a text stands for bytes: as a dump, as plain hex, or as base64.

use super::notation::has_binary_prefix;
use super::{MAX_HEADER_LINES, count, dump, is_majority};
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::input::decode::{Base64, Decoder, PlainHex, is_base64_trailer};
use crate::input::lines::{Line, LineEnd};
use crate::input::number::is_hex;
use crate::input::options::{Container, Options, Storage};
use crate::input::wording::quoted;
use crate::message::setting;

/// No decimal below 2^64 is longer.
pub(super) const MAX_DECIMAL_LEN: usize = 20;
/// The digits in a line of `diehard-ascii`, and the lines before its first short one.
const DIEHARD_WIDTH: usize = 80;
const DIEHARD_FULL_LINES: usize = 409;

/// How many lines of a banner come first, and the decoder of the others.
type Encoding = (usize, Box<dyn Decoder>);

pub(super) fn detect(lines: &[Line], options: &Options) -> Result<Option<Encoding>> {
    // A user who speaks of columns, commas or spaces means the numbers as they stand.
    let is_table = options.column.is_some() || options.comma.is_some() || options.space.is_some();
    let Some(first) = lines.first() else { return Ok(None) };
    match options.from {
        Some(Storage::Container(Container::Base64)) => {
            Ok(base64(lines).or(Some((0, Box::<Base64>::default()))))
        }
        Some(Storage::Format(_)) => Ok(None),
        None | Some(Storage::Samples(_)) if is_table => Ok(None),
        from => match dump::detect(lines)? {
            Some((start, dump)) => Ok(Some((start, Box::new(dump)))),
            None if from == Some(Storage::Container(Container::Dump)) => {
                Ok(Some((0, Box::new(PlainHex::new(is_pairs(first))))))
            }
            None => Ok(hex_runs(lines)?.or_else(|| hex_pairs(lines, options)).or_else(|| base64(lines))),
        },
    }
}

/// The index of the first line that passes `test`, if most of those after it pass too. The last may be cut short.
fn first_of_most(lines: &[Line], test: impl Fn(&Line) -> bool) -> Option<usize> {
    let start = lines.iter().take(MAX_HEADER_LINES + 1).position(&test)?;
    let rows = &lines[start..lines.len().max(start + 2) - 1];
    // A line of the same width before it is a damaged row, which must be refused and not skipped.
    let is_damaged = start > 0 && lines[start - 1].text.len() == lines[start].text.len();
    is_majority(count(rows, test), rows.len()).then_some(start - usize::from(is_damaged))
}

fn is_pairs(line: &Line) -> bool {
    let mut groups = line.text.split(u8::is_ascii_whitespace).filter(|group| !group.is_empty());
    groups.all(|group| group.len() == 2 && is_hex(group))
}

/// With a range or bits, pairs of digits are samples, and are read as a table.
fn hex_pairs(lines: &[Line], options: &Options) -> Option<Encoding> {
    let start = first_of_most(lines, is_pairs)?;
    // Letters in a first row that has no digit may be names of columns.
    let names = usize::from(!lines[start].text.iter().any(u8::is_ascii_digit));
    let has_letter = lines[start + names..]
        .iter()
        .any(|row| is_pairs(row) && row.text.iter().any(u8::is_ascii_alphabetic));
    // One in 16 of the bytes that are not padded has a single digit.
    let has_other_numbers = |line: &Line| {
        let mut groups = line.text.split(u8::is_ascii_whitespace).filter(|group| !group.is_empty());
        line.end == LineEnd::Whole && !is_pairs(line) && groups.all(is_hex)
    };
    let are_samples = options.has_range_or_bits() && options.element().is_none();
    (has_letter && !are_samples && !lines.iter().any(has_other_numbers))
        .then(|| (start, Box::new(PlainHex::new(true)) as _))
}

/// Lines that are too long for one number, as `xxd -p` writes them.
fn hex_runs(lines: &[Line]) -> Result<Option<Encoding>> {
    let is_long_hex = |text: &[u8]| text.len() > MAX_DECIMAL_LEN && is_hex(text) && !has_binary_prefix(text);
    let is_run = |line: &Line| is_long_hex(line.text.trim_ascii());
    let Some(start) = first_of_most(lines, is_run) else { return Ok(None) };
    let rows = &lines[start..];
    let width = |line: &Line| line.text.trim_ascii().len();
    let has_letter = rows.iter().any(|row| is_run(row) && row.text.iter().any(u8::is_ascii_alphabetic));
    let is_diehard = width(&rows[0]) == DIEHARD_WIDTH
        && !rows
            .get(..=DIEHARD_FULL_LINES)
            .is_some_and(|block| block.iter().all(|row| width(row) == DIEHARD_WIDTH));
    if !has_letter || is_diehard {
        return Ok(None);
    }
    if rows.len() == 1 && width(&rows[0]) < DIEHARD_WIDTH && width(&rows[0]).is_multiple_of(8) {
        refuse!(
            Input,
            "{} may be bytes or words; say which with {} or {}",
            quoted(&rows[0].text),
            setting("from", Container::Dump),
            setting("from", Format::DiehardAscii)
        );
    }
    Ok(Some((start, Box::new(PlainHex::new(false)))))
}

fn base64(lines: &[Line]) -> Option<Encoding> {
    /// A shorter line is more likely a word.
    const SHORTEST_LINE: usize = 16;
    /// So many letters with no symbol among them come from another alphabet, such as base58.
    const MOST_WITHOUT_SYMBOL: usize = 400;
    let is_base64 = |line: &Line| {
        let text = line.text.trim_ascii();
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/-_=".contains(byte);
        text.len() >= SHORTEST_LINE && text.iter().all(is_letter) && text.iter().any(u8::is_ascii_alphabetic)
    };
    let has_trailer = lines.last().is_some_and(|last| is_base64_trailer(last.text.trim_ascii()));
    let lines = &lines[..lines.len() - usize::from(has_trailer)];
    let start = first_of_most(lines, is_base64)?;
    let letters: Vec<u8> = lines[start..].iter().flat_map(|line| line.text.trim_ascii()).copied().collect();

    // Of random letters, 41% are capitals and 31% are small ones past f. Base32 and hex lack one of the two.
    let is_common = |test: fn(&u8) -> bool| 16 * count(&letters, test) >= letters.len();
    let has_both_cases =
        is_common(u8::is_ascii_uppercase) && is_common(|byte| (b'g'..=b'z').contains(byte) && *byte != b'x');
    let has_symbol = letters.len() < MOST_WITHOUT_SYMBOL || letters.iter().any(|byte| b"+/-_".contains(byte));
    // A name over one row of numbers has neither of the usual widths.
    let is_name = matches!(&lines[start..], [name, row] if ![64, 76].contains(&name.text.len())
        && row.text.iter().all(|byte| byte.is_ascii_hexdigit() || b" \t.,;-x".contains(byte)));
    (has_both_cases && has_symbol && !is_name).then(|| (start, Box::<Base64>::default() as _))
}
