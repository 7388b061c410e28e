//! One pass over the data, on all threads and in flat memory, that serves every counting test.
//!
//! The data is cut into windows at fixed places, and a test turns each window into integers that
//! are added up. So the totals do not depend on which thread took which window.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use super::data::Sequence;
use super::window::{WINDOW, Window, Windows};
use super::{Data, Outcome};
use crate::error::Result;
use crate::simd::Level;

/// Fewer windows than this do not repay a jump.
const WINDOWS_PER_JUMP: u64 = 64;

/// A test whose statistics follow from sums over windows.
pub(super) trait Counter: Sync {
    /// How many values it reads.
    fn length(&self) -> u64;

    /// How many values it must see before each window.
    fn history(&self) -> usize {
        0
    }

    /// How many totals it keeps.
    fn totals(&self) -> usize;

    /// Adds what the fresh values of the window contribute to the totals.
    fn count(&self, level: Option<Level>, window: Window, totals: &mut [u64]);

    /// The outcomes, given the totals of all windows.
    fn judge(&self, totals: &[u64]) -> Vec<Outcome>;
}

/// What a pass found.
pub(super) struct Scan {
    /// The values read: fewer than asked for if the data ended.
    pub length: u64,
    /// Each counter's totals.
    pub totals: Vec<Vec<u64>>,
}

impl Scan {
    fn empty(counters: &[&dyn Counter]) -> Self {
        let totals = counters.iter().map(|counter| vec![0; counter.totals()]).collect();
        Self { length: 0, totals }
    }

    /// Shows each counter as much of the window as it reads.
    fn add(&mut self, level: Option<Level>, window: Window, counters: &[&dyn Counter]) {
        self.length += window.fresh().len() as u64;
        for (counter, totals) in counters.iter().zip(&mut self.totals) {
            if window.start < counter.length() {
                counter.count(level, window.within(0, counter.length()), totals);
            }
        }
    }

    fn merge(mut self, other: Self) -> Self {
        for (total, part) in self.totals.iter_mut().flatten().zip(other.totals.iter().flatten()) {
            *total = total.wrapping_add(*part);
        }
        self.length += other.length;
        self
    }
}

/// Each thread begins on a stretch of its own, if the data can seek, and then helps with the others.
pub(super) fn scan(data: &Data, counters: &[&dyn Counter]) -> Result<Scan> {
    let length = counters.iter().map(|counter| counter.length()).max().unwrap_or(0);
    let history = counters.iter().map(|counter| counter.history()).max().unwrap_or(0);
    let windows = length.div_ceil(WINDOW as u64);
    let workers = windows.min(rayon::current_num_threads() as u64);

    let most_stretches = if data.sequence.seeks() { windows.div_ceil(WINDOWS_PER_JUMP) } else { 1 };
    let stretch_count = workers.min(most_stretches);
    let border = |index: u64| {
        let windows_before = windows * index / stretch_count;
        (windows_before * WINDOW as u64).min(length)
    };
    let open = |index| Stretch::open(&*data.sequence, border(index)..border(index + 1), history);
    let stretches: Vec<Stretch> = (0..stretch_count).into_par_iter().map(open).collect::<Result<_>>()?;

    let work = |worker: u64| {
        let mut found = Scan::empty(counters);
        let mut buffer = vec![0.0; history + WINDOW];
        for turn in 0..stretches.len() {
            let stretch = &stretches[(worker as usize + turn) % stretches.len()];
            while let Some(window) = stretch.take_window(&mut buffer)? {
                found.add(data.level, window, counters);
            }
        }
        Ok(found)
    };
    (0..workers).into_par_iter().map(work).try_reduce(|| Scan::empty(counters), |a, b| Ok(a.merge(b)))
}

/// Successive windows, which the threads take in turn.
struct Stretch<'a> {
    /// `None` once they have ended or failed, so that no other thread reads on past the fault.
    windows: Mutex<Option<Windows<'a>>>,
    end: u64,
}

impl<'a> Stretch<'a> {
    fn open(sequence: &'a dyn Sequence, positions: Range<u64>, history: usize) -> Result<Self> {
        let windows = Windows::starting_at(sequence, positions.start, history)?;
        Ok(Self { windows: Mutex::new(Some(windows)), end: positions.end })
    }

    fn take_window<'b>(&self, buffer: &'b mut [f64]) -> Result<Option<Window<'b>>> {
        let mut open = self.windows.lock().expect("no reader panics");
        let Some(windows) = open.as_mut() else { return Ok(None) };
        let window = windows.next(self.end, buffer);
        if !matches!(window, Ok(Some(_))) {
            *open = None;
        }
        window
    }
}
