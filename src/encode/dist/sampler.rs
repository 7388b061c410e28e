//! A distribution made ready for one generator and one instruction set.

use super::exponential::Exponential;
use super::lanes::{Inversion, OpenUniform, Transform};
use super::normal::Normal;
use super::ratio::RatioOfUniforms;
use super::single::Single;
use super::uniform::{Integer, Uniform};
use super::{Dist, Parameters, discrete};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::message::setting;
use crate::simd::Level;

/// What a [`Sampler`] is fed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// Each value's f64, to [`Sampler::transform`].
    Uniforms,
    /// The values themselves as u64, to [`Sampler::transform`].
    Values,
    /// Their scaled words, to [`Sampler::transform`].
    Words,
    /// Each value's f64, two for a trial, to [`Sampler::accept_pairs`].
    UniformPairs,
}

/// How variates are made of each [`Input`].
enum Method<'a> {
    Uniforms(&'a dyn Transform),
    Values(Integer),
    Words(Single),
    UniformPairs(RatioOfUniforms),
}

/// A source of one value, in any of the forms that a variate is made of.
pub(crate) trait Draw {
    fn uniform(&mut self) -> f64;
    fn value(&mut self) -> u64;
    fn word(&mut self) -> u32;
}

impl Dist {
    /// For values below `range`, which is at most 2^64.
    #[inline]
    fn method(&self, range: u128) -> Result<Method<'_>> {
        let shared =
            |make: &dyn Fn() -> Box<dyn Transform>| Method::Uniforms(&**self.transform.get_or_init(make));
        Ok(match self.parameters {
            Parameters::Uniform { low, high } => shared(&|| Box::new(Uniform::new(low, high))),
            Parameters::Exponential { rate } => shared(&|| Box::new(Exponential { rate })),
            Parameters::Normal { mean, sd } => shared(&|| Box::new(Normal { mean, sd })),
            Parameters::Binomial { n, p } => shared(&|| discrete::binomial(n, p)),
            Parameters::Listed(kind, ref values) => shared(&|| (kind.make)(values)),
            Parameters::NormalByRatio { mean, sd } => Method::UniformPairs(RatioOfUniforms { mean, sd }),
            Parameters::NormalF32 { mean, sd } => Method::Words(Single::new(true, mean, sd)),
            Parameters::ExponentialF32 { rate } => Method::Words(Single::new(false, 0.0, 1.0 / rate)),
            Parameters::Integer { low, high } => {
                let outcomes = u128::from(high.abs_diff(low)) + 1;
                if outcomes > range {
                    refuse!(
                        Parameter,
                        "{self} has {outcomes} outcomes, but the generator has only {range} values; \
                         narrow the range or choose a wider generator"
                    );
                }
                Method::Values(Integer::new(low, outcomes, range))
            }
        })
    }

    /// Its arithmetic, if its variates are of type f32.
    #[cfg(feature = "gpu")]
    pub(crate) fn single(&self) -> Option<Single> {
        match self.method(1 << 32) {
            Ok(Method::Words(single)) => Some(single),
            _ => None,
        }
    }

    /// Whether its variates are made of [`Input::Uniforms`]. It must have made one.
    #[inline]
    pub(crate) fn is_of_uniforms(&self) -> bool {
        self.transform.get().is_some()
    }

    /// A number that it shares only with its clones, as long as one of them lives.
    #[inline]
    pub(crate) fn identity(&self) -> usize {
        std::sync::Arc::as_ptr(&self.transform).addr()
    }

    /// Refuses a method that does not make one variate of each value.
    #[inline]
    pub(crate) fn check_one_to_one(&self) -> Result<()> {
        if matches!(self.parameters, Parameters::NormalByRatio { .. }) {
            refuse!(
                Options,
                "method=km rejects values, so a stream cannot tell how many it needs; use a request, or plain {}",
                setting("dist", "normal")
            );
        }
        Ok(())
    }

    /// The bits of one variate. `draw` is asked once, unless the distribution is refused.
    #[inline]
    pub(crate) fn variate(&self, range: u128, draw: &mut impl Draw) -> Result<u64> {
        self.check_one_to_one()?;
        let open = OpenUniform::new(range);
        Ok(match self.method(range)? {
            Method::Uniforms(transform) => transform.variate(open, draw.uniform()),
            Method::Values(integer) => integer.one(open, draw.value()),
            Method::Words(single) => single.one(open, draw.word()).into(),
            Method::UniformPairs(_) => unreachable!("it was refused"),
        })
    }
}

/// Turns a generator's values into variates.
#[derive(Clone, Debug)]
pub(crate) struct Sampler {
    dist: Dist,
    range: u128,
    level: Option<Level>,
}

impl Sampler {
    /// For values below `range`, which is at most 2^64. Without a level, it runs the scalar twins.
    pub(crate) fn new(dist: &Dist, range: u128, level: Option<Level>) -> Result<Self> {
        dist.method(range)?;
        Ok(Self { dist: dist.clone(), range, level })
    }

    fn method(&self) -> Method<'_> {
        self.dist.method(self.range).expect("it was accepted when the sampler was made")
    }

    /// The same, but on the scalar twins if those are faster: where lanes would have to piece together a
    /// fused multiply-add that the CPU has for single numbers.
    pub(crate) fn on_the_faster_path(mut self) -> Self {
        let fuses = match self.method() {
            Method::Uniforms(transform) => transform.fuses(),
            Method::UniformPairs(_) => true,
            Method::Values(_) | Method::Words(_) => false,
        };
        self.level = self.level.filter(|level| !(fuses && level.forgoes_fused_steps()));
        self
    }

    /// What the user should know before trusting the variates.
    pub(crate) fn warning(&self) -> Option<String> {
        let Parameters::Integer { low, high } = self.dist.parameters else { return None };
        let outcomes = u128::from(high.abs_diff(low)) + 1;
        (outcomes * 1000 > self.range).then(|| bias_warning(&self.dist, outcomes, self.range))
    }

    pub(crate) fn item_type(&self) -> ItemType {
        self.dist.item_type()
    }

    pub(crate) fn input(&self) -> Input {
        match self.method() {
            Method::Uniforms(_) => Input::Uniforms,
            Method::Values(_) => Input::Values,
            Method::Words(_) => Input::Words,
            Method::UniformPairs(_) => Input::UniformPairs,
        }
    }

    /// Replaces each item of its input, unless that is pairs, with its variate.
    pub(crate) fn transform(&self, items: &mut [u8]) {
        let open = OpenUniform::new(self.range);
        match self.method() {
            Method::Uniforms(transform) => transform.transform(self.level, open, items),
            Method::Values(integer) => integer.apply(self.level, open, items),
            Method::Words(single) => single.apply(self.level, open, items),
            Method::UniformPairs(_) => unreachable!("a sampler of pairs has no variate for each item"),
        }
    }

    /// Writes the variates of the accepted [`Input::UniformPairs`] in order, and counts them. `out`
    /// needs a place for every pair; what lies past the count is left unspecified.
    pub(crate) fn accept_pairs(&self, uniforms: &[f64], out: &mut [f64]) -> usize {
        let Method::UniformPairs(algorithm) = self.method() else {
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
