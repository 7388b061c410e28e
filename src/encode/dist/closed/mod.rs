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

use std::panic::RefUnwindSafe;

use super::elementary::{exp, ln};
use super::lanes::{Inversion, OpenUniform, Transform};
use super::real::{Group, Real};
use super::varying::Step;
use crate::simd::Isa;

/// A quantile function, or a later step of one.
pub(super) trait Formula: Copy + Send + Sync + RefUnwindSafe + 'static {
    /// A quantile function gets u from 2^-65 to 1 - 2^-53. It must be `#[inline(always)]`.
    fn of<R: Real>(&self, u: R) -> R;

    fn boxed(self) -> Box<dyn Transform> {
        Box::new(Closed(self))
    }
}

pub(super) struct Closed<Q>(pub Q);

impl<Q: Formula> Inversion for Closed<Q> {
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

/// A formula of another inversion's variates, in a pass of its own. In one loop, logarithms and an exponential
/// make a chain that is too long for a CPU to overlap with the next.
struct Then<I, F>(I, F);

impl<I: Inversion<Item = f64>, F: Formula> Inversion for Then<I, F> {
    type Item = f64;

    fn one(&self, open: OpenUniform, uniform: f64) -> f64 {
        self.1.of(self.0.one(open, uniform))
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [f64]) {
        /// Items that stay in the nearest cache between the passes.
        const PIECE: usize = 2048;
        let formula = self.1;
        for items in items.chunks_mut(PIECE) {
            self.0.vectors(simd, open, items);
            Group::map(
                simd,
                items,
                #[inline(always)]
                |variates| formula.of(variates),
            );
        }
    }
}

/// The standard exponential quantile.
#[derive(Clone, Copy)]
struct Exponential;

impl Formula for Exponential {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        u.minus_ln_complement()
    }
}

/// loc + scale times a standard variate.
#[derive(Clone, Copy)]
struct Placed<Q> {
    loc: f64,
    scale: f64,
    standard: Q,
}

impl<Q: Formula> Formula for Placed<Q> {
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        self.standard.of(u) * self.scale + self.loc
    }
}

/// Shifts and scales a standard variate by the parameters loc and scale.
fn placed(standard: impl Formula, values: &[f64]) -> Box<dyn Transform> {
    Placed { loc: values[0], scale: values[1], standard }.boxed()
}

/// The density at x of such a variate, from that of the standard one.
fn placed_density(standard: fn(f64) -> f64, values: &[f64], x: f64) -> f64 {
    standard((x - values[0]) / values[1]) / values[1]
}

/// scale times e to the power of a standard variate over shape.
#[derive(Clone, Copy)]
struct Raised {
    inverse_shape: f64,
    ln_scale: f64,
}

impl Raised {
    /// Takes the parameters shape and scale.
    fn new(values: &[f64]) -> Self {
        Self { inverse_shape: 1.0 / values[0], ln_scale: ln(values[1]) }
    }
}

impl Formula for Raised {
    #[inline(always)]
    fn of<R: Real>(&self, standard: R) -> R {
        exp(standard * self.inverse_shape + self.ln_scale)
    }
}

/// [`Raised`] with a shape and a scale for each variate.
struct RaisedEach;

impl Step<3, 1> for RaisedEach {
    #[inline(always)]
    fn apply<R: Real>(&self, [standard, shape, scale]: [R; 3]) -> [R; 1] {
        [exp(standard * (shape.constant(1.0) / shape) + ln(scale))]
    }
}

fn raised_density(standard: fn(f64) -> f64, values: &[f64], x: f64) -> f64 {
    standard(values[0] * libm::log(x / values[1])) * values[0] / x
}
