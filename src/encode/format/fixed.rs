//! The formats whose items have a known place. These write nothing past their last byte.

use bytemuck::{Pod, bytes_of};

use super::Formatter;

const BATCH: usize = 256;
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

#[inline(always)]
pub(super) fn swapped<T: Pod>(items: &[T], swap: impl Fn(T) -> T, out: &mut [u8]) -> usize {
    let len = size_of_val(items);
    for (place, &item) in out[..len].chunks_exact_mut(size_of::<T>()).zip(items) {
        place.copy_from_slice(bytes_of(&swap(item)));
    }
    len
}

/// The eight hex digits of a word, in the order of memory.
#[inline(always)]
fn hex_digits(word: u32) -> u64 {
    let halves = u64::from(word >> 16) | u64::from(word & 0xffff) << 32;
    let bytes = (halves >> 8 | halves << 16) & 0x00ff_00ff_00ff_00ff;
    let nibbles = (bytes >> 4 | bytes << 8) & (0x0f * EACH_BYTE);
    let letters = nibbles.wrapping_add(6 * EACH_BYTE) >> 4 & EACH_BYTE;
    let to_letters = letters.wrapping_mul(u64::from(b'a' - b'9' - 1));
    (nibbles | (u64::from(b'0') * EACH_BYTE)).wrapping_add(to_letters).to_le()
}

/// Spells a batch on lanes, which a loop that also places the line ends could not use.
#[inline(always)]
fn spell<'a>(batch: &[u32], digits: &'a mut [u64; BATCH]) -> &'a [u64] {
    for (digits, &word) in digits.iter_mut().zip(batch) {
        *digits = hex_digits(word);
    }
    &digits[..batch.len()]
}

#[inline(always)]
pub(super) fn hex_words(words: &[u32], out: &mut [u8]) -> usize {
    let lines = &mut out.as_chunks_mut::<9>().0[..words.len()];
    let mut digits = [0; BATCH];
    for (lines, batch) in lines.chunks_mut(BATCH).zip(words.chunks(BATCH)) {
        for (line, digits) in lines.iter_mut().zip(spell(batch, &mut digits)) {
            line[..8].copy_from_slice(bytes_of(digits));
            line[8] = b'\n';
        }
    }
    size_of_val(lines)
}

#[inline(always)]
pub(super) fn hex_long_words(words: &[u64], out: &mut [u8]) -> usize {
    let lines = &mut out.as_chunks_mut::<17>().0[..words.len()];
    for (line, &word) in lines.iter_mut().zip(words) {
        let digits = [hex_digits((word >> 32) as u32), hex_digits(word as u32)];
        line[..16].copy_from_slice(bytes_of(&digits));
        line[16] = b'\n';
    }
    size_of_val(lines)
}

#[inline(always)]
pub(super) fn diehard_ascii(formatter: &Formatter, first: u64, words: &[u32], out: &mut [u8]) -> usize {
    let mut digits = [0; BATCH];
    let mut written = first;
    let mut len = 0;
    for batch in words.chunks(BATCH) {
        for digits in spell(batch, &mut digits) {
            out[len..len + 8].copy_from_slice(bytes_of(digits));
            len += 8;
            written += 1;
            if formatter.ends_diehard_line(written) {
                out[len] = b'\n';
                len += 1;
            }
        }
    }
    len
}

#[inline(always)]
pub(super) fn bits<const WIDTH: usize>(items: &[u8], out: &mut [u8]) -> usize {
    let (items, _) = items.as_chunks::<WIDTH>();
    let len = items.len() * (8 * WIDTH + 1);
    for (line, item) in out[..len].chunks_exact_mut(8 * WIDTH + 1).zip(items) {
        for place in 0..WIDTH {
            let byte = item[if cfg!(target_endian = "little") { WIDTH - 1 - place } else { place }];
            // Copies nine bits apart put bit 7 - i of the byte at the top of byte i.
            let spread = u64::from(byte).wrapping_mul(0x8040_2010_0804_0201) >> 7 & EACH_BYTE;
            let digits = spread | (u64::from(b'0') * EACH_BYTE);
            line[8 * place..][..8].copy_from_slice(&digits.to_le_bytes());
        }
        line[8 * WIDTH] = b'\n';
    }
    len
}
