//! The settings of a run, and the order of its parts.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::autocorrelation::Autocorrelation;
use super::data::KEPT_WORDS;
use super::jobs::{LEAST_COUNT, MOST_VALUES};
use super::samples::Sampled;
use super::streaming::{Captured, Findings, Requested, Run, streams, strides};
use super::{Data, Ending, Outcome, Report, Skipped, Test};
use crate::engine::{Engine, Monitor, pool};
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::message::option;
use crate::sample_kind::SampleKind;

/// How far data that may be endless is read, unless a limit is given.
const USUAL_BYTES: u64 = 4 << 30;
const USUAL_TIME: Duration = Duration::from_secs(10);
const LEAST_BYTES: u64 = 4096;
const MOST_BYTES: u64 = 1 << 50;
const LONGEST_TIME: Duration = Duration::from_secs(1 << 32);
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
    size: Option<u64>,
    time: Option<Duration>,
    is_of_samples: bool,
}

impl Default for Battery {
    fn default() -> Self {
        Self {
            named: BTreeSet::new(),
            count: None,
            cells: None,
            lags: 20,
            alpha: 0.001,
            size: None,
            time: None,
            is_of_samples: false,
        }
    }
}

impl Battery {
    /// Every test that the data suffices for. `strides` runs only when it is named, and so do the two tests of
    /// single bits on a generator and on fractions.
    pub fn new() -> Self {
        Self::default()
    }

