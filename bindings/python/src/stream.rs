//! A stream behind NumPy's `bitgen_t`.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ffi::c_void;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use leapstream::{Error, Monitor, Result, parse_count, parse_integer, parse_natural};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::buffer::{Array, of_type};
use crate::interrupt::{detached, interruptibly};
use crate::lock::ReentrantLock;
use crate::streams::{Items, Streams, fill, item_type_named};
use crate::{blame, exception, with_keywords};

/// Items between two looks for Ctrl-C.
const PIECE: usize = 1 << 18;
/// The digits of a distance that any jump covers in a moment.
const FEW_DIGITS: usize = 100;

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
    ($next:ident => $item:ty, $of_filler:expr) => {{
        unsafe extern "C" fn next(state: *mut c_void) -> $item {
            // SAFETY: `state` is the stream that `attach` gave, which outlives NumPy's use of it.
            unsafe { &*state.cast::<Stream>() }.draw(leapstream::Stream::$next, $of_filler)
        }
        next
    }};
}

/// Most calls find their double in the buffer, and the code for the others would take as long again.
unsafe extern "C" fn next_double(state: *mut c_void) -> f64 {
    #[cold]
    #[inline(never)]
    extern "C" fn refilled(stream: &Stream) -> f64 {
        stream.draw(leapstream::Stream::try_uniform, |word| (word >> 11) as f64 / (1u64 << 53) as f64)
    }
    // SAFETY: as in `draw`.
    let stream = unsafe { &*state.cast::<Stream>() };
    let buffered =
        |drawer: &mut Drawer| drawer.failure.is_none().then(|| drawer.stream.next_buffered_uniform())?;
    stream.with_drawer(buffered).unwrap_or_else(|| refilled(stream))
}

/// NumPy draws from it without the GIL, under the `BitGenerator`'s lock. Once it is attached, the
/// `BitGenerator` keeps it alive, and calls its methods under that lock alone.
#[pyclass(frozen, module = "leapstream._native")]
pub struct Stream {
    drawer: UnsafeCell<Drawer>,
    pub lock: ReentrantLock,
}

struct Drawer {
    stream: leapstream::Stream,
    /// The failure of a draw that NumPy made. It is kept until the lock is released.
    failure: Option<Error>,
    /// NumPy is given hashes of this meanwhile, since a constant could keep its rejection loops going for ever.
    fillers: u64,
}

// SAFETY: the lock lets one thread at a time at the drawer, which is `Send`.
unsafe impl Sync for Stream {}

impl From<leapstream::Stream> for Stream {
    fn from(stream: leapstream::Stream) -> Self {
        Self { drawer: Drawer { stream, failure: None, fillers: 0 }.into(), lock: ReentrantLock::default() }
    }
}

impl Stream {
    #[inline]
    fn with_drawer<T>(&self, action: impl FnOnce(&mut Drawer) -> T) -> T {
        // SAFETY: the caller holds the lock, and no action calls back into Python.
        action(unsafe { &mut *self.drawer.get() })
    }

    pub fn with<T>(&self, action: impl FnOnce(&mut leapstream::Stream) -> T) -> T {
        self.with_drawer(|drawer| action(&mut drawer.stream))
    }

    /// Makes a change that may take long. The stream stays as it was unless that succeeds.
    fn change_a_copy(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut leapstream::Stream, &Monitor) -> Result<()> + Send + 'static,
    ) -> PyResult<()> {
        let mut copy = self.with(|stream| stream.clone());
        let changed = interruptibly(py, false, move |monitor| change(&mut copy, monitor).map(|()| copy))?;
        self.with(|stream| *stream = changed);
        Ok(())
    }

    pub fn take_failure(&self) -> Option<Error> {
        self.with_drawer(|drawer| drawer.failure.take())
    }

    #[inline]
    fn draw<T>(
        &self,
        next: impl FnOnce(&mut leapstream::Stream) -> Result<T>,
        of_filler: impl FnOnce(u64) -> T,
    ) -> T {
        self.with_drawer(|drawer| {
            let drawn =
                if drawer.failure.is_none() { next(&mut drawer.stream).map_err(Some) } else { Err(None) };
            drawn.unwrap_or_else(|failure| of_filler(drawer.fail(failure, &self.lock)))
        })
    }
}

impl Drawer {
    /// Keeps a new failure, and gives a word of filler.
    #[cold]
    fn fail(&mut self, failure: Option<Error>, lock: &ReentrantLock) -> u64 {
        if let Some(failure) = failure {
            // Compiled code that takes no lock, as Numba's, could never hear of it, and would use the filler.
            if !lock.is_taken() {
                eprintln!("leapstream: {}", with_keywords(failure.message()));
                std::process::exit(2);
            }
            self.failure = Some(failure);
        }
        self.fillers += 1;
        BuildHasherDefault::<DefaultHasher>::default().hash_one(self.fillers)
    }
}

