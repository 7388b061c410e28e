//! The shape of a distribution, for pictures.

use super::discrete::ln_term;
use super::{Dist, Parameters, Sampler, normal};
use crate::format::ItemType;

impl Dist {
    /// The ends of a range that holds all but one in 2000 of the variates, or else the bulk of heavy tails.
    pub(crate) fn extent(&self) -> [f64; 2] {
        match self.parameters {
            Parameters::Uniform { low, high } => [low, high],
            Parameters::Exponential { rate } | Parameters::ExponentialF32 { rate } => [0.0, 8.0 / rate],
            Parameters::Normal { mean, sd }
            | Parameters::NormalByRatio { mean, sd }
            | Parameters::NormalF32 { mean, sd } => [mean - 4.0 * sd, mean + 4.0 * sd],
            Parameters::Binomial { n, p } => {
                let n = n as f64;
                let mean = n * p;
                let reach = 4.0 * (mean * (1.0 - p)).sqrt() + 1.0;
                [(mean - reach).floor().max(0.0), (mean + reach).ceil().min(n)]
            }
            Parameters::Integer { low, high } => [low as f64, high as f64],
            Parameters::Listed(..) => self.extent_by_quantiles(),
        }
    }

    fn extent_by_quantiles(&self) -> [f64; 2] {
        /// A tail is cut off so many times the width of the middle 80% past that.
        const MOST_TAIL: f64 = 2.0;
        let mut items = [1e-4, 0.1, 0.9, 1.0 - 1e-4].map(f64::to_bits);
        let sampler = Sampler::new(self, 1 << 64, None).expect("a listed distribution suits any range");
        sampler.transform(bytemuck::cast_slice_mut(&mut items));
        if self.item_type() == ItemType::U64 {
            return [items[0] as f64, items[3] as f64];
        }
        let [least, lower, upper, most] = items.map(f64::from_bits);
        let tail = MOST_TAIL * (upper - lower);
        [least.max(lower - tail), most.min(upper + tail)]
    }

    /// The density at x, or the probability of a whole x, within the extent. Good to four digits.
    pub(crate) fn density(&self, x: f64) -> f64 {
        match self.parameters {
            Parameters::Uniform { low, high } => 1.0 / (high - low),
            Parameters::Exponential { rate } | Parameters::ExponentialF32 { rate } => {
                rate * libm::exp(-rate * x)
            }
            Parameters::Normal { mean, sd }
            | Parameters::NormalByRatio { mean, sd }
            | Parameters::NormalF32 { mean, sd } => normal::density((x - mean) / sd) / sd,
            Parameters::Binomial { n, p } => {
                let n = n as f64;
                libm::exp(libm::lgamma(n + 1.0) + ln_term(x, libm::log(p)) + ln_term(n - x, libm::log1p(-p)))
            }
            Parameters::Integer { low, high } => 1.0 / (high.abs_diff(low) as f64 + 1.0),
            Parameters::Listed(kind, ref values) => (kind.density)(values, x),
        }
    }
}
