//! NumPy's arrays as slices. The Python half sees to their types and their byte order.
#![allow(unsafe_code)]

use std::io::{self, Read};

use bytemuck::Pod;
use leapstream::{Error, Result};
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A contiguous array, which stays in place as long as this lives. As with NumPy's own functions, keeping other
/// threads from it meanwhile is the caller's part.
pub struct Array(PyUntypedBuffer);

impl<'py> FromPyObject<'_, 'py> for Array {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(&array)?;
        if !buffer.is_c_contiguous() {
            return Err(PyValueError::new_err("the array must be contiguous"));
        }
        Ok(Self(buffer))
    }
}

fn misfit(cause: impl std::fmt::Display) -> Error {
    Error::request(format!("the array does not suit its items: {cause}"))
}

impl Array {
    pub fn len(&self) -> usize {
        self.0.item_count()
    }

    pub fn items<T: Pod>(&self) -> Result<&[T]> {
        if self.len() == 0 {
            return Ok(&[]);
        }
        // SAFETY: the buffer is contiguous and has so many bytes.
        let bytes = unsafe { std::slice::from_raw_parts(self.0.buf_ptr().cast::<u8>(), self.0.len_bytes()) };
        bytemuck::try_cast_slice(bytes).map_err(misfit)
    }

    pub fn items_mut<T: Pod>(&mut self) -> Result<&mut [T]> {
        if self.0.readonly() {
            return Err(misfit("it is read-only"));
        }
        if self.len() == 0 {
            return Ok(&mut []);
        }
        // SAFETY: as in `items`, and it is writable. The Python half copies any input that shares its memory.
        let bytes =
            unsafe { std::slice::from_raw_parts_mut(self.0.buf_ptr().cast::<u8>(), self.0.len_bytes()) };
        bytemuck::try_cast_slice_mut(bytes).map_err(misfit)
    }

    pub fn into_reader(self) -> impl Read + Send + 'static {
        ArrayReader { array: self, taken: 0 }
    }
}

struct ArrayReader {
    array: Array,
    taken: usize,
}

impl Read for ArrayReader {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut rest = &self.array.items::<u8>().map_err(io::Error::other)?[self.taken..];
        rest.read(out).inspect(|count| self.taken += count)
    }
}

/// `of_type!(item, T => body)` runs `body` with `T` as the Rust type of such items.
macro_rules! of_type {
    ($item:expr, $T:ident => $body:expr) => {
        of_type!($item, $T => $body; U32 u32, U64 u64, I64 i64, F32 f32, F64 f64)
    };
    ($item:expr, $T:ident => $body:expr; $($variant:ident $type:ty),+) => {
        match $item {
            $(leapstream::ItemType::$variant => {
                type $T = $type;
                $body
            })+
            other => unreachable!("no array holds {other} items"),
        }
    };
}
pub(crate) use of_type;