    /// As [`Self::new`], but only the tests of samples, whose p-values are uniform.
    pub fn of_samples() -> Self {
        Self { is_of_samples: true, ..Self::default() }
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

    /// The most bytes that the streaming tests read. With neither this nor a [time](Self::time), they read a file
    /// whole, and a generator or a pipe up to 4 GiB or for 10 seconds. They always stop at the first sure failure.
    pub fn size(self, bytes: u64) -> Self {
        Self { size: Some(bytes), ..self }
    }

    /// How long the streaming tests read at most.
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Runs the tests on rayon's threads. Each starts at the first item of the data.
    ///
    /// # Errors
    /// If a setting is out of range, or the data cannot be read, is plainly padded, or is too short for a
    /// named test or for all.
    pub fn run(&self, data: &Data) -> Result<Report> {
        pool::ensure_current()?;
        self.run_watched(data, &Monitor::new())
    }

    /// As [`Self::run`], on the engine's threads.
    ///
    /// # Errors
    /// As there, or if the engine's monitor cancels.
    pub fn run_on(&self, engine: &Engine, data: &Data) -> Result<Report> {
        pool::lend(engine.threads(), |pool| pool.install(|| self.run_watched(data, &engine.monitor)))?
    }

    fn runs(&self, test: Test) -> bool {
        let is_usual = if self.is_of_samples { test.reads_a_sample() } else { test != Test::Strides };
        self.named.contains(&test) || (self.named.is_empty() && is_usual)
    }

    fn run_watched(&self, data: &Data, monitor: &Monitor) -> Result<Report> {
        self.check_settings()?;
        let sequence = &*data.sequence;
        sequence.request().map_or(Ok(()), |(request, _)| check_random(&request.generator))?;
        let sample_kind = sequence.sample_kind()?;
        let mut tests = Vec::from_iter(Test::streaming().filter(|&test| self.runs(test)));
        let mut skipped = Vec::new();
        if self.count.is_some() && !sequence.can_reread(self.sample_items(sample_kind)?)? {
            let reason = |test| format!("{test} would have to read a pipe again after so large a sample");
            skipped.extend(tests.drain(..).map(|test| Skipped { test, reason: reason(test) }));
        }
        let run = self.streaming_run(&tests, data, monitor);
        let mut streamed = (!tests.is_empty()).then(|| self.stream(&run, data)).transpose()?;
        let mut results =
            streamed.as_mut().map_or(Vec::new(), |streamed| std::mem::take(&mut streamed.outcomes));
        let words = streamed.as_ref().map_or(0, |streamed| streamed.words);
        let has_failed = streamed.as_ref().is_some_and(|streamed| streamed.ending == Ending::Failure);
        results.extend(self.across_the_sequence(&run, data, words, has_failed)?);

        let stride = u64::from(sample_kind.map_or(u32::BITS, SampleKind::stride));
        let sampled = if Test::of_samples().any(|test| self.runs(test)) {
            self.run_samples(data)?
        } else {
            sequence.check_padding()?;
            Sampled {
                is_little: !tests.is_empty() && 32 * words / stride < LEAST_COUNT,
                ..Sampled::default()
            }
        };
        results.extend(sampled.results);
        skipped.extend(sampled.skipped);
        for &test in tests.iter().filter(|&&test| results.iter().all(|outcome| outcome.test != test)) {
            // The group as a whole suits data of any length.
            if !self.named.is_empty() && !has_failed && tests.len() < Test::streaming().count() {
                refuse!(
                    TooLong { most: words },
                    "{test} needs more than the {words} words that the data has"
                );
            }
            skipped.push(Skipped { test, reason: format!("{test} needs more data") });
        }
        skipped.sort_by_key(|skipped| skipped.test);

        let mut report = Report::new(results, skipped, self.alpha);
        let bytes_of = |test: Test| match sampled.lengths.iter().find(|(sampled, _)| *sampled == test) {
            Some((_, items)) => (items * stride).div_ceil(8),
            None => 4 * words,
        };
        report.items = sampled.lengths.iter().map(|&(_, items)| items).fold(32 * words / stride, u64::max);
        report.bytes = (report.items * stride).div_ceil(8);
        let failed = report.results.iter().filter(|outcome| outcome.failed);
        report.failed_at = failed.map(|outcome| bytes_of(outcome.test)).filter(|&bytes| bytes > 0).min();
        report.ended_by = streamed.map(|streamed| streamed.ending);
        report.value_bits = sample_kind.filter(|&kind| kind != SampleKind::Words).map(|_| stride);
        Ok(if sampled.is_little { report.of_little_data() } else { report })
    }

    fn streaming_run<'a>(&self, tests: &'a [Test], data: &Data, monitor: &'a Monitor) -> Run<'a> {
        let is_usual = self.size.is_none() && self.time.is_none() && data.sequence.may_be_endless();
        let bytes = self.size.unwrap_or(if is_usual { USUAL_BYTES } else { MOST_BYTES });
        // Unless the user is in a hurry, a slow pipe is waited for as long as Diehard needs.
        let least = if is_usual && data.sequence.request().is_none() { KEPT_WORDS as u64 } else { 0 };
        let deadline =
            self.time.or(is_usual.then_some(USUAL_TIME)).map(|time| (Instant::now() + time, least));
        Run { tests, level: data.level, monitor, alpha: self.alpha, most_words: bytes / 4, deadline }
    }

    fn stream(&self, run: &Run, data: &Data) -> Result<Findings> {
        let sequence = &*data.sequence;
        let found = match (sequence.sample_kind()?, sequence.request()) {
            (None, Some((request, engine))) => run.at_each_doubling(&mut Requested::new(request, engine)?)?,
            (kind, _) => {
                let deadline = run.deadline.filter(|&(_, least)| least == 0 && sequence.may_be_endless());
                let (feed, kind) = (sequence.all_words()?, kind.unwrap_or(SampleKind::Words));
                run.at_each_doubling(&mut Captured::new(
                    feed,
                    kind,
                    run.monitor,
                    deadline.map(|(time, _)| time),
                ))?
            }
        };
        data.packed.as_deref().unwrap_or(data).sequence.note_words(found.words);
        // The tests of samples keep to the user's limits too.
        match (self.time, self.size) {
            (Some(_), _) if sequence.may_be_endless() => sequence.end_at(found.words),
            (_, Some(bytes)) => sequence.end_at(bytes / 4),
            _ => {}
        }
        Ok(found)
    }

    /// The tests that pick other values of a generator. `words` of its streams have been tested together.
    fn across_the_sequence(
        &self,
        run: &Run,
        data: &Data,
        words: u64,
        has_failed: bool,
    ) -> Result<Vec<Outcome>> {
        let generated =
            data.sequence.request().filter(|(request, _)| request.generator.recording().is_none());
        let several =
            generated.filter(|(request, _)| request.options.streams.is_some_and(|streams| streams > 1));
        let mut outcomes = Vec::new();
        match several {
            // Any part of a bad generator fails, and that would be blamed on its streams.
            Some(_) if has_failed && self.named.is_empty() => {}
            Some((request, engine)) if self.runs(Test::Streams) => {
                let words = if run.tests.is_empty() { self.size.unwrap_or(USUAL_BYTES) / 4 } else { words };
                outcomes = streams::judge(run, request, engine, words)?;
            }
            None if self.named.contains(&Test::Streams) => {
                refuse!(Options, "the test streams needs a generator, and {} of 2 or more", option("streams"))
            }
            _ => {}
        }
        if self.runs(Test::Strides) {
            let Some((request, engine)) = generated else {
                refuse!(Options, "strides needs a generator that can jump")
            };
            outcomes.extend(strides::judge(run, request, engine)?);
        }
        Ok(outcomes)
    }

    /// The items that it reads of a generator, if that is known beforehand.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub(crate) fn items(&self) -> Result<Option<u64>> {
        self.check_settings()?;
        let of_samples = self.sample_items(None)?;
        let only_samples = Test::all().all(|test| test.reads_a_sample() || !self.runs(test));
        let streamed = if only_samples { Some(0) } else { self.size.filter(|_| self.time.is_none()) };
        let is_long = of_samples > USUAL_BYTES;
        Ok(streamed.or(is_long.then_some(USUAL_BYTES)).map(|bytes| bytes / 4 + of_samples))
    }

    fn check_settings(&self) -> Result<()> {
        if let Some(size) = self.size.filter(|size| !(LEAST_BYTES..=MOST_BYTES).contains(size)) {
            refuse!("the size is {size} bytes, but must be from 4 KiB to 1 PiB");
        }
        if self.time.is_some_and(|time| time.is_zero() || time > LONGEST_TIME) {
            refuse!("the time must be above 0 and at most 2^32 seconds");
        }
        if (self.size.is_some() || self.time.is_some())
            && !Test::all().any(|test| test <= Test::Streams && self.runs(test))
        {
            refuse!(
                Options,
                "a size or a time is for the streaming tests; {} sets that of a sample",
                option("count")
            );
        }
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
}

/// Refuses to judge quasi-random points.
pub(super) fn check_random(generator: &Generator) -> Result<()> {
    if generator.is_quasi_random() {
        refuse!(
            Options,
            "the points of sobol are not meant to look random: they are far more even than chance, and would fail for \
             that. Judge them by the error of an integral, over several seeds"
        );
    }
    Ok(())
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
