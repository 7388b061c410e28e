//! The functions of `leapstream.h`.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::ptr;

use leapstream::{Item, Result, parse_integer};

use crate::boundary::{self, array, c_string, given, guard, refusal, status, text};
use crate::handlers::report_failure;
use crate::status::Status;

/// The numbered streams of a generator. Threads may share it.
pub struct Streams(leapstream::Streams);

/// One stream, for one thread at a time. It may outlive the streams that it was opened from.
pub struct Stream(pub(crate) leapstream::Stream);

/// Stores a new object, or null if there is none.
pub(crate) fn create<T>(
    out: Option<&mut MaybeUninit<*mut T>>,
    make: impl FnOnce() -> Result<*mut T>,
) -> Status {
    status(|| {
        let out = given("out", out)?.write(ptr::null_mut());
        make().map(|made| *out = made)
    })
}

pub(crate) fn boxed<T>(object: T) -> *mut T {
    Box::into_raw(Box::new(object))
}

/// Runs a draw that has no status to return, and calls the error handler if it fails.
#[inline]
pub(crate) fn draw<T>(
    stream: Option<&mut Stream>,
    failed: T,
    next: impl FnOnce(&mut leapstream::Stream) -> Result<T>,
) -> T {
    guard(|| next(&mut given("stream", stream)?.0))
        .inspect_err(|&status| report_failure(status))
        .unwrap_or(failed)
}

#[inline]
pub(crate) fn try_draw<T>(
    stream: Option<&mut Stream>,
    out: Option<&mut MaybeUninit<T>>,
    next: impl FnOnce(&mut leapstream::Stream) -> Result<T>,
) -> Status {
    change(stream, |stream| {
        given("out", out)?.write(next(stream)?);
        Ok(())
    })
}

#[inline]
pub(crate) fn change(
    stream: Option<&mut Stream>,
    action: impl FnOnce(&mut leapstream::Stream) -> Result<()>,
) -> Status {
    status(|| action(&mut given("stream", stream)?.0))
}

/// What is saved of a stream, less its past and its raw state. That follows from the rest, but for bits
/// which no value depends on.
fn identity(stream: &leapstream::Stream) -> Result<serde_json::Value> {
    let mut saved = serde_json::to_value(stream).map_err(|cause| refusal(cause.to_string()))?;
    saved["state"].take();
    saved["overran"].take();
    Ok(saved)
}

/// # Safety
/// `emit` is as for [`text`], and `out` has room for `count` items that nothing else uses meanwhile.
unsafe fn fill<T: Item>(
    stream: Option<&mut Stream>,
    emit: *const c_char,
    out: *mut T,
    count: usize,
) -> Status {
    change(stream, |stream| {
        // SAFETY: the caller's promise.
        let emit = given("emit", unsafe { text("emit", emit) }?)?.parse()?;
        // SAFETY: the caller's promise.
        stream.fill(emit, unsafe { array(out, count) }?)
    })
}

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The cause of this thread's last failure, or "". It is valid until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_error() -> *const c_char {
    boundary::last_error()
}

/// The streams of a generator, such as "mrg32k3a" or "lcg:m=2^31-1,a=16807,c=0". `seed`, `state` and
/// `spacing` read as the program's options of those names, and NULL leaves one out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_streams_new(
    generator: *const c_char,
    seed: *const c_char,
    state: *const c_char,
    spacing: *const c_char,
    out: Option<&mut MaybeUninit<*mut Streams>>,
) -> Status {
    // SAFETY: the header asks for strings or null.
    create(out, || unsafe { boundary::streams(generator, seed, state, spacing) }.map(Streams).map(boxed))
}

/// The same streams, which share their tables with these but are freed by themselves.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_streams_clone(
    streams: Option<&Streams>,
    out: Option<&mut MaybeUninit<*mut Streams>>,
) -> Status {
    create(out, || Ok(boxed(Streams(given("streams", streams)?.0.clone()))))
}

/// Lets the streams that are opened from now on run into their neighbours, and be related to each other.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_streams_allow_overlap(streams: Option<&mut Streams>, allow: bool) -> Status {
    status(|| given("streams", streams).map(|Streams(streams)| *streams = streams.allow_overlap(allow)))
}

/// Frees the streams. NULL is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_streams_free(streams: Option<Box<Streams>>) {
    drop(streams);
}

