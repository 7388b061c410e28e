//! A plan made ready to run, and the sharing of its work among threads.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Monitor, pool};
use crate::error::Result;

/// Makes the items of an output in order, from any place.
pub(crate) trait Producer: Send {
    /// Goes to an item, numbered through the whole output. It is free if that comes next anyway.
    fn seek(&mut self, item: u64) -> Result<()>;

    /// Writes the next items, in native byte order. `out` is aligned for them.
    fn fill(&mut self, out: &mut [u8]) -> Result<()>;
}

/// A backend's tables for one plan, which its producers share.
pub(crate) trait Source: Send + Sync {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>>;

    /// Roughly how many items could be made in the time of a seek. `None` if one producer should
    /// make all in order; it then runs inside a rayon pool, and may share out work itself.
    fn seek_cost(&self) -> Option<u64>;

    /// The items that a producer is best asked for at a time.
    fn tile(&self) -> usize;
}

pub(crate) struct Job {
    pub source: Arc<dyn Source>,
    pub width: usize,
    pub threads: usize,
    pub monitor: Monitor,
    /// Producers between tasks. They keep their places and their buffers.
    pub idle: Mutex<Vec<Box<dyn Producer>>>,
}

/// A lock is held only around steps that leave its data whole, so a panic elsewhere does no harm.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Job {
    /// The items of a task, for `items` in all: a multiple of `least` that repays its seek, but
    /// leaves work for every thread.
    pub fn run_len(&self, items: u64, least: u64) -> u64 {
        let wanted = match self.source.seek_cost() {
            Some(cost) => cost.saturating_mul(64).min(items.div_ceil(self.threads as u64)),
            None => items,
        };
        wanted.clamp(1, 1 << 62).next_multiple_of(least)
    }

    /// Cuts `span` into runs of `len` items.
    pub fn runs(span: Range<u64>, len: u64) -> impl Iterator<Item = Range<u64>> + Send {
        let count = (span.end - span.start).div_ceil(len);
        (0..count)
            .map(move |index| span.start + index * len)
            .map(move |start| start..span.end.min(start.saturating_add(len)))
    }

    /// Fills `out` a tile at a time, as the monitor allows.
    pub fn fill(&self, producer: &mut dyn Producer, out: &mut [u8]) -> Result<()> {
        for tile in out.chunks_mut(self.source.tile() * self.width) {
            self.monitor.check()?;
            producer.fill(tile)?;
            self.monitor.add((tile.len() / self.width) as u64);
        }
        Ok(())
    }

    /// Has up to `workers` threads take the tasks in order, each with a producer and a `B` of its
    /// own. The tasks hold `items` items in all. The first error ends the work.
    pub fn share<T, B: Default>(
        &self,
        items: u64,
        workers: usize,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(&mut dyn Producer, &mut B, T) -> Result<()> + Sync,
    ) -> Result<()> {
        let (tasks, outcome) = (Mutex::new(tasks), Mutex::new(Ok(())));
        let take_tasks = || -> Result<()> {
            let idle = lock(&self.idle).pop();
            let (mut producer, mut own) =
                (idle.map_or_else(|| self.source.clone().producer(), Ok)?, B::default());
            while let Some(task) = { lock(&outcome).is_ok() }.then(|| lock(&tasks).next()).flatten() {
                work(&mut *producer, &mut own, task)?;
            }
            lock(&self.idle).push(producer);
            Ok(())
        };
        let worker = || {
            if let Err(error) = take_tasks() {
                let mut outcome = lock(&outcome);
                *outcome = outcome.clone().and(Err(error));
            }
        };
        // Starting threads takes as long as making some 2^17 items.
        let threads = self.threads.min((items >> 17).try_into().unwrap_or(usize::MAX));
        if threads <= 1 {
            worker();
        } else {
            let pool = pool::start(threads)?;
            match self.source.seek_cost() {
                Some(_) => pool.broadcast(|thread| (thread.index() < workers).then(worker)).clear(),
                None => pool.install(worker),
            }
        }
        outcome.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
