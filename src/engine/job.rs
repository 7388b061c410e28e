//! A plan made ready to run, and the sharing of its work among threads.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::{Monitor, pool};
use crate::error::{Error, Result};

/// A run takes at least as long as this many seeks, if there are items enough.
const SEEKS_PER_RUN: u64 = 64;
/// Low enough that rounding a run up cannot overflow.
const LONGEST_RUN: u64 = 1 << 62;

/// Makes the items of an output in order, from any place.
pub(crate) trait Producer: Send {
    /// Announces the items of its next task. Tasks are announced one at a time and in order, so producers that
    /// share a source can each take their part of it.
    fn claim(&mut self, _run: Range<u64>) {}

    /// Goes to an item, numbered through the whole output. It is free if that comes next anyway.
    fn seek(&mut self, item: u64) -> Result<()>;

    /// Writes the next items, in native byte order. `out` is aligned for them.
    fn fill(&mut self, out: &mut [u8]) -> Result<()>;
}

/// A backend's tables for one plan, which its producers share.
pub(crate) trait Workload: Send + Sync {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>>;

    /// Roughly how many items could be made in the time of a seek. `None` if one producer should
    /// make all in order; it then runs inside a rayon pool, and may share out work itself.
    fn seek_cost(&self) -> Option<u64>;

    /// The items that a producer is best asked for at a time.
    fn tile(&self) -> usize;

    /// Roughly how many items could be made in the time that a thread takes to start.
    fn thread_cost(&self) -> u64 {
        1 << 17
    }
}

pub(crate) struct Job {
    pub workload: Arc<dyn Workload>,
    /// Bytes an item.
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
        let wanted = match self.workload.seek_cost() {
            Some(cost) => {
                let even_share = items.div_ceil(self.threads as u64);
                cost.saturating_mul(SEEKS_PER_RUN).min(even_share)
            }
            None => items,
        };
        wanted.clamp(1, LONGEST_RUN).next_multiple_of(least)
    }

    /// Cuts `span` into runs of `len` items.
    pub fn runs(span: Range<u64>, len: u64) -> impl Iterator<Item = Range<u64>> + Send {
        let count = (span.end - span.start).div_ceil(len);
        (0..count).map(move |index| {
            let start = span.start + index * len;
            start..span.end.min(start.saturating_add(len))
        })
    }

    /// Fills `out` a tile at a time, as the monitor allows.
    pub fn fill(&self, producer: &mut dyn Producer, out: &mut [u8]) -> Result<()> {
        for tile in out.chunks_mut(self.workload.tile() * self.width) {
            self.monitor.check()?;
            producer.fill(tile)?;
            self.monitor.add((tile.len() / self.width) as u64);
        }
        Ok(())
    }

    /// Has up to `workers` threads take the tasks in order, each with a producer and a `B` of its
    /// own. A task is a run of items and a `T`. The runs hold `items` in all. The first error ends the work.
    ///
    /// The tasks wait in one queue, and a worker takes the next whenever it is free. No more threads
    /// start than the items repay; if that is one, the caller does the work. A workload that cannot seek
    /// gets a single worker, inside a pool whose other threads it may use itself.
    pub fn share<T, B: Default>(
        &self,
        items: u64,
        workers: usize,
        tasks: impl Iterator<Item = (Range<u64>, T)> + Send,
        work: impl Fn(&mut dyn Producer, &mut B, Range<u64>, T) -> Result<()> + Sync,
    ) -> Result<()> {
        let queue = TaskQueue::new(tasks);
        let worker = || {
            if let Err(error) = self.work_through(&queue, &work) {
                queue.fail(error);
            }
        };

        let threads_repaid = usize::try_from(items / self.workload.thread_cost()).unwrap_or(usize::MAX);
        let threads = self.threads.min(threads_repaid);
        if threads <= 1 {
            worker();
        } else if self.workload.seek_cost().is_none() {
            pool::lend(threads, |pool| pool.install(worker))?;
        } else {
            pool::lend(threads, |pool| pool.broadcast(|thread| (thread.index() < workers).then(worker)))?;
        }
        queue.outcome()
    }

    /// One worker's part of [`Self::share`]. A producer that has failed is not used again.
    fn work_through<T, B: Default>(
        &self,
        queue: &TaskQueue<impl Iterator<Item = (Range<u64>, T)>>,
        work: &impl Fn(&mut dyn Producer, &mut B, Range<u64>, T) -> Result<()>,
    ) -> Result<()> {
        let mut producer = match self.take_idle() {
            Some(producer) => producer,
            None => Arc::clone(&self.workload).producer()?,
        };
        let mut buffer = B::default();
        while let Some((run, task)) = queue.take(|(run, _)| producer.claim(run.clone())) {
            work(&mut *producer, &mut buffer, run, task)?;
        }
        lock(&self.idle).push(producer);
        Ok(())
    }

    fn take_idle(&self) -> Option<Box<dyn Producer>> {
        lock(&self.idle).pop()
    }
}

/// Hands tasks to threads in order, until one of them fails. No lock outlasts a call.
struct TaskQueue<I> {
    tasks: Mutex<I>,
    first_error: OnceLock<Error>,
}

impl<I: Iterator> TaskQueue<I> {
    fn new(tasks: I) -> Self {
        Self { tasks: Mutex::new(tasks), first_error: OnceLock::new() }
    }

    /// No other thread takes a task before `claim` has seen this one.
    fn take(&self, claim: impl FnOnce(&I::Item)) -> Option<I::Item> {
        if self.first_error.get().is_some() {
            return None;
        }
        let mut tasks = lock(&self.tasks);
        tasks.next().inspect(claim)
    }

    fn fail(&self, error: Error) {
        self.first_error.get_or_init(|| error);
    }

    fn outcome(self) -> Result<()> {
        match self.first_error.into_inner() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }
}
