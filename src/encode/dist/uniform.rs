//! Uniform reals and uniform integers.

use super::lanes::Inversion;
use crate::simd::*;

/// low + (high - low) u, kept below high.
#[derive(Clone, Copy, Debug)]
pub(super) struct Uniform {
    low: f64,
    width: f64,
    largest: f64,
}

impl Uniform {
    pub(super) fn new(low: f64, high: f64) -> Self {
        // Adding 0 turns -0 into 0, between which `min` may choose either.
        Self { low: low + 0.0, width: high - low, largest: high.next_down() + 0.0 }
    }
}

impl Inversion for Uniform {
    type Item = f64;

    fn one(&self, uniform: f64) -> f64 {
        (uniform * self.width + self.low).min(self.largest)
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, items: &mut [f64]) {
        let Self { low, width, largest } = *self;
        for items in items.chunks_exact_mut(S::f64s::LEN) {
            let u = S::f64s::from_slice(simd, items);
            (u * width + low).min(largest).store_slice(items);
        }
    }
}

/// low + floor(x n / R), for n <= R <= 2^64.
#[derive(Clone, Copy, Debug)]
pub(super) struct Integer {
    low: i64,
    outcomes: u128,
    range: u128,
}

impl Integer {
    pub(super) fn new(low: i64, outcomes: u128, range: u128) -> Self {
        Self { low, outcomes, range }
    }

    /// n / R as a fraction of `bits` bits, rounded down and below 1. For x below 2^bits, the whole
    /// part of x times it is the quotient or one less.
    fn ratio(&self, bits: u32) -> u64 {
        if self.outcomes == self.range {
            u64::MAX >> (64 - bits)
        } else {
            ((self.outcomes << bits) / self.range) as u64
        }
    }

    /// No instruction set multiplies 64-bit lanes in full, but the division can still go.
    fn wide_values(&self, items: &mut [u64]) {
        let ratio = u128::from(self.ratio(64));
        for item in items {
            let x = u128::from(*item);
            let estimate = (x * ratio) >> 64;
            let short = x * self.outcomes - estimate * self.range >= self.range;
            *item = (estimate as u64 + u64::from(short)).wrapping_add_signed(self.low);
        }
    }
}

impl Inversion for Integer {
    type Item = u64;

    fn one(&self, x: u64) -> u64 {
        let offset = u128::from(x) * self.outcomes / self.range;
        (offset as u64).wrapping_add_signed(self.low)
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, items: &mut [u64]) {
        if self.range > 1 << 32 {
            return self.wide_values(items);
        }
        let ratio = S::u64s::splat(simd, self.ratio(32));
        // n and R can be 2^32, so products take one less and add the other factor.
        let outcomes_less_one = S::u64s::splat(simd, self.outcomes as u64 - 1);
        let range_less_one = S::u64s::splat(simd, self.range as u64 - 1);
        let low = self.low.cast_unsigned();
        for items in items.chunks_exact_mut(S::u64s::LEN) {
            let x = S::u64s::from_slice(simd, items);
            let estimate = simd.mul_wide(x, ratio) >> 32;
            let product = simd.mul_wide(x, outcomes_less_one) + x;
            let remainder = product - simd.mul_wide(estimate, range_less_one) - estimate;
            // 1 where the remainder reaches R, so that the estimate is one too small.
            let short = (range_less_one - remainder) >> 63;
            (estimate + short + low).store_slice(items);
        }
    }
}
