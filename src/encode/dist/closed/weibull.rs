//! The Weibull distribution.

use super::{Quantile, raised, raised_density};
use crate::encode::dist::elementary::ln;
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::real::Real;

pub(crate) const KIND: Kind = Kind::continuous(
    "weibull",
    &[Key::shape("shape", 0.01), Key::SCALE],
    "scale (-ln(1 - u))^(1 / shape)",
    |values| raised(LogExponential, values),
    |values, x| raised_density(|z| libm::exp(z - libm::exp(z)), values, x),
);

#[derive(Clone, Copy)]
struct LogExponential;

impl Quantile for LogExponential {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        ln(u.minus_ln_complement())
    }
}
