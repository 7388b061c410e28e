//! Running the tests of a sample at the start of the data, and checking that the data suffices for them.

use rayon::prelude::*;

use super::data::Sequence;
use super::dither::Dithered;
use super::jobs::{Capture, LEAST_COUNT, Planner, TestJob, Work};
use super::scan::{Counter, scan};
use super::{Battery, Data, Outcome, Skipped, Test};
use crate::error::{Result, refuse};
use crate::message::{Message, message, setting};
use crate::sample_kind::SampleKind;

/// Fewer than any test of samples reads, so that a slow source is not waited for on their account.
const WORDS_FOR_SEED: usize = 30;

/// What the tests of samples found.
#[derive(Default)]
pub(super) struct Sampled {
    pub results: Vec<Outcome>,
    pub skipped: Vec<Skipped>,
    /// The items that each test read.
    pub lengths: Vec<(Test, u64)>,
    /// Whether the data is a capture that is shorter than a sample.
    pub is_little: bool,
}

impl Battery {
    pub(super) fn run_samples(&self, data: &Data) -> Result<Sampled> {
        let sequence = &*data.sequence;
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
        let sample = self.count.filter(|_| self.named.is_empty()).unwrap_or(LEAST_COUNT);
        let is_little = capture.is_some() && length.is_some_and(|length| length < sample);
        Ok(Sampled {
            results,
            skipped,
            lengths: jobs.iter().map(|job| (job.test, job.length)).collect(),
            is_little,
        })
    }

    /// Reads a capture as far as the tests would, to learn whether it ends before that.
    fn survey(&self, sequence: &dyn Sequence) -> Result<Option<Capture>> {
        let Some(sample_kind) = sequence.sample_kind()? else { return Ok(None) };
        let dither_seed = Dithered::seed(&sequence.words(WORDS_FOR_SEED)?);
        let endless = Capture { sample_kind, length: None, dither_seed };
        let (jobs, _) = Planner { battery: self, capture: Some(endless) }.jobs()?;
        Ok(Some(Capture { length: sequence.length_within(longest(&jobs))?, ..endless }))
    }

    /// The items that the tests of samples read, of data that has enough.
    pub(super) fn sample_items(&self, sample_kind: Option<SampleKind>) -> Result<u64> {
        let capture = sample_kind.map(|sample_kind| Capture { sample_kind, length: None, dither_seed: 0 });
        Ok(longest(&Planner { battery: self, capture }.jobs()?.0))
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
