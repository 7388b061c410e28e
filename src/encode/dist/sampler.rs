//! A distribution made ready for one generator and one instruction set.

use super::binomial::Binomial;
use super::exponential::Exponential;
use super::lanes::{Inversion, OpenUniform};
use super::normal::Normal;
use super::ratio::RatioOfUniforms;
use super::uniform::{Integer, Uniform};
use super::{Dist, Parameters};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::simd::Level;

/// What a [`Sampler`] is fed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// The bits of each value's f64, to [`Sampler::transform`].
    Uniforms,
    /// The values themselves, to [`Sampler::transform`].
    Values,
    /// Each value's f64, two for a trial, to [`Sampler::accept_pairs`].
    UniformPairs,
}

#[derive(Clone, Debug)]
enum Algorithm {
    Uniform(Uniform),
    Exponential(Exponential),
    Normal(Normal),
    Ratio(RatioOfUniforms),
    Binomial(Binomial),
    Integer(Integer),
}

/// Turns a generator's values into variates.
#[derive(Clone, Debug)]
pub(crate) struct Sampler {
    algorithm: Algorithm,
    level: Option<Level>,
    warning: Option<String>,
}

impl Sampler {
    /// For values below `range`, which is at most 2^64. Without a level, it runs the scalar twins.
    pub(crate) fn new(dist: &Dist, range: u128, level: Option<Level>) -> Result<Self> {
        let open = OpenUniform::new(range);
        let mut warning = None;
        let algorithm = match dist.0 {
            Parameters::Uniform { low, high } => Algorithm::Uniform(Uniform::new(low, high)),
            Parameters::Exponential { rate } => Algorithm::Exponential(Exponential { rate, open }),
            Parameters::Normal { mean, sd } => Algorithm::Normal(Normal { mean, sd, open }),
            Parameters::NormalByRatio { mean, sd } => Algorithm::Ratio(RatioOfUniforms { mean, sd }),
            Parameters::Binomial { n, p } => Algorithm::Binomial(Binomial::new(n, p, open)),
            Parameters::Integer { low, high } => {
                let outcomes = u128::from(high.abs_diff(low)) + 1;
                if outcomes > range {
                    refuse!(
                        Parameter,
                        "{dist} has {outcomes} outcomes, but the generator has only {range} values; \
                         narrow the range or choose a wider generator"
                    );
                }
                if outcomes * 1000 > range {
                    warning = Some(bias_warning(dist, outcomes, range));
                }
                Algorithm::Integer(Integer::new(low, outcomes, range))
            }
        };
        Ok(Self { algorithm, level, warning })
    }

    /// The same, but on the scalar twins if those are faster: where lanes would have to piece together a
    /// fused multiply-add that the CPU has for single numbers.
    pub(crate) fn on_the_faster_path(mut self) -> Self {
        let fuses =
            matches!(self.algorithm, Algorithm::Exponential(_) | Algorithm::Normal(_) | Algorithm::Ratio(_));
        self.level = self.level.filter(|level| !(fuses && level.forgoes_fused_steps()));
        self
    }

    /// What the user should know before trusting the variates.
    pub(crate) fn warning(&self) -> Option<String> {
        self.warning.clone()
    }

    pub(crate) fn item_type(&self) -> ItemType {
        match self.algorithm {
            Algorithm::Binomial(_) => ItemType::U64,
            Algorithm::Integer(_) => ItemType::I64,
            _ => ItemType::F64,
        }
    }

    pub(crate) fn input(&self) -> Input {
        match self.algorithm {
            Algorithm::Integer(_) => Input::Values,
            Algorithm::Ratio(_) => Input::UniformPairs,
            _ => Input::Uniforms,
        }
    }

    /// Replaces each [`Input::Uniforms`] or [`Input::Values`] item with the bits of its variate.
    pub(crate) fn transform(&self, items: &mut [u64]) {
        match &self.algorithm {
            Algorithm::Uniform(algorithm) => algorithm.apply(self.level, items),
            Algorithm::Exponential(algorithm) => algorithm.apply(self.level, items),
            Algorithm::Normal(algorithm) => algorithm.apply(self.level, items),
            Algorithm::Binomial(algorithm) => algorithm.apply(self.level, items),
            Algorithm::Integer(algorithm) => algorithm.apply(self.level, items),
            Algorithm::Ratio(_) => unreachable!("a sampler of pairs has no variate for each item"),
        }
    }

    /// Writes the variates of the accepted [`Input::UniformPairs`] in order, and counts them. `out`
    /// needs a place for every pair; what lies past the count is left unspecified.
    pub(crate) fn accept_pairs(&self, uniforms: &[f64], out: &mut [f64]) -> usize {
        let Algorithm::Ratio(algorithm) = &self.algorithm else {
            unreachable!("only a sampler of pairs rejects")
        };
        algorithm.accept(self.level, uniforms, &mut out[..uniforms.len() / 2])
    }
}

fn bias_warning(dist: &Dist, outcomes: u128, range: u128) -> String {
    let share = range / outcomes;
    let effect = if range.is_multiple_of(outcomes) {
        "they divide evenly, but other ranges this wide are biased".to_owned()
    } else {
        format!("the bias makes some outcomes {:.1}% likelier than others", 100.0 / share as f64)
    };
    format!("{dist} spreads only {range} values over {outcomes} outcomes: {effect}")
}
