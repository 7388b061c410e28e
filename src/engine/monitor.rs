//! Watching a run from another thread, and stopping it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::error::{Error, Reason, Result};

/// A handle on the runs of an [`Engine`](super::Engine). Clones share everything.
///
/// ```
/// use leapstream::{Engine, Generator, Monitor, Request};
///
/// let monitor = Monitor::new();
/// let plan = Request::new(&Generator::new("mrg32k3a")?).streams(3).count(100).plan()?;
/// Engine::default().with_monitor(&monitor).collect::<u32>(&plan)?;
/// assert_eq!(monitor.items(), 300);
/// monitor.cancel();
/// assert!(monitor.check().is_err());
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    items: AtomicU64,
    cancelled: AtomicBool,
}

impl Monitor {
    /// A monitor that has seen no work.
    pub fn new() -> Self {
        Self::default()
    }

    /// The items made so far.
    pub fn items(&self) -> u64 {
        self.0.items.load(Relaxed)
    }

    /// Makes runs, now and later, end soon with [`Reason::Cancelled`] and leave no file.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// The error of a cancelled run, once [`Self::cancel`] has been called.
    ///
    /// # Errors
    /// [`Reason::Cancelled`], and no other.
    pub fn check(&self) -> Result<()> {
        if self.0.cancelled.load(Relaxed) {
            Err(Error::request("cancelled").because(Reason::Cancelled))
        } else {
            Ok(())
        }
    }

    pub(crate) fn add(&self, items: u64) {
        self.0.items.fetch_add(items, Relaxed);
    }
}