/// Opens stream `number`, counted from 0, at its start. It fails if that lies past the period, or is related to
/// a stream with a lower number.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_open(
    streams: Option<&Streams>,
    number: u64,
    out: Option<&mut MaybeUninit<*mut Stream>>,
) -> Status {
    create(out, || given("streams", streams)?.0.open(number).map(Stream).map(boxed))
}

/// Opens the generator's one sequence, for a program that numbers no streams. It starts as stream 0, and runs on.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_open_sequence(
    streams: Option<&Streams>,
    out: Option<&mut MaybeUninit<*mut Stream>>,
) -> Status {
    create(out, || Ok(boxed(Stream(given("streams", streams)?.0.sequence()))))
}

/// A second stream that will give the same draws.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_clone(
    stream: Option<&Stream>,
    out: Option<&mut MaybeUninit<*mut Stream>>,
) -> Status {
    create(out, || Ok(boxed(Stream(given("stream", stream)?.0.clone()))))
}

/// Whether both are the same stream at the same place, and so will give the same draws. NULL equals nothing.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_equal(first: Option<&Stream>, second: Option<&Stream>) -> bool {
    let compare = || {
        let Some((Stream(first), Stream(second))) = first.zip(second) else { return Ok(false) };
        Ok(first.position() == second.position() && identity(first)? == identity(second)?)
    };
    guard(compare).unwrap_or(false)
}

/// Frees a stream. NULL is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_free(stream: Option<Box<Stream>>) {
    drop(stream);
}

/// The next value, as `--emit raw`. Like all `next` draws it calls the error handler if it fails, as at the
/// stream's end, and by default that stops the program.
#[unsafe(no_mangle)]
pub extern "C-unwind" fn leapstream_next_value(stream: Option<&mut Stream>) -> u64 {
    draw(stream, 0, leapstream::Stream::try_value)
}

/// The next word of 32 random bits, as `--emit packed`.
#[unsafe(no_mangle)]
pub extern "C-unwind" fn leapstream_next_u32(stream: Option<&mut Stream>) -> u32 {
    draw(stream, 0, leapstream::Stream::try_u32)
}

/// Two such words, the first on top.
#[unsafe(no_mangle)]
pub extern "C-unwind" fn leapstream_next_u64(stream: Option<&mut Stream>) -> u64 {
    draw(stream, 0, leapstream::Stream::try_u64)
}

/// Some of the words that `leapstream_next_u32` would give next, perhaps none; `count` gets how many.
/// They can be read in place until the stream is next changed. Pass those that were used to
/// `leapstream_discard_words`.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_buffered_words(
    stream: Option<&Stream>,
    count: Option<&mut MaybeUninit<usize>>,
) -> *const u32 {
    let words = stream.map_or(&[][..], |stream| stream.0.buffered_words());
    if let Some(count) = count {
        count.write(words.len());
    }
    words.as_ptr()
}

/// Passes over so many words, as if `leapstream_next_u32` had drawn them. Past the buffer it jumps.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_discard_words(stream: Option<&mut Stream>, count: u64) -> Status {
    change(stream, |stream| stream.discard_words(count))
}

/// The generator's own double of the next value, as `--emit f64`.
#[unsafe(no_mangle)]
pub extern "C-unwind" fn leapstream_next_f64(stream: Option<&mut Stream>) -> f64 {
    draw(stream, f64::NAN, leapstream::Stream::try_f64)
}

/// As `--emit f64` for combined MRGs, compounds and generators of over 53 bits, and else as `--emit f53`.
#[unsafe(no_mangle)]
pub extern "C-unwind" fn leapstream_next_uniform(stream: Option<&mut Stream>) -> f64 {
    draw(stream, f64::NAN, leapstream::Stream::try_uniform)
}

/// As `leapstream_next_value`, but it returns a failure and calls no handler. Nothing is drawn then.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_try_value(
    stream: Option<&mut Stream>,
    out: Option<&mut MaybeUninit<u64>>,
) -> Status {
    try_draw(stream, out, leapstream::Stream::try_value)
}

/// Like `leapstream_next_u32`, but it returns a failure and calls no handler.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_try_u32(
    stream: Option<&mut Stream>,
    out: Option<&mut MaybeUninit<u32>>,
) -> Status {
    try_draw(stream, out, leapstream::Stream::try_u32)
}

/// Like `leapstream_next_f64`, but it returns a failure and calls no handler.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_try_f64(
    stream: Option<&mut Stream>,
    out: Option<&mut MaybeUninit<f64>>,
) -> Status {
    try_draw(stream, out, leapstream::Stream::try_f64)
}

