//! Rows of residues times a state, exactly, in doubles. A state word is cut into two digits of at
//! most 2^16, and the table holds signed residues of at most 2^31.

use crate::math::{Matrix, Modulus};
use crate::simd::*;

/// Words summed between reductions: 14 terms of 2^47 stay below 2^51.
const WORDS_PER_REDUCTION: usize = 7;
const RADIX: f64 = 65536.0;

/// The least capacity of [`Digits`]: the doubles in the widest vector.
pub(super) const ONE_VECTOR: usize = 8;

/// A state's low digits, and its high ones. `CAPACITY` is a multiple of the lanes.
pub(super) type Digits<const CAPACITY: usize> = [[f64; CAPACITY]; 2];

/// The residue of x that is nearest 0.
pub(super) fn signed(modulus: Modulus, x: u64) -> f64 {
    if x > modulus.max() / 2 { x as f64 - modulus.get() as f64 } else { x as f64 }
}

/// For each `batch` of rows and each state word: the weights of its low digit, then of its high one.
pub(super) fn table(modulus: Modulus, rows: &[impl AsRef<[u64]>], batch: usize, sign: f64) -> Aligned<f64> {
    let (_, radix) = modulus.div_rem(RADIX as u128);
    let mut table = Vec::new();
    for rows in rows.chunks(batch) {
        let order = rows[0].as_ref().len();
        for word in 0..order {
            for place_value in [1, radix] {
                for row in rows {
                    let weight = modulus.mul(row.as_ref()[word], place_value);
                    table.push(sign * signed(modulus, weight));
                }
                table.resize(table.len().next_multiple_of(batch), 0.0);
            }
        }
    }
    table.into_iter().collect()
}

/// The table that [`StateSpace::advance`] takes, for the move by `matrix`.
pub(super) fn move_table(matrix: &Matrix, lanes: usize) -> Aligned<f64> {
    let rows: Vec<_> = matrix.rows().collect();
    table(matrix.modulus(), &rows, lanes, 1.0)
}

/// States of `order` words mod m.
#[derive(Clone, Copy)]
pub(super) struct StateSpace {
    pub order: usize,
    pub modulus: f64,
    pub inverse: f64,
}

impl StateSpace {
    pub fn new(modulus: Modulus, order: usize) -> Self {
        Self { order, modulus: modulus.get() as f64, inverse: 1.0 / modulus.get() as f64 }
    }

    /// From words to digits.
    #[inline(always)]
    pub fn cut<const CAPACITY: usize>(self, state: &[u64], [low, high]: &mut Digits<CAPACITY>) {
        for (index, &word) in state[..self.order].iter().enumerate() {
            low[index] = f64::from(word as u16);
            high[index] = f64::from((word >> 16) as u16);
        }
    }

    /// From digits, which may be negative, to words below m.
    #[inline(always)]
    pub fn join<const CAPACITY: usize>(self, [low, high]: &Digits<CAPACITY>, state: &mut [u64]) {
        for (index, word) in state[..self.order].iter_mut().enumerate() {
            let signed = high[index] * RADIX + low[index];
            // The rounder's low bits are 0, so this is the word in two's complement.
            let signed = (signed + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64;
            let sign_mask = signed >> 63;
            *word = (signed + (sign_mask & self.modulus as i64)) as u64;
        }
    }

    /// Adds batch number `batch` of `table` times the state to `sums`, and reduces them.
    #[inline(always)]
    pub fn accumulate<S: Isa, const N: usize, const CAPACITY: usize>(
        self,
        simd: S,
        table: &[f64],
        batch: usize,
        digits: &Digits<CAPACITY>,
        sums: &mut [S::f64s; N],
    ) {
        let lanes = S::f64s::LEN;
        let per_word = 2 * N * lanes;
        let table = &table[batch * self.order * per_word..][..self.order * per_word];
        for word in 0..self.order.min(CAPACITY) {
            if word % WORDS_PER_REDUCTION == 0 && word > 0 {
                self.reduce_all::<S>(sums);
            }
            let weights = &table[word * per_word..][..per_word];
            for (half, digits) in digits.iter().enumerate() {
                for (index, sum) in sums.iter_mut().enumerate() {
                    let weight: S::f64s = load(simd, weights, (half * N + index) * lanes);
                    *sum = weight.mul_add(digits[word], *sum);
                }
            }
        }
        self.reduce_all::<S>(sums);
    }

    /// The residue nearest 0. Below 2^51 the quotient errs by less than 1 / (2 m), which is how far a
    /// sum that was moved by the middle of the residues stays from a tie.
    #[inline(always)]
    pub fn reduce<S: Isa>(self, sum: S::f64s) -> S::f64s {
        let quotient = sum.mul_add(self.inverse, ROUNDER) - ROUNDER;
        quotient.mul_add(-self.modulus, sum)
    }

    #[inline(always)]
    fn reduce_all<S: Isa>(self, sums: &mut [S::f64s]) {
        for sum in sums {
            *sum = self.reduce::<S>(*sum);
        }
    }

    /// The state that `table`, whose batches are single vectors, makes of another.
    #[inline(always)]
    pub fn advance<S: Isa, const CAPACITY: usize>(
        self,
        simd: S,
        table: &[f64],
        from: &Digits<CAPACITY>,
        [low, high]: &mut Digits<CAPACITY>,
    ) {
        let lanes = S::f64s::LEN;
        for batch in 0..self.order.div_ceil(lanes) {
            let mut words = [S::f64s::splat(simd, 0.0)];
            self.accumulate(simd, table, batch, from, &mut words);
            let above = words[0].mul_add(1.0 / RADIX, ROUNDER) - ROUNDER;
            above.store_slice(&mut high[batch * lanes..][..lanes]);
            let below = above.mul_add(-RADIX, words[0]);
            below.store_slice(&mut low[batch * lanes..][..lanes]);
        }
    }
}
