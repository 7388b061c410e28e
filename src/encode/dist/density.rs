//! The shape of a distribution, for pictures.

use std::f64::consts::TAU;

use super::{Dist, Parameters};

impl Dist {
    pub(crate) fn is_whole(&self) -> bool {
        matches!(self.0, Parameters::Binomial { .. } | Parameters::Integer { .. })
    }

    /// The ends of a range that holds all but one in 2000 of the variates, or more.
    pub(crate) fn extent(&self) -> [f64; 2] {
        match self.0 {
            Parameters::Uniform { low, high } => [low, high],
            Parameters::Exponential { rate } => [0.0, 8.0 / rate],
            Parameters::Normal { mean, sd } | Parameters::NormalByRatio { mean, sd } => {
                [mean - 4.0 * sd, mean + 4.0 * sd]
            }
            Parameters::Binomial { n, p } => {
                let n = n as f64;
                let mean = n * p;
                let reach = 4.0 * (mean * (1.0 - p)).sqrt() + 1.0;
                [(mean - reach).floor().max(0.0), (mean + reach).ceil().min(n)]
            }
            Parameters::Integer { low, high } => [low as f64, high as f64],
        }
    }

    /// The density at x, or the probability of a whole x, within the extent. Good to four digits.
    pub(crate) fn density(&self, x: f64) -> f64 {
        match self.0 {
            Parameters::Uniform { low, high } => 1.0 / (high - low),
            Parameters::Exponential { rate } => rate * libm::exp(-rate * x),
            Parameters::Normal { mean, sd } | Parameters::NormalByRatio { mean, sd } => {
                let z = (x - mean) / sd;
                libm::exp(-z * z / 2.0) / (sd * TAU.sqrt())
            }
            Parameters::Binomial { n, p } => {
                // ln(chance^k / k!), where 0^0 is 1.
                let term = |k: f64, ln_chance: f64| {
                    if k == 0.0 { 0.0 } else { k * ln_chance - libm::lgamma(k + 1.0) }
                };
                let n = n as f64;
                libm::exp(libm::lgamma(n + 1.0) + term(x, libm::log(p)) + term(n - x, libm::log1p(-p)))
            }
            Parameters::Integer { low, high } => 1.0 / (high.abs_diff(low) as f64 + 1.0),
        }
    }
}
