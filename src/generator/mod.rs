//! The frame that every family of generators fills in: seeding, jumps, strides, value types, and the kernels
//! that several share. It names no family; those are in `crate::family`.

pub(crate) mod across;
pub(crate) mod cycle;
pub(crate) mod family;
pub(crate) mod jump;
pub(crate) mod kernel;
pub(crate) mod linear;
pub(crate) mod parameter;
pub(crate) mod period;
pub(crate) mod preset;
pub(crate) mod recipe;
pub(crate) mod rescale;
pub(crate) mod seed;
pub(crate) mod sequence;
#[cfg(feature = "gpu")]
pub(crate) mod shader;
pub(crate) mod source;
pub(crate) mod splitmix;
mod start;
pub(crate) mod value_type;

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;
pub use period::Period;
pub use preset::Preset;

use self::family::{Family, Jump, State};
use self::recipe::Recipe;
use self::value_type::{Converter, Native, UniformRule, ValueType};
use crate::error::{Result, refuse};
use crate::message::setting;
use crate::number::{brief, parse_natural};
use crate::simd::Level;

/// The golden ratio's fraction. Its top bits are the default spacing, far from any round number.
const GOLDEN: u128 = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835;

/// A recurrence with its parameters and its starting state: one fixed sequence of values.
///
/// It never changes, and clones share everything.
///
/// ```
/// use leapstream::Generator;
///
/// let generator = Generator::with_seed("lcg:m=2^31-1,a=16807,c=0", [42])?;
/// assert_eq!(generator.period().length, Some(2_147_483_646u32.into()));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Generator(Arc<Seeded>);

struct Seeded {
    recipe: Recipe,
    seed: Option<Vec<BigInt>>,
    state: State,
    /// The family's notices, and then the warnings.
    notices: Vec<String>,
    period: OnceLock<Period>,
    jumps: OnceLock<bool>,
}

impl Generator {
    /// The name, with its parameters as they were given.
    pub fn name(&self) -> &str {
        &self.0.recipe.name
    }

