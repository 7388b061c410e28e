//! The words of which a state is drawn.

use std::iter::Cycle;
use std::slice::Iter;

use num_bigint::BigUint;

use super::splitmix::SplitMix;
use crate::error::Result;

/// SplitMix64's words, into which any further entropy is mixed.
pub(crate) struct StateSource<'a> {
    words: SplitMix,
    entropy: Cycle<Iter<'a, u64>>,
}

impl<'a> StateSource<'a> {
    pub fn of_seed(seed: u64) -> Self {
        Self { words: SplitMix::new(seed), entropy: [].iter().cycle() }
    }

    /// Each word of `entropy` decides one word of the state, for as long as they last.
    pub fn of_entropy(entropy: &'a [u64]) -> Self {
        Self { entropy: entropy.iter().cycle(), ..Self::of_seed(0) }
    }

    fn next(&mut self) -> u64 {
        let word = self.words.next();
        self.entropy.next().map_or(word, |entropy| SplitMix::mix(word ^ entropy))
    }

    /// Draws a word below each bound, and draws all again while `import` refuses them.
    pub fn draw<T>(&mut self, bounds: &[BigUint], import: impl Fn(&[BigUint]) -> Result<T>) -> Result<T> {
        // Some parameters leave no good state at all.
        const MOST_REDRAWS: usize = 200;
        let mut attempt = || import(&bounds.iter().map(|bound| self.next() % bound).collect::<Vec<_>>());
        (0..MOST_REDRAWS).find_map(|_| attempt().ok()).map_or_else(attempt, Ok)
    }
}
