//! What `od`, `xxd` and `hexdump` print: in each row an offset, cells, and perhaps the bytes again as text.
//!
//! Every offset is held against the bytes before it, so a lost line or a wrong guess at the layout shows at once.

use super::Decoder;
use crate::input::lines::{Line, LineEnd};
use crate::input::number::value_in;

/// The most bytes that one `*` may stand for.
const MOST_REPEATED: u64 = 1 << 30;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::input) struct DumpLayout {
    pub offset_radix: u32,
    pub cell_radix: u32,
    pub cell_bytes: usize,
    pub big_endian: bool,
    /// For `xxd`, whose text column has no marks: the width of the cells of a whole row.
    pub cells_width: Option<usize>,
}

/// A line's first word without any colon, whether it has one, and the rest of the line.
pub(in crate::input) fn split_offset(line: &[u8]) -> (&[u8], bool, &[u8]) {
    let line = line.trim_ascii_start();
    match line.split_at(line.iter().position(|byte| b": \t".contains(byte)).unwrap_or(line.len())) {
        (offset, [b':', rest @ ..]) => (offset, true, rest),
        (offset, rest) => (offset, false, rest),
    }
}

impl DumpLayout {
    /// Appends the bytes of `line`, and returns its offset and its text column.
    pub fn read<'a>(&self, line: &'a [u8], out: &mut Vec<u8>) -> Option<(u64, &'a [u8])> {
        let (offset, _, rest) = split_offset(line);
        let width = self.cells_width.or_else(|| rest.iter().position(|byte| b"|>".contains(byte)));
        let (cells, text) = rest.split_at(rest.len().min(width.unwrap_or(usize::MAX)));
        for cell in cells.split(u8::is_ascii_whitespace).filter(|cell| !cell.is_empty()) {
            self.read_cell(cell, out)?;
        }
        Some((value_in(self.offset_radix, offset)?, text))
    }

    #[inline]
    fn read_cell(&self, cell: &[u8], out: &mut Vec<u8>) -> Option<()> {
        let bits = 8 * self.cell_bytes;
        if let 2 | 16 = self.cell_radix {
            let byte_len = 8 / self.cell_radix.ilog2() as usize;
            // Only `xxd` ends on a short group. The others fill it with zeros.
            let is_short = self.cells_width.is_some() && cell.len() < byte_len * self.cell_bytes;
            (cell.len() == byte_len * self.cell_bytes || (is_short && cell.len().is_multiple_of(byte_len)))
                .then_some(())?;
            let start = out.len();
            for digits in cell.chunks(byte_len) {
                out.push(value_in(self.cell_radix, digits)? as u8);
            }
            if !self.big_endian {
                out[start..].reverse();
            }
            return Some(());
        }
        let value = match (self.cell_radix, cell) {
            (8, _) if cell.len() != bits.div_ceil(3) => None,
            // Only `hexdump -d` pads decimals, and to five digits.
            (10, [b'0', _, ..]) if cell.len() != 5 => None,
            (10, [b'-', digits @ ..]) => {
                value_in(10, digits).filter(|&size| size <= 1 << (bits - 1)).map(u64::wrapping_neg)
            }
            (radix, _) => value_in(radix, cell).filter(|value| value.unbounded_shr(bits as u32) == 0),
        };
        out.extend_from_slice(&value?.to_le_bytes()[..self.cell_bytes]);
        Some(())
    }
}

#[derive(Default)]
pub(in crate::input) struct Dump {
    pub layout: DumpLayout,
    /// The last row, which waits for the next offset to say how much of it there is.
    held: Vec<u8>,
    pub held_offset: Option<u64>,
    /// Whether a `*` has followed it.
    is_repeated: bool,
    /// The row before that, and how many bytes of it, over and over, are still to be written.
    previous: Vec<u8>,
    owed: u64,
}

impl Dump {
    pub fn new(layout: DumpLayout) -> Self {
        Self { layout, ..Self::default() }
    }

    /// How many bytes the held row stands for, given the next offset. `is_last` says that no row follows that offset.
    fn bytes_up_to(&self, offset: u64, is_last: bool) -> Option<u64> {
        let held = self.held.len() as u64;
        let Some(held_offset) = self.held_offset else { return (!is_last).then_some(0) };
        let gap = offset.checked_sub(held_offset).filter(|&gap| gap > 0 && held > 0)?;
        if self.is_repeated {
            return (gap > held && (is_last || gap.is_multiple_of(held))).then_some(gap);
        }
        let filler = self.held.get(gap as usize..)?;
        let is_filler =
            is_last && filler.len() < self.layout.cell_bytes && filler.iter().all(|&byte| byte == 0);
        (gap == held || is_filler).then_some(gap)
    }
}

impl Decoder for Dump {
    /// Takes in a row, and settles what is owed of the one before.
    fn decode(&mut self, line: &Line, _: &mut Vec<u8>) -> Result<(), &'static str> {
        self.owed = 0;
        if line.text.trim_ascii() == b"*" {
            self.is_repeated = true;
            return Ok(());
        }
        self.previous.clear();
        let (offset, text) =
            self.layout.read(&line.text, &mut self.previous).ok_or("is not a row like the first")?;
        if line.end == LineEnd::Missing && text.is_empty() && !self.previous.is_empty() {
            return Err("may be cut within a cell");
        }
        let owed = self.bytes_up_to(offset, self.previous.is_empty());
        let owed = owed.ok_or("has an offset that does not follow from the row before")?;
        if owed > MOST_REPEATED {
            return Err("follows a * that stands for more than the limit of 1 GiB");
        }
        std::mem::swap(&mut self.held, &mut self.previous);
        (self.held_offset, self.is_repeated, self.owed) = (Some(offset), false, owed);
        Ok(())
    }

    fn continue_line(&mut self, out: &mut Vec<u8>) -> bool {
        let len = self.owed.min(self.previous.len() as u64);
        out.extend_from_slice(&self.previous[..len as usize]);
        self.owed -= len;
        len > 0
    }

    fn finish(&mut self, out: &mut Vec<u8>) {
        out.append(&mut self.held);
    }

    fn describe(&self) -> String {
        format!("a dump of {}-byte cells in base {}", self.layout.cell_bytes, self.layout.cell_radix)
    }
}
