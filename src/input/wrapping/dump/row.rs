//! The rows of a dump: an offset, cells in fixed columns, and perhaps the bytes again as text.

use super::cell::{Cell, Spelling, value_in};

#[derive(Clone, Debug)]
pub(super) struct RowLayout {
    /// That of the offsets, if there are any.
    pub radix: Option<u8>,
    /// Whether a colon follows the offset, as in `xxd`.
    pub has_colon: bool,
    pub cell: Cell,
    /// Where each cell ends, counted from the end of the offset, which grows as `od` goes on.
    pub ends: Vec<usize>,
}

/// A line's first word without any colon, whether it has one, and the rest of the line.
pub(super) fn split_offset(line: &[u8]) -> (&[u8], bool, &[u8]) {
    let line = line.trim_ascii_start();
    let len = line.iter().position(|byte| b": ".contains(byte)).unwrap_or(line.len());
    match line.split_at(len) {
        (offset, [b':', rest @ ..]) => (offset, true, rest),
        (offset, rest) => (offset, false, rest),
    }
}

impl RowLayout {
    /// Appends the bytes of `line`, and returns its offset, or 0 where there are none.
    #[inline]
    pub fn read(&self, line: &[u8], out: &mut Vec<u8>) -> Option<u64> {
        let Some(radix) = self.radix else { return self.read_cells(line, out).map(|()| 0) };
        let (offset, _, cells) = split_offset(line);
        self.read_cells(cells, out)?;
        value_in(radix, offset)
    }

    #[inline]
    fn read_cells(&self, text: &[u8], out: &mut Vec<u8>) -> Option<()> {
        let first = out.len();
        let mut start = 0;
        for &end in &self.ends {
            let Some([b' ', padded @ ..]) = text.get(start..end) else { break };
            let digits = padded.trim_ascii();
            if digits.is_empty() && self.cell.spelling != Spelling::Character {
                break;
            }
            let before = out.len();
            self.cell.read(digits, out)?;
            start = end;
            // Only `xxd` ends on a short group. The others fill it with zeros.
            if out.len() - before < self.cell.bytes {
                self.has_colon.then_some(())?;
                break;
            }
        }

        let last_end = text.len().min(*self.ends.last()?);
        let (unused_cells, after) = text[start..].split_at(last_end - start);
        let as_text = after.trim_ascii();
        let bytes = out.len() - first;
        // The text column may stand between two marks.
        let is_text_column = after.starts_with(b"  ") && as_text.len() <= bytes + 2;
        (unused_cells.trim_ascii().is_empty() && (as_text.is_empty() || is_text_column)).then_some(())
    }

    /// Whether `line` has a text column that agrees with its cells.
    pub fn agrees_with_text(&self, line: &[u8]) -> bool {
        let mut bytes = Vec::new();
        let is_row = self.read(line, &mut bytes).is_some();
        let shown: Vec<u8> =
            bytes.iter().map(|&byte| if (b' '..=b'~').contains(&byte) { byte } else { b'.' }).collect();
        let line = line.trim_ascii_end();
        let unmarked = line.strip_suffix(b"|").or(line.strip_suffix(b"<")).unwrap_or(line);
        is_row && (line.ends_with(shown.trim_ascii_end()) || unmarked.ends_with(&shown))
    }
}
