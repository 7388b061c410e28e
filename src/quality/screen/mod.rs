//! Kim and Lee's screen: five chi-square tests on ever longer beginnings of each stream.

mod control;
mod counts;
mod fisher;

use std::ops::Range;
use std::sync::{Arc, Mutex};

use num_bigint::BigUint;
use serde::Serialize;

use self::counts::{Counts, PlainCounts, VectorCounts};
use self::fisher::fisher;
use super::data::{Feed, fill_uniforms, plan_of_uniforms};
use super::streaks::LONGEST;
use super::window::Windows;
use crate::engine::job::{Job, Producer, lock};
use crate::engine::{Engine, Monitor};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::plan::{Layout, Plan, Request};
use crate::simd::Level;

const FIRST_LENGTH: u64 = 600;
const STAGES: usize = 15;
const STREAM_LENGTH: u64 = FIRST_LENGTH << (STAGES - 1);
/// Days of work.
const MOST_STREAMS: u64 = 1_000_000_000;
/// The values made at a time: a multiple of 12, so that no tuple is cut.
const WINDOW: usize = 12 << 11;

/// A figure for each of the screen's five tests.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub(crate) struct Statistics {
    /// Single values in 16 cells.
    pub frequency: f64,
    /// Pairs in 8^2 cells.
    pub serial2: f64,
    /// Triples in 5^3 cells.
    pub serial3: f64,
    /// Quadruples in 4^4 cells.
    pub serial4: f64,
    /// Runs up and down of 1, 2, 3, 4, and 5 or more steps.
    pub runs: f64,
}

impl Statistics {
    fn from_array([frequency, serial2, serial3, serial4, runs]: [f64; 5]) -> Self {
        Self { frequency, serial2, serial3, serial4, runs }
    }

    /// The figures in the order of the fields.
    pub fn to_array(self) -> [f64; 5] {
        [self.frequency, self.serial2, self.serial3, self.serial4, self.runs]
    }

    /// The paper's critical values, rounded as it prints them.
    fn limits(level: f64) -> Result<Self> {
        Ok(Self::from_array(match level {
            0.1 => [22.3, 77.7, 145.0, 284.0, 7.78],
            0.05 => [25.0, 82.5, 151.0, 293.0, 9.49],
            0.01 => [30.6, 92.0, 163.0, 310.0, 13.28],
            _ => refuse!("the level is {level}, but the screen has limits for 0.1, 0.05 and 0.01 only"),
        }))
    }
}

/// A stream that passed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub(crate) struct Survivor {
    /// The stream's number.
    pub stream: BigUint,
    /// Each test's largest statistic over all lengths.
    pub max: Statistics,
}

/// What a [`Screen`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub(crate) struct Screening {
    /// How many streams were screened.
    pub screened: u64,
    /// How many had not yet failed after each of [`Screen::lengths`].
    pub left: Vec<u64>,
    /// The streams that never failed, in order.
    pub passed: Vec<Survivor>,
}

impl Screening {
    /// The chance of pass rates at least this unequal, if the streams of both are equally good:
    /// the two-sided p-value of Fisher's exact test.
    pub fn compare(&self, other: &Self) -> f64 {
        let passes = |screening: &Self| (screening.passed.len() as u64, screening.screened);
        fisher(passes(self), passes(other))
    }
}

/// Kim and Lee's search for streams that pass five chi-square tests at each of 15 lengths.
#[derive(Clone, Debug)]
pub(crate) struct Screen {
    level: f64,
    limits: Statistics,
}

impl Screen {
    /// A screen whose single tests have this level: 0.1, 0.05 or 0.01.
    ///
    /// # Errors
    /// For any other level.
    pub fn new(level: f64) -> Result<Self> {
        Ok(Self { level, limits: Statistics::limits(level)? })
    }

    /// The level of each single test.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// A stream fails when a statistic reaches its limit.
    pub fn limits(&self) -> Statistics {
        self.limits
    }

    /// The lengths at which a stream is tested: 600 * 2^s for s from 0 to 14.
    pub fn lengths() -> impl Iterator<Item = u64> {
        (0..STAGES).map(|stage| FIRST_LENGTH << stage)
    }

    /// Checks that the request's streams can be screened. Its count, layout and format play no part.
    ///
    /// # Errors
    /// If they are too short for the screen, or the request does not give whole streams of uniforms.
    pub fn plan(request: &Request) -> Result<Plan> {
        super::battery::check_random(&request.generator)?;
        check_streams(request.options.streams.unwrap_or(1))?;
        let of_count = |count| plan_of_uniforms(&request.clone().layout(Layout::Blocks).count(count));
        let shortest = of_count(1)?;
        of_count(STREAM_LENGTH).or_else(|error| match shortest.limit {
            Some(limit) => refuse!(
                Options,
                "the screen reads up to {STREAM_LENGTH} items of a stream, but {}{}",
                &*limit.reason,
                limit.remedy()
            ),
            None => Err(error),
        })
    }

