//! The generators: a module for each family, a catalogue of names, and what they all share.

mod catalogue;
pub(crate) mod family;
pub(crate) mod form;
pub(crate) mod jump;
mod kernel;
#[cfg(test)]
pub(crate) mod laws;
pub(crate) mod model;
mod parameter;
mod period;
mod preset;
pub(crate) mod seed;
pub(crate) mod sequence;

mod bbs;
mod compound;
mod eicg;
mod icg;
mod lagged;
mod lcg;
mod mrg;
mod mwc;
mod pcg;
mod philox;
mod qcg;
mod recorded;
mod twister;
pub(crate) mod xorshift;

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;
pub use period::Period;
pub use preset::Preset;

use self::family::{Family, State};
use self::form::Unit;
use self::preset::Start;
use self::seed::Seed;
use crate::error::{Error, Result, refuse};
use crate::number::{brief, parse_integer};
use crate::spec::Spec;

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
    notices: Vec<String>,
    period: OnceLock<Period>,
    jumps: OnceLock<bool>,
}

/// All of a generator but its state.
#[derive(Clone)]
struct Recipe {
    name: String,
    preset: &'static Preset,
    family: Arc<dyn Family>,
    unit: Unit,
}

impl Recipe {
    fn parse(name: &str) -> Result<Self> {
        let spec = recorded::spec(name).unwrap_or_else(|| Spec::parse(name))?;
        let preset = Preset::find(&spec.name)?;
        if let (Some(usage), false) = (preset.usage(), spec.has_parameters()) {
            let example = preset.example().map_or(String::new(), |example| format!(", such as {example}"));
            refuse!("{} needs parameters: {usage}{example}", preset.name);
        }
        let spec = spec.with_defaults(&Spec::parse(&format!(":{}", preset.parameters))?);
        let family: Arc<dyn Family> = (preset.build)(&spec)?.into();
        let unit = match preset.unit {
            Some((range, unit)) if range == family.range() => unit.clone(),
            _ => family.unit(),
        };
        Ok(Self { name: name.trim().to_owned(), preset, family, unit })
    }

    fn seeded(self, numbers: Vec<BigInt>) -> Result<Generator> {
        let mut seed = Seed { numbers: &numbers, notices: Vec::new() };
        let state =
            (self.preset.seeding.apply)(&*self.family, &mut seed).map_err(|error| self.blame(&error))?;
        let notices = seed.notices;
        Ok(self.at(state, Some(numbers), notices))
    }

    fn with_state(self, words: &[BigInt]) -> Result<Generator> {
        let state = seed::import(&*self.family, words).map_err(|error| self.blame(&error))?;
        Ok(self.at(state, None, Vec::new()))
    }

    fn at(self, state: State, seed: Option<Vec<BigInt>>, notices: Vec<String>) -> Generator {
        let mut notices = [self.family.notices(), &notices].concat();
        notices.extend(self.family.doubt(&state));
        Generator(Arc::new(Seeded {
            recipe: self,
            seed,
            state,
            notices,
            period: OnceLock::new(),
            jumps: OnceLock::new(),
        }))
    }

    fn blame(&self, error: &Error) -> Error {
        Error::new(error.kind(), format!("{}: {error}", self.preset.name))
    }
}

impl Generator {
    /// The generator `name`, or `name:key=value,..`, from its default seed.
    pub fn new(name: &str) -> Result<Self> {
        let recipe = Recipe::parse(name)?;
        let numbers = |list: &str| list.split(',').map(parse_integer).collect::<Result<Vec<_>>>();
        match recipe.preset.start {
            Start::Seed(seed) => recipe.seeded(numbers(seed)?),
            Start::State(state) => recipe.with_state(&numbers(state)?),
        }
    }

    /// The generator from a seed, by its own seeding rule. Most take one number.
    pub fn with_seed(name: &str, seed: impl IntoIterator<Item: Into<BigInt>>) -> Result<Self> {
        Recipe::parse(name)?.seeded(seed.into_iter().map(Into::into).collect())
    }

    /// The generator from its raw state: the oldest word first, one component after the other. One
    /// number fills every word.
    pub fn with_state(name: &str, state: impl IntoIterator<Item: Into<BigInt>>) -> Result<Self> {
        Recipe::parse(name)?.with_state(&state.into_iter().map(Into::into).collect::<Vec<_>>())
    }

