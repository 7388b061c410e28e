//! The geometric distribution, whose table could be far too long.
//!
//! A variate is ln(1 - u) / ln(1 - p), rounded up. Where that is too near a whole number to tell, the CDF is
//! worked out in double-double arithmetic. Lanes first try single precision, which nearly always tells.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use super::double_double::DoubleDouble;
use crate::encode::dist::closed::{Closed, Formula};
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::lanes::{BATCH, Inversion, OpenUniform};
use crate::encode::dist::real::Real;
use crate::encode::dist::varying::Draws;
use crate::simd::{Isa, ROUNDER, SimdBase};

pub(crate) const KIND: Kind = Kind::discrete(
    "geometric",
    &[Key::new("p", 1e-12, 1.0)],
    "the trials up to the first success of chance p, from 1",
    |values| Box::new(Geometric::new(values[0])),
    |values, k| values[0] * libm::pow(1.0 - values[0], k - 1.0),
)
.varying(invert_each);

fn invert_each(draws: &mut Draws) {
    for (index, (item, &p)) in draws.items.iter_mut().zip(draws.parameters[0]).enumerate() {
        if p < 1.0 && 1.0 - p < draws.least_chance {
            draws.too_coarse.push(index);
        }
        *item = f64::from_bits(Geometric::new(p).one(draws.open, item.to_bits()));
    }
}

/// More than the relative error of the quotient.
const DOUBT: f64 = 4e-15;

/// More than the error of a quotient q in single precision, over q + 1 / rate.
const SINGLE_DOUBT: f32 = 1e-6;
/// Past this 1 / rate, too many batches would have a variate in doubt.
const LARGEST_FOR_SINGLES: f64 = 2000.0;

/// The quotient of the logarithms.
#[derive(Clone, Copy)]
struct Quotient {
    inverse_rate: f64,
}

impl Formula for Quotient {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        u.minus_ln_complement() * self.inverse_rate
    }
}

struct Geometric {
    p: f64,
    quotient: Closed<Quotient>,
}

impl Geometric {
    fn new(p: f64) -> Self {
        let inverse_rate = if p < 1.0 { 1.0 / p.minus_ln_complement() } else { 0.0 };
        Self { p, quotient: Closed(Quotient { inverse_rate }) }
    }

    /// The quotient rounded up, and whether that is in doubt.
    #[inline(always)]
    fn rounded_up(quotient: f64) -> (u64, bool) {
        let rounded = quotient + ROUNDER;
        let excess = quotient - (rounded - ROUNDER);
        let nearest = rounded.to_bits() - ROUNDER.to_bits();
        (nearest + u64::from(excess >= 0.0), excess.abs() < quotient * DOUBT)
    }

    /// Replaces the uniforms with their variates, unless single precision leaves one in doubt, and says if it did.
    /// These are plain loops, which the compiler spreads over the lanes.
    #[inline(always)]
    fn try_singles<const N: usize>(&self, can_fuse: bool, batch: &mut [u64; N]) -> bool {
        const ROUNDER: f32 = (3 << 22) as f32;
        let inverse_rate = self.quotient.0.inverse_rate as f32;
        let mut trials = [0; N];
        for (complement, &uniform) in trials.iter_mut().zip(&*batch) {
            *complement = ((1.0 - f64::from_bits(uniform)) as f32).to_bits();
        }
        // The doubt covers either rounding.
        let mul_add = |a: f32, b: f32, c: f32| if can_fuse { a.mul_add(b, c) } else { a * b + c };
        let mut any_doubt = false;
        for trials in &mut trials {
            // 1 - u = 2^e m, with m from sqrt(1/2) to sqrt(2), and ln m = 2 atanh(s).
            let bits = trials.cast_signed();
            let e = (bits - FRAC_1_SQRT_2.to_bits().cast_signed()) >> 23;
            let m = f32::from_bits((bits - (e << 23)).cast_unsigned());
            let s = (m - 1.0) / (m + 1.0);
            let square = s * s;
            let series =
                [0.4, 2.0 / 3.0, 2.0].into_iter().fold(2.0 / 7.0, |sum, term| mul_add(sum, square, term));
            let quotient = mul_add(s, series, e as f32 * LN_2) * -inverse_rate;

            let rounded = quotient + ROUNDER;
            let excess = quotient - (rounded - ROUNDER);
            *trials = rounded.to_bits().wrapping_sub(ROUNDER.to_bits()) + u32::from(excess >= 0.0);
            // A uniform of 0 is always in doubt, and so is one of 1, for which another stands in.
            any_doubt |= (excess.abs() <= (quotient + inverse_rate) * SINGLE_DOUBT) | (bits <= 0);
        }
        if !any_doubt {
            for (item, &trials) in batch.iter_mut().zip(&trials) {
                *item = trials.into();
            }
        }
        !any_doubt
    }

