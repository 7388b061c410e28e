//! What crosses between C and Rust: errors, text and pointers. No panic does.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use leapstream::{Error, Generator, Result, Streams, parse_natural};

use crate::handlers::report_notices;
use crate::status::Status;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub fn refusal(message: impl Into<String>) -> Error {
    Error::request(message.into())
}

/// Runs the body of an exported function, and keeps the message of any failure.
#[inline]
pub fn guard<T>(body: impl FnOnce() -> Result<T>) -> Result<T, Status> {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) if error.is_bad_request() => Err(fail(Status::BadRequest, &error.to_string())),
        Ok(Err(error)) => Err(fail(Status::SystemFailure, &error.to_string())),
        Err(_) => Err(fail(Status::InternalFault, "a fault in leapstream; standard error has the details")),
    }
}

pub fn status(body: impl FnOnce() -> Result<()>) -> Status {
    guard(body).err().unwrap_or(Status::Ok)
}

#[cold]
fn fail(status: Status, message: &str) -> Status {
    // The message has nowhere to go in a thread that is ending.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(message)));
    status
}

/// The message of this thread's last failure, which lives until its next.
pub fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

pub fn given<T>(name: &str, pointer: Option<T>) -> Result<T> {
    pointer.ok_or_else(|| refusal(format!("{name} is NULL")))
}

/// # Safety
/// `pointer` is null, or leads to a string with a terminator that outlives the result.
pub unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<Option<&'a str>> {
    // SAFETY: the caller's promise.
    let bytes = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) });
    bytes.map(CStr::to_str).transpose().map_err(|_| refusal(format!("{name} is not UTF-8")))
}

/// # Safety
/// `out` is null, or has room for `count` items that nothing else uses while the result lives.
pub unsafe fn array<'a, T>(out: *mut T, count: usize) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    let out = given("out", std::ptr::NonNull::new(out))?;
    if !out.is_aligned() || count > isize::MAX as usize / size_of::<T>() {
        return Err(refusal(format!("out cannot be an aligned array of {count} items")));
    }
    // SAFETY: the caller's promise and the checks above. Items are written before they are read.
    Ok(unsafe { std::slice::from_raw_parts_mut(out.as_ptr(), count) })
}

/// The streams that the program's options of these names choose.
///
/// # Safety
/// Each pointer is as for [`text`].
pub unsafe fn streams(
    generator: *const c_char,
    seed: *const c_char,
    state: *const c_char,
    spacing: *const c_char,
) -> Result<Streams> {
    // SAFETY: the caller's promise.
    let read = |name, pointer| unsafe { text(name, pointer) };
    let name = given("generator", read("generator", generator)?)?;
    let streams = Streams::new(&Generator::parse(name, read("seed", seed)?, read("state", state)?)?);
    report_notices(streams.generator());
    match read("spacing", spacing)? {
        Some(spacing) => streams.with_spacing(parse_natural(spacing)?),
        None => Ok(streams),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(status(|| panic!("on purpose")), Status::InternalFault);
        assert!(LAST_ERROR.with_borrow(|last| last.to_string_lossy().starts_with("a fault in leapstream")));
    }
}