    /// Screens the streams of a plan from [`Self::plan`]. With
    /// [`Backend::Scalar`](crate::Backend::Scalar) the counting too is a plain loop.
    ///
    /// # Errors
    /// If the plan does not suit, the backend fails, or the monitor cancels.
    pub fn run(&self, plan: &Plan, engine: &Engine) -> Result<Screening> {
        let plan = Self::plan(&plan.request)?;
        let job = engine.job(&plan)?;
        self.sift(&job, plan.item_type(), &plan.first_stream(), plan.streams(), engine.level)
    }

    /// Screens SplitMix64 from the seeds 0, 1, .., to show how often a good generator passes.
    ///
    /// # Errors
    /// If the number of streams is out of range, threads cannot be had, or the monitor cancels.
    pub fn run_control(&self, streams: u64, engine: &Engine) -> Result<Screening> {
        check_streams(streams)?;
        let job = Job {
            workload: Arc::new(control::SplitMixStreams),
            width: size_of::<f64>(),
            threads: engine.threads(),
            monitor: engine.monitor.clone(),
            idle: Mutex::default(),
        };
        self.sift(&job, ItemType::F64, &BigUint::ZERO, streams, engine.level)
    }

    fn sift(
        &self,
        job: &Job,
        item: ItemType,
        first: &BigUint,
        streams: u64,
        level: Option<Level>,
    ) -> Result<Screening> {
        let found = Mutex::new(Screening { screened: streams, left: vec![0; STAGES], passed: Vec::new() });
        let screen_stream =
            |producer: &mut dyn Producer, buffer: &mut Vec<f64>, run: Range<u64>, stream: u64| {
                producer.seek(run.start)?;
                buffer.resize(LONGEST + WINDOW, 0.0);
                let feed = StreamFeed { producer, item, monitor: &job.monitor };
                let (stages, max) = match level {
                    Some(level) => self.follow(feed, VectorCounts::new(level), buffer)?,
                    None => self.follow(feed, PlainCounts::default(), buffer)?,
                };
                job.monitor.add(STREAM_LENGTH);
                let mut found = lock(&found);
                for left in &mut found.left[..stages] {
                    *left += 1;
                }
                if stages == STAGES {
                    found.passed.push(Survivor { stream: first + stream, max });
                }
                Ok(())
            };
        let items = streams * STREAM_LENGTH;
        job.share(items, job.threads, Job::runs(0..items, STREAM_LENGTH).zip(0..), screen_stream)?;
        let mut found = lock(&found).clone();
        found.passed.sort_by(|a, b| a.stream.cmp(&b.stream));
        Ok(found)
    }

    /// Reads a stream up to its first failure: at how many lengths it passes, and its maxima there.
    fn follow(
        &self,
        feed: StreamFeed,
        mut counts: impl Counts,
        buffer: &mut [f64],
    ) -> Result<(usize, Statistics)> {
        let mut windows = Windows::new(Box::new(feed), LONGEST);
        let mut stages = 0;
        let mut max = [0.0; 5];
        for length in Self::lengths() {
            while let Some(window) = windows.next(length, buffer)? {
                counts.add(window);
            }
            let statistics = counts.cells().statistics().to_array();
            if statistics.iter().zip(self.limits.to_array()).any(|(&statistic, limit)| statistic >= limit) {
                break;
            }
            stages += 1;
            for (max, statistic) in max.iter_mut().zip(statistics) {
                *max = statistic.max(*max);
            }
        }
        Ok((stages, Statistics::from_array(max)))
    }
}

fn check_streams(streams: u64) -> Result<()> {
    if !(1..=MOST_STREAMS).contains(&streams) {
        refuse!("the screen takes from 1 to {MOST_STREAMS} streams, not {streams}");
    }
    Ok(())
}

struct StreamFeed<'a> {
    producer: &'a mut dyn Producer,
    item: ItemType,
    monitor: &'a Monitor,
}

impl Feed for StreamFeed<'_> {
    fn read(&mut self, out: &mut [f64]) -> Result<usize> {
        self.monitor.check()?;
        fill_uniforms(self.item, out, |bytes| self.producer.fill(bytes))?;
        Ok(out.len())
    }
}
