//! The `lock` of a `BitGenerator`. NumPy's callbacks cannot fail, but it wraps every draw in `with lock`, so the end
//! of that is where a failed draw raises.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::exception;
use crate::stream::Stream;

/// A lock that the thread which holds it may take again, as Python's `RLock`.
#[derive(Default)]
pub struct ReentrantLock {
    queue: Mutex<Queue>,
    freed: Condvar,
}

#[derive(Default)]
struct Queue {
    holder: Option<ThreadId>,
    depth: u32,
    waiting: u32,
}

impl Queue {
    fn take(&mut self) -> bool {
        let me = thread::current().id();
        let is_mine = *self.holder.get_or_insert(me) == me;
        self.depth += u32::from(is_mine);
        is_mine
    }
}

impl ReentrantLock {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_taken(&self) -> bool {
        self.queue().holder.is_some()
    }

    fn take(&self, py: Python<'_>, patience: Duration) -> bool {
        if self.queue().take() {
            return true;
        }
        py.detach(|| {
            let mut queue = self.queue();
            queue.waiting += 1;
            let waited = self.freed.wait_timeout_while(queue, patience, |queue| queue.holder.is_some());
            let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
            queue.waiting -= 1;
            queue.take()
        })
    }
}

#[pyclass(frozen, module = "leapstream._native")]
pub struct Lock(Py<Stream>);

#[pymethods]
impl Lock {
    #[new]
    fn new(stream: Py<Stream>) -> Self {
        Self(stream)
    }

    #[pyo3(signature = (blocking = true, timeout = -1.0))]
    fn acquire(&self, py: Python<'_>, blocking: bool, timeout: f64) -> bool {
        let patience = if blocking {
            Duration::try_from_secs_f64(timeout).unwrap_or(Duration::MAX)
        } else {
            Duration::ZERO
        };
        self.0.get().lock.take(py, patience)
    }

    /// Raises the error of a draw that has failed meanwhile.
    fn release(&self) -> PyResult<()> {
        let stream = self.0.get();
        let mut queue = stream.lock.queue();
        if queue.holder != Some(thread::current().id()) {
            return Err(PyRuntimeError::new_err("cannot release un-acquired lock"));
        }
        let failure = stream.take_failure();
        queue.depth -= 1;
        if queue.depth == 0 {
            queue.holder = None;
            // A notification is a system call, which would double the time of a draw.
            if queue.waiting > 0 {
                stream.lock.freed.notify_one();
            }
        }
        failure.map_or(Ok(()), |failure| Err(exception(failure)))
    }

    fn __enter__(&self, py: Python<'_>) -> bool {
        self.0.get().lock.take(py, Duration::MAX)
    }

    fn __exit__(
        &self,
        _kind: &Bound<'_, PyAny>,
        _error: &Bound<'_, PyAny>,
        _trace: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        self.release()
    }

    /// One value, drawn under the lock.
    fn next_value(&self, py: Python<'_>) -> PyResult<u64> {
        self.__enter__(py);
        let value = self.0.get().with(leapstream::Stream::try_value);
        self.release()?;
        value.map_err(exception)
    }
}
