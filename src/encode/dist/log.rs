//! The natural logarithm, in a fixed order of operations that gives the same bits everywhere.
//!
//! Write x = (1 - g) / 2^e with 1 - g in [sqrt(1/2), sqrt(2)). Then -ln x = e ln 2 + 2 atanh(s) for
//! s = g / (2 - g). As g is exact, the relative error stays below 1e-15 however close x is to 1.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use super::lanes::{each, horner, horner_lanes};
use crate::simd::*;

/// 2 atanh(s) / s as a polynomial in s^2, for |s| <= 3 - sqrt(8). The terms after the first are
/// mpmath's `chebyfit` of degree 6, which errs by 5e-18.
const ATANH: [f64; 8] = [
    2.0,
    0.666666666666667,
    0.39999999999899444,
    0.2857142862600327,
    0.22222211130259878,
    0.18182889455674947,
    0.15331710618210773,
    0.14616585424888623,
];

const ONE: u64 = 1f64.to_bits();
const SIGN_AND_EXPONENT: u64 = 0xfff << 52;

/// -ln x, for a normal x above 0.
pub(super) fn minus_ln(x: f64) -> f64 {
    let scale = scale_of(x);
    finish(scale, libm::fma(-x, scale, 1.0))
}

/// -ln(1 - u), for u in (-1, 1). The rounded 1 - u only picks the scale.
pub(super) fn minus_ln_complement(u: f64) -> f64 {
    let scale = scale_of(1.0 - u);
    finish(scale, libm::fma(u, scale, 1.0 - scale))
}

/// The 2^e that brings x into [sqrt(1/2), sqrt(2)).
fn scale_of(x: f64) -> f64 {
    let exponent = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) & SIGN_AND_EXPONENT;
    f64::from_bits(ONE.wrapping_sub(exponent))
}

fn finish(scale: f64, g: f64) -> f64 {
    let e = (scale.to_bits() >> 52) as f64 - 1023.0;
    let s = g / (2.0 - g);
    libm::fma(s, horner(&ATANH, s * s), e * LN_2)
}

#[inline(always)]
pub(super) fn minus_ln_lanes<S: Isa, const K: usize>(simd: S, x: [S::f64s; K]) -> [S::f64s; K] {
    let scale = each!(simd, k in K => scale_of_lanes(simd, x[k]));
    let g = each!(simd, k in K => (-x[k]).mul_add_precise(scale[k], 1.0));
    finish_lanes(simd, scale, g)
}

#[inline(always)]
pub(super) fn minus_ln_complement_lanes<S: Isa, const K: usize>(simd: S, u: [S::f64s; K]) -> [S::f64s; K] {
    let one = S::f64s::splat(simd, 1.0);
    let scale = each!(simd, k in K => scale_of_lanes(simd, one - u[k]));
    let g = each!(simd, k in K => u[k].mul_add_precise(scale[k], one - scale[k]));
    finish_lanes(simd, scale, g)
}

#[inline(always)]
fn scale_of_lanes<S: Isa>(simd: S, x: S::f64s) -> S::f64s {
    let exponent = (x.to_bits() - FRAC_1_SQRT_2.to_bits()) & SIGN_AND_EXPONENT;
    S::f64s::from_bits(S::u64s::splat(simd, ONE) - exponent)
}

#[inline(always)]
fn finish_lanes<S: Isa, const K: usize>(simd: S, scale: [S::f64s; K], g: [S::f64s; K]) -> [S::f64s; K] {
    // The low bits of 2^52 count units, which converts an integer where no instruction does.
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    let s = each!(simd, k in K => g[k] / (S::f64s::splat(simd, 2.0) - g[k]));
    let e = each!(simd, k in K => {
        let biased = scale[k].to_bits() >> 52;
        S::f64s::from_bits(biased | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0)
    });
    let series = horner_lanes(simd, &ATANH, each!(simd, k in K => s[k] * s[k]));
    each!(simd, k in K => s[k].mul_add_precise(series[k], e[k] * LN_2))
}
