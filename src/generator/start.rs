//! The ways in which a generator gets its starting state.

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;

use super::family::{Family, State};
use super::preset::Start;
use super::recipe::Recipe;
use super::seed::{self, Seed};
use super::source::StateSource;
use super::splitmix::SplitMix;
use super::{Generator, Seeded};
use crate::error::{Error, Reason, Result};
use crate::number::parse_integers;

impl Generator {
    pub(crate) fn from_default(recipe: Recipe) -> Result<Self> {
        match recipe.start {
            Start::Seed(seed) => Self::from_seed(recipe, parse_integers(seed)?),
            Start::State(state) => {
                let words = parse_integers(state)?;
                Self::from_found_state(recipe, |family| seed::import(family, &words))
            }
        }
    }

    pub(crate) fn from_seed(recipe: Recipe, numbers: Vec<BigInt>) -> Result<Self> {
        let mut seed = Seed { numbers: &numbers, notices: Vec::new() };
        let state = sound_state(&recipe, |family| (recipe.preset.seeding.apply)(family, &mut seed))?;
        let notices = seed.notices;
        Ok(Self::at(recipe, state, Some(numbers), &notices))
    }

    pub(crate) fn from_found_state(
        recipe: Recipe,
        find: impl FnOnce(&dyn Family) -> Result<State>,
    ) -> Result<Self> {
        let state = sound_state(&recipe, find)?;
        Ok(Self::at(recipe, state, None, &[]))
    }

    /// From the raw words of a manifest or a saved stream, which must give what they gave, whatever their flaws.
    pub(crate) fn from_stored_state(recipe: Recipe, words: &[BigInt]) -> Result<Self> {
        let state = seed::import(&*recipe.family, words).map_err(|error| blame(&recipe, error))?;
        Ok(Self::at(recipe, state, None, &[]))
    }

    /// Rules take seeds of different sizes, so ever shorter ones are offered, until one is taken as it is.
    pub(crate) fn from_random_seed(recipe: &Recipe) -> Result<Self> {
        const OFFERS_OF_EACH_SIZE: u32 = 16;
        let entropy =
            getrandom::u64().map_err(|cause| Error::system(format!("cannot draw a seed: {cause}")))?;
        let mut source = SplitMix::new(entropy);
        let mut offer = |shift: u32| Self::from_seed(recipe.clone(), vec![(source.next() >> shift).into()]);
        for attempt in 0..u64::BITS * OFFERS_OF_EACH_SIZE {
            match offer(attempt / OFFERS_OF_EACH_SIZE) {
                Ok(generator) if generator.warnings().is_empty() => return Ok(generator),
                _ => {}
            }
        }
        offer(0)
    }

    /// States are drawn until one is as good as the default: it draws no warning, and has as long a period.
    pub(crate) fn from_entropy(recipe: &Recipe, entropy: &[u64]) -> Result<Self> {
        const MOST_DRAWS: usize = 64;
        if recipe.family.recording().is_some() {
            return Self::from_seed(recipe.clone(), Vec::new());
        }
        let usual_period =
            Self::from_default(recipe.clone()).ok().and_then(|usual| usual.period().length.clone());
        let mut source = StateSource::of_entropy(entropy);
        let mut draw = || Self::from_found_state(recipe.clone(), |family| family.draw(&mut source));
        for _ in 1..MOST_DRAWS {
            let drawn = draw()?;
            if drawn.warnings().is_empty() && drawn.period().length >= usual_period {
                return Ok(drawn);
            }
        }
        draw()
    }

    fn at(recipe: Recipe, state: State, seed: Option<Vec<BigInt>>, seed_notices: &[String]) -> Self {
        let mut notices = [recipe.family.notices(), seed_notices].concat();
        notices.extend(recipe.family.doubt(&state));
        Self(Arc::new(Seeded {
            recipe,
            seed,
            state,
            notices,
            period: OnceLock::new(),
            jumps: OnceLock::new(),
        }))
    }
}

fn sound_state(recipe: &Recipe, find: impl FnOnce(&dyn Family) -> Result<State>) -> Result<State> {
    let family = &*recipe.family;
    let found = find(family).and_then(|state| family.check_flaws(&state).map(|()| state));
    found.map_err(|error| blame(recipe, error))
}

fn blame(recipe: &Recipe, error: Error) -> Error {
    error.about(recipe.preset.name).because(Reason::Seed)
}
