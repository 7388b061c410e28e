//! NumPy's arrays as slices of items.

use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Lends the items of a writable, contiguous array.
#[allow(unsafe_code)]
pub fn with_items<T: Element>(
    out: &Bound<'_, PyAny>,
    work: impl FnOnce(&mut [T]) -> PyResult<()>,
) -> PyResult<()> {
    let buffer = PyBuffer::<T>::get(out)?;
    let Some(mut items) = buffer.as_slice_ptr().filter(|_| !buffer.readonly()) else {
        return Err(PyValueError::new_err("out must be writable and contiguous"));
    };
    // SAFETY: the items are aligned and writable, and stay in place while `buffer` lives. As with
    // NumPy's own `out`, keeping other threads from them is the caller's part.
    work(unsafe { items.as_mut() })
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
            other => Err(pyo3::exceptions::PyValueError::new_err(format!("no array holds {other} items"))),
        }
    };
}
pub(crate) use of_type;
