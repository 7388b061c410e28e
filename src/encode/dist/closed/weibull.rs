//! The Weibull distribution.

use super::{Closed, Exponential, Formula, Raised, RaisedEach, Then, raised_density};
use crate::encode::dist::elementary::ln;
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::real::Real;

pub(crate) const KIND: Kind = Kind::continuous(
    "weibull",
    &[Key::shape("shape", 0.01), Key::SCALE],
    "scale (-ln(1 - u))^(1 / shape)",
    |values| Box::new(Then(Then(Closed(Exponential), Logarithm), Raised::new(values))),
    |values, x| raised_density(|z| libm::exp(z - libm::exp(z)), values, x),
)
.positive()
.varying(|draws| {
    draws.invert(&Then(Closed(Exponential), Logarithm));
    draws.finish(RaisedEach);
});

#[derive(Clone, Copy)]
struct Logarithm;

impl Formula for Logarithm {
    #[inline(always)]
    fn of<R: Real>(&self, x: R) -> R {
        ln(x)
    }
}
