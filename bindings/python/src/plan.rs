//! Requests into NumPy's arrays, and into files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use leapstream::{OptionSpec, Output, Request, RequestOptions};
use pyo3::prelude::*;

use crate::buffer::{Array, of_type};
use crate::engine::Engine;
use crate::interrupt::interruptibly;
use crate::streams::{Form, Items, Streams};
use crate::{blame, exception, with_keywords};

/// The options of a request, read from their keywords.
#[pyclass(frozen, module = "leapstream._native")]
pub struct Options(pub RequestOptions);

#[pymethods]
impl Options {
    #[new]
    fn new(keywords: BTreeMap<String, String>, items: Option<Items>, seed: Option<&str>) -> PyResult<Self> {
        let read = || {
            let mut options = RequestOptions::default();
            match items {
                Some(Items(Form::Emit(emit))) => options.emit = Some(emit),
                Some(Items(Form::Dist(dist))) => options.dist = Some(dist),
                None => {}
            }
            for (keyword, text) in &keywords {
                blame(keyword, OptionSpec::named(keyword)?.set(&mut options, text))?;
            }
            options.check_seed(seed)?;
            Ok(options)
        };
        read().map(Self).map_err(exception)
    }
}

/// A checked request.
#[pyclass(frozen, module = "leapstream._native")]
pub struct Plan(leapstream::Plan);

#[pymethods]
impl Plan {
    #[new]
    fn new(streams: &Bound<'_, Streams>, options: &Options) -> PyResult<Self> {
        let request = Request::with_options(streams.get().0.generator(), options.0.clone());
        interruptibly(streams.py(), false, move |_| request.plan().map(Self))
    }

    /// Of a shard, its own.
    #[getter]
    fn items(&self) -> Option<u64> {
        self.0.items()
    }

    #[getter]
    fn item_type(&self) -> &'static str {
        self.0.item_type().name()
    }

    #[getter]
    fn notices(&self) -> Vec<String> {
        self.0.notices().iter().map(with_keywords).collect()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn fill(&self, engine: &Bound<'_, Engine>, mut out: Array) -> PyResult<()> {
        let (py, engine, plan) = (engine.py(), engine.get().0.clone(), self.0.clone());
        interruptibly(
            py,
            false,
            move |monitor| of_type!(plan.item_type(), T => engine.with_monitor(monitor).fill::<T>(&plan, out.items_mut()?)),
        )
    }

    /// Returns the number of bytes.
    fn write(
        &self,
        engine: &Bound<'_, Engine>,
        path: PathBuf,
        manifest: bool,
        sync: bool,
        overwrite: bool,
    ) -> PyResult<u64> {
        let (py, engine, plan) = (engine.py(), engine.get().0.clone(), self.0.clone());
        let write =
            if manifest { leapstream::Engine::write_with_manifests } else { leapstream::Engine::write };
        interruptibly(py, false, move |monitor| {
            Ok(write(
                &engine.with_monitor(monitor),
                &plan,
                &Output::file(path).sync(sync).overwrite(overwrite),
            )?
            .bytes)
        })
    }
}
