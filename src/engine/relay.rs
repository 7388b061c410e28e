//! For tests: has several threads make even a small plan, and counts them.
//!
//! Left alone, a small plan gets one thread; and where more start, the first may finish before the
//! others wake. So a relay says that threads and seeks cost nothing, and holds each thread at its first
//! run until all have one.

use std::collections::HashSet;
use std::sync::{Arc, Condvar, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

use super::job::{Producer, Workload, lock};
use crate::error::Result;

/// After this, a thread goes on without those that never came.
const PATIENCE: Duration = Duration::from_secs(20);

#[derive(Debug)]
pub(super) struct Relay {
    threads: usize,
    run_items: usize,
    seen: Mutex<HashSet<ThreadId>>,
    arrival: Condvar,
}

impl Relay {
    /// For one plan, in runs of `run_items`. There must be a run for each of the threads.
    pub fn new(threads: usize, run_items: usize) -> Arc<Self> {
        Arc::new(Self { threads, run_items, seen: Mutex::default(), arrival: Condvar::new() })
    }

    pub fn wrap(self: &Arc<Self>, inner: Arc<dyn Workload>) -> Arc<dyn Workload> {
        Arc::new(Relayed { relay: Arc::clone(self), inner })
    }

    /// The threads that have made items.
    pub fn threads_seen(&self) -> usize {
        lock(&self.seen).len()
    }

    fn arrive(&self) {
        let mut seen = lock(&self.seen);
        let is_new = seen.insert(thread::current().id());
        if is_new {
            self.arrival.notify_all();
            drop(self.arrival.wait_timeout_while(seen, PATIENCE, |seen| seen.len() < self.threads));
        }
    }
}

/// A workload or a producer under a relay.
struct Relayed<T> {
    relay: Arc<Relay>,
    inner: T,
}

impl Workload for Relayed<Arc<dyn Workload>> {
    fn producer(self: Arc<Self>) -> Result<Box<dyn Producer>> {
        let inner = Arc::clone(&self.inner).producer()?;
        Ok(Box::new(Relayed { relay: Arc::clone(&self.relay), inner }))
    }

    fn seek_cost(&self) -> Option<u64> {
        self.inner.seek_cost().map(|_| 0)
    }

    fn tile(&self) -> usize {
        self.relay.run_items
    }

    fn thread_cost(&self) -> u64 {
        1
    }
}

impl Producer for Relayed<Box<dyn Producer>> {
    fn seek(&mut self, item: u64) -> Result<()> {
        self.inner.seek(item)
    }

    fn fill(&mut self, out: &mut [u8]) -> Result<()> {
        self.relay.arrive();
        self.inner.fill(out)
    }
}
