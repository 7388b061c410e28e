//! The layout of a dump: of all that its first row allows, the one that reads furthest.

use super::{MAX_HEADER_LINES, count};
use crate::error::{Result, refuse};
use crate::input::decode::{Decoder, Dump, DumpLayout, split_offset};
use crate::input::lines::Line;
use crate::input::number::is_hex;
use crate::message::setting;

/// The offsets of `od` have six digits or seven. Shorter ones before decimals more likely count something else.
const SHORTEST_OFFSET: usize = 4;
const SHORTEST_OD_OFFSET: usize = 6;
/// So many rows make a dump, wherever its offsets start. A fault after them is refused by its line.
const CONVINCING_ROWS: usize = 3;

/// How many lines of a banner come before the dump, and its decoder.
pub(super) fn detect(lines: &[Line]) -> Result<Option<(usize, Dump)>> {
    for (start, first) in lines.iter().enumerate().take(MAX_HEADER_LINES + 1) {
        let rows = &lines[start..];
        let Some((layout, read)) = best_of(layouts(rows), rows)? else { continue };
        let (offset, _, cells) = split_offset(&first.text);
        let starts_at_zero = offset.iter().all(|&digit| digit == b'0');
        let is_whole_dump = read == rows.len() && (read > 1 || shows_its_bytes(&layout, first));
        let is_first = start == 0 || lines[start - 1].text.len() != first.text.len();
        let (fault, remedy) = if read >= CONVINCING_ROWS || is_whole_dump {
            // After a banner, only a first offset of 0 shows that no row is skipped with it.
            if start == 0 || starts_at_zero {
                return Ok(Some((start, Dump::new(layout))));
            }
            ("follows a line that is no row of this dump", setting("header", first.number - 1))
        } else if starts_at_zero && offset.len() >= SHORTEST_OD_OFFSET && cells.len() > 16 && is_first {
            ("starts a dump, but the next lines do not go on with it", setting("from", "text"))
        } else {
            continue;
        };
        refuse!(Input, "line {} {fault}; mend the file, or give {}", first.number.to_string(), remedy);
    }
    Ok(None)
}

/// The layouts that the first of `rows` allows, the likeliest first.
fn layouts(rows: &[Line]) -> Vec<DumpLayout> {
    let (offset, has_colon, cells) = split_offset(&rows[0].text);
    if offset.len() < SHORTEST_OFFSET || !is_hex(offset) {
        return Vec::new();
    }
    let gap = cells.windows(2).position(|pair| pair == b"  ");
    let has_letter = rows.iter().any(|row| split_offset(&row.text).2.iter().any(u8::is_ascii_alphabetic));
    let cell_radices: &[u32] = match (has_colon, offset.len()) {
        (true, _) => &[2, 16],
        (_, ..SHORTEST_OD_OFFSET) => &[16],
        // `od` pads decimals with spaces, and hex with zeros.
        _ if gap.is_some() && !has_letter && !cells.contains(&b'|') => &[8, 10, 16],
        _ => &[8, 16, 10],
    };
    let offset_radices = if offset.len() == 7 { [8, 16, 10] } else { [16, 8, 10] };
    let cells_width = has_colon.then(|| gap.unwrap_or(cells.len()));
    let mut layouts = Vec::new();
    for &cell_radix in cell_radices {
        // A group of `xxd` may have any length.
        let group = cells.trim_ascii().iter().take_while(|byte| **byte != b' ').count()
            * cell_radix.ilog2() as usize
            / 8;
        for cell_bytes in if has_colon { vec![group] } else { vec![1, 2, 4, 8] } {
            let layout = |offset_radix| DumpLayout {
                offset_radix,
                cell_radix,
                cell_bytes,
                big_endian: has_colon,
                cells_width,
            };
            layouts.extend(offset_radices.map(layout));
        }
    }
    // A row of one decimal, or of one short cell, is a counter and a sample.
    layouts.retain(|layout| {
        let one_cell = if layout.cell_radix == 10 { layout.cell_bytes } else { layout.cell_bytes.min(2) };
        let mut bytes = Vec::new();
        layout.read(&rows[0].text, &mut bytes).is_some() && bytes.len() > if has_colon { 1 } else { one_cell }
    });
    layouts
}

/// The first of the layouts that read furthest into `rows`, and how many rows it reads.
fn best_of(layouts: Vec<DumpLayout>, rows: &[Line]) -> Result<Option<(DumpLayout, usize)>> {
    let try_out = |layout| {
        let mut dump = Dump::new(layout);
        (rows.iter().take_while(|row| dump.decode(row, &mut Vec::new()).is_ok()).count(), dump)
    };
    let trials = Vec::from_iter(layouts.into_iter().map(try_out));
    let furthest = trials.iter().map(|trial| trial.0).max();
    let mut best = trials.into_iter().filter(|trial| Some(trial.0) == furthest);
    let Some((read, dump)) = best.next() else { return Ok(None) };
    let has_star = rows[..read].iter().any(|row| row.text.trim_ascii() == b"*");
    if has_star
        && dump.layout.offset_radix == 8
        && best.any(|(_, other)| other.held_offset != dump.held_offset)
    {
        refuse!("its offsets may be octal or hex, so the length of a * is in doubt; dump it with -v");
    }
    // Only the text column tells `xxd -e` from `xxd -g 4`.
    let reversed = DumpLayout { big_endian: !dump.layout.big_endian, ..dump.layout };
    let agreeing = |layout| count(rows, |row| shows_its_bytes(layout, row));
    Ok(Some((if agreeing(&reversed) > agreeing(&dump.layout) { reversed } else { dump.layout }, read)))
}

/// Whether `row` has a text column that agrees with its cells.
fn shows_its_bytes(layout: &DumpLayout, row: &Line) -> bool {
    let mut bytes = Vec::new();
    let Some((_, text)) = layout.read(&row.text, &mut bytes) else { return false };
    let shown =
        Vec::from_iter(bytes.iter().map(|&byte| if (b' '..=b'~').contains(&byte) { byte } else { b'.' }));
    !shown.is_empty() && text.windows(shown.len()).any(|part| part == shown)
}
