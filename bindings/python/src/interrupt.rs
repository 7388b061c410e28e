//! Work that runs without the GIL, and that Ctrl-C stops.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use leapstream::{Monitor, Result};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::exception;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);
/// Work that writes looks at its monitor far more often than this.
const GRACE: Duration = Duration::from_millis(500);

/// For work that is done before anyone could press Ctrl-C.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

/// Python handles signals only on its main thread, so the work runs on another while this one watches, unless it
/// `is_brief`. Work that does not heed the monitor, as within one long jump, is left to end by itself. It owns all
/// that it uses, and looks at the monitor before it writes anything more.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    is_brief: bool,
    work: impl FnOnce(&Monitor) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let monitor = Monitor::new();
    if is_brief {
        return detached(py, || work(&monitor));
    }
    py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        let watched = monitor.clone();
        thread::Builder::new().spawn(move || drop(sender.send(work(&watched))))?;
        loop {
            match receiver.recv_timeout(SIGNAL_INTERVAL) {
                Ok(outcome) => return outcome.map_err(exception),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the work failed"));
                }
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| {
                        monitor.cancel();
                        let _ = receiver.recv_timeout(GRACE);
                    })?;
                }
            }
        }
    })
}
