//! A stream behind NumPy's `bitgen_t`.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ffi::c_void;

use leapstream::{Error, ErrorKind, parse_count, parse_integer, parse_natural};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use rand_core::Rng;

use crate::buffer::{of_type, with_items};
use crate::{Dist, Streams, blame, detached, exception};

/// As in NumPy's `numpy/random/bitgen.h`.
#[repr(C)]
struct BitGen {
    state: *mut c_void,
    next_uint64: unsafe extern "C" fn(*mut c_void) -> u64,
    next_uint32: unsafe extern "C" fn(*mut c_void) -> u32,
    next_double: unsafe extern "C" fn(*mut c_void) -> f64,
    next_raw: unsafe extern "C" fn(*mut c_void) -> u64,
}

macro_rules! draw {
    ($next:expr => $item:ty) => {{
        unsafe extern "C" fn next(state: *mut c_void) -> $item {
            // SAFETY: `state` is the stream that `attach` gave, and NumPy holds its lock.
            $next(unsafe { &mut *state.cast::<leapstream::Stream>() })
        }
        next
    }};
}

/// NumPy draws from it without the GIL, under the `BitGenerator`'s lock. Once it is attached, the
/// `BitGenerator` keeps it alive, and calls its methods under that lock alone.
#[pyclass(frozen, module = "leapstream._native")]
pub struct Stream(UnsafeCell<leapstream::Stream>);

// SAFETY: the lock lets one thread at a time at the stream, which is `Send`.
unsafe impl Sync for Stream {}

impl Stream {
    fn with<T>(&self, action: impl FnOnce(&mut leapstream::Stream) -> T) -> T {
        // SAFETY: the caller holds the lock, and no action calls back into Python.
        action(unsafe { &mut *self.0.get() })
    }
}

fn json_error(cause: serde_json::Error) -> Error {
    Error::new(ErrorKind::Request, format!("state: {cause}"))
}

#[pymethods]
impl Stream {
    #[new]
    fn new(streams: &Bound<'_, Streams>, number: &str, substream: Option<&str>) -> PyResult<Self> {
        let py = streams.py();
        let streams = &streams.get().0;
        detached(py, || {
            let mut stream = streams.open(blame("stream", parse_natural(number))?)?;
            if let Some(substream) = substream {
                stream.set_substream(blame("substream", parse_count(substream))?)?;
            }
            Ok(Self(stream.into()))
        })
    }

    #[staticmethod]
    fn restore(py: Python<'_>, saved: &str) -> PyResult<Self> {
        detached(py, || serde_json::from_str(saved).map(UnsafeCell::new).map(Self).map_err(json_error))
    }

    fn save(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || self.with(|stream| serde_json::to_string(stream)).map_err(json_error))
    }

    /// Becomes a copy of `other`, at the address that NumPy knows.
    fn assign(&self, other: &Self) {
        let other = other.with(|other| other.clone());
        self.with(|stream| *stream = other);
    }

    /// Fills in the `bitgen_t` of a `numpy.random.BitGenerator`.
    fn attach(&self, capsule: &Bound<'_, PyCapsule>) -> PyResult<()> {
        let bitgen = BitGen {
            state: self.0.get().cast(),
            next_uint64: draw!(Rng::next_u64 => u64),
            next_uint32: draw!(Rng::next_u32 => u32),
            next_double: draw!(leapstream::Stream::next_uniform => f64),
            next_raw: draw!(leapstream::Stream::next_value => u64),
        };
        let place = capsule.pointer_checked(Some(c"BitGenerator"))?;
        // SAFETY: a capsule of that name holds a `bitgen_t`, and nothing draws from it yet.
        unsafe { place.cast().write(bitgen) };
        Ok(())
    }

    fn sample(&self, py: Python<'_>, dist: &Dist) -> PyResult<Py<PyAny>> {
        of_type!(dist.0.item_type(), T => {
            self.with(|stream| stream.sample::<T>(&dist.0)).map_err(exception)?.into_py_any(py)
        })
    }

    fn fill_variates(&self, dist: &Dist, out: &Bound<'_, PyAny>) -> PyResult<()> {
        of_type!(dist.0.item_type(), T => with_items::<T>(out, |items| {
            detached(out.py(), || self.with(|stream| stream.fill_variates(&dist.0, items)))
        }))
    }

    fn advance(&self, py: Python<'_>, values: &str) -> PyResult<()> {
        detached(py, || self.with(|stream| stream.advance(parse_integer(values)?)))
    }

    #[getter]
    fn generator(&self) -> String {
        self.with(|stream| stream.generator().name().to_owned())
    }

    /// In hex, like the next two, as Python limits the length of decimal numbers.
    #[getter]
    fn number(&self) -> String {
        self.with(|stream| stream.number().to_str_radix(16))
    }

    #[getter]
    fn position(&self) -> String {
        self.with(|stream| stream.position().to_str_radix(16))
    }

    #[getter]
    fn extent(&self) -> (String, String) {
        let extent = self.with(|stream| stream.extent());
        (extent.start.to_str_radix(16), extent.end.to_str_radix(16))
    }

    fn set_extent(&self, start: &str, end: &str) -> PyResult<()> {
        self.with(|stream| stream.set_extent(parse_natural(start)?..parse_natural(end)?)).map_err(exception)
    }

    #[getter]
    fn overran(&self) -> bool {
        self.with(|stream| stream.overran())
    }
}
