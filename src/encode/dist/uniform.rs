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
