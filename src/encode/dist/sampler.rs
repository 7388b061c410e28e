//! A distribution made ready for one generator and one instruction set.

use bytemuck::cast_slice_mut;

use super::Dist;
use super::kind::{Recipe, join_signed};
use super::lanes::{Inversion, OpenUniform, Transform};
use super::ratio::RatioOfUniforms;
use super::single::Single;
use super::uniform::{Integer, WideInteger};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::message::setting;
use crate::simd::{Level, vectorised, with_scratch};

/// One value serves where an outcome gets at least so many of the generator's.
pub(super) const LEAST_VALUES_FOR_OUTCOME: u32 = 1000;
pub(super) const F53_RANGE: u128 = 1 << 53;

/// What a [`Sampler`] is fed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// Each value's f64, to [`Sampler::transform`].
    Uniforms,
    /// The values themselves as u64, to [`Sampler::transform`].
    Values,
    /// The values' scaled words, to [`Sampler::transform`].
    Words,
    /// Each value's f64, two for a trial, to [`Sampler::accept_pairs`].
    UniformPairs,
    /// Doubles of two packed words each, to [`Sampler::transform`].
    F53,
    /// So many packed words for each variate, to [`Sampler::join_words`].
    Packed { words: usize },
}

/// How variates are made of each [`Input`].
enum Method<'a> {
    Uniforms(&'a dyn Transform),
    Values(Integer),
    Words(Single),
    UniformPairs(RatioOfUniforms),
    F53(&'a dyn Transform),
    Packed(WideInteger),
}

/// A source of any of the forms that a variate is made of.
pub(crate) trait Draw {
    /// Refuses unless there is enough for so many variates.
    fn reserve(&self, input: Input, variates: usize) -> Result<()>;
    fn uniform(&mut self) -> Result<f64>;
    fn value(&mut self) -> Result<u64>;
    fn word(&mut self) -> Result<u32>;
    fn f53(&mut self) -> Result<f64>;
    fn packed_word(&mut self) -> Result<u32>;
}

impl Input {
    /// The packed words of a variate, if it is not made of whole values.
    pub fn packed_words(self) -> Option<usize> {
        match self {
            Self::F53 => Some(2),
            Self::Packed { words } => Some(words),
            _ => None,
        }
    }
}

impl Method<'_> {
    #[inline]
    fn input(&self) -> Input {
        match self {
            Self::Uniforms(_) => Input::Uniforms,
            Self::Values(_) => Input::Values,
            Self::Words(_) => Input::Words,
            Self::UniformPairs(_) => Input::UniformPairs,
            Self::F53(_) => Input::F53,
            Self::Packed(integer) => Input::Packed { words: integer.words },
        }
    }
}

