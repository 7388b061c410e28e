//! Requests into NumPy's arrays.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use leapstream::{Engine, Item, Monitor, OptionSpec, Request, RequestOptions, Result, parse_count};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::buffer::{of_type, with_items};
use crate::{Streams, blame, detached, exception, with_keywords};

/// So few items are done before anyone could press Ctrl-C, and do not repay a thread to watch for it.
const FEW: usize = 1 << 16;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// A checked request, and the engine that will run it.
#[pyclass(frozen, module = "leapstream._native")]
pub struct Plan {
    plan: leapstream::Plan,
    engine: Engine,
    #[pyo3(get)]
    warnings: Vec<String>,
}

/// The options of a request, read from their keywords.
#[pyclass(frozen, module = "leapstream._native")]
pub struct Options(RequestOptions);

#[pymethods]
impl Options {
    #[new]
    fn new(keywords: BTreeMap<String, String>, seed: Option<&str>) -> PyResult<Self> {
        let read = || {
            let mut options = RequestOptions::default();
            for (keyword, text) in &keywords {
                blame(keyword, OptionSpec::named(keyword)?.set(&mut options, text))?;
            }
            options.check_seed(seed)?;
            Ok(options)
        };
        read().map(Self).map_err(exception)
    }
}

#[pymethods]
impl Plan {
    #[new]
    fn new(
        streams: &Bound<'_, Streams>,
        options: &Options,
        backend: &str,
        device: Option<&str>,
        threads: Option<&str>,
    ) -> PyResult<Self> {
        let request = Request::with_options(streams.get().0.generator(), options.0.clone());
        detached(streams.py(), || {
            let plan = request.plan()?;
            let mut engine = Engine::select(backend.parse()?, device)?;
            if let Some(threads) = threads {
                let threads = blame("threads", parse_count(threads))?;
                engine = engine.with_threads(threads.try_into().unwrap_or(usize::MAX))?;
            }
            let mut warnings = plan.warnings().to_vec();
            warnings.extend(engine.notices().as_ref().map(with_keywords));
            Ok(Self { plan, engine, warnings })
        })
    }

    /// A shard is a flat run of items. An endless plan has no shape.
    #[getter]
    fn shape(&self) -> Option<Vec<u64>> {
        if self.plan.shard().is_some() {
            self.plan.items().map(|items| vec![items])
        } else {
            self.plan.shape()
        }
    }

    #[getter]
    fn item_type(&self) -> &'static str {
        self.plan.item_type().name()
    }

    #[getter]
    fn notices(&self) -> Vec<String> {
        self.plan.notices().iter().map(with_keywords).collect()
    }

    fn fill(&self, out: &Bound<'_, PyAny>) -> PyResult<()> {
        of_type!(self.plan.item_type(), T => with_items::<T>(out, |items| self.fill_items(out.py(), items)))
    }
}

impl Plan {
    fn fill_items<T: Item>(&self, py: Python<'_>, items: &mut [T]) -> PyResult<()> {
        if items.len() <= FEW && self.plan.generator().can_jump() && self.plan.streams() == 1 {
            return detached(py, || self.engine.fill(&self.plan, items));
        }
        interruptibly(py, |monitor| self.engine.clone().with_monitor(monitor).fill(&self.plan, items))
    }
}

/// Python handles signals only on its main thread, so the work runs on another while this one watches.
fn interruptibly(py: Python<'_>, work: impl FnOnce(&Monitor) -> Result<()> + Send) -> PyResult<()> {
    let monitor = &Monitor::new();
    py.detach(|| {
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            thread::Builder::new().spawn_scoped(scope, move || sender.send(work(monitor)))?;
            loop {
                match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(outcome) => return outcome.map_err(exception),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals()).inspect_err(|_| monitor.cancel())?;
                    }
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(PyRuntimeError::new_err("the work failed"));
                    }
                }
            }
        })
    })
}
