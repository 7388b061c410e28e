//! Decimal lines.
//!
//! Integers take two passes over a batch. The first runs on lanes and spells every number with
//! leading zeros in a record of fixed size. The second copies a record's worth of bytes from each
//! first digit on; the next line overwrites the excess.

use bytemuck::cast_slice;

const BATCH: usize = 256;
const NEWLINE: u32 = u32::from_ne_bytes([b'\n', 0, 0, 0]);
const POWERS_OF_TEN: [u32; 9] =
    [10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000];

/// The four ASCII digits of `x < 10_000`, in the order of memory.
#[inline(always)]
fn four_digits(x: u32) -> u32 {
    // 5243 / 2^19 divides by 100 below 10^4, and 103 / 2^10 by 10 below 100, both halves at once.
    let hundreds = x.wrapping_mul(5243) >> 19;
    let pairs = hundreds | x.wrapping_sub(hundreds.wrapping_mul(100)) << 16;
    let tens = (pairs.wrapping_mul(103) >> 10) & 0x000f_000f;
    let ones = pairs.wrapping_sub(tens.wrapping_mul(10));
    (tens | ones << 8 | 0x3030_3030).to_le()
}

#[inline(always)]
pub(super) fn words(words: &[u32], out: &mut [u8]) -> usize {
    const RECORD: usize = 16;
    const DIGITS: usize = 12;
    // One spare record, because a copy runs into the next.
    let mut records = [[0; RECORD / 4]; BATCH + 1];
    let mut zeros = [0; BATCH];
    let mut len = 0;
    for batch in words.chunks(BATCH) {
        for ((record, zeros), &word) in records.iter_mut().zip(&mut zeros).zip(batch) {
            let upper = word / 10_000;
            let top = word / 100_000_000;
            let middle = upper.wrapping_sub(top.wrapping_mul(10_000));
            let low = word.wrapping_sub(upper.wrapping_mul(10_000));
            *record = [four_digits(top), four_digits(middle), four_digits(low), NEWLINE];
            // The first two of the twelve digits are always zero.
            *zeros = 2u32;
            for power in POWERS_OF_TEN {
                *zeros = zeros.wrapping_add(u32::from(word < power));
            }
        }
        let spelled: &[u8] = cast_slice(&records);
        for (index, &zeros) in zeros[..batch.len()].iter().enumerate() {
            // The remainder changes nothing, and spares a bounds check.
            let zeros = zeros as usize % RECORD;
            out[len..len + RECORD].copy_from_slice(&spelled[index * RECORD + zeros..][..RECORD]);
            len += DIGITS + 1 - zeros;
        }
    }
    len
}

/// 64-bit integers, in two's complement if `signed`.
#[inline(always)]
pub(super) fn long_integers(integers: &[u64], signed: bool, out: &mut [u8]) -> usize {
    const RECORD: usize = 24;
    const DIGITS: usize = 20;
    let is_negative = |integer: u64| signed && integer.cast_signed() < 0;
    let magnitude = |integer: u64| if is_negative(integer) { integer.wrapping_neg() } else { integer };
    let mut records = [[0; RECORD / 4]; BATCH + 1];
    let mut len = 0;
    for batch in integers.chunks(BATCH) {
        for (record, &integer) in records.iter_mut().zip(batch) {
            let upper = magnitude(integer) / 100_000_000;
            let low = (magnitude(integer) % 100_000_000) as u32;
            let top = (upper / 100_000_000) as u32;
            let middle = (upper % 100_000_000) as u32;
            *record = [top, middle / 10_000, middle % 10_000, low / 10_000, low % 10_000, 0];
        }
        for group in records[..batch.len()].as_flattened_mut() {
            *group = four_digits(*group);
        }
        for record in &mut records[..batch.len()] {
            record[DIGITS / 4] = NEWLINE;
        }
        let spelled: &[u8] = cast_slice(&records);
        for (index, &integer) in batch.iter().enumerate() {
            // The digits overwrite the sign unless it is needed.
            out[len] = b'-';
            len += usize::from(is_negative(integer));
            let digits = (magnitude(integer) | 1).ilog10() as usize + 1;
            let first_digit = index * RECORD + DIGITS - digits;
            out[len..len + RECORD].copy_from_slice(&spelled[first_digit..][..RECORD]);
            len += digits + 1;
        }
    }
    len
}

#[inline(always)]
pub(super) fn floats<F: zmij::Float>(floats: &[F], out: &mut [u8]) -> usize {
    let mut buffer = zmij::Buffer::new();
    let mut len = 0;
    for &float in floats {
        let text = buffer.format(float).as_bytes();
        out[len..len + text.len()].copy_from_slice(text);
        out[len + text.len()] = b'\n';
        len += text.len() + 1;
    }
    len
}