impl Dist {
    /// The method for values below `range`, which is at most 2^64.
    #[inline]
    fn method(&self, range: u128) -> Result<Method<'_>> {
        let values = &*self.values;
        Ok(match self.kind.recipe {
            Recipe::Inversion(make) => {
                let transform = &**self.transform.get_or_init(|| make(values));
                let is_too_rare = |chance: f64| {
                    chance > 0.0 && chance * (range as u64 as f64) < LEAST_VALUES_FOR_OUTCOME.into()
                };
                let is_too_coarse = range < F53_RANGE && transform.rare_chance().is_some_and(is_too_rare);
                if is_too_coarse && !self.is_of_one_value {
                    Method::F53(transform)
                } else {
                    Method::Uniforms(transform)
                }
            }
            Recipe::Single(make) => Method::Words(make(values)),
            Recipe::RatioOfUniforms => {
                Method::UniformPairs(RatioOfUniforms { mean: values[0], sd: values[1] })
            }
            Recipe::Integer => {
                let (low, high) = (join_signed(&values[..2]), join_signed(&values[2..]));
                let outcomes = u128::from(high.abs_diff(low)) + 1;
                let is_too_coarse = outcomes * u128::from(LEAST_VALUES_FOR_OUTCOME) > range
                    && !range.is_multiple_of(outcomes);
                if is_too_coarse && !self.is_of_one_value {
                    return Ok(Method::Packed(WideInteger::new(low, outcomes)));
                }
                if outcomes > range {
                    refuse!(
                        Parameter,
                        "{self} has {outcomes} outcomes, but the generator has only {range} values; \
                         leave out values=1"
                    );
                }
                Method::Values(Integer::new(low, outcomes, range))
            }
        })
    }

    /// The integer arithmetic of a distribution of type f32; `None` for any other.
    #[cfg(feature = "gpu")]
    pub(crate) fn single(&self) -> Option<Single> {
        match self.method(1 << 32) {
            Ok(Method::Words(single)) => Some(single),
            _ => None,
        }
    }

    /// A number that it shares only with its clones, as long as one of them lives.
    #[inline]
    pub(crate) fn identity(&self) -> usize {
        std::sync::Arc::as_ptr(&self.transform).addr()
    }

    /// Refuses a method that leaves the number of its values to chance.
    #[inline]
    pub(crate) fn check_no_rejection(&self) -> Result<()> {
        if matches!(self.kind.recipe, Recipe::RatioOfUniforms) {
            refuse!(
                Options,
                "method=km rejects values, so a stream cannot tell how many it needs; use a request, or plain {}",
                setting("dist", "normal")
            );
        }
        Ok(())
    }

    /// The bits of one variate, and what it was made of. After an error nothing has been drawn.
    #[inline]
    pub(crate) fn variate(&self, range: u128, draw: &mut impl Draw) -> Result<(u64, Input)> {
        self.check_no_rejection()?;
        let open = OpenUniform::new(range);
        let method = self.method(range)?;
        let input = method.input();
        draw.reserve(input, 1)?;
        let bits = match method {
            Method::Uniforms(transform) => {
                let bits = transform.variate(open, draw.uniform()?);
                self.narrowing.map_or(bits, |narrowing| narrowing.of(f64::from_bits(bits)).to_bits().into())
            }
            Method::Values(integer) => integer.one(open, draw.value()?),
            Method::Words(single) => single.one(open, draw.word()?).into(),
            Method::F53(transform) => transform.variate(OpenUniform::new(F53_RANGE), draw.f53()?),
            Method::Packed(integer) => {
                let mut words = [0; 4];
                for word in &mut words[..integer.words] {
                    *word = draw.packed_word()?;
                }
                integer.of(&words)
            }
            Method::UniformPairs(_) => unreachable!("it was refused"),
        };
        Ok((bits, input))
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

    /// Switches to the scalar twins if those are faster: where lanes would have to piece together a
    /// fused multiply-add that the CPU has for single numbers.
    pub(crate) fn on_the_faster_path(mut self) -> Self {
        let fuses = match self.method() {
            Method::Uniforms(transform) | Method::F53(transform) => transform.fuses(),
            Method::UniformPairs(_) => true,
            Method::Values(_) | Method::Words(_) | Method::Packed(_) => false,
        };
        self.level = self.level.filter(|level| !(fuses && level.forgoes_fused_steps()));
        self
    }

    pub(crate) fn item_type(&self) -> ItemType {
        self.dist.item_type()
    }

    pub(crate) fn input(&self) -> Input {
        self.method().input()
    }

    /// Replaces each item of its input, unless that is pairs or packed words, with its variate.
    pub(crate) fn transform(&self, items: &mut [u8]) {
        let open = OpenUniform::new(self.range);
        match self.method() {
            Method::Uniforms(transform) => transform.transform(self.level, open, items),
            Method::Values(integer) => integer.apply(self.level, open, items),
            Method::Words(single) => single.apply(self.level, open, items),
            Method::F53(transform) => transform.transform(self.level, OpenUniform::new(F53_RANGE), items),
            Method::UniformPairs(_) | Method::Packed(_) => unreachable!("it has no variate for each item"),
        }
    }

    /// Whether its variates are made as doubles, which [`Self::fill_narrowed`] rounds.
    pub(crate) fn narrows(&self) -> bool {
        self.dist.narrowing.is_some()
    }

    /// Writes the f32s of the uniforms that `uniforms` writes.
    pub(crate) fn fill_narrowed(&self, out: &mut [f32], uniforms: impl FnOnce(&mut [u8])) {
        let narrowing = self.dist.narrowing.expect("the sampler narrows");
        with_scratch(out.len(), |doubles: &mut [f64]| {
            uniforms(cast_slice_mut(doubles));
            self.transform(cast_slice_mut(doubles));
            vectorised!(
                self.level,
                for (out, &variate) in out.iter_mut().zip(&*doubles) {
                    *out = narrowing.of(variate);
                }
            );
        });
    }

    /// Writes the variates of [`Input::Packed`] words.
    pub(crate) fn join_words(&self, words: &[u32], out: &mut [u64]) {
        let Method::Packed(integer) = self.method() else { unreachable!("only wide integers join words") };
        for (variate, words) in out.iter_mut().zip(words.chunks_exact(integer.words)) {
            *variate = integer.of(words);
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