    /// The generator from a seed that the system draws. [`Self::seed`] tells which.
    pub fn with_random_seed(name: &str) -> Result<Self> {
        let recipe = Recipe::parse(name)?;
        let entropy =
            getrandom::u64().map_err(|cause| Error::system(format!("cannot draw a seed: {cause}")))?;
        let mut source = seed::SplitMix::new(entropy);
        // Rules take seeds of different sizes, so ever shorter ones are offered.
        let mut offer = |attempt: u32| recipe.clone().seeded(vec![(source.next() >> (attempt / 16)).into()]);
        let taken =
            (0..1024).filter_map(|attempt| offer(attempt).ok()).find(|taken| taken.notices().is_empty());
        taken.map_or_else(|| offer(0), Ok)
    }

    /// The generator from the text of the program's `--seed` or `--state`, or from neither: numbers
    /// with commas between them, or the seed `random`.
    pub fn parse(name: &str, seed: Option<&str>, state: Option<&str>) -> Result<Self> {
        let list = |option: &str, text: &str| {
            let numbers = text.split(',').map(parse_integer).collect::<Result<Vec<_>>>();
            numbers.map_err(|cause| Error::request(format!("{option}: {cause}")))
        };
        match (seed, state) {
            (Some(_), Some(_)) => refuse!("give a seed or a state, not both"),
            (Some(seed), _) if seed.eq_ignore_ascii_case("random") => Self::with_random_seed(name),
            (Some(seed), _) => Self::with_seed(name, list("--seed", seed)?),
            (_, Some(state)) => Self::with_state(name, list("--state", state)?),
            _ => Self::new(name),
        }
    }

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

    /// The recurrence in one line.
    pub fn recurrence(&self) -> String {
        self.family().recurrence()
    }

    /// The file that it reads, if it is `file:PATH`.
    pub fn recording(&self) -> Option<&Path> {
        self.family().recording()
    }

    /// The program or publication whose numbers it gives with these parameters; empty if there is none.
    pub fn matches(&self) -> &'static str {
        let preset = self.preset();
        if preset.matches_any_parameters || self.is_as_listed() { preset.matches } else { "" }
    }

    /// What is known against it: the preset's reputation, or with other parameters its family's.
    pub fn weaknesses(&self) -> &'static str {
        let preset = self.preset();
        match preset.family_weaknesses {
            Some(weaknesses) if !self.is_as_listed() => weaknesses,
            _ => preset.weaknesses,
        }
    }

    /// Whether it has the parameters of its row in the catalogue, or of that row's example.
    fn is_as_listed(&self) -> bool {
        let listed = self.preset().example().and_then(|example| Recipe::parse(&example).ok());
        listed.is_some_and(|listed| listed.family.recurrence() == self.recurrence())
    }

    /// Values lie from 0 to one less than this.
    pub fn range(&self) -> u128 {
        self.family().range()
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
        *self.0.jumps.get_or_init(|| self.family().leap(&BigUint::ZERO).is_some())
    }

    /// How it jumps and what that costs, in a few words.
    pub fn jump_method(&self) -> String {
        self.family().jump_method()
    }

    pub(crate) fn family(&self) -> &Arc<dyn Family> {
        &self.0.recipe.family
    }

    pub(crate) fn unit(&self) -> &Unit {
        &self.0.recipe.unit
    }

    pub(crate) fn start(&self) -> &[u64] {
        &self.0.state
    }

    pub(crate) fn packs_by_default(&self) -> bool {
        self.preset().packed
    }

    /// The state before the value at `position`.
    pub(crate) fn state_at(&self, position: &BigInt) -> Result<State> {
        let (name, family, distance) = (self.preset().name, self.family(), position.magnitude());
        let leap = if position.is_negative() {
            let round_the_cycle = || match self.period() {
                Period { length: Some(length), on_cycle: true, .. } if family.end(self.start()).is_none() => {
                    family.leap(position.mod_floor(&length.clone().into()).magnitude())
                }
                _ => None,
            };
            let Some(leap) = family.leap_back(distance).or_else(round_the_cycle) else {
                refuse!("{name} cannot run backwards from this state, so the skip cannot be negative");
            };
            leap
        } else {
            if let Some(end) = family.end(self.start()).filter(|end| *distance > end.values) {
                refuse!("position {} is out of reach: {}", brief(distance), end.reason);
            }
            self.check_steps(distance)?;
            jump::forward(family, distance)
        };
        let mut state = self.start().to_vec();
        leap(&mut state);
        Ok(state)
    }

    /// Refuses to pass over more values than stepping can in reasonable time.
    pub(crate) fn check_steps(&self, passed: &BigUint) -> Result<()> {
        if *passed > jump::MOST_STEPS.into() && !self.can_jump() {
            refuse!(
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
    parse_integer(distance).expect("the catalogue's numbers parse").into_parts().1
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("name", &self.name()).field("state", &self.state()).finish()
    }
}
