//! Fitting each test to the data: its sample, its cells, and whether it applies at all.

use std::ops::RangeInclusive;

use super::autocorrelation::Autocorrelation;
use super::bits::{Agreement, Balance, Bits};
use super::cells::Grid;
use super::dither::Dithered;
use super::runs::{Runs, RunsUp};
use super::scan::Counter;
use super::{Battery, Skipped, Test, diehard};
use crate::error::{Result, refuse};
use crate::sample_kind::{SampleKind, WORDS};

const DEFAULT_COUNT: u64 = 1 << 18;
/// A hundred such samples fit in the file that Diehard needs.
const DEFAULT_RUNS_UP_COUNT: u64 = 1 << 14;
/// The tests of bits are cheap, and read about as far as Diehard does.
const DEFAULT_WORDS_FOR_BITS: u64 = 1 << 21;
/// A bit that is stuck for so long fails at the default alpha.
const LEAST_COUNT_FOR_BITS: u64 = 32;
/// The fewest items for `runs` and `autocorrelation`, and for a verdict.
pub(super) const LEAST_COUNT: u64 = 1000;
/// Days of work, and well within what the totals hold.
pub(super) const MOST_VALUES: u64 = 1 << 47;
/// Past this, `runs-up` with its hundred samples runs only when it is named.
const MOST_COUNT_FOR_UNNAMED_RUNS_UP: u64 = 1 << 26;

/// A test that is ready to run.
pub(super) struct TestJob {
    pub test: Test,
    /// The items it reads.
    pub length: u64,
    pub work: Work,
}

pub(super) enum Work {
    Counters(Vec<Box<dyn Counter>>),
    Diehard { words: usize, run: diehard::Run },
}

/// Data that is all there is, as a file's. A generator's is not.
#[derive(Clone, Copy)]
pub(super) struct Capture {
    pub sample_kind: SampleKind,
    /// The number of values, if the end has been seen.
    pub length: Option<u64>,
    pub dither_seed: u64,
}

pub(super) struct Planner<'a> {
    pub battery: &'a Battery,
    pub capture: Option<Capture>,
}

