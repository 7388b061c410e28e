//! Choosing tests, checking that the data suffices, and running them.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::autocorrelation::Autocorrelation;
use super::cells::Grid;
use super::data::Sequence;
use super::runs::{Runs, RunsUp};
use super::scan::{Counter, scan};
use super::{Data, Outcome, Report, Skipped, Test, diehard};
use crate::engine::pool;
use crate::error::{Result, refuse};
use crate::message::{Message, message, setting};

const DEFAULT_COUNT: u64 = 1 << 18;
/// A hundred such samples fit in the file that Diehard needs.
const DEFAULT_RUNS_UP_COUNT: u64 = 1 << 14;
const LEAST_COUNT: u64 = 1000;
/// Days of work, and well within what the totals hold.
const MOST_VALUES: u64 = 1 << 47;
/// Past this, `runs-up` with its hundred samples runs only when it is named.
const MOST_COUNT_FOR_UNNAMED_RUNS_UP: u64 = 1 << 26;
const MOST_CELLS: u64 = 1 << 20;

/// A choice of tests and their settings.
///
/// ```
/// use leapstream::quality::{Battery, Data, Test};
/// use leapstream::{Engine, Generator, Request};
///
/// let data = Data::from_request(&Request::new(&Generator::new("mrg32k3a")?), &Engine::default())?;
/// let battery = Battery::new().tests([Test::Frequency, Test::Autocorrelation]);
/// let report = battery.count(2000).cells(10).lags(3).alpha(0.01).run(&data)?;
/// let labels: Vec<_> = report.results.iter().map(|outcome| &outcome.label).collect();
/// assert_eq!(labels, ["10 cells", "lag 1", "lag 2", "lag 3"]);
/// assert_eq!((report.items, report.threshold), (2000, 0.01 / (2.0 * 4.0)));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Battery {
    named: BTreeSet<Test>,
    count: Option<u64>,
    cells: Option<u64>,
    lags: usize,
    alpha: f64,
}

impl Default for Battery {
    fn default() -> Self {
        Self { named: BTreeSet::new(), count: None, cells: None, lags: 20, alpha: 0.001 }
    }
}

/// A test that is ready to run.
struct TestJob {
    test: Test,
    /// The items it reads.
    length: u64,
    work: Work,
}

enum Work {
    Counters(Vec<Box<dyn Counter>>),
    Diehard(diehard::Run),
}

impl Battery {
    /// Every test that the data suffices for.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs only the tests given here. Data too short for one of them is then an error.
    pub fn tests(mut self, tests: impl IntoIterator<Item = Test>) -> Self {
        self.named.extend(tests);
        self
    }

