//! Items become the bytes of a file format.
//!
//! The bytes of an item depend only on the item and its number, so any thread can write any part.

mod decimal;
mod fixed;
mod header;
mod plain;
#[cfg(test)]
mod tests;

use bytemuck::cast_slice;

use crate::error::{Result, refuse};
use crate::format::{Format, ItemType};
use crate::message::{option, setting};
use crate::simd::{Level, dispatch};

/// Words in one block of `diehard-ascii`, and in one of its full lines.
const DIEHARD_BLOCK: u64 = 4096;
const DIEHARD_LINE: u64 = 10;

fn item_count(shape: &[u64]) -> Result<u64> {
    match shape.iter().try_fold(1, |count: u64, &len| count.checked_mul(len)) {
        Some(count) => Ok(count),
        None => refuse!("one output holds fewer than 2^64 items"),
    }
}

/// Writes items of one type in one format.
#[derive(Clone, Debug)]
pub(crate) struct Formatter {
    format: Format,
    item: ItemType,
    /// Items in the whole output, if it ends.
    total: Option<u64>,
    header: Vec<u8>,
    level: Option<Level>,
}

impl Formatter {
    /// Bytes past the end of its output that [`Self::write`] may scribble on. It does so only where
    /// widths vary: a format with a [`Self::body_len`] needs no room beyond that.
    pub(crate) const SLACK: usize = 32;

    /// `shape` is that of the whole output, or `None` if it is endless. Without a `level`, the
    /// plain scalar twin does the work.
    pub(crate) fn new(
        format: Format,
        item: ItemType,
        shape: Option<&[u64]>,
        level: Option<Level>,
    ) -> Result<Self> {
        match (format, item) {
            (Format::DiehardAscii | Format::Dieharder, _) if item != ItemType::U32 => refuse!(
                Options,
                "the {format} format holds only 32-bit words, and these items are {item}; use {} or packed, or {}",
                setting("emit", "scaled"),
                setting("format", Format::Text)
            ),
            (Format::Bits, ItemType::F32 | ItemType::F64) => refuse!(
                Options,
                "the bits of a float are not uniform, so the bits format takes only integers; use {} or packed",
                setting("emit", "scaled")
            ),
            _ => {}
        }
        let total = shape.map(item_count).transpose()?;
        let header = match (format, shape.zip(total)) {
            (Format::Dieharder, Some((_, total))) => header::dieharder(total),
            (Format::Npy, Some((shape, _))) => header::npy(item, shape),
            (Format::Dieharder | Format::Npy, None) => {
                refuse!(
                    Endless,
                    "the {format} format states its length in its header, so it needs {}",
                    option("count")
                )
            }
            _ => Vec::new(),
        };
        Ok(Self { format, item, total, header, level })
    }

    /// The length of an output of so many items, header included.
    fn size_of(format: Format, item: ItemType, items: u64) -> Result<u128> {
        let formatter = Self::new(format, item, Some(&[items]), None)?;
        match formatter.body_len(items) {
            Some(body) => Ok(formatter.header.len() as u128 + body),
            None => refuse!(
                Options,
                "{} needs items of one width, and those of {format} vary; use {}",
                option("size"),
                option("count")
            ),
        }
    }

    /// The fewest items that make an output of at least `bytes` bytes.
    pub(crate) fn items_to_fill(format: Format, item: ItemType, bytes: u64) -> Result<u64> {
        // Bisection. Each item takes at least a byte, so `bytes` items are enough.
        let mut least = 0;
        let mut enough = bytes;
        while least < enough {
            let middle = least + (enough - least) / 2;
            if Self::size_of(format, item, middle)? < bytes.into() {
                least = middle + 1;
            } else {
                enough = middle;
            }
        }
        Ok(least)
    }

    /// How many items make an output of exactly `bytes` bytes.
    pub(crate) fn items_for_size(format: Format, item: ItemType, bytes: u64) -> Result<u64> {
        let size_of = |items| Self::size_of(format, item, items);
        let items = Self::items_to_fill(format, item, bytes)?;
        let above = size_of(items)?;
        if above == bytes.into() {
            return Ok(items);
        }
        let nearest = match items {
            0 | 1 => format!("the least size is {}", size_of(1)?),
            _ => format!("the nearest sizes are {} and {above}", size_of(items - 1)?),
        };
        refuse!(Options, "{bytes} bytes of {format} do not hold a whole number of {item} items; {nearest}")
    }

