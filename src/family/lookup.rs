//! From a name to a generator. These are the only methods of the frame's types that need the catalogue.

use num_bigint::BigInt;

use super::FAMILIES;
use super::pasted::{self, Pasted};
use crate::error::{Result, refuse};
use crate::generator::recipe::Recipe;
use crate::generator::{Generator, Preset};
use crate::message::option;
use crate::number::{clip, parse_integers};
use crate::spec::nearest;

impl Preset {
    /// The whole catalogue.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FAMILIES.iter().flat_map(|family| family.presets)
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }
}

/// `name` is a preset's, in any letter case, with any parameters after a colon.
pub(super) fn recipe(name: &str) -> Result<Recipe> {
    let bare = name.split_once(':').map_or(name, |(bare, _)| bare).trim().to_ascii_lowercase();
    if let Some(preset) = Preset::all().find(|preset| preset.names().any(|known| known == bare)) {
        return Recipe::new(preset, name);
    }
    let hint = nearest(&bare, Preset::all().flat_map(Preset::names));
    let hint = hint.map_or(String::new(), |known| format!(" (did you mean {known}?)"));
    refuse!(UnknownName, "unknown generator '{}'{hint}; `leapstream list` shows them all", clip(&bare))
}

impl Generator {
    /// The generator `name`, or `name:key=value,..`, from its default seed.
    ///
    /// # Errors
    /// If the name is unknown, a parameter is wrong, or a recording cannot be read.
    pub fn new(name: &str) -> Result<Self> {
        Self::from_default(recipe(name)?)
    }

    /// The generator from a seed, by its own seeding rule. Most take one number.
    ///
    /// # Errors
    /// As [`Self::new`], or if the rule refuses the seed.
    ///
    /// ```
    /// # use leapstream::Generator;
    /// assert_eq!(Generator::with_seed("minstd", [42])?.state(), [42u8.into()]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn with_seed(name: &str, seed: impl IntoIterator<Item: Into<BigInt>>) -> Result<Self> {
        Self::from_seed(recipe(name)?, seed.into_iter().map(Into::into).collect())
    }

    /// The generator from its raw state: the oldest word first, one component after the other. One
    /// number fills every word.
    ///
    /// It also takes the numbers of R's `.Random.seed`, a twister's words followed by their index, and those that
    /// libstdc++ prints of a RANLUX.
    ///
    /// # Errors
    /// As [`Self::new`], or if the words are too many, too few, too large or degenerate.
    pub fn with_state(name: &str, state: impl IntoIterator<Item: Into<BigInt>>) -> Result<Self> {
        let words: Vec<_> = state.into_iter().map(Into::into).collect();
        Pasted::from(words).into_generator(recipe(name)?)
    }

    /// The generator from a seed that the system draws. [`Self::seed`] tells which.
    ///
    /// # Errors
    /// As [`Self::with_seed`], or if the system has no entropy to give.
    pub fn with_random_seed(name: &str) -> Result<Self> {
        Self::from_random_seed(&recipe(name)?)
    }

    /// The generator with its whole state drawn from `entropy`, such as the words of NumPy's `SeedSequence`. A
    /// seeding rule may keep only 32 bits of a seed, so that two of many thousands agree.
    ///
    /// # Errors
    /// As [`Self::new`], or if it is a recording.
    pub fn with_entropy(name: &str, entropy: &[u64]) -> Result<Self> {
        Self::from_entropy(&recipe(name)?, entropy)
    }

    pub(crate) fn with_stored_state(name: &str, words: &[BigInt]) -> Result<Self> {
        Self::from_stored_state(recipe(name)?, words)
    }

    /// The generator from the text of a seed or a state, or from neither: numbers with commas between
    /// them, the seed `random`, or a state as R, Python, NumPy or C++ prints it.
    ///
    /// # Errors
    /// If both are given or the text is not numbers, or as [`Self::with_seed`] and [`Self::with_state`].
    pub fn parse(name: &str, seed: Option<&str>, state: Option<&str>) -> Result<Self> {
        match (seed, state) {
            (Some(_), Some(_)) => refuse!(Options, "give a seed or a state, not both"),
            (Some(seed), _) if seed.eq_ignore_ascii_case("random") => Self::with_random_seed(name),
            (Some(seed), _) => {
                Self::with_seed(name, parse_integers(seed).map_err(|error| error.about(option("seed")))?)
            }
            (_, Some(state)) => {
                let pasted = pasted::read(state).map_err(|error| error.about(option("state")))?;
                pasted.into_generator(recipe(name)?)
            }
            _ => Self::new(name),
        }
    }
}
