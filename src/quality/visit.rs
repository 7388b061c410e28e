//! The data itself, for pictures.

use crate::message::Message;
use rayon::prelude::*;

use super::bits::{Balance, Bits};
use super::jobs::MOST_VALUES;
use super::scan::{Counter, scan};
use super::window::{WINDOW, Windows};
use super::{Data, Outcome};
use crate::engine::pool;
use crate::error::{Result, refuse};
use crate::sample_kind::SampleKind;

/// The values that a thread reads after one jump.
const STRETCH: u64 = 1024 * WINDOW as u64;

/// The share of ones at one bit of the values.
#[derive(Clone, Copy)]
pub(crate) struct BitShare {
    pub bit: u32,
    pub found: f64,
    pub expected: f64,
}

impl Data<'_> {
    /// `most`, or the number of values if that is less.
    pub(crate) fn available(&self, most: u64) -> Result<u64> {
        Ok(self.sequence.length_within(most)?.map_or(most, |length| length.min(most)))
    }

    /// The share of ones at each bit of the first `count` values, from the lowest bit up.
    pub(crate) fn bit_shares(&self, count: u64) -> Result<Vec<BitShare>> {
        pool::ensure_current()?;
        if count > MOST_VALUES {
            refuse!("the count is {count}, but a sample may have up to 2^47 values");
        }
        let bits = Bits::of(self.sequence.sample_kind()?.unwrap_or(SampleKind::Words));
        let balance = Balance { bits, length: count };
        let found = scan(self, &[&balance])?;
        if found.length < count {
            refuse!(TooLong { most: found.length }, "there are only {} values", found.length.to_string());
        }
        let outcomes = balance.judge(&found.totals[0]);
        let share = |(outcome, bit): (&Outcome, u32)| BitShare {
            bit,
            found: outcome.statistic,
            expected: outcome.related["expected"],
        };
        Ok(outcomes.iter().zip(bits.lowest..).map(share).collect())
    }

    /// The first `count` words, or all if there are fewer.
    pub(crate) fn first_words(&self, count: usize) -> Result<Vec<u32>> {
        self.sequence.words(count)
    }

    /// Why there are no more values, unless that goes without saying.
    pub(crate) fn why_it_ends(&self) -> Option<Message> {
        self.sequence.why_it_ends()
    }

    /// Shows up to `count` uniforms to `visitor` in windows, in any order, and says how many there
    /// were. A window comes with its position, which is even, and after `history` earlier values.
    pub(crate) fn visit(
        &self,
        count: u64,
        history: usize,
        visitor: impl Fn(u64, &[f64]) -> Result<()> + Sync,
    ) -> Result<u64> {
        pool::ensure_current()?;
        let count = count.min(self.sequence.length().unwrap_or(u64::MAX));
        let stretch = if self.sequence.seeks() { STRETCH } else { u64::MAX };
        let visit_stretch = |index: u64| {
            let start = index * stretch;
            let end = count.min(start.saturating_add(stretch));
            let mut windows = Windows::starting_at(&*self.sequence, start, history)?;
            let mut buffer = vec![0.0; history + WINDOW];
            let mut read = 0;
            while let Some(window) = windows.next(end, &mut buffer)? {
                visitor(window.start, window.values)?;
                read += window.fresh().len() as u64;
            }
            Ok(read)
        };
        let stretches = count.div_ceil(stretch);
        (0..stretches).into_par_iter().map(visit_stretch).try_reduce(|| 0, |a, b| Ok(a + b))
    }
}
