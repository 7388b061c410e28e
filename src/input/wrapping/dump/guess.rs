//! The layouts that a dump's first row may have. The rows after it tell them apart.

use super::cell::Spelling::{Binary, Character, Float, Hex, Octal, Signed, Unsigned};
use super::cell::{Cell, Spelling};
use super::row::{RowLayout, split_offset};

/// The cells of GNU `od`: their spelling, their bytes, and the columns that each takes. `hexdump` and
/// BSD's `od` may take four columns a byte instead. Where several fit a whole dump, the first is meant.
const OD_CELLS: [(Spelling, usize, usize); 18] = [
    (Octal, 1, 4),
    (Octal, 2, 7),
    (Octal, 4, 12),
    (Octal, 8, 23),
    (Unsigned, 1, 4),
    (Unsigned, 2, 6),
    (Unsigned, 4, 11),
    (Unsigned, 8, 21),
    (Signed, 1, 5),
    (Signed, 2, 7),
    (Signed, 4, 12),
    (Signed, 8, 21),
    (Hex, 1, 3),
    (Hex, 2, 5),
    (Hex, 4, 9),
    (Hex, 8, 17),
    (Float, 4, 16),
    (Float, 8, 25),
];
const CHARACTER: Cell = Cell { spelling: Character, bytes: 1, big_endian: false };
const CHARACTER_PITCH: usize = 4;
/// `xxd` allows 256 bytes in a row.
const LONGEST_ROW: usize = 1 << 12;
/// Those of `od` have six digits or seven. Shorter ones before decimals more likely count something else.
const SHORTEST_OFFSET: usize = 4;
const SHORTEST_OD_OFFSET: usize = 6;

/// The layouts with offsets, the likeliest first.
pub(super) fn with_offsets(line: &[u8]) -> Vec<RowLayout> {
    let (offset, has_colon, text) = split_offset(line);
    if offset.len() < SHORTEST_OFFSET || !offset.iter().all(u8::is_ascii_hexdigit) {
        return Vec::new();
    }
    let mut layouts = Vec::new();
    for (cell, ends) in cells(text, has_colon) {
        if offset.len() < SHORTEST_OD_OFFSET && cell.spelling != Hex {
            continue;
        }
        let is_from_hexdump = cell.bytes == 2 && ends[0] == 8;
        let radices: &[u8] = match (has_colon, offset.len()) {
            (true, _) => &[16, 10],
            (_, 7) if !is_from_hexdump => &[8, 16, 10],
            _ => &[16, 8, 10],
        };
        let with_radix = |&radix| RowLayout { radix: Some(radix), has_colon, cell, ends: ends.clone() };
        layouts.extend(radices.iter().map(with_radix));
    }
    layouts
}

/// The layouts of a whole row of `od -An`.
pub(super) fn without_offsets(line: &[u8]) -> impl Iterator<Item = RowLayout> {
    let is_whole_row = |(cell, ends): &(Cell, Vec<usize>)| {
        cell.bytes * ends.len() == 16 && ends[0] * ends.len() == line.len()
    };
    let layout = |(cell, ends)| RowLayout { radix: None, has_colon: false, cell, ends };
    cells(line, false).into_iter().filter(is_whole_row).map(layout)
}

/// Whether both `od` and `hexdump` write such rows, the one with octal offsets and the other with hex.
pub(super) fn is_from_either(layout: &RowLayout) -> bool {
    let Cell { spelling, bytes, .. } = layout.cell;
    !layout.has_colon && matches!((spelling, bytes, layout.ends[0]), (Hex, 2, 5) | (Octal | Character, 1, 4))
}

/// The kinds of cell that `text` may have, each with their ends.
fn cells(text: &[u8], has_colon: bool) -> Vec<(Cell, Vec<usize>)> {
    let mut found = Vec::new();
    if text.len() > LONGEST_ROW {
        return found;
    }
    let ends_word = |&end: &usize| text[end - 1] != b' ' && text.get(end).is_none_or(|&next| next == b' ');
    let word_ends: Vec<usize> = (1..=text.len()).filter(ends_word).collect();
    // The cells stop at the end of the line, or at the gap before a text column.
    for count in (1..=word_ends.len()).rev() {
        let ends = &word_ends[..count];
        let rest = &text[ends[count - 1]..];
        if rest.trim_ascii().is_empty() || rest.starts_with(b"  ") {
            let kinds =
                if has_colon { xxd_cells(text[..ends[0]].trim_ascii().len()) } else { od_cells(ends) };
            found.extend(kinds.into_iter().map(|cell| (cell, ends.to_vec())));
        }
    }
    if !has_colon && !text.is_empty() && text.len().is_multiple_of(CHARACTER_PITCH) {
        found.push((CHARACTER, (CHARACTER_PITCH..=text.len()).step_by(CHARACTER_PITCH).collect()));
    }
    found
}

fn xxd_cells(digits: usize) -> Vec<Cell> {
    let whole_bytes = [(Binary, 8), (Hex, 2)].into_iter().filter(|&(_, len)| digits.is_multiple_of(len));
    whole_bytes.map(|(spelling, len)| Cell { spelling, bytes: digits / len, big_endian: true }).collect()
}

fn od_cells(ends: &[usize]) -> Vec<Cell> {
    let pitch = ends.get(1).map_or(ends[0], |second| second - ends[0]);
    // `hexdump -C` has a wider gap in the middle.
    if ends.windows(2).any(|pair| !(pitch..=pitch + 1).contains(&(pair[1] - pair[0]))) {
        return Vec::new();
    }
    let fitting = OD_CELLS.into_iter().filter(|&(_, bytes, columns)| pitch == columns || pitch == 4 * bytes);
    fitting.map(|(spelling, bytes, _)| Cell { spelling, bytes, big_endian: false }).collect()
}
