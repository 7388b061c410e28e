//! `leapstream._native`, the compiled half of the Python package. Numbers cross as text, which the
//! library reads as it does a command line.

mod buffer;
mod lock;
mod plan;
mod stream;

use leapstream::{Error, Mention, Message, OptionSpec, Result};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

fn exception(error: Error) -> PyErr {
    let text = with_keywords(error.message());
    if error.is_bad_request() { PyValueError::new_err(text) } else { PyOSError::new_err(text) }
}

/// The text of a message, with each option as a caller types it.
fn with_keywords(message: &Message) -> String {
    message.spell(|option: &Mention| {
        let name = option.name();
        let is_switch = OptionSpec::named(name).is_ok_and(|option| option.value_name.is_none());
        match option.value() {
            Some(value) => format!("{name}={value:?}"),
            None if is_switch => format!("{name}=True"),
            None => name.to_owned(),
        }
    })
}

/// Does work that may take a while without the GIL.
fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

/// Puts a keyword's name before what is wrong with its value.
fn blame<T>(keyword: &str, outcome: Result<T>) -> Result<T> {
    outcome.map_err(|cause| cause.about(keyword))
}

/// A generator with its seed, and its streams.
#[pyclass(frozen, module = "leapstream._native")]
struct Streams(leapstream::Streams);

#[pymethods]
impl Streams {
    #[new]
    fn new(py: Python<'_>, name: &str, seed: Option<&str>, state: Option<&str>) -> PyResult<Self> {
        detached(py, || Ok(Self(leapstream::Streams::new(&leapstream::Generator::parse(name, seed, state)?))))
    }

    /// With the whole state drawn from these words.
    #[staticmethod]
    fn of_entropy(py: Python<'_>, name: &str, entropy: Vec<u64>) -> PyResult<Self> {
        detached(py, || {
            Ok(Self(leapstream::Streams::new(&leapstream::Generator::with_entropy(name, &entropy)?)))
        })
    }

    fn allow_overlap(&self) -> Self {
        Self(self.0.allow_overlap(true))
    }

    fn with_spacing(&self, spacing: &str) -> PyResult<Self> {
        let spacing = blame("spacing", leapstream::parse_natural(spacing));
        spacing.and_then(|spacing| self.0.with_spacing(spacing)).map(Self).map_err(exception)
    }

    #[getter]
    fn seed(&self) -> Vec<String> {
        self.0.generator().seed().into_iter().flatten().map(ToString::to_string).collect()
    }

    #[getter]
    fn notices(&self) -> Vec<String> {
        self.0.generator().notices().to_vec()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.generator().warnings().to_vec()
    }
}

/// A distribution, which keeps its table.
#[pyclass(frozen, module = "leapstream._native")]
struct Dist(leapstream::Dist);

#[pymethods]
impl Dist {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        blame("dist", text.parse()).map(Self).map_err(exception)
    }

    #[getter]
    fn item_type(&self) -> &'static str {
        self.0.item_type().name()
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("OPTIONS", OptionSpec::ALL.iter().map(|option| option.name).collect::<Vec<_>>())?;
    module.add_class::<Streams>()?;
    module.add_class::<Dist>()?;
    module.add_class::<lock::Lock>()?;
    module.add_class::<plan::Options>()?;
    module.add_class::<plan::Plan>()?;
    module.add_class::<stream::Stream>()
}