impl Planner<'_> {
    /// The jobs, of which some may need more than the data has, and the tests that were left out.
    pub fn jobs(&self) -> Result<(Vec<TestJob>, Vec<Skipped>)> {
        let named = &self.battery.named;
        let mut jobs = Vec::new();
        let mut skipped = Vec::new();
        for test in
            Test::of_samples().filter(|test| named.contains(test) || (named.is_empty() && self.offers(*test)))
        {
            match (self.unsuitability(test), self.job(test)) {
                (Some(reason), _) => skipped.push(Skipped { test, reason }),
                (_, Ok(job)) => jobs.push(job),
                (_, Err(error)) if named.is_empty() => {
                    skipped.push(Skipped { test, reason: error.to_string() })
                }
                (_, Err(error)) => return Err(error),
            }
        }
        if let ([], [first, ..]) = (&jobs[..], &skipped[..]) {
            refuse!("no test can run: {}", first.reason);
        }
        Ok((jobs, skipped))
    }

    /// A generator's bits are left to Diehard, and fractions have none of their own.
    fn offers(&self, test: Test) -> bool {
        let has_own_bits = self.capture.is_some() && !matches!(self.sample_kind(), SampleKind::Fractions(_));
        has_own_bits || !matches!(test, Test::BitBalance | Test::BitAgreement)
    }

    fn sample_kind(&self) -> SampleKind {
        self.capture.map_or(SampleKind::Words, |capture| capture.sample_kind)
    }

    /// Why a test would judge the padding of the words, if it would.
    fn unsuitability(&self, test: Test) -> Option<String> {
        let sample_kind = self.sample_kind();
        let is_lacking = !diehard::suits(test, sample_kind);
        is_lacking.then(|| {
            format!(
                "{test} needs finer numbers than these, which have {} possible values",
                sample_kind.values()
            )
        })
    }

    /// The count that was given, or else `default`. A shorter capture is its own sample, if it has `least`.
    fn sample(&self, default: u64, least: u64) -> u64 {
        let fitted = match self.capture {
            Some(Capture { length: Some(length), .. }) => length.max(least).min(default),
            _ => default,
        };
        self.battery.count.unwrap_or(fitted)
    }

    fn job(&self, test: Test) -> Result<TestJob> {
        let values_in = |words: u64| (32 * words).div_ceil(self.sample_kind().stride().into());
        if let Some((words, run)) = diehard::find(test) {
            return Ok(TestJob { test, length: values_in(words as u64), work: Work::Diehard { words, run } });
        }
        let bits = Bits::of(self.sample_kind());
        let length = self.sample(values_in(DEFAULT_WORDS_FOR_BITS), LEAST_COUNT_FOR_BITS);
        let counters: Vec<Box<dyn Counter>> = match test {
            Test::Frequency => self.grids(test, 1..=1)?,
            Test::Serial => self.grids(test, 2..=4)?,
            Test::Runs => vec![self.runs()],
            Test::RunsUp => vec![self.runs_up()?],
            Test::BitBalance => vec![Box::new(Balance { bits, length })],
            Test::BitAgreement => vec![Box::new(Agreement { bits, length })],
            _ => vec![Box::new(self.autocorrelation()?)],
        };
        Ok(TestJob { test, length: counters[0].length(), work: Work::Counters(counters) })
    }

    /// `counter`, with its values dithered if there are fewer than `enough`.
    fn dithered(&self, counter: impl Counter + 'static, enough: f64) -> Box<dyn Counter> {
        match self.capture {
            Some(Capture { sample_kind, dither_seed: seed, .. })
                if sample_kind.values() < WORDS.min(enough as u128) =>
            {
                Box::new(Dithered { counter: Box::new(counter), sample_kind, seed })
            }
            _ => Box::new(counter),
        }
    }

    fn grids(&self, test: Test, dimensions: RangeInclusive<u32>) -> Result<Vec<Box<dyn Counter>>> {
        let cells = self.battery.cells.map(|cells| cells as u32);
        let grid = |dimension, length| Grid::new(dimension, cells, self.sample_kind().values(), length);
        let least = dimensions.clone().map(|dimension| grid(dimension, 0).least_length()).max();
        let length = self.sample(DEFAULT_COUNT, least.unwrap_or(0));
        let counter = |dimension| {
            let grid = grid(dimension, length);
            let least = grid.least_length();
            if length < least {
                let cells = grid.totals();
                let each = Grid::LEAST_PER_CELL;
                refuse!("{test} needs a count of at least {least} to put {each} in each of {cells} cells");
            }
            let enough = grid.values_for_equal_cells();
            Ok(self.dithered(grid, enough))
        };
        dimensions.map(counter).collect()
    }

    fn runs(&self) -> Box<dyn Counter> {
        let length = self.sample(DEFAULT_COUNT, LEAST_COUNT);
        self.dithered(Runs { length }, values_for_rare_ties(length))
    }

    fn autocorrelation(&self) -> Result<Autocorrelation> {
        let lags = self.battery.lags;
        let least = 4 * lags as u64;
        let length = self.sample(DEFAULT_COUNT, least.max(LEAST_COUNT));
        if length < least {
            refuse!("autocorrelation needs a count of at least {least} for {lags} lags");
        }
        let mean = match self.sample_kind() {
            SampleKind::Fractions(_) => 0.5,
            sample_kind if sample_kind.values() as f64 >= values_for_rare_ties(length).min(WORDS as f64) => {
                0.5
            }
            sample_kind => 0.5 - 0.5 / sample_kind.values() as f64,
        };
        Ok(Autocorrelation::new(length, lags, mean))
    }

    fn runs_up(&self) -> Result<Box<dyn Counter>> {
        let samples = RunsUp::SAMPLES;
        let fitted =
            || self.sample(samples * DEFAULT_RUNS_UP_COUNT, samples * RunsUp::LEAST_SAMPLE) / samples;
        let sample = self.battery.count.unwrap_or_else(fitted);
        if !(RunsUp::LEAST_SAMPLE..=MOST_VALUES / samples).contains(&sample) {
            refuse!("runs-up needs a count from {} to {}", RunsUp::LEAST_SAMPLE, MOST_VALUES / samples);
        }
        if self.battery.named.is_empty() && sample > MOST_COUNT_FOR_UNNAMED_RUNS_UP {
            refuse!(
                "runs-up reads {samples} times the count, so past a count of 2^26 it runs only when named"
            );
        }
        Ok(self.dithered(RunsUp { sample }, values_for_rare_ties(sample)))
    }
}

/// With so many possible values, the ties in a sample move its runs by under a tenth of a deviation.
fn values_for_rare_ties(length: u64) -> f64 {
    32.0 * (length as f64).sqrt()
}
