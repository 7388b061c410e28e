//! The logistic distribution.

use super::{Closed, Formula, placed, placed_density};
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::real::Real;

pub(crate) const KIND: Kind = Kind::continuous(
    "logistic",
    &[Key::LOC, Key::SCALE],
    "loc + scale ln(u / (1 - u))",
    |values| placed(Logistic, values),
    |values, x| placed_density(density, values, x),
)
.varying(|draws| draws.place(&Closed(Logistic)));

/// Nearer to the middle than this, the odds would have lost the digits that count.
const NEAR: f64 = 3e-4;

#[derive(Clone, Copy)]
pub(super) struct Logistic;

impl Formula for Logistic {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        let q = u * 2.0 - 1.0;
        let by_series = q * (q * q * (2.0 / 3.0) + 2.0);
        q.abs().if_below(q.constant(NEAR), by_series, (u.complement() / u).minus_ln())
    }
}

pub(super) fn density(z: f64) -> f64 {
    0.5 / (1.0 + libm::cosh(z))
}