fn json_error(cause: serde_json::Error) -> Error {
    Error::request(format!("state: {cause}"))
}

#[pymethods]
impl Stream {
    #[new]
    fn new(
        streams: &Bound<'_, Streams>,
        number: Option<String>,
        substream: Option<String>,
    ) -> PyResult<Self> {
        let (py, streams) = (streams.py(), streams.get().0.clone());
        interruptibly(py, streams.open_at_once(), move |_| {
            let mut stream = match number {
                Some(number) => streams.open(blame("stream", parse_natural(&number))?)?,
                None if streams.generator().is_quasi_random() => streams.open(0)?,
                None => streams.sequence(),
            };
            if let Some(substream) = substream {
                stream.set_substream(blame("substream", parse_count(&substream))?)?;
            }
            Ok(stream.into())
        })
    }

    #[staticmethod]
    fn restore(py: Python<'_>, saved: &str) -> PyResult<Self> {
        detached(py, || serde_json::from_str::<leapstream::Stream>(saved).map(Self::from).map_err(json_error))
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
            state: std::ptr::from_ref(self).cast_mut().cast(),
            next_uint64: draw!(try_u64 => u64, |word| word),
            next_uint32: draw!(try_u32 => u32, |word| word as u32),
            next_double,
            next_raw: draw!(try_value => u64, |word| word),
        };
        let place = capsule.pointer_checked(Some(c"BitGenerator"))?;
        // SAFETY: a capsule of that name holds a `bitgen_t`, and nothing draws from it yet.
        unsafe { place.cast().write(bitgen) };
        Ok(())
    }

    fn sample(&self, py: Python<'_>, items: &Items) -> PyResult<Py<PyAny>> {
        let dist = items.dist().ok_or_else(|| exception(Error::request("a sample needs a distribution")))?;
        of_type!(dist.item_type(), T => self.with(|stream| stream.sample::<T>(dist)).map_err(exception)?.into_py_any(py))
    }

    /// A long fill draws from a copy, so that nothing is drawn if it fails or is stopped.
    fn fill(&self, py: Python<'_>, items: Option<Items>, item_type: &str, mut out: Array) -> PyResult<()> {
        of_type!(item_type_named(item_type), T => {
            if out.len() <= PIECE {
                return detached(py, || self.with(|stream| fill::<T>(items.as_ref(), stream, out.items_mut()?)));
            }
            self.change_a_copy(py, move |stream, monitor| {
                let mut pieces = out.items_mut::<T>()?.chunks_mut(PIECE);
                pieces.try_for_each(|piece| monitor.check().and_then(|()| fill(items.as_ref(), stream, piece)))
            })
        })
    }

    fn advance(&self, py: Python<'_>, values: String) -> PyResult<()> {
        if values.len() < FEW_DIGITS
            && !values.contains('^')
            && self.with(|stream| stream.generator().can_jump())
        {
            return detached(py, || self.with(|stream| stream.advance(parse_integer(&values)?)));
        }
        self.change_a_copy(py, move |stream, _| stream.advance(parse_integer(&values)?))
    }

    fn set_substream(&self, py: Python<'_>, number: &str) -> PyResult<()> {
        detached(py, || self.with(|stream| stream.set_substream(blame("substream", parse_count(number))?)))
    }

    #[getter]
    fn substream(&self) -> u64 {
        self.with(|stream| stream.substream())
    }

    #[getter]
    fn antithetic(&self) -> bool {
        self.with(|stream| stream.is_antithetic())
    }

    #[setter]
    fn set_antithetic(&self, antithetic: bool) {
        self.with(|stream| stream.set_antithetic(antithetic));
    }

    #[getter]
    fn generator(&self) -> String {
        self.with(|stream| stream.generator().name().to_owned())
    }

    /// In hex, like the other numbers, as Python limits the length of decimal numbers.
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

    #[getter]
    fn length(&self) -> String {
        self.with(|stream| stream.length().to_str_radix(16))
    }

    /// Whether it would have overrun, were this its extent.
    fn has_left(&self, start: &str, end: &str) -> PyResult<bool> {
        let copy = Self::from(self.with(|stream| stream.clone()));
        copy.set_extent(start, end).map(|()| copy.overran())
    }

    fn set_extent(&self, start: &str, end: &str) -> PyResult<()> {
        self.with(|stream| stream.set_extent(parse_natural(start)?..parse_natural(end)?)).map_err(exception)
    }

    #[getter]
    fn overran(&self) -> bool {
        self.with(|stream| stream.overran())
    }
}