    /// The values in a sample: by default 2^18, and 2^14 for each of the hundred of `runs-up`.
    /// Diehard's sizes are fixed.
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
    /// If a setting is out of range, the data cannot be read, or it is too short for a named test or for all.
    ///
    /// ```
    /// # use leapstream::quality::{Battery, Data, Test};
    /// let data = Data::from_uniforms([vec![0.25; 600], vec![0.75; 400]].concat())?;
    /// let report = Battery::new().tests([Test::Frequency]).count(1000).cells(2).run(&data)?;
    /// assert_eq!(report.results[0].statistic, 2.0 * 100.0 * 100.0 / 500.0); // each cell is 100 off 500
    /// assert!(!report.passed);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn run(&self, data: &Data) -> Result<Report> {
        pool::ensure_current()?;
        let sequence = &*data.sequence;
        let mut skipped = Vec::new();
        let mut jobs = self.jobs(&mut skipped)?;
        if let Some(length) = sequence.length() {
            self.keep_what_fits(&mut jobs, length, sequence, &mut skipped)?;
        }
        let mut results = Vec::new();
        for run in [run_diehard, run_counters] {
            let reading = run(data, &jobs)?;
            results.extend(reading.outcomes);
            // Data that is read in order shows its length only by ending.
            if let Some(length) = reading.ended_at {
                self.keep_what_fits(&mut jobs, length, sequence, &mut skipped)?;
            }
        }
        skipped.sort_by_key(|skipped| skipped.test);
        Ok(Report::new(results, skipped, longest(&jobs), self.alpha))
    }

    /// The items that it reads of data that has enough.
    ///
    /// # Errors
    /// If a setting is out of range.
    ///
    /// ```
    /// # use leapstream::quality::{Battery, Test};
    /// assert_eq!(Battery::new().tests([Test::RunsUp]).count(5000).items()?, 100 * 5000);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn items(&self) -> Result<u64> {
        Ok(longest(&self.jobs(&mut Vec::new())?))
    }

    fn jobs(&self, skipped: &mut Vec<Skipped>) -> Result<Vec<TestJob>> {
        self.check_settings()?;
        if !self.named.is_empty() {
            return self.named.iter().map(|&test| self.job(test)).collect();
        }
        let mut jobs = Vec::new();
        for test in Test::all() {
            match self.job(test) {
                Ok(job) => jobs.push(job),
                Err(error) => skipped.push(Skipped { test, reason: error.to_string() }),
            }
        }
        Ok(jobs)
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

    fn job(&self, test: Test) -> Result<TestJob> {
        if let Some((words, run)) = diehard::find(test) {
            return Ok(TestJob { test, length: words as u64, work: Work::Diehard(run) });
        }
        let length = self.count.unwrap_or(DEFAULT_COUNT);
        let counters: Vec<Box<dyn Counter>> = match test {
            Test::Frequency => vec![self.grid(test, 1, length)?],
            Test::Serial => {
                (2..=4).map(|dimension| self.grid(test, dimension, length)).collect::<Result<_>>()?
            }
            Test::Runs => vec![Box::new(Runs { length })],
            Test::RunsUp => vec![Box::new(self.runs_up()?)],
            _ => vec![Box::new(self.autocorrelation(length)?)],
        };
        Ok(TestJob { test, length: counters[0].length(), work: Work::Counters(counters) })
    }

    fn grid(&self, test: Test, dimension: u32, length: u64) -> Result<Box<dyn Counter>> {
        let grid = Grid::new(dimension, self.cells.map(|cells| cells as u32), length);
        let least = grid.least_length();
        if length < least {
            let cells = grid.totals();
            let each = Grid::LEAST_PER_CELL;
            refuse!("{test} needs a count of at least {least} to put {each} in each of {cells} cells");
        }
        Ok(Box::new(grid))
    }

    fn autocorrelation(&self, length: u64) -> Result<Autocorrelation> {
        let least = 4 * self.lags as u64;
        if length < least {
            refuse!("autocorrelation needs a count of at least {least} for {} lags", self.lags);
        }
        Ok(Autocorrelation::new(length, self.lags))
    }

    fn runs_up(&self) -> Result<RunsUp> {
        let sample = self.count.unwrap_or(DEFAULT_RUNS_UP_COUNT);
        let samples = RunsUp::SAMPLES;
        if !(RunsUp::LEAST_SAMPLE..=MOST_VALUES / samples).contains(&sample) {
            refuse!("runs-up needs a count from {} to {}", RunsUp::LEAST_SAMPLE, MOST_VALUES / samples);
        }
        if self.named.is_empty() && sample > MOST_COUNT_FOR_UNNAMED_RUNS_UP {
            refuse!(
                "runs-up reads {samples} times the count, so past a count of 2^26 it runs only when named"
            );
        }
        Ok(RunsUp { sample })
    }

    /// Drops the jobs that need more than `length` items, unless they were named or none would be left.
    fn keep_what_fits(
        &self,
        jobs: &mut Vec<TestJob>,
        length: u64,
        sequence: &dyn Sequence,
        skipped: &mut Vec<Skipped>,
    ) -> Result<()> {
        let shortfall =
            |job: &TestJob| format!("{} needs {} words, but the data has {length}", job.test, job.length);
        let cause = sequence.why_it_ends().map(|cause| message!(", because {}", cause));
        let cause = cause.unwrap_or_default();
        let too_long = || jobs.iter().filter(|job| job.length > length);
        if !self.named.is_empty()
            && let Some(longest) = too_long().max_by_key(|job| job.length)
        {
            refuse!(TooLong { most: length }, "{}{}", shortfall(longest), cause);
        }
        if jobs.iter().all(|job| job.length > length) {
            let shortest = too_long().min_by_key(|job| job.length).expect("Diehard is always on offer");
            let advice = if length < LEAST_COUNT {
                Message::default()
            } else {
                message!(" without {}", setting("count", length))
            };
            refuse!(TooLong { most: length }, "no test can run{}: {}{}", advice, shortfall(shortest), cause);
        }
        skipped.extend(too_long().map(|job| Skipped { test: job.test, reason: shortfall(job) }));
        jobs.retain(|job| job.length <= length);
        Ok(())
    }
}

/// The items that the longest of the jobs reads.
fn longest(jobs: &[TestJob]) -> u64 {
    jobs.iter().map(|job| job.length).max().unwrap_or(0)
}

/// What one reading of the data gave.
#[derive(Default)]
struct Reading {
    /// Those of the tests that the data sufficed for.
    outcomes: Vec<Outcome>,
    /// The length of the data, if it ended early.
    ended_at: Option<u64>,
}

fn run_diehard(data: &Data, jobs: &[TestJob]) -> Result<Reading> {
    let mut runs = Vec::new();
    for job in jobs {
        if let Work::Diehard(run) = job.work {
            runs.push((job.length as usize, run));
        }
    }
    let Some(wanted) = runs.iter().map(|&(length, _)| length).max() else { return Ok(Reading::default()) };
    let words = data.sequence.words(wanted)?;
    runs.retain(|&(length, _)| length <= words.len());
    let outcomes =
        runs.par_iter().flat_map_iter(|&(length, run)| run(data.level, &words[..length])).collect();
    let ended_at = (words.len() < wanted).then_some(words.len() as u64);
    Ok(Reading { outcomes, ended_at })
}

fn run_counters(data: &Data, jobs: &[TestJob]) -> Result<Reading> {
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
///
/// ```
/// # use leapstream::quality::{Data, autocorrelations};
/// let seesaw = Data::from_uniforms([0.25, 0.75].repeat(500))?;
/// let r = autocorrelations(&seesaw, 1000, 2)?;
/// assert!(r[0] < -0.99 && r[1] > 0.99);
/// # Ok::<(), leapstream::Error>(())
/// ```
pub fn autocorrelations(data: &Data, count: u64, lags: usize) -> Result<Vec<f64>> {
    let report = Battery::new().tests([Test::Autocorrelation]).count(count).lags(lags).run(data)?;
    Ok(report.results.iter().map(|outcome| outcome.statistic).collect())
}
