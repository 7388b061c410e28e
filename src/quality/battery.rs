//! The settings of a run, checking that the data suffices, and running them.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::autocorrelation::Autocorrelation;
use super::data::Sequence;
use super::dither::Dithered;
use super::jobs::{Capture, LEAST_COUNT, MOST_VALUES, Planner, TestJob, Work};
use super::scan::{Counter, scan};
use super::{Data, Outcome, Report, Skipped, Test};
use crate::engine::{Engine, pool};
use crate::error::{Result, refuse};
use crate::message::{Message, message, setting};
use crate::sample_kind::SampleKind;

/// Fewer than any test of samples reads, so that a slow source is not waited for on their account.
const WORDS_FOR_SEED: usize = 30;
const MOST_CELLS: u64 = 1 << 20;

/// A choice of tests and their settings.
#[derive(Clone, Debug)]
#[must_use]
pub struct Battery {
    pub(super) named: BTreeSet<Test>,
    pub(super) count: Option<u64>,
    pub(super) cells: Option<u64>,
    pub(super) lags: usize,
    alpha: f64,
}

impl Default for Battery {
    fn default() -> Self {
        Self { named: BTreeSet::new(), count: None, cells: None, lags: 20, alpha: 0.001 }
    }
}

impl Battery {
    /// Every test that the data suffices for. On a generator and on fractions, the two tests of bits run
    /// only when they are named.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs only the tests given here. Data too short for one of them is then an error.
    pub fn tests(mut self, tests: impl IntoIterator<Item = Test>) -> Self {
        self.named.extend(tests);
        self
    }

    /// The items in a sample: by default 2^18, 2^14 for each of the hundred of `runs-up`, and those of
    /// 2^21 words for the tests of bits. A file that is shorter is its own sample. Diehard's sizes are fixed.
    pub fn count(self, count: u64) -> Self {
        Self { count: Some(count), ..self }
    }

    /// The most cells for `frequency`, and for each dimension of `serial`. The default is 4096, or
    /// fewer for a small sample.
    pub fn cells(self, cells: u64) -> Self {
        Self { cells: Some(cells), ..self }
    }

    /// The last lag of `autocorrelation`, by default 20.
    pub fn lags(self, lags: usize) -> Self {
        Self { lags, ..self }
    }

    /// The chance, at most, that ideal random numbers fail the whole run; by default 0.001.
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Runs the tests on rayon's threads. Each starts at the first item of the data.
    ///
    /// # Errors
    /// If a setting is out of range, or the data cannot be read, is plainly padded, or is too short for a
    /// named test or for all.
    pub fn run(&self, data: &Data) -> Result<Report> {
        pool::ensure_current()?;
        let sequence = &*data.sequence;
        self.check_settings()?;
        let capture = self.survey(sequence)?;
        let (mut jobs, mut skipped) = Planner { battery: self, capture }.jobs()?;
        let mut length = capture.map_or(sequence.length(), |capture| capture.length);
        if let Some(length) = length {
            self.keep_what_fits(&mut jobs, length, data, &mut skipped)?;
        }
        // Scaling changes neither runs nor correlations.
        let needs_range =
            |job: &TestJob| !matches!(job.test, Test::Runs | Test::RunsUp | Test::Autocorrelation);
        if jobs.iter().any(needs_range) {
            sequence.check_padding()?;
        }

        let (on_packed, on_own): (Vec<_>, Vec<_>) =
            jobs.iter().partition(|job| data.packed_for(job.test).is_some());
        let mut results = run_diehard(data, &on_own)?;
        let reading = run_counters(data, &on_own)?;
        results.extend(reading.outcomes);
        if let Some(packed) = on_packed.first().and_then(|job| data.packed_for(job.test)) {
            results.extend(run_diehard(packed, &on_packed)?);
            results.extend(run_counters(packed, &on_packed)?.outcomes);
        }
        // Long data that is read in order shows its length only by ending.
        if let Some(ended_at) = reading.ended_at {
            self.keep_what_fits(&mut jobs, ended_at, data, &mut skipped)?;
            length = Some(ended_at);
        }
        skipped.sort_by_key(|skipped| skipped.test);
        let report = Report::new(results, skipped, longest(&jobs), self.alpha);
        let sample = self.count.filter(|_| self.named.is_empty()).unwrap_or(LEAST_COUNT);
        let is_little = capture.is_some() && length.is_some_and(|length| length < sample);
        Ok(if is_little { report.of_little_data() } else { report })
    }

    /// As [`Self::run`], on the engine's threads.
    ///
    /// # Errors
    /// As there, or if the engine's monitor cancels.
    pub fn run_on(&self, engine: &Engine, data: &Data) -> Result<Report> {
        pool::lend(engine.threads(), |pool| pool.install(|| self.run(data)))?
    }

    /// Reads a capture as far as the tests would, to learn whether it ends before that.
    fn survey(&self, sequence: &dyn Sequence) -> Result<Option<Capture>> {
        let Some(sample_kind) = sequence.sample_kind()? else { return Ok(None) };
        let dither_seed = Dithered::seed(&sequence.words(WORDS_FOR_SEED)?);
        let endless = Capture { sample_kind, length: None, dither_seed };
        let (jobs, _) = Planner { battery: self, capture: Some(endless) }.jobs()?;
        Ok(Some(Capture { length: sequence.length_within(longest(&jobs))?, ..endless }))
    }

