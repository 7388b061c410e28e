//! What separates the cells of a text, and what its commas, points and spaces mean.
//!
//! A reading is taken without being asked for only where the others would be absurd: `0,25` on every line is not a
//! column of zeros, and the `065` of `1,368,065` is not a number of its own.

use super::{count, is_majority, is_nearly_all};
use crate::error::{Result, refuse};
use crate::input::lines::Line;
use crate::input::number::{self, Marks, is_grouped};
use crate::input::options::{Comma, Options, Space};
use crate::input::rows::{Splitter, without_margins};
use crate::input::wording::quoted;
use crate::message::{Message, message, setting};

/// A cell, after the number of its line.
type Cell = (u64, Vec<u8>);

/// The delimiter, which is a space if no other is found, and the meaning of the marks within cells.
pub(super) fn detect(lines: &[Line], options: &Options) -> Result<(u8, Marks)> {
    // The header has yet to be found. It ends before the first line with no word, or else within the first half.
    let has_word = |line: &Line| {
        without_margins(&line.text)
            .iter()
            .any(|byte| (byte.is_ascii_alphabetic() && !b"eE".contains(byte)) || *byte == b'[')
    };
    let (header, body) =
        lines.split_at(lines.iter().take(lines.len() / 2).take_while(|line| has_word(line)).count());
    let divides = |mark: &u8| {
        2 * count(body, |line| without_margins(&line.text).trim_ascii().contains(mark)) >= body.len()
    };
    let has_comma_beside_quote =
        |line: &Line| line.text.windows(2).any(|pair| pair == b"\"," || pair == b",\"");
    let mut delimiter =
        body.iter().any(has_comma_beside_quote).then_some(b',').or(b";\t|".iter().copied().find(divides));

    let pieces = cells(body, delimiter.unwrap_or(b' '));
    let comma = match options.comma {
        Some(comma) => Some(comma),
        None => comma(&pieces, header.last(), delimiter.is_some())?,
    };
    if comma == Some(Comma::Separator) {
        delimiter = delimiter.or(Some(b','));
    }
    let cells = cells(body, delimiter.unwrap_or(b';'));
    let spaces_group = match options.space {
        Some(space) => space == Space::Thousands,
        None => spaces_group(&cells, delimiter.is_some())?,
    };
    // Where points group thousands, decimals are left to the comma.
    let points_group = || groups(&containing(&cells, b'.'), b'.', true);
    let comma =
        comma.filter(|&comma| comma != Comma::Separator).or_else(|| points_group().then_some(Comma::Decimal));
    Ok((delimiter.unwrap_or(if spaces_group { b';' } else { b' ' }), Marks { comma, spaces_group }))
}

fn cells(lines: &[Line], delimiter: u8) -> Vec<Cell> {
    let mut splitter = Splitter::new(delimiter);
    let mut cells = Vec::new();
    for line in lines {
        cells.extend(
            splitter.split(without_margins(&line.text)).cells().map(|cell| (line.number, cell.to_vec())),
        );
    }
    cells
}

/// The cells that have `mark`, and could be one number.
fn containing(cells: &[Cell], mark: u8) -> Vec<&Cell> {
    let is_number = |text: &[u8]| {
        text.iter().all(|byte| b"0123456789+-.,eE_' ".contains(byte) || !byte.is_ascii())
            && text.last().is_some_and(u8::is_ascii_digit)
            && text[0] != b','
    };
    cells.iter().filter(|(_, text)| text.contains(&mark) && is_number(text)).collect()
}

/// What a comma is, or `None` if there is none to judge. `is_within` says that something else separates the cells.
fn comma(cells: &[Cell], header: Option<&Line>, is_within: bool) -> Result<Option<Comma>> {
    let numbers = containing(cells, b',');
    let with_commas = count(cells, |(_, text)| text.contains(&b','));
    if numbers.is_empty() || !(is_within || is_majority(numbers.len(), with_commas)) {
        return Ok((with_commas > 0 && !is_within).then_some(Comma::Separator));
    }
    let most_are =
        |test: &dyn Fn(&[u8]) -> bool| is_majority(count(&numbers, |(_, text)| test(text)), numbers.len());
    let names = header.map_or(0, |header| Splitter::new(b',').split(&header.text).len());
    let has_name_for_each = !is_within && most_are(&|text| count(text, |&byte| byte == b',') + 1 == names);
    let as_decimal = Marks { comma: Some(Comma::Decimal), spaces_group: true };
    let may_be_decimal = most_are(&|text| number::parse(text, as_decimal).is_ok());
    let may_group = is_nearly_all(count(&numbers, |(_, text)| is_grouped(text, b',')), numbers.len());
    // No program writes the integer -0, or pads an integer to follow one that is a single digit.
    let shows_decimals =
        numbers.iter().all(|(_, text)| count(text, |&byte| byte == b',') == 1 && !text.contains(&b'.'))
            && numbers
                .iter()
                .any(|(_, text)| matches!(text[..], [b'-', b'0', b',', ..] | [_, b',', b'0', _, ..]));

    match (groups(&numbers, b',', is_within), has_name_for_each) {
        (true, false) => return Ok(Some(Comma::Thousands)),
        (false, true) if !may_be_decimal || !shows_decimals => return Ok(Some(Comma::Separator)),
        (false, false) if !may_group && (may_be_decimal || is_within || shows_decimals) => {
            return Ok(Some(Comma::Decimal));
        }
        (false, false) if !may_group => return Ok(Some(Comma::Separator)),
        _ => {}
    }
    let (line, example) = numbers[0];
    refuse!(
        Input,
        "line {line}: the comma in {} is ambiguous; say what it is with {}",
        quoted(example),
        comma_settings()
    )
}

fn spaces_group(cells: &[Cell], is_within: bool) -> Result<bool> {
    let numbers = containing(cells, b' ');
    if groups(&numbers, b' ', is_within) {
        return Ok(true);
    }
    if let Some((line, example)) = numbers.first()
        && is_nearly_all(count(&numbers, |(_, text)| is_grouped(text, b' ')), numbers.len())
    {
        refuse!(
            Input,
            "line {line}: the space in {} is ambiguous; say what it is with {} or {}",
            quoted(example),
            setting("space", Space::Thousands),
            setting("space", Space::Separator)
        );
    }
    Ok(false)
}

/// Whether `mark` can hardly do anything but group thousands. Two marks in a number rule out a decimal mark. A group
/// with a leading zero, uneven rows, or being within a cell rules out a separator.
fn groups(numbers: &[&Cell], mark: u8, is_within: bool) -> bool {
    let grouped: Vec<&[u8]> =
        numbers.iter().map(|(_, text)| &text[..]).filter(|text| is_grouped(text, mark)).collect();
    let marks: Vec<usize> = grouped.iter().map(|text| count(*text, |&byte| byte == mark)).collect();
    let is_padded = grouped.iter().any(|text| text.windows(2).any(|pair| pair == [mark, b'0']));
    // Any table may have a short last row.
    let is_uneven = marks.windows(3).any(|rows| rows[0] != rows[1]);
    4 * grouped.len() >= 3 * numbers.len()
        && marks.iter().any(|&marks| marks > 1)
        && (is_within || is_uneven || is_padded)
}

/// The three ways to say what a comma is.
pub(in crate::input) fn comma_settings() -> Message {
    let comma = |meaning| setting("comma", meaning);
    message!("{}, {} or {}", comma(Comma::Thousands), comma(Comma::Decimal), comma(Comma::Separator))
}
