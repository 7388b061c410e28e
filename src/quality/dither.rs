//! Few values, made fit for tests that assume no ties and equal cells.
//!
//! A value x of R is moved to a random place within [x / R, (x + 1) / R). If the values are uniform and
//! independent, the results are so on [0, 1), exactly. It never changes the order of two values that
//! differ, nor the cell of a value in a grid whose sides divide R.

use super::Outcome;
use super::data::word_of;
use super::scan::Counter;
use super::window::Window;
use crate::generator::splitmix::SplitMix;
use crate::sample_kind::{SampleKind, value_of};
use crate::simd::Level;

/// With a value of up to 32 bits, a double holds so many more.
const NOISE_BITS: u32 = 19;

pub(super) struct Dithered {
    pub counter: Box<dyn Counter>,
    /// Samples that have up to 2^32 possible values.
    pub sample_kind: SampleKind,
    pub seed: u64,
}

impl Dithered {
    /// The seed comes from the data's first words, so that one unlucky noise cannot accuse every file.
    pub fn seed(words: &[u32]) -> u64 {
        words.iter().fold(SplitMix::GAMMA, |seed, &word| SplitMix::new(seed ^ u64::from(word)).next())
    }

    fn moved(&self, uniform: f64, position: u64) -> f64 {
        let values = self.sample_kind.values() as u64;
        let value = match (word_of(uniform), self.sample_kind) {
            // Rounding to the nearest step gives half of a step's share to 0, and half to 1.
            (u32::MAX, SampleKind::Fractions(_)) => 0,
            (word, _) => value_of(word, values),
        };
        let noise = SplitMix::mix(self.seed.wrapping_add(position.wrapping_mul(SplitMix::GAMMA)));
        let within = ((noise >> (64 - NOISE_BITS)) as f64 + 0.5) / f64::from(1 << NOISE_BITS);
        (f64::from(value) + within) / values as f64
    }
}

impl Counter for Dithered {
    fn length(&self) -> u64 {
        self.counter.length()
    }

    fn history(&self) -> usize {
        self.counter.history()
    }

    fn totals(&self) -> usize {
        self.counter.totals()
    }

    fn count(&self, level: Option<Level>, window: Window, totals: &mut [u64]) {
        let placed = window.values.iter().zip(window.start - window.history as u64..);
        let values: Vec<f64> = placed.map(|(&uniform, position)| self.moved(uniform, position)).collect();
        self.counter.count(level, Window { values: &values, ..window }, totals);
    }

    fn judge(&self, totals: &[u64]) -> Vec<Outcome> {
        self.counter.judge(totals)
    }
}
