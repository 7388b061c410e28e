//! Runs of decimal digits, eight at a time. A digit is a byte from 0 to 9, and the lowest byte leads.

pub(super) const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const POWERS_OF_TEN: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];

/// Eight bytes of text as digits, and a mask whose lowest bit lies in the first that is not one.
#[inline(always)]
fn eight(bytes: u64) -> (u64, u64) {
    let digits = bytes ^ (u64::from(b'0') * EACH_BYTE);
    let others = (digits.wrapping_add((0x80 - 10) * EACH_BYTE) | digits) & (0x80 * EACH_BYTE);
    (digits, others)
}

/// Sixteen bytes of text as digits, and how many at the front are digits indeed.
#[inline(always)]
pub(super) fn sixteen(bytes: [u8; 16]) -> (u128, usize) {
    let bytes = u128::from_le_bytes(bytes);
    let (low_digits, low_others) = eight(bytes as u64);
    let (high_digits, high_others) = eight((bytes >> 64) as u64);
    let join = |low: u64, high: u64| u128::from(low) | u128::from(high) << 64;
    let len = join(low_others, high_others).trailing_zeros() as usize / 8;
    (join(low_digits, high_digits), len)
}

/// Joins neighbouring digits, then pairs, then fours.
#[inline(always)]
fn value_of_eight(digits: u64) -> u64 {
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

#[inline(always)]
pub(super) fn value_of_sixteen(digits: u128) -> u64 {
    value_of_eight(digits as u64) * 100_000_000 + value_of_eight((digits >> 64) as u64)
}

/// Appends the digits from `at` on to `value`, wrapping past 2^64, and returns where they end.
#[inline(always)]
pub(super) fn scan(text: &[u8], mut at: usize, value: &mut u64) -> usize {
    loop {
        let rest = &text[at..];
        let bytes = match rest.first_chunk() {
            Some(&bytes) => u64::from_le_bytes(bytes),
            None => rest.iter().rfold(0, |bytes, &byte| bytes << 8 | u64::from(byte)),
        };
        let (digits, others) = eight(bytes);
        if others != 0 {
            let count = others.trailing_zeros() as usize / 8;
            // Leading zeros fill the eight. It takes two shifts, since one cannot move all 64 bits.
            let padded = digits << 8 << (56 - 8 * count);
            *value = value.wrapping_mul(POWERS_OF_TEN[count]).wrapping_add(value_of_eight(padded));
            return at + count;
        }
        *value = value.wrapping_mul(100_000_000).wrapping_add(value_of_eight(digits));
        at += 8;
    }
}
