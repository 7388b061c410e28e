//! `leapstream._native`, the compiled half of the Python package. Numbers cross as text, which the
//! library reads as it does a command line.

mod buffer;
mod engine;
mod inline;
mod interrupt;
mod lock;
mod plan;
mod quality;
mod stream;
mod streams;

use std::ffi::OsString;

use leapstream::{Error, Mention, Message, OptionSpec, Result};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

fn exception(error: Error) -> PyErr {
    let text = with_keywords(error.message());
    if error.is_bad_request() { PyValueError::new_err(text) } else { PyOSError::new_err(text) }
}

/// The text of a message, with each option as a caller types it, and a function in place of `list`.
fn with_keywords(message: &Message) -> String {
    let text = message.spell(|option: &Mention| {
        let name = match option.name() {
            "output" => "path",
            "size" => "nbytes",
            name => name,
        };
        let is_switch = OptionSpec::named(name).is_ok_and(|option| option.value_name.is_none());
        match option.value() {
            Some(value) => format!("{name}={value:?}"),
            None if is_switch => format!("{name}=True"),
            None => name.to_owned(),
        }
    });
    text.replace("`leapstream list`", "leapstream.generators()")
}

/// Puts a keyword's name before what is wrong with its value.
fn blame<T>(keyword: &str, outcome: Result<T>) -> Result<T> {
    outcome.map_err(|cause| cause.about(keyword))
}

/// A number as the command line reads it.
#[pyfunction]
fn count_of(keyword: &str, text: &str) -> PyResult<u64> {
    blame(keyword, leapstream::parse_count(text)).map_err(exception)
}

/// What `list --json` prints.
#[pyfunction]
fn catalogue(py: Python<'_>) -> PyResult<String> {
    interrupt::interruptibly(py, false, |_| Ok(leapstream::cli::catalogue()?.to_string()))
}

/// Runs the program, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, args: Vec<OsString>) -> u8 {
    py.detach(|| leapstream::cli::main(args))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("OPTIONS", OptionSpec::ALL.iter().map(|option| option.name).collect::<Vec<_>>())?;
    module.add_function(wrap_pyfunction!(count_of, module)?)?;
    module.add_function(wrap_pyfunction!(catalogue, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(inline::inline_addresses, module)?)?;
    module.add_function(wrap_pyfunction!(quality::test, module)?)?;
    module.add_class::<engine::Engine>()?;
    module.add_class::<lock::Lock>()?;
    module.add_class::<plan::Options>()?;
    module.add_class::<plan::Plan>()?;
    module.add_class::<streams::Items>()?;
    module.add_class::<streams::Streams>()?;
    module.add_class::<stream::Stream>()
}
