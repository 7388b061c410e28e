//! An odd word mod 2^bits is (-1)^i 5^j, so products of words are sums of the i and of the j.

use super::table::LagTable;

/// The exponents of some odd words.
pub(super) struct Exponents {
    /// Each i. Only its lowest bit counts.
    pub signs: Vec<u64>,
    /// Each j. Only its lowest bits - 2 bits count.
    pub logarithms: Vec<u64>,
}

impl Exponents {
    /// Powers of 5 are 1 mod 4, which gives the sign. What is left is brought to 1 a bit at a time:
    /// 5^(2^k) is 1 + 2^(k+2) mod 2^(k+3), so as a factor it clears bit k + 2 and keeps those below.
    pub fn of(table: LagTable, words: &[u64]) -> Self {
        let signs = words.iter().map(|word| (word >> 1) & 1).collect();
        let mut rests: Vec<_> =
            words.iter().map(|&x| if x % 4 == 3 { x.wrapping_neg() } else { x }).collect();
        let mut logarithms = vec![0u64; words.len()];
        for (k, power) in powers_of_five(table.bits) {
            for (rest, j) in rests.iter_mut().zip(&mut logarithms) {
                let bit = (*rest >> (k + 2)) & 1;
                *rest = rest.wrapping_mul(factor_if(bit, power));
                *j = j.wrapping_sub(bit << k) & (table.mask() >> 2);
            }
        }
        Self { signs, logarithms }
    }

    /// The words that have these exponents.
    pub fn words(&self, table: LagTable) -> Vec<u64> {
        let mut words: Vec<_> = self.signs.iter().map(|i| if i % 2 == 1 { u64::MAX } else { 1 }).collect();
        for (k, power) in powers_of_five(table.bits) {
            for (word, j) in words.iter_mut().zip(&self.logarithms) {
                *word = word.wrapping_mul(factor_if((j >> k) & 1, power));
            }
        }
        words.iter().map(|word| word & table.mask()).collect()
    }
}

/// Each k with 5^(2^k), while that is not 1 mod 2^bits.
fn powers_of_five(bits: u32) -> impl Iterator<Item = (u32, u64)> {
    let squares = std::iter::successors(Some(5u64), |power| Some(power.wrapping_mul(*power)));
    (0..bits - 2).zip(squares)
}

/// `factor` for a bit of 1, and 1 for a bit of 0, without a branch to mispredict.
#[inline(always)]
fn factor_if(bit: u64, factor: u64) -> u64 {
    std::hint::select_unpredictable(bit == 1, factor, 1)
}
