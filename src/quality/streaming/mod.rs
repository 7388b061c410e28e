//! The tests that read all of the data, in bounded memory, and judge it at each doubling of its length.
//!
//! Each gives one outcome for each view of the data: its least likely statistic, with a p-value that allows for their
//! number. No outcome is judged in its lower tail, and that share of alpha pays for the looks along the way.

mod differences;
mod examination;
mod halves;
mod linear;
mod patterns;
mod repeats;
mod residues;
mod source;
mod spacings;
pub(super) mod streams;
pub(super) mod strides;
#[cfg(test)]
mod tests;
mod unpack;
mod view;
mod weights;
mod worst;

use std::time::Instant;

use self::examination::{Examination, Words};
use self::source::{Batch, Source};
pub(super) use self::source::{Captured, Requested};
use self::worst::Worst;
use super::{Ending, Outcome, Test};
use crate::engine::Monitor;
use crate::error::Result;
use crate::simd::Level;

/// The bytes that one thread counts at a time.
const BLOCK: usize = 4 << 20;
/// More threads than this share the blocks of a batch, so that two batches and their views stay far below a GiB.
const MOST_BLOCKS: usize = 32;
const FIRST_LOOK: u64 = 1 << 12;
/// A failure is sure if its p-value is below this share of alpha.
const SURE: f64 = 1e-6;

/// What to run, and how far. Lengths are in words.
#[derive(Clone)]
pub(super) struct Run<'a> {
    pub tests: &'a [Test],
    pub level: Option<Level>,
    pub monitor: &'a Monitor,
    pub alpha: f64,
    pub most_words: u64,
    /// The time at which it stops, once it has so many words.
    pub deadline: Option<(Instant, u64)>,
}

pub(super) struct Findings {
    pub outcomes: Vec<Outcome>,
    pub words: u64,
    pub ending: Ending,
}

/// The words of a source, and its narrower values.
struct Examinations {
    of_words: Examination,
    of_values: Option<Examination>,
    value_counts: Vec<u64>,
}

impl Examinations {
    fn add(&mut self, batch: &Batch) {
        rayon::join(
            || self.of_words.add(&batch.words),
            || self.of_values.as_mut().map(|own| own.add(&batch.values)),
        );
        self.value_counts.resize(self.value_counts.len().max(batch.value_counts.len()), 0);
        patterns::add_counts(&mut self.value_counts, &batch.value_counts);
    }

    fn outcomes(&mut self, tests: &[Test]) -> Vec<Outcome> {
        let (mut outcomes, of_values) =
            rayon::join(|| self.of_words.outcomes(), || self.of_values.as_mut().map(Examination::outcomes));
        outcomes.extend(of_values.into_iter().flatten());
        if tests.contains(&Test::Counts) {
            // A capture's values need not start at 0, so each is named by its place among them.
            let name = |place| format!("value {} of {}", place + 1, self.value_counts.len());
            outcomes
                .extend(patterns::judge_values(&self.value_counts, "value", name).outcome(Test::Counts, ""));
        }
        outcomes
    }
}

impl Run<'_> {
    fn examinations(&self, source: &dyn Source) -> Examinations {
        let of_kind = |kind| Examination::new(self.level, self.tests, kind);
        Examinations {
            of_words: of_kind(Words::Full),
            of_values: source.values().map(of_kind),
            value_counts: Vec::new(),
        }
    }

    fn is_sure(&self, outcome: &Outcome) -> bool {
        outcome.p < SURE * self.alpha
    }

    /// The words of the batch after so many. It never passes a doubling.
    fn batch_after(&self, words: u64) -> usize {
        let most = rayon::current_num_threads().next_power_of_two().clamp(2, MOST_BLOCKS) * BLOCK / 4;
        words.clamp(FIRST_LOOK, most as u64).min(self.most_words - words) as usize
    }

    /// Reads until a failure is sure, or else to the end or a limit. A batch is read while the one before is counted.
    pub fn at_each_doubling(&self, source: &mut dyn Source) -> Result<Findings> {
        let mut examinations = self.examinations(source);
        let (mut batch, mut next) = (Batch::default(), Batch::default());
        let mut wanted = self.batch_after(0);
        let mut got = source.read(wanted, &mut batch)?;
        let mut words = 0;
        loop {
            self.monitor.check()?;
            words += got as u64;
            let is_late = self.deadline.is_some_and(|(time, least)| words >= least && Instant::now() >= time);
            let ending = [
                (words == self.most_words, Ending::Size),
                (is_late, Ending::Time),
                (got < wanted, Ending::Data),
            ];
            let ending = ending.into_iter().find_map(|(holds, ending)| holds.then_some(ending));
            wanted = self.batch_after(words);
            let (read, outcomes) = rayon::join(
                || if ending.is_some() { Ok(0) } else { source.read(wanted, &mut next) },
                || {
                    examinations.add(&batch);
                    (ending.is_some() || words.is_power_of_two()).then(|| examinations.outcomes(self.tests))
                },
            );
            if let Some(outcomes) = outcomes
                && let Some(ending) =
                    ending.or(outcomes.iter().any(|one| self.is_sure(one)).then_some(Ending::Failure))
            {
                return Ok(Findings { outcomes, words, ending });
            }
            got = read?;
            std::mem::swap(&mut batch, &mut next);
        }
    }

    /// The least likely outcome of one look at so many words, with a p-value that allows for the others.
    fn worst_of(&self, source: &mut dyn Source, mut words: u64) -> Result<Worst> {
        let mut examinations = self.examinations(source);
        let mut batch = Batch::default();
        while words > 0 {
            self.monitor.check()?;
            let wanted = words.min(BLOCK as u64 / 4);
            let got = source.read(wanted as usize, &mut batch)? as u64;
            examinations.add(&batch);
            words = if got < wanted { 0 } else { words - got };
        }
        Ok(Worst::of(examinations.outcomes(self.tests)))
    }
}

/// The tests for parts of a generator's sequence. A recurrence over GF(2) holds in all parts, and so tells of none.
fn tests_of_parts() -> Vec<Test> {
    Test::streaming().filter(|test| !matches!(test, Test::LinearComplexity | Test::LargeRank)).collect()
}
