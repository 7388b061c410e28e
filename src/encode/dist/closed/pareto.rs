//! Pareto's distribution.

use super::{Quantile, raised_density};
use crate::encode::dist::elementary::exp;
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::real::Real;

pub(crate) const KIND: Kind = Kind::continuous(
    "pareto",
    &[Key::shape("shape", 0.1), Key::SCALE],
    "scale (1 - u)^(-1 / shape), from scale up",
    |values| Pareto { inverse_shape: 1.0 / values[0], scale: values[1] }.boxed(),
    |values, x| raised_density(|z| libm::exp(-z), values, x),
);

#[derive(Clone, Copy)]
struct Pareto {
    inverse_shape: f64,
    scale: f64,
}

impl Quantile for Pareto {
    /// The scale stays out of the exponent, so that no variate is rounded below it.
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        exp(u.minus_ln_complement() * self.inverse_shape) * self.scale
    }
}
