//! Bytes in order, for pipes and for lines of varying width. Threads make chunks side by side, and
//! take turns to write them.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::part::FilePart;
use crate::engine::job::{Job, lock};
use crate::error::{Error, Reason, Result};
use crate::simd::Aligned;

/// A chunk is still in the cache when it is written.
const CHUNK: usize = 256 << 10;
/// For the chunks of all threads, where a costly seek asks for long ones.
const MEMORY: usize = 96 << 20;
/// A chunk takes at least as long as this many seeks, if memory allows.
const SEEKS_PER_CHUNK: u64 = 16;
/// How often a thread looks for its turn before it sleeps.
const LOOKS_BEFORE_SLEEP: usize = 64;

/// How far the writing got.
pub(super) struct Written {
    pub bytes: u64,
    /// Whether the reader closed its end first.
    pub closed: bool,
}

struct OrderedWriter<'a> {
    /// The first item that is not yet written.
    next: u64,
    writer: &'a mut (dyn Write + Send),
    bytes: u64,
    /// Why nothing more is written.
    end: Option<End>,
}

enum End {
    Closed,
    Failed(Error),
}

impl OrderedWriter<'_> {
    /// Whether the chunk that starts with `item` must still wait.
    fn is_before(&self, item: u64) -> bool {
        self.next != item && self.end.is_none()
    }

    fn write(&mut self, bytes: &[u8], failed: impl Fn(&io::Error) -> Error) {
        match self.writer.write_all(bytes) {
            Ok(()) => self.bytes += bytes.len() as u64,
            Err(cause) if is_closed(&cause) => self.end = Some(End::Closed),
            Err(cause) => self.end = Some(End::Failed(failed(&cause))),
        }
    }
}

/// Whether a write failed because its reader has left.
pub(super) fn is_closed(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::BrokenPipe | io::ErrorKind::ConnectionReset)
}

/// The writer, which the threads use one after the other.
struct SharedWriter<'a> {
    writer: Mutex<OrderedWriter<'a>>,
    changed: Condvar,
}

impl<'a> SharedWriter<'a> {
    /// Waits until all before `item` is written, or the writing has ended.
    fn wait_for(&self, item: u64) -> MutexGuard<'_, OrderedWriter<'a>> {
        // The turn usually comes sooner than a thread can sleep and wake.
        for _ in 0..LOOKS_BEFORE_SLEEP {
            if let Ok(turn) = self.writer.try_lock()
                && !turn.is_before(item)
            {
                return turn;
            }
            std::thread::yield_now();
        }
        let turn = self.changed.wait_while(lock(&self.writer), |turn| turn.is_before(item));
        turn.unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes the chunk of `run` in its turn. An error in its making also waits for that turn, so that
    /// all before it is written. Once the writing has ended, this fails, to stop the threads.
    fn write(
        &self,
        run: Range<u64>,
        chunk: Result<&[u8]>,
        failed: impl Fn(&io::Error) -> Error,
    ) -> Result<()> {
        let mut turn = self.wait_for(run.start);
        if turn.end.is_none() {
            match chunk {
                Ok(bytes) => turn.write(bytes, failed),
                Err(error) => turn.end = Some(End::Failed(error)),
            }
        }
        turn.next = run.end;
        if turn.end.is_some() {
            return Err(Error::request("the writing has ended").because(Reason::Cancelled));
        }
        Ok(())
    }
}

/// Wakes the other threads when it is dropped. If its thread panics it ends the writing, so that they do
/// not wait for ever.
struct WakeOnDrop<'a, 'b>(&'a SharedWriter<'b>);

impl Drop for WakeOnDrop<'_, '_> {
    fn drop(&mut self) {
        let Self(shared) = self;
        if std::thread::panicking() {
            lock(&shared.writer).end = Some(End::Closed);
        }
        shared.changed.notify_all();
    }
}

pub(super) fn write(
    part: &FilePart,
    writer: &mut (dyn Write + Send),
    failed: impl Fn(&io::Error) -> Error + Sync,
) -> Result<Written> {
    let mut first = OrderedWriter { next: part.span.start, writer, bytes: 0, end: None };
    first.write(part.header, &failed);
    let shared = SharedWriter { writer: Mutex::new(first), changed: Condvar::new() };

    let Chunking { items, workers } = chunking(part);
    let runs = Job::runs(part.span.clone(), items).map(|run| (run, ()));
    let outcome =
        part.job.share(part.items(), workers, runs, |producer, buffer: &mut Aligned<u8>, run, ()| {
            let _wake = WakeOnDrop(&shared);
            buffer.reset(part.room_for(&run));
            let made = part.render(producer, run.clone(), buffer);
            let chunk = made.map(|len| &buffer[..len]);
            shared.write(run, chunk, &failed)
        });

    let OrderedWriter { bytes, end, .. } = shared.writer.into_inner().unwrap_or_else(PoisonError::into_inner);
    match end {
        Some(End::Closed) => Ok(Written { bytes, closed: true }),
        Some(End::Failed(error)) => Err(error),
        None => outcome.map(|()| Written { bytes, closed: false }),
    }
}

/// The items in a chunk, and the threads that make chunks.
struct Chunking {
    items: u64,
    workers: usize,
}

/// Each chunk costs a seek, unless one thread makes all.
fn chunking(part: &FilePart) -> Chunking {
    let job = part.job;
    let least = part.items_in(CHUNK);
    let most = part.items_in((MEMORY / job.threads).max(CHUNK));
    let Some(seek_cost) = job.workload.seek_cost() else {
        let tile = job.workload.tile() as u64;
        return Chunking { items: tile.clamp(least, most), workers: 1 };
    };
    if job.threads == 1 || seek_cost > most / 2 {
        return Chunking { items: least, workers: 1 };
    }
    let repaying = (SEEKS_PER_CHUNK * seek_cost).next_power_of_two();
    Chunking { items: repaying.clamp(least, most), workers: job.threads }
}