    /// What comes before the first item.
    pub(crate) fn header(&self) -> &[u8] {
        &self.header
    }

    /// Whether the body is the items as they lie in memory, so that they can be made in place.
    pub(crate) fn is_native(&self) -> bool {
        match self.format {
            Format::Binary | Format::Npy => cfg!(target_endian = "little"),
            Format::BinaryBe => cfg!(target_endian = "big"),
            _ => false,
        }
    }

    /// The bytes that the first `items` items take, or `None` if widths vary.
    pub(crate) fn body_len(&self, items: u64) -> Option<u128> {
        match self.format {
            Format::Text | Format::Dieharder => None,
            Format::DiehardAscii => {
                let blocks = items / DIEHARD_BLOCK;
                let rest = items % DIEHARD_BLOCK;
                let short_last_line = Some(items) == self.total && !rest.is_multiple_of(DIEHARD_LINE);
                let lines = blocks * DIEHARD_BLOCK.div_ceil(DIEHARD_LINE) + rest / DIEHARD_LINE;
                Some(8 * u128::from(items) + u128::from(lines) + u128::from(short_last_line))
            }
            _ => Some(u128::from(items) * self.max_item_len() as u128),
        }
    }

    /// The most bytes that one item takes.
    pub(crate) fn max_item_len(&self) -> usize {
        let width = self.item.width();
        match (self.format, self.item) {
            (Format::Binary | Format::BinaryBe | Format::Npy, _) => width,
            (Format::Hex | Format::DiehardAscii, _) => 2 * width + 1,
            (Format::Bits, _) => 8 * width + 1,
            (Format::Text | Format::Dieharder, ItemType::U32) => "4294967295\n".len(),
            (Format::Text | Format::Dieharder, ItemType::U64 | ItemType::I64) => {
                "-9223372036854775808\n".len()
            }
            (Format::Text | Format::Dieharder, ItemType::F32) => "-0.00000123456789\n".len(),
            (Format::Text | Format::Dieharder, ItemType::F64) => "-2.2250738585072014e-308\n".len(),
        }
    }

    /// Writes `items`, of which the first is number `first` of the output, and returns how many
    /// bytes they took. They are native-endian and aligned. `out` has room for
    /// [`Self::max_item_len`] bytes an item, plus [`Self::SLACK`].
    pub(crate) fn write(&self, first: u64, items: &[u8], out: &mut [u8]) -> usize {
        if items.is_empty() {
            return 0;
        }
        match self.level {
            Some(level) => dispatch!(level, _simd => self.write_fast(first, items, out)),
            None => plain::write(self, first, items, out),
        }
    }

    /// The kernels are branch-free loops that the compiler spreads over the lanes of each level.
    #[inline(always)]
    fn write_fast(&self, first: u64, items: &[u8], out: &mut [u8]) -> usize {
        match (self.format, self.item.width()) {
            (Format::Text | Format::Dieharder, _) => match self.item {
                ItemType::U32 => decimal::words(cast_slice(items), out),
                ItemType::U64 => decimal::long_integers(cast_slice(items), false, out),
                ItemType::I64 => decimal::long_integers(cast_slice(items), true, out),
                ItemType::F32 => decimal::floats::<f32>(cast_slice(items), out),
                ItemType::F64 => decimal::floats::<f64>(cast_slice(items), out),
            },
            (Format::DiehardAscii, _) => fixed::diehard_ascii(self, first, cast_slice(items), out),
            (Format::Hex, 4) => fixed::hex_words(cast_slice(items), out),
            (Format::Hex, _) => fixed::hex_long_words(cast_slice(items), out),
            (Format::Bits, 4) => fixed::bits::<4>(items, out),
            (Format::Bits, _) => fixed::bits::<8>(items, out),
            _ if self.is_native() => {
                out[..items.len()].copy_from_slice(items);
                items.len()
            }
            (_, 4) => fixed::swapped(cast_slice(items), u32::swap_bytes, out),
            (_, _) => fixed::swapped(cast_slice(items), u64::swap_bytes, out),
        }
    }

    /// Whether a line of `diehard-ascii` ends after the first `words` words.
    #[inline(always)]
    fn ends_diehard_line(&self, words: u64) -> bool {
        (words % DIEHARD_BLOCK).is_multiple_of(DIEHARD_LINE) || Some(words) == self.total
    }
}
