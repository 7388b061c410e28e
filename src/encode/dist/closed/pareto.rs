//! Pareto's distribution.

use super::{Closed, Exponential, Formula, Then, raised_density};
use crate::encode::dist::elementary::exp;
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::real::Real;

pub(crate) const KIND: Kind = Kind::continuous(
    "pareto",
    &[Key::shape("shape", 0.1), Key::SCALE],
    "scale (1 - u)^(-1 / shape), from scale up",
    |values| Box::new(Then(Closed(Exponential), Pareto { inverse_shape: 1.0 / values[0], scale: values[1] })),
    |values, x| raised_density(|z| libm::exp(-z), values, x),
)
.within(|values| [values[1], f64::MAX])
.varying(|draws| {
    draws.invert(&Closed(Exponential));
    draws.each(|standard, [shape, scale, _]| Pareto { inverse_shape: 1.0 / shape, scale }.of(standard));
});

#[derive(Clone, Copy)]
struct Pareto {
    inverse_shape: f64,
    scale: f64,
}

impl Formula for Pareto {
    /// The scale stays out of the exponent, so that no variate is rounded below it.
    #[inline(always)]
    fn of<R: Real>(&self, exponential: R) -> R {
        exp(exponential * self.inverse_shape) * self.scale
    }
}
