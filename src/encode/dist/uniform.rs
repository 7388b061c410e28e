//! Uniform reals and uniform integers.

use super::lanes::{Inversion, OpenUniform};
use crate::generator::rescale::Rescale;
use crate::math::Modulus;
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
    const FUSES: bool = false;

    fn one(&self, _: OpenUniform, uniform: f64) -> f64 {
        (uniform * self.width + self.low).min(self.largest)
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, _: OpenUniform, items: &mut [f64]) {
        let Self { low, width, largest } = *self;
        map_vectors(
            simd,
            items,
            #[inline(always)]
            |u: S::f64s| (u * width + low).min(largest),
        );
    }
}

/// low + floor(x n / R), for n <= R <= 2^64.
#[derive(Clone, Copy, Debug)]
pub(super) struct Integer {
    low: i64,
    outcomes: u128,
    range: u128,
    rescale: Rescale,
}

impl Integer {
    pub(super) fn new(low: i64, outcomes: u128, range: u128) -> Self {
        Self { low, outcomes, range, rescale: Rescale::new(Modulus::new(range), outcomes) }
    }
}

impl Inversion for Integer {
    type Item = u64;

    fn one(&self, _: OpenUniform, x: u64) -> u64 {
        let offset = u128::from(x) * self.outcomes / self.range;
        (offset as u64).wrapping_add_signed(self.low)
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, _: OpenUniform, items: &mut [u64]) {
        self.rescale.apply(simd, items, self.low.cast_unsigned());
    }
}

/// low + floor(x n / 2^(32 words)), where x is so many packed words, the first on top.
#[derive(Clone, Copy, Debug)]
pub(super) struct WideInteger {
    low: i64,
    outcomes: u128,
    pub words: usize,
}

impl WideInteger {
    /// No outcome is more than a thousandth likelier than another.
    pub(super) fn new(low: i64, outcomes: u128) -> Self {
        Self { low, outcomes, words: if outcomes > 1 << 54 && !outcomes.is_power_of_two() { 4 } else { 2 } }
    }

    #[inline]
    pub(super) fn of(self, words: &[u32]) -> u64 {
        let times_outcomes =
            |at: usize| (u128::from(words[at]) << 32 | u128::from(words[at + 1])) * self.outcomes;
        let low = if self.words == 4 { times_outcomes(2) } else { 0 };
        (((times_outcomes(0) + (low >> 64)) >> 64) as u64).wrapping_add_signed(self.low)
    }
}