    /// The items that it reads of data that has enough.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub(crate) fn items(&self) -> Result<u64> {
        self.check_settings()?;
        let (jobs, _) = Planner { battery: self, capture: None }.jobs()?;
        Ok(longest(&jobs))
    }

    fn check_settings(&self) -> Result<()> {
        if !(1e-12..1.0).contains(&self.alpha) {
            refuse!("alpha is {}, but must be at least 1e-12 and below 1", self.alpha);
        }
        if let Some(count) = self.count
            && !(LEAST_COUNT..=MOST_VALUES).contains(&count)
        {
            refuse!("the count is {count}, but a sample must have from {LEAST_COUNT} to 2^47 values");
        }
        if let Some(cells) = self.cells
            && !(2..=MOST_CELLS).contains(&cells)
        {
            refuse!("the number of cells is {cells}, but must be from 2 to {MOST_CELLS}");
        }
        if !(1..=Autocorrelation::MOST_LAGS).contains(&self.lags) {
            refuse!(
                "the number of lags is {}, but must be from 1 to {}",
                self.lags,
                Autocorrelation::MOST_LAGS
            );
        }
        Ok(())
    }

    /// Drops the jobs that need more than `length` items, unless they were named or none would be left.
    fn keep_what_fits(
        &self,
        jobs: &mut Vec<TestJob>,
        length: u64,
        data: &Data,
        skipped: &mut Vec<Skipped>,
    ) -> Result<()> {
        let sequence = &*data.sequence;
        let length_for = |job: &TestJob| {
            data.packed_for(job.test).and_then(|packed| packed.sequence.length()).unwrap_or(length)
        };
        let items = if matches!(sequence.sample_kind()?, None | Some(SampleKind::Words)) {
            "words"
        } else {
            "values"
        };
        let shortfall = |job: &TestJob| {
            format!("{} needs {} {items}, but the data has {}", job.test, job.length, length_for(job))
        };
        let cause = sequence.why_it_ends().map(|cause| message!(", because {}", cause));
        let cause = cause.unwrap_or_default();
        let too_long = || jobs.iter().filter(|job| job.length > length_for(job));
        if !self.named.is_empty()
            && let Some(longest) = too_long().max_by_key(|job| job.length)
        {
            refuse!(TooLong { most: length_for(longest) }, "{}{}", shortfall(longest), cause);
        }
        if jobs.iter().all(|job| job.length > length_for(job)) {
            let shortest = too_long().min_by_key(|job| job.length).expect("a plan has a job");
            let advice = if length < LEAST_COUNT {
                Message::default()
            } else {
                message!(" without {}", setting("count", length))
            };
            refuse!(
                TooLong { most: length },
                "too little data: no test can run{}: {}{}",
                advice,
                shortfall(shortest),
                cause
            );
        }
        skipped.extend(too_long().map(|job| Skipped { test: job.test, reason: shortfall(job) }));
        jobs.retain(|job| job.length <= length_for(job));
        Ok(())
    }
}

/// The items that the longest of the jobs reads.
fn longest(jobs: &[TestJob]) -> u64 {
    jobs.iter().map(|job| job.length).max().unwrap_or(0)
}

/// The result of one pass of the counters over the data.
#[derive(Default)]
struct Reading {
    /// The outcomes of the tests that had enough data.
    outcomes: Vec<Outcome>,
    /// The length of the data, if it ended early.
    ended_at: Option<u64>,
}

/// The data is known to suffice.
fn run_diehard(data: &Data, jobs: &[&TestJob]) -> Result<Vec<Outcome>> {
    let mut runs = Vec::new();
    for job in jobs {
        if let Work::Diehard { words, run } = job.work {
            runs.push((words, run));
        }
    }
    let Some(wanted) = runs.iter().map(|&(length, _)| length).max() else { return Ok(Vec::new()) };
    let words = data.sequence.words(wanted)?;
    Ok(runs.par_iter().flat_map_iter(|&(length, run)| run(data.level, &words[..length])).collect())
}

fn run_counters(data: &Data, jobs: &[&TestJob]) -> Result<Reading> {
    let mut counters: Vec<&dyn Counter> = Vec::new();
    for job in jobs {
        if let Work::Counters(own) = &job.work {
            counters.extend(own.iter().map(Box::as_ref));
        }
    }
    let found = scan(data, &counters)?;
    let mut reading = Reading::default();
    for (counter, totals) in counters.iter().zip(&found.totals) {
        if counter.length() <= found.length {
            reading.outcomes.extend(counter.judge(totals));
        } else {
            reading.ended_at = Some(found.length);
        }
    }
    Ok(reading)
}

/// The sample autocorrelations of the first `count` uniforms about their mean, at lags 1 to `lags`.
/// For ideal random numbers each is nearly normal, with variance 1 / `count`.
///
/// # Errors
/// If `count` or `lags` is out of range, or the data is too short or cannot be read.
pub(crate) fn autocorrelations(data: &Data, count: u64, lags: usize) -> Result<Vec<f64>> {
    let report = Battery::new().tests([Test::Autocorrelation]).count(count).lags(lags).run(data)?;
    Ok(report.results.iter().map(|outcome| outcome.statistic).collect())
}
