//! The test `differences`, of words that lie a power of two apart.
//!
//! A weak hash of a counter keeps some of the likeness of counters that differ in one bit. And an LCG mod 2^n, taken
//! 2^k apart, is a polynomial of degree below r in its low r (k + 2) bits. The r-th difference of any byte of those is
//! then only the carries from below, and lies near 0. Each difference holds a new word or byte, once, so those of good
//! data are independent and uniform.

use super::patterns;
use super::worst::Worst;
use crate::quality::tails::Tails;
use crate::simd::{Level, vectorised};

/// The carries of a higher order would spread over all of a byte.
const ORDER: usize = 8;
/// The binomial coefficients of that order, with their signs, mod 256.
const COEFFICIENTS: [i8; ORDER + 1] = [1, -8, 28, -56, 70, -56, 28, -8, 1];
const HIGH_DIFFERENCES: usize = 1 << 14;

/// The first differences are of so many `pairs` at most.
pub(super) fn judge(level: Option<Level>, words: &[u32], pairs: usize) -> Worst {
    let bytes: &[u8] = bytemuck::cast_slice(words);
    let lags = |most: usize| (0..usize::BITS).take_while(move |&power| 1 << power <= most);
    let (mut high, mut first) = (Worst::default(), Worst::default());
    for power in lags(bytes.len() / (ORDER + 1)) {
        let count = (bytes.len() - (ORDER << power)).min(HIGH_DIFFERENCES);
        let small = vectorised!(level, small_differences(bytes, 1 << power, count));
        high.offer_either_end(
            Tails::binomial(small, count as u64, 0.5),
            1.0,
            small as f64 / count as f64,
            || format!("share of small {ORDER}th differences of bytes 2^{power} apart"),
        );
    }
    for power in lags(words.len() / 2) {
        let pairs = || words.iter().zip(&words[1 << power..]).take(pairs);
        let xors = judge_bytes(pairs().map(|(earlier, later)| earlier ^ later));
        first.offer_group(xors, || format!("xors of words 2^{power} apart"));
        let differences = judge_bytes(pairs().map(|(&earlier, &later)| later.wrapping_sub(earlier)));
        first.offer_group(differences, || format!("differences of words 2^{power} apart"));
    }
    let mut worst = Worst::default();
    worst.offer_group(high, String::new);
    worst.offer_group(first, String::new);
    worst
}

/// How many of the first `count` lie in the half of the bytes around 0.
#[inline(always)]
fn small_differences(bytes: &[u8], lag: usize, count: usize) -> u64 {
    let mut differences = vec![64u8; count];
    for (index, coefficient) in COEFFICIENTS.into_iter().enumerate() {
        for (difference, &byte) in differences.iter_mut().zip(&bytes[index * lag..]) {
            *difference = difference.wrapping_add(byte.wrapping_mul(coefficient as u8));
        }
    }
    differences.iter().filter(|&&difference| difference < 128).count() as u64
}

fn judge_bytes(words: impl Iterator<Item = u32>) -> Worst {
    let mut counts = [[0u64; 256]; 4];
    for word in words {
        for (counts, byte) in counts.iter_mut().zip(word.to_le_bytes()) {
            counts[usize::from(byte)] += 1;
        }
    }
    let mut worst = Worst::default();
    for (place, counts) in counts.iter().enumerate() {
        worst.offer_group(patterns::judge(counts, 8), || format!("byte {place}"));
    }
    worst
}
