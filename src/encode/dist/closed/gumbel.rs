//! Gumbel's distribution of largest values.

use std::f64::consts::E;

use super::{Closed, Formula, placed, placed_density};
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::real::Real;

pub(crate) const KIND: Kind = Kind::continuous(
    "gumbel",
    &[Key::LOC, Key::SCALE],
    "loc - scale ln(-ln u)",
    |values| placed(Gumbel, values),
    |values, x| placed_density(|z| libm::exp(-z - libm::exp(-z)), values, x),
)
.varying(|draws| draws.place(&Closed(Gumbel)));

/// 1 / e, where the quantile is 0, as the sum of two doubles.
const ROOT_HIGH: f64 = 0.367_879_441_171_442_33;
const ROOT_LOW: f64 = -1.242_875_367_278_836_3e-17;
/// Nearer to that than this, the inner logarithm would have lost the digits that count.
const NEAR: f64 = 3e-4;

#[derive(Clone, Copy)]
struct Gumbel;

impl Formula for Gumbel {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        let d = (u - ROOT_HIGH - ROOT_LOW) * E;
        let by_logarithms = u.minus_ln().minus_ln();
        if !d.abs().any_below(d.constant(NEAR)) {
            return by_logarithms;
        }
        let by_series = d * (d * d * (1.0 / 6.0) + 1.0);
        d.abs().if_below(d.constant(NEAR), by_series, by_logarithms)
    }
}