/// Like `leapstream_next_uniform`, but it returns a failure and calls no handler.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_try_uniform(
    stream: Option<&mut Stream>,
    out: Option<&mut MaybeUninit<f64>>,
) -> Status {
    try_draw(stream, out, leapstream::Stream::try_uniform)
}

/// Whether any draw has read a value that is not this stream's, as it can where overlap is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_overran(stream: Option<&Stream>) -> bool {
    stream.is_some_and(|stream| stream.0.overran())
}

/// The next `count` items, where `emit` is "scaled", "packed", or "raw" for values of up to 32 bits.
/// Like all fills it fails, and draws nothing, unless they all lie in the stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_fill_u32(
    stream: Option<&mut Stream>,
    emit: *const c_char,
    out: *mut u32,
    count: usize,
) -> Status {
    // SAFETY: the header asks for a string and an array.
    unsafe { fill(stream, emit, out, count) }
}

/// The next `count` items, where `emit` is "raw" for values of over 32 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_fill_u64(
    stream: Option<&mut Stream>,
    emit: *const c_char,
    out: *mut u64,
    count: usize,
) -> Status {
    // SAFETY: the header asks for a string and an array.
    unsafe { fill(stream, emit, out, count) }
}

/// The next `count` items, where `emit` is "f32".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_fill_f32(
    stream: Option<&mut Stream>,
    emit: *const c_char,
    out: *mut f32,
    count: usize,
) -> Status {
    // SAFETY: the header asks for a string and an array.
    unsafe { fill(stream, emit, out, count) }
}

/// The next `count` items, where `emit` is "f64", "f53" or "native".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_fill_f64(
    stream: Option<&mut Stream>,
    emit: *const c_char,
    out: *mut f64,
    count: usize,
) -> Status {
    // SAFETY: the header asks for a string and an array.
    unsafe { fill(stream, emit, out, count) }
}

/// Moves by so many values, written as "1000", "2^100" or "-5".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_advance(stream: Option<&mut Stream>, values: *const c_char) -> Status {
    change(stream, |stream| {
        // SAFETY: the header asks for a string or null.
        let values = given("values", unsafe { text("values", values) }?)?;
        stream.advance(parse_integer(values)?)
    })
}

/// Goes to the start of a substream. Substream 0, which every generator has, is the stream's start.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_set_substream(stream: Option<&mut Stream>, number: u64) -> Status {
    change(stream, |stream| stream.set_substream(number))
}

/// Goes back to the start of the substream.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_reset_substream(stream: Option<&mut Stream>) -> Status {
    change(stream, |stream| {
        stream.reset_substream();
        Ok(())
    })
}

/// Goes to the start of the next substream, as for the next replication.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_next_substream(stream: Option<&mut Stream>) -> Status {
    change(stream, leapstream::Stream::next_substream)
}

/// Makes draws mirror those that would have come: 1 - u for doubles, and the complement of words.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_set_antithetic(stream: Option<&mut Stream>, antithetic: bool) -> Status {
    change(stream, |stream| {
        stream.set_antithetic(antithetic);
        Ok(())
    })
}

/// How many values lie between the stream's start and its next, in decimal. Free it with
/// `leapstream_text_free`.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_position(
    stream: Option<&Stream>,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    create(out, || Ok(c_string(&given("stream", stream)?.0.position().to_string()).into_raw()))
}

/// The whole stream as JSON, which Rust and Python read too. Free it with `leapstream_text_free`.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_save(
    stream: Option<&Stream>,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> Status {
    create(out, || {
        let saved = serde_json::to_string(&given("stream", stream)?.0);
        Ok(c_string(&saved.map_err(|cause| refusal(cause.to_string()))?).into_raw())
    })
}

/// The stream that `leapstream_save` described.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_restore(
    saved: *const c_char,
    out: Option<&mut MaybeUninit<*mut Stream>>,
) -> Status {
    create(out, || {
        // SAFETY: the header asks for a string or null.
        let stream = serde_json::from_str(given("saved", unsafe { text("saved", saved) }?)?);
        stream.map(Stream).map(boxed).map_err(|cause| refusal(format!("saved: {cause}")))
    })
}

/// Frees text that this library made, and that has not been changed. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn leapstream_text_free(text: *mut c_char) {
    if !text.is_null() {
        // SAFETY: it came from `CString::into_raw`, by the promise above.
        drop(unsafe { CString::from_raw(text) });
    }
}
