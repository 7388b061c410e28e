//! Distributions whose quantile is a formula. Each is one file, which serves the scalar code and the lanes.

pub(super) mod cauchy;
pub(super) mod gumbel;
pub(super) mod laplace;
pub(super) mod log_logistic;
pub(super) mod logistic;
pub(super) mod lognormal;
pub(super) mod pareto;
pub(super) mod rayleigh;
pub(super) mod triangular;
pub(super) mod weibull;

use super::elementary::{exp, ln};
use super::lanes::{Inversion, OpenUniform, Transform};
use super::real::{Group, Real};
use crate::simd::Isa;

pub(super) trait Quantile: Copy + Send + Sync + std::panic::RefUnwindSafe + 'static {
    /// For u from 2^-65 to 1 - 2^-53. It must be `#[inline(always)]`.
    fn of<R: Real>(&self, u: R) -> R;

    fn boxed(self) -> Box<dyn Transform> {
        Box::new(Closed(self))
    }
}

pub(super) struct Closed<Q>(pub Q);

impl<Q: Quantile> Inversion for Closed<Q> {
    type Item = f64;

    fn one(&self, open: OpenUniform, uniform: f64) -> f64 {
        self.0.of(open.bounded(uniform))
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [f64]) {
        let quantile = self.0;
        Group::map(
            simd,
            items,
            #[inline(always)]
            |uniforms| quantile.of(open.bounded(uniforms)),
        );
    }
}

/// loc + scale times a standard variate.
#[derive(Clone, Copy)]
struct Placed<Q> {
    loc: f64,
    scale: f64,
    standard: Q,
}

impl<Q: Quantile> Quantile for Placed<Q> {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        self.standard.of(u) * self.scale + self.loc
    }
}

/// For the parameters loc and scale.
fn placed(standard: impl Quantile, values: &[f64]) -> Box<dyn Transform> {
    Placed { loc: values[0], scale: values[1], standard }.boxed()
}

/// The density at x of such a variate, from that of the standard one.
fn placed_density(standard: fn(f64) -> f64, values: &[f64], x: f64) -> f64 {
    standard((x - values[0]) / values[1]) / values[1]
}

/// scale times e to the power of a standard variate over shape.
#[derive(Clone, Copy)]
struct Raised<Q> {
    inverse_shape: f64,
    ln_scale: f64,
    standard: Q,
}

impl<Q: Quantile> Quantile for Raised<Q> {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        exp(self.standard.of(u) * self.inverse_shape + self.ln_scale)
    }
}

/// For the parameters shape and scale.
fn raised(standard: impl Quantile, values: &[f64]) -> Box<dyn Transform> {
    Raised { inverse_shape: 1.0 / values[0], ln_scale: ln(values[1]), standard }.boxed()
}

fn raised_density(standard: fn(f64) -> f64, values: &[f64], x: f64) -> f64 {
    standard(values[0] * libm::log(x / values[1])) * values[0] / x
}
