//! The functions of `leapstream.h` that make variates.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use leapstream::{Item, ItemType, Result};

use crate::boundary::{array, given, text};
use crate::status::Status;
use crate::streams::{Stream, boxed, change, create, draw, try_draw};

/// A distribution with its parameters and its table. Threads and streams may share it.
pub struct Dist(leapstream::Dist);

/// # Safety
/// `out` is as for [`array`].
unsafe fn fill<T: Item>(
    stream: Option<&mut Stream>,
    dist: Option<&Dist>,
    out: *mut T,
    count: usize,
) -> Status {
    // SAFETY: the caller's promise.
    change(stream, |stream| stream.fill_variates(&given("dist", dist)?.0, unsafe { array(out, count) }?))
}

#[inline]
fn as_double(stream: &mut leapstream::Stream, dist: Option<&Dist>) -> Result<f64> {
    let dist = &given("dist", dist)?.0;
    match dist.item_type() {
        ItemType::F32 => stream.sample::<f32>(dist).map(f64::from),
        ItemType::U64 => stream.sample::<u64>(dist).map(|count| count as f64),
        ItemType::I64 => stream.sample::<i64>(dist).map(|integer| integer as f64),
        _ => stream.sample(dist),
    }
}

/// A distribution as the program's `--dist` takes it, such as "gamma:shape=2.5,scale=3".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_dist_new(
    dist: *const c_char,
    out: Option<&mut MaybeUninit<*mut Dist>>,
) -> Status {
    // SAFETY: the header asks for a string or null.
    create(out, || given("dist", unsafe { text("dist", dist) }?)?.parse().map(Dist).map(boxed))
}

/// A copy, which shares the table and is freed by itself.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_dist_clone(
    dist: Option<&Dist>,
    out: Option<&mut MaybeUninit<*mut Dist>>,
) -> Status {
    create(out, || Ok(boxed(Dist(given("dist", dist)?.0.clone()))))
}

/// Frees a distribution. NULL is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_dist_free(dist: Option<Box<Dist>>) {
    drop(dist);
}

/// The next variate. A double holds every variate exactly, but for those of "integer" past 2^53. Where a fill
/// would fail, as at the stream's end, it calls the error handler.
#[unsafe(no_mangle)]
pub extern "C-unwind" fn leapstream_sample(stream: Option<&mut Stream>, dist: Option<&Dist>) -> f64 {
    draw(stream, f64::NAN, |stream| as_double(stream, dist))
}

/// Like `leapstream_sample`, but it returns a failure and calls no handler.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_try_sample(
    stream: Option<&mut Stream>,
    dist: Option<&Dist>,
    out: Option<&mut MaybeUninit<f64>>,
) -> Status {
    try_draw(stream, out, |stream| as_double(stream, dist))
}

/// The next `count` variates, for a continuous distribution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_fill_variates_f64(
    stream: Option<&mut Stream>,
    dist: Option<&Dist>,
    out: *mut f64,
    count: usize,
) -> Status {
    // SAFETY: the header asks for an array.
    unsafe { fill(stream, dist, out, count) }
}

/// Like `leapstream_fill_variates_f64`, for a distribution with `type=f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_fill_variates_f32(
    stream: Option<&mut Stream>,
    dist: Option<&Dist>,
    out: *mut f32,
    count: usize,
) -> Status {
    // SAFETY: the header asks for an array.
    unsafe { fill(stream, dist, out, count) }
}

/// Like `leapstream_fill_variates_f64`, for a discrete distribution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_fill_variates_u64(
    stream: Option<&mut Stream>,
    dist: Option<&Dist>,
    out: *mut u64,
    count: usize,
) -> Status {
    // SAFETY: the header asks for an array.
    unsafe { fill(stream, dist, out, count) }
}

/// Like `leapstream_fill_variates_f64`, for the distribution "integer" or any other discrete one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_fill_variates_i64(
    stream: Option<&mut Stream>,
    dist: Option<&Dist>,
    out: *mut i64,
    count: usize,
) -> Status {
    if dist.is_some_and(|dist| dist.0.item_type() == ItemType::U64) {
        // SAFETY: the header asks for an array. No count reaches 2^63, so its bits are those of an i64.
        return unsafe { fill(stream, dist, out.cast::<u64>(), count) };
    }
    // SAFETY: the header asks for an array.
    unsafe { fill(stream, dist, out, count) }
}
