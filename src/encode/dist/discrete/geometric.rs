//! The geometric distribution, whose table could be far too long.
//!
//! A variate is ln(1 - u) / ln(1 - p), rounded up. Where that is too near a whole number to tell, the CDF is
//! worked out in double-double arithmetic.

use super::double_double::DoubleDouble;
use crate::encode::dist::closed::{Closed, Formula};
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::lanes::{BATCH, Inversion, OpenUniform};
use crate::encode::dist::real::Real;
use crate::simd::{Isa, ROUNDER};

pub(crate) const KIND: Kind = Kind::discrete(
    "geometric",
    &[Key::new("p", 1e-12, 1.0)],
    "the trials up to the first success of chance p, from 1",
    |values| Box::new(Geometric::new(values[0])),
    |values, k| values[0] * libm::pow(1.0 - values[0], k - 1.0),
);

/// More than the relative error of the quotient.
const DOUBT: f64 = 4e-15;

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
        for batch in items.as_chunks_mut::<BATCH>().0 {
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
    }
}