    /// Tries each `N` uniforms in single precision first.
    #[inline(always)]
    fn in_pieces<S: Isa, const N: usize>(&self, simd: S, open: OpenUniform, items: &mut [u64]) {
        for items in items.chunks_mut(N) {
            let is_decided = self.quotient.0.inverse_rate < LARGEST_FOR_SINGLES
                && items.try_into().is_ok_and(
                    #[inline(always)]
                    |items| self.try_singles::<N>(S::FUSED, items),
                );
            if !is_decided {
                for batch in items.as_chunks_mut().0 {
                    self.in_doubles(simd, open, batch);
                }
            }
        }
    }

    #[inline(always)]
    fn in_doubles<S: Isa>(&self, simd: S, open: OpenUniform, batch: &mut [u64; BATCH]) {
        let uniforms = *batch;
        self.quotient.vectors(simd, open, bytemuck::cast_slice_mut(batch));
        let mut any_doubt = false;
        for item in batch.iter_mut() {
            let (trials, in_doubt) = Self::rounded_up(f64::from_bits(*item));
            *item = trials;
            any_doubt |= in_doubt;
        }
        if any_doubt {
            *batch = uniforms.map(|uniform| self.one(open, uniform));
        }
    }

    /// The variate of `u` where the quotient is too near a whole number to be rounded safely.
    #[cold]
    fn settled(&self, u: f64, quotient: f64) -> u64 {
        let trials = (quotient + 0.5) as u64;
        let failure = DoubleDouble::sum(1.0, -self.p);
        let mut all_fail = DoubleDouble::from(1.0);
        for bit in (0..=trials.ilog2()).rev() {
            all_fail = all_fail * all_fail;
            if trials >> bit & 1 == 1 {
                all_fail = all_fail * failure;
            }
        }
        let allowed = DoubleDouble::sum(1.0, -u);
        trials + u64::from((all_fail.high, all_fail.low) > (allowed.high, allowed.low))
    }
}

impl Inversion for Geometric {
    type Item = u64;

    fn rare_chance(&self) -> Option<f64> {
        Some(1.0 - self.p)
    }

    fn one(&self, open: OpenUniform, item: u64) -> u64 {
        let uniform = f64::from_bits(item);
        let quotient = self.quotient.one(open, uniform);
        match Self::rounded_up(quotient) {
            (trials, false) => trials,
            (_, true) => self.settled(open.bounded(uniform), quotient),
        }
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [u64]) {
        // Each step waits for the last, so the widest vectors need four side by side, as the others have.
        if S::f32s::LEN > 8 {
            self.in_pieces::<S, { 2 * BATCH }>(simd, open, items);
        } else {
            self.in_pieces::<S, BATCH>(simd, open, items);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Level;

    /// One uniform near a step of the CDF goes into each batch, so that no other's doubt can hide its error.
    #[test]
    fn single_precision_decides_as_the_definition_does_near_each_step() {
        let open = OpenUniform::new(1 << 64);
        let mut decided = 0;
        for p in [0.9, 0.5, 0.05, 0.003, 1.0 / LARGEST_FOR_SINGLES] {
            let geometric = Geometric::new(p);
            let ordinary = 1.0 - libm::pow(1.0 - p, 2.5);
            let steps = (0..400).map(|index| libm::pow(1.0 - p, (f64::from(index) * 0.09 / p).floor()));
            let near = steps.flat_map(|step| {
                (-40..40).map(move |off| 1.0 - step * (1.0 + f64::from(off).powi(3) * 2e-9))
            });
            for u in near.filter(|u| (0.0..=1.0).contains(u)).chain([0.0, 1.0]) {
                let mut uniforms = [ordinary.to_bits(); 2 * BATCH];
                uniforms[5] = u.to_bits();
                decided += usize::from(geometric.try_singles(false, &mut uniforms.clone()));
                for &level in Level::available() {
                    let mut items = uniforms;
                    geometric.apply(Some(level), open, bytemuck::cast_slice_mut(&mut items));
                    assert_eq!(items[5], geometric.one(open, uniforms[5]), "{u} at p = {p} on {level:?}");
                }
            }
        }
        assert!(decided > 10_000);
    }
}
