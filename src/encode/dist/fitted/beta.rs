//! The beta distribution, and F and Student's t, which are made of its odds.

use super::cdf::{Cdf, Tail};
use super::{Link, fit};
use crate::encode::dist::elementary::{exp_excess, ln, ln_1p};
use crate::encode::dist::kind::{Key, Kind, unpack};
use crate::encode::dist::lanes::Transform;

pub(crate) const BETA: Kind = Kind::continuous(
    "beta",
    &[Key::shape("a", 0.001), Key::shape("b", 0.001)],
    "between 0 and 1, of mean a / (a + b)",
    beta,
    |values, x| logit_density(values[0], values[1], x / (1.0 - x)) / (x * (1.0 - x)),
)
.within(|_| [f32::MIN_POSITIVE as f64, 1f64.next_down()]);

pub(crate) const F: Kind = Kind::continuous(
    "f",
    &[Key::shape("df1", 0.002), Key::shape("df2", 0.2)],
    "the ratio of two chi-square variates, each over its degrees of freedom",
    f,
    |values, x| logit_density(values[0] / 2.0, values[1] / 2.0, x * values[0] / values[1]) / x,
)
.positive();

pub(crate) const T: Kind = Kind::continuous("t", &[Key::shape("df", 0.1)], "Student's", t, |values, x| {
    // The formula is 0 / 0 in the middle.
    let size = x.abs().max(1e-9);
    logit_density(0.5, values[0] / 2.0, size * size / values[0]) / size
});

/// Past this, one of two exponentials is all of their sum.
const LARGE_EXPONENT: f64 = 500.0;

/// The CDF of the logit, measured from its peak at ln(a / b).
///
/// With p = a / (a + b) and q = 1 - p, the density at s is (q e^(-p s) + p e^(q s))^-(a + b). The terms of
/// first order cancel in that sum, and are left out.
fn logit_cdf(a: f64, b: f64) -> Cdf {
    let p = a / (a + b);
    let q = b / (a + b);
    Cdf::new(|s| {
        let ln_sum = if q * s > LARGE_EXPONENT {
            q * s + ln(p)
        } else if -p * s > LARGE_EXPONENT {
            -p * s + ln(q)
        } else {
            ln_1p(q * exp_excess(-p * s) + p * exp_excess(q * s))
        };
        -(a + b) * ln_sum
    })
}

fn beta(values: &[f64]) -> Box<dyn Transform> {
    let [a, b] = unpack(values);
    let cdf = logit_cdf(a, b);
    let peak = ln(a / b);
    fit(Link::Between { low: 0.0, high: 1.0 }, cdf.spread(), |tail, area| peak + cdf.quantile(tail, area))
}

/// The odds times df2 / df1, whose logarithm has its peak at 0.
fn f(values: &[f64]) -> Box<dyn Transform> {
    let cdf = logit_cdf(values[0] / 2.0, values[1] / 2.0);
    fit(Link::POSITIVE, cdf.spread(), |tail, area| cdf.quantile(tail, area))
}

/// Its square is F with 1 and df degrees of freedom, whose upper tail holds both of its own.
fn t(values: &[f64]) -> Box<dyn Transform> {
    let cdf = logit_cdf(0.5, values[0] / 2.0);
    fit(Link::Odd, cdf.spread(), |_, area| {
        let to_middle = 0.5 - area;
        let ln_square = if area < to_middle {
            cdf.quantile(Tail::Upper, 2.0 * area)
        } else {
            cdf.quantile(Tail::Lower, 2.0 * to_middle)
        };
        ln_square / 2.0 - ln(to_middle)
    })
}

/// The density of the logit, at these odds.
fn logit_density(a: f64, b: f64, odds: f64) -> f64 {
    let ln_beta = libm::lgamma(a) + libm::lgamma(b) - libm::lgamma(a + b);
    libm::exp(a * libm::log(odds) - (a + b) * libm::log1p(odds) - ln_beta)
}
