//! The Laplace distribution.

use super::{Closed, Formula, placed, placed_density};
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::real::Real;

pub(crate) const KIND: Kind = Kind::continuous(
    "laplace",
    &[Key::LOC, Key::SCALE],
    "an exponential tail of mean scale on each side of loc",
    |values| placed(Laplace, values),
    |values, x| placed_density(|z| libm::exp(-z.abs()) / 2.0, values, x),
)
.varying(|draws| draws.place(&Closed(Laplace)));

#[derive(Clone, Copy)]
struct Laplace;

impl Formula for Laplace {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        (u.tail() * 2.0).minus_ln().copysign(u - 0.5)
    }
}