    /// Its row of the catalogue.
    pub fn preset(&self) -> &'static Preset {
        self.0.recipe.preset
    }

    /// The seed, unless it was made from a raw state.
    pub fn seed(&self) -> Option<&[BigInt]> {
        self.0.seed.as_deref()
    }

    /// The raw state before the first value, as [`Self::with_state`] takes it.
    pub fn state(&self) -> Vec<BigUint> {
        self.family().export(self.start())
    }

    /// What the user should hear, such as that the seed was folded into range.
    pub fn notices(&self) -> &[String] {
        &self.0.notices
    }

    /// The notices which say that the seed was changed, or gives a short period. A front end shows
    /// them by default.
    pub fn warnings(&self) -> &[String] {
        &self.0.notices[self.family().notices().len()..]
    }

    /// The recurrence in one line.
    pub(crate) fn recurrence(&self) -> String {
        self.family().recurrence()
    }

    /// The file that it reads, if it is `file:PATH`.
    pub fn recording(&self) -> Option<&Path> {
        self.family().recording()
    }

    /// Whether it has its preset's own parameters.
    pub(crate) fn is_as_listed(&self) -> bool {
        self.0.recipe.is_as_listed()
    }

    /// Whether it is `sobol`, whose streams are the dimensions of points that are even, and not random.
    pub fn is_quasi_random(&self) -> bool {
        self.family().is_quasi_random()
    }

    /// The program or publication whose numbers it gives with these parameters; empty if there is none.
    pub(crate) fn matches(&self) -> &'static str {
        let preset = self.preset();
        if preset.matches_any_parameters || self.is_as_listed() { preset.matches } else { "" }
    }

    /// What is known against it: the preset's reputation, or with other parameters its family's.
    pub(crate) fn weaknesses(&self) -> &'static str {
        let preset = self.preset();
        match preset.family_weaknesses {
            Some(weaknesses) if !self.is_as_listed() => weaknesses,
            _ => preset.weaknesses,
        }
    }

    /// Values lie from 0 to one less than this.
    pub fn range(&self) -> u128 {
        self.family().range()
    }

    /// No value is less than this: 1 for a combined MRG, and otherwise 0.
    pub fn least_value(&self) -> u64 {
        self.family().least_value()
    }

    /// What stands in for a uniform of 0 where its logarithm is taken, as in variates: half a step, but
    /// no less than 2^-54.
    pub fn stand_in_for_zero(&self) -> f64 {
        value_type::stand_in_for_zero(self.range())
    }

    /// The period of the values. It is worked out on first use, in bounded time.
    pub fn period(&self) -> &Period {
        self.0.period.get_or_init(|| self.family().period(self.start()))
    }

    /// The default distance between the starts of streams. For a recording it is the whole length,
    /// which a request for several streams divides evenly.
    pub fn spacing(&self) -> BigUint {
        if self.recording().is_some() {
            return self.family().longest_period();
        }
        self.preset().spacing.map(listed).unwrap_or_else(|| {
            let bits = (2 * self.family().longest_period().bits() / 3).clamp(1, 127);
            (GOLDEN >> (128 - bits) | 1).into()
        })
    }

    /// The distance between the starts of substreams, if it has any.
    pub fn subspacing(&self) -> Option<BigUint> {
        self.preset().subspacing.map(listed)
    }

    /// Whether it can jump ahead. One that can only step runs on one thread.
    pub fn can_jump(&self) -> bool {
        *self.0.jumps.get_or_init(|| self.family().jump(&BigUint::ZERO).is_some())
    }

    /// How it jumps and what that costs, in a few words.
    pub(crate) fn jump_method(&self) -> String {
        self.family().jump_method()
    }

    pub(crate) fn family(&self) -> &Arc<dyn Family> {
        &self.0.recipe.family
    }

    pub(crate) fn uniform_rule(&self) -> &UniformRule {
        &self.0.recipe.uniform_rule
    }

    pub(crate) fn native(&self) -> Result<Native> {
        let Recipe { preset, native, .. } = self.0.recipe;
        let Some(native) = native else {
            let changed = if preset.native.is_some() { " with parameters of your own" } else { "" };
            refuse!(
                Options,
                "{}{changed} has no native uniform, as it stands for no program that makes one; use {} or {}",
                preset.name,
                setting("emit", "f64"),
                setting("emit", "f53")
            );
        };
        Ok(native)
    }

    pub(crate) fn uniform_of(&self, value: u64) -> f64 {
        Converter::new(self.range(), self.uniform_rule().clone(), ValueType::Uniform, None).uniform_of(value)
    }

    pub(crate) fn start(&self) -> &[u64] {
        &self.0.state
    }

    /// The state before the value at `position`.
    pub(crate) fn state_at(&self, position: &BigInt, level: Option<Level>) -> Result<State> {
        let jump = if position.is_negative() {
            self.jump_back_to(position, level)?
        } else {
            self.check_reach(position.magnitude())?;
            jump::forward(self.family(), level, position.magnitude())
        };
        let mut state = self.start().to_vec();
        jump(&mut state);
        Ok(state)
    }

    /// By the family's own way back, or else on round the cycle.
    fn jump_back_to(&self, position: &BigInt, level: Option<Level>) -> Result<Jump> {
        let family = &**self.family();
        if let Some(jump) = jump::signed(family, level, position) {
            return Ok(jump);
        }
        if let Period { length: Some(length), on_cycle: true, .. } = self.period()
            && family.end(self.start()).is_none()
            && let Some(jump) = jump::signed(family, level, &position.mod_floor(&length.clone().into()))
        {
            return Ok(jump);
        }
        refuse!(
            OutOfReach,
            "{} cannot run backwards from this state, so the skip cannot be negative",
            self.preset().name
        )
    }

    /// Refuses a position past the last value, or too far to step to.
    pub(crate) fn check_reach(&self, position: &BigUint) -> Result<()> {
        match self.family().end(self.start()) {
            Some(end) if *position > end.values => {
                refuse!(OutOfReach, "position {} is out of reach: {}", brief(position), end.reason)
            }
            _ => self.check_steps(position),
        }
    }

    /// Refuses to pass over more values than stepping can in reasonable time.
    pub(crate) fn check_steps(&self, passed: &BigUint) -> Result<()> {
        if *passed > jump::MOST_STEPS.into() && !self.can_jump() {
            refuse!(
                OutOfReach,
                "{} can only step with these parameters, and passing over {} values would take too long; \
                 the limit is {}",
                self.preset().name,
                brief(passed),
                brief(&jump::MOST_STEPS.into()),
            );
        }
        Ok(())
    }
}

fn listed(distance: &str) -> BigUint {
    parse_natural(distance).expect("the catalogue's numbers parse")
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("name", &self.name()).field("state", &self.state()).finish()
    }
}
