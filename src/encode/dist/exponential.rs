//! The exponential distribution.

use super::lanes::{GROUP, Inversion, OpenUniform, each};
use super::log::{minus_ln_complement, minus_ln_complement_lanes};
use crate::simd::*;

/// -ln(1 - u) / rate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exponential {
    pub(super) rate: f64,
}

impl Inversion for Exponential {
    type Item = f64;

    fn one(&self, open: OpenUniform, uniform: f64) -> f64 {
        minus_ln_complement(open.of(uniform)) / self.rate
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [f64]) {
        let rate = self.rate;
        let reciprocal = 1.0 / rate;
        let moderate = (1e-200..1e200).contains(&rate);
        let lanes = S::f64s::LEN;
        for items in items.chunks_exact_mut(GROUP * lanes) {
            let u = each!(simd, k in GROUP => S::f64s::from_slice(simd, &items[k * lanes..][..lanes]));
            let u = each!(simd, k in GROUP => open.of_lanes(simd, u[k]));
            let standard = minus_ln_complement_lanes(simd, u);
            for (standard, items) in standard.into_iter().zip(items.chunks_exact_mut(lanes)) {
                let variates = if rate == 1.0 {
                    standard
                } else if moderate {
                    // The same bits without a second division: with a rounded reciprocal, one fused
                    // correction rounds correctly (Markstein), unless a step underflows.
                    let estimate = standard * reciprocal;
                    (-estimate).mul_add_precise(rate, standard).mul_add_precise(reciprocal, estimate)
                } else {
                    standard / rate
                };
                variates.store_slice(items);
            }
        }
    }
}
