//! The exponential and the sine, in a fixed order of operations that gives the same bits everywhere.

use std::f64::consts::{LOG2_E, PI};
use std::ops::{Add, Mul};

use super::log::minus_ln_complement;
use super::real::Real;
use crate::simd::ROUNDER;

/// Between these, the exponential is a normal double.
const LEAST_EXPONENT: f64 = -708.0;
const MOST_EXPONENT: f64 = 709.0;
/// ln 2 in two parts. The first has 32 bits, so its product with an exponent is exact.
const LN_2_HIGH: f64 = 0.693_147_180_369_123_8;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// 1 / first!, and each later term over the next `step` factors, with its sign times `sign`.
const fn taylor<const N: usize>(first: u32, step: u32, sign: f64) -> [f64; N] {
    let mut terms = [0.0; N];
    let mut factorial = 1.0;
    let mut factor = 0;
    let mut index = 0;
    while index < N {
        while factor < first + step * index as u32 {
            factor += 1;
            factorial *= factor as f64;
        }
        terms[index] = 1.0 / factorial;
        factorial *= sign;
        index += 1;
    }
    terms
}

/// The polynomial with these coefficients, an even number with the constant first. Its even and odd terms
/// are summed side by side. No step is fused, so it is as quick on a CPU that cannot fuse.
#[inline(always)]
pub(super) fn polynomial<R, const N: usize>(coefficient: impl Fn(usize) -> R, x: R) -> R
where
    R: Copy + Add<Output = R> + Mul<Output = R>,
{
    let square = x * x;
    let mut even = coefficient(N - 2);
    let mut odd = coefficient(N - 1);
    for pair in (0..N / 2 - 1).rev() {
        even = even * square + coefficient(2 * pair);
        odd = odd * square + coefficient(2 * pair + 1);
    }
    odd * x + even
}

/// A polynomial whose coefficients are the same in every lane.
#[inline(always)]
pub(super) fn series<R: Real, const N: usize>(coefficients: &[f64; N], x: R) -> R {
    polynomial::<R, N>(
        #[inline(always)]
        |index| x.constant(coefficients[index]),
        x,
    )
}

/// e^y, to 4e-16. It is never below e^-708 nor above e^709.
#[inline(always)]
pub(super) fn exp<R: Real>(y: R) -> R {
    const PAST_THE_FIRST: [f64; 12] = taylor(1, 1, 1.0);
    let y = y.within(LEAST_EXPONENT, MOST_EXPONENT);
    let rounded = y * LOG2_E + ROUNDER;
    let n = rounded - ROUNDER;
    let rest = y - n * LN_2_HIGH - n * LN_2_LOW;
    (series(&PAST_THE_FIRST, rest) * rest + 1.0).times_two_to(rounded)
}

/// sin(pi x) for x from -1/2 to 1/2, with a relative error below 1e-15.
#[inline(always)]
pub(super) fn sin_pi<R: Real>(x: R) -> R {
    const OVER_ANGLE: [f64; 10] = taylor(1, 2, -1.0);
    let angle = x * PI;
    series(&OVER_ANGLE, angle * angle) * angle
}

/// e^x - 1 - x, with all its digits also near 0.
pub(super) fn exp_excess(x: f64) -> f64 {
    const OVER_SQUARE: [f64; 18] = taylor(2, 1, 1.0);
    if x.abs() < 1.0 { series(&OVER_SQUARE, x) * x * x } else { exp(x) - 1.0 - x }
}

/// e^x - 1, likewise.
pub(super) fn exp_m1(x: f64) -> f64 {
    if x.abs() < 1.0 { x + exp_excess(x) } else { exp(x) - 1.0 }
}

#[inline(always)]
pub(super) fn ln<R: Real>(x: R) -> R {
    -x.minus_ln()
}

/// ln(1 + x), for x from 0 up.
pub(super) fn ln_1p(x: f64) -> f64 {
    if x < 1.0 { -minus_ln_complement(-x) } else { ln(1.0 + x) }
}
