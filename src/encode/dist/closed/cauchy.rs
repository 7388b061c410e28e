//! The Cauchy distribution.

use std::f64::consts::PI;

use super::{Closed, Formula, placed, placed_density};
use crate::encode::dist::elementary::sin_pi;
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::real::Real;

pub(crate) const KIND: Kind = Kind::continuous(
    "cauchy",
    &[Key::LOC, Key::SCALE],
    "loc + scale tan(pi (u - 1/2))",
    |values| placed(Cauchy, values),
    |values, x| placed_density(|z| 1.0 / (PI * (1.0 + z * z)), values, x),
)
.varying(|draws| draws.place(&Closed(Cauchy)));

#[derive(Clone, Copy)]
struct Cauchy;

impl Formula for Cauchy {
    /// The cosine is the sine of the tail, which keeps its digits.
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        sin_pi(u - 0.5) / sin_pi(u.tail())
    }
}
