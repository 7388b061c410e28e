//! The statistical tests, on a generator, a file or an array.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use leapstream::quality::{Battery, Data, Test};
use leapstream::{Request, Result, parse_count, parse_size};
use pyo3::prelude::*;

use crate::buffer::Array;
use crate::engine::Engine;
use crate::interrupt::interruptibly;
use crate::plan::Options;
use crate::streams::Streams;
use crate::{blame, with_keywords};

#[derive(FromPyObject)]
pub enum Subject {
    Generator(Py<Streams>, Py<Options>),
    Array(Array, BTreeMap<String, String>),
    File(PathBuf, BTreeMap<String, String>),
}

impl Subject {
    fn into_data(self, name: &str, engine: &leapstream::Engine) -> Result<Data<'static>> {
        fn pairs(options: &BTreeMap<String, String>) -> Vec<(&str, &str)> {
            options.iter().map(|(key, text)| (key.as_str(), text.as_str())).collect()
        }
        match self {
            Self::Generator(streams, options) => Data::from_request(
                &Request::with_options(streams.get().0.generator(), options.get().0.clone()),
                engine,
            ),
            Self::Array(array, options) => Data::from_bytes(array.into_reader(), name, &pairs(&options)),
            Self::File(path, options) => Data::from_file(&path, &pairs(&options)),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    tests: Vec<String>,
    count: Option<String>,
    alpha: f64,
    nbytes: Option<String>,
    seconds: Option<f64>,
}

impl Settings {
    fn battery(&self) -> Result<Battery> {
        let mut battery = Battery::new().alpha(self.alpha);
        for name in &self.tests {
            battery = battery.tests(Test::named(name.trim())?);
        }
        if let Some(count) = &self.count {
            battery = battery.count(blame("count", parse_count(count))?);
        }
        if let Some(bytes) = &self.nbytes {
            battery = battery.size(blame("nbytes", parse_size(bytes))?);
        }
        if let Some(seconds) = self.seconds {
            battery = battery.time(Duration::try_from_secs_f64(seconds).unwrap_or_default());
        }
        Ok(battery)
    }
}

/// The report as JSON and as text, and the notices and the warnings.
#[pyfunction]
pub fn test(
    engine: &Bound<'_, Engine>,
    subject: Subject,
    name: String,
    settings: Settings,
) -> PyResult<(String, String, Vec<String>, Vec<String>)> {
    let (py, engine) = (engine.py(), engine.get().0.clone());
    interruptibly(py, false, move |monitor| {
        let engine = engine.with_monitor(monitor);
        let data = subject.into_data(&name, &engine)?;
        let report = settings.battery()?.run_on(&engine, &data)?;
        let notices = data.notices().iter().map(with_keywords).collect();
        let text = leapstream::cli::report_text(&name, &report, false).replace("--long", "details");
        Ok((serde_json::json!(report).to_string(), text, notices, data.warnings()))
    })
}
