//! The fastest path, for the commonest file: nothing but unsigned words in decimal.
//!
//! A chunk of whole lines takes three passes. Vectors check its bytes and mark where the numbers
//! end; a scalar loop gathers the twelve bytes before each mark; lanes turn those into words. Any
//! doubt gives up the whole chunk to the slower paths.

use fearless_simd::u8x64;

use super::fields::Role;
use super::notation::Notation;
use super::quick::Consumed;
use super::rows::Rows;
use super::table::Selection;
use crate::input::words::{Number, Scale};
use crate::simd::*;

const CHUNK: usize = 1 << 12;
const BLOCK: usize = 64;
/// A number and its separator take two bytes at least.
const MAX_NUMBERS: usize = CHUNK / 2;

pub(super) struct SimdReader {
    level: Level,
    /// What stands between the numbers of a line.
    separator: u8,
    /// The chunk, between two blocks of line ends.
    padded: [u8; CHUNK + 2 * BLOCK],
    /// For every number, the three groups of four bytes that end with its last digit.
    groups: [[u32; MAX_NUMBERS]; 3],
}

impl SimdReader {
    /// `None` unless `rows` are read whole, in decimal. `line` is one of them.
    pub(super) fn new(level: Level, rows: &Rows, line: &[u8]) -> Option<Box<Self>> {
        if rows.notation != Notation::Decimal
            || rows.selection != Selection::All
            || rows.stats.scale.gives_two_words()
        {
            return None;
        }
        let separates = |byte: &u8| matches!(rows.splitter.role(*byte), Role::Gap | Role::Delimiter);
        let separator = line.iter().copied().find(separates).unwrap_or(b'\n');
        Some(Box::new(Self { level, separator, padded: [b'\n'; _], groups: [[0; _]; _] }))
    }

    /// Reads whole lines from the front of `text`. Returns false too if the text is of another kind.
    pub(super) fn read(&mut self, rows: &mut Rows, text: &[u8], words: &mut Vec<u32>) -> (Consumed, bool) {
        let mut consumed = Consumed::default();
        while let Some(window) = text[consumed.bytes..].first_chunk::<CHUNK>() {
            let Some(last_feed) = window.iter().rposition(|&byte| byte == b'\n') else {
                return (consumed, false);
            };
            let chunk = &window[..last_feed + 1];
            let before = words.len();
            let Some(lines) = self.read_scaled(chunk, &mut rows.stats.scale, words) else {
                words.truncate(before);
                return (consumed, false);
            };
            consumed.bytes += chunk.len();
            consumed.lines += lines;
        }
        (consumed, true)
    }

    /// [`Self::read_chunk`], with each number put through `scale`.
    fn read_scaled(&mut self, chunk: &[u8], scale: &mut Scale, words: &mut Vec<u32>) -> Option<u64> {
        let first = words.len();
        let lines = dispatch!(self.level, simd => self.read_chunk(simd, chunk, words))?;
        if !scale.keeps_words() {
            for word in &mut words[first..] {
                *word = scale.word(Number::Whole((*word).into())).ok()?;
            }
        }
        Some(lines)
    }

    /// Returns the number of lines.
    #[inline(always)]
    fn read_chunk<S: Isa>(&mut self, simd: S, chunk: &[u8], words: &mut Vec<u32>) -> Option<u64> {
        let filler = chunk.len().next_multiple_of(BLOCK) - chunk.len();
        self.padded[BLOCK..][..chunk.len()].copy_from_slice(chunk);
        self.padded[BLOCK + chunk.len()..][..BLOCK].fill(b'\n');
        let (count, lines) = self.gather(simd, chunk.len() + filler)?;

        let first = words.len();
        words.resize(first + count, 0);
        let [tops, middles, lows] = &self.groups;
        let mut too_wide = false;
        for (((word, &top), &middle), &low) in words[first..].iter_mut().zip(tops).zip(middles).zip(lows) {
            let (low, ended) = last_digits(low, false);
            let (middle, ended) = last_digits(middle, ended);
            let (top, ended) = last_digits(top, ended);
            let upper = top.wrapping_mul(10_000).wrapping_add(middle);
            *word = upper.wrapping_mul(10_000).wrapping_add(low);
            too_wide |= !ended | (upper > u32::MAX / 10_000) | (*word < low);
        }
        if too_wide { None } else { Some(lines - filler as u64) }
    }

    /// Fills `groups` from `len` bytes. Returns how many numbers and line ends they hold.
    ///
    /// Each block becomes masks with a bit for each byte. A mask shifted up by one marks the bytes
    /// that follow, and takes in the last bit of the block before.
    #[inline(always)]
    fn gather<S: Isa>(&mut self, simd: S, len: usize) -> Option<(usize, u64)> {
        let mut count = 0;
        let mut lines = 0;
        let mut faults = 0;
        let mut last_digit = 0;
        let mut last_return = 0;
        for start in (0..len).step_by(BLOCK) {
            let window: &[u8; 2 * BLOCK] = self.padded[start..].first_chunk()?;
            let bytes = u8x64::from_slice(simd, &window[BLOCK..]);
            let digits = (bytes - b'0').simd_lt(10).to_bitmask();
            let feeds = bytes.simd_eq(b'\n').to_bitmask();
            let returns = bytes.simd_eq(b'\r').to_bitmask();
            let separators = bytes.simd_eq(self.separator).to_bitmask();
            let after_digit = digits << 1 | last_digit;
            let after_return = returns << 1 | last_return;
            last_digit = digits >> 63;
            last_return = returns >> 63;
            let allowed = digits | feeds | returns | (separators & after_digit);
            let lone_returns = after_return & !feeds;
            faults |= !allowed | lone_returns;
            lines += u64::from(feeds.count_ones());

            let mut ends = after_digit & !digits;
            while ends != 0 {
                let end = BLOCK + ends.trailing_zeros() as usize;
                for (groups, &bytes) in self.groups.iter_mut().zip(window[end - 12..end].as_chunks().0) {
                    // The remainder changes nothing, and spares a bounds check.
                    groups[count % MAX_NUMBERS] = u32::from_le_bytes(bytes);
                }
                count += 1;
                ends &= ends - 1;
            }
        }
        if faults == 0 { Some((count, lines)) } else { None }
    }
}

/// The value of the digits that end four bytes, or 0 if the number has `ended` in a later group; and
/// whether it has ended now.
#[inline(always)]
fn last_digits(bytes: u32, ended: bool) -> (u32, bool) {
    // The bytes are ASCII, so no sum carries.
    let digits = bytes ^ 0x3030_3030;
    let others = if ended { 0x8080_8080 } else { digits.wrapping_add(0x7676_7676) & 0x8080_8080 };
    // The last byte that is no digit is cleared, and so are all before it.
    let before = others | others >> 8;
    let before = before | before >> 16;
    let digits = digits & !before.wrapping_sub(before >> 7);
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff;
    let value = pairs.wrapping_mul(100 << 16 | 1) >> 16;
    (value, others != 0)
}
