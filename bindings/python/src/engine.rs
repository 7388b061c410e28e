//! Where the work is done.

use leapstream::parse_count;
use pyo3::prelude::*;

use crate::interrupt::detached;
use crate::{blame, with_keywords};

#[pyclass(frozen, module = "leapstream._native")]
pub struct Engine(pub leapstream::Engine);

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python<'_>, backend: &str, device: Option<&str>, threads: Option<&str>) -> PyResult<Self> {
        detached(py, || {
            let engine = leapstream::Engine::select(backend.parse()?, device)?;
            let Some(threads) = threads else { return Ok(Self(engine)) };
            engine
                .with_threads(blame("threads", parse_count(threads))?.try_into().unwrap_or(usize::MAX))
                .map(Self)
        })
    }

    #[getter]
    fn warning(&self) -> Option<String> {
        self.0.notices().as_ref().map(with_keywords)
    }
}
