//! The Rayleigh distribution.

use super::{Closed, Formula, placed, placed_density};
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::real::Real;

pub(crate) const KIND: Kind = Kind::continuous(
    "rayleigh",
    &[Key::SCALE],
    "scale sqrt(-2 ln(1 - u))",
    |values| placed(Rayleigh, &[0.0, values[0]]),
    |values, x| placed_density(|z| z * libm::exp(-z * z / 2.0), &[0.0, values[0]], x),
)
.positive()
.varying(|draws| {
    draws.invert(&Closed(Rayleigh));
    draws.each(|standard, [scale, ..]| standard * scale);
});

#[derive(Clone, Copy)]
struct Rayleigh;

impl Formula for Rayleigh {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        (u.minus_ln_complement() * 2.0).sqrt()
    }
}
