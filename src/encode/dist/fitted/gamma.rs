//! The gamma distribution, and those that are powers of it.

use super::cdf::Cdf;
use super::{Link, fit};
use crate::encode::dist::elementary::{exp_excess, ln};
use crate::encode::dist::kind::{Key, Kind};
use crate::encode::dist::lanes::Transform;
use crate::encode::dist::varying;

pub(crate) const GAMMA: Kind = Kind::continuous(
    "gamma",
    &[Key::shape("shape", 0.001), Key::SCALE],
    "of mean shape * scale",
    |values| Power::gamma(values).make(),
    |values, x| Power::gamma(values).density(x),
)
.positive()
.varying(varying::gamma);

pub(crate) const INVERSE_GAMMA: Kind = Kind::continuous(
    "inverse-gamma",
    &[Key::shape("shape", 0.1), Key::SCALE],
    "scale over a gamma variate of this shape",
    |values| Power::inverse_gamma(values).make(),
    |values, x| Power::inverse_gamma(values).density(x),
)
.positive();

pub(crate) const CHI_SQUARE: Kind = Kind::continuous(
    "chi-square",
    &[Key::shape("df", 0.002)],
    "the sum of df squares of standard normal variates",
    |values| Power::chi_square(values).make(),
    |values, x| Power::chi_square(values).density(x),
)
.positive()
.varying(varying::chi_square);

pub(crate) const MAXWELL: Kind = Kind::continuous(
    "maxwell",
    &[Key::SCALE],
    "the length of three normal variates of standard deviation scale",
    |values| Power::maxwell(values).make(),
    |values, x| Power::maxwell(values).density(x),
)
.positive();

/// scale times a standard gamma variate to a power.
struct Power {
    shape: f64,
    scale: f64,
    exponent: f64,
}

impl Power {
    fn gamma(values: &[f64]) -> Self {
        Self { shape: values[0], scale: values[1], exponent: 1.0 }
    }

    fn inverse_gamma(values: &[f64]) -> Self {
        Self { exponent: -1.0, ..Self::gamma(values) }
    }

    fn chi_square(values: &[f64]) -> Self {
        Self::gamma(&[values[0] / 2.0, 2.0])
    }

    fn maxwell(values: &[f64]) -> Self {
        Self { shape: 1.5, scale: values[0] * std::f64::consts::SQRT_2, exponent: 0.5 }
    }

    /// The logarithm of a gamma variate has its peak at that of the shape.
    fn make(self) -> Box<dyn Transform> {
        let Self { shape, scale, exponent } = self;
        let cdf = Cdf::new(|from_peak| -shape * exp_excess(from_peak));
        let peak = ln(scale) + exponent * ln(shape);
        fit(Link::POSITIVE, cdf.spread(), |tail, area| {
            let own_tail = if exponent > 0.0 { tail } else { tail.other() };
            peak + exponent * cdf.quantile(own_tail, area)
        })
    }

    fn density(self, x: f64) -> f64 {
        let Self { shape, scale, exponent } = self;
        let y = libm::log(x / scale) / exponent;
        libm::exp(shape * y - libm::exp(y) - libm::lgamma(shape)) / (exponent.abs() * x)
    }
}
