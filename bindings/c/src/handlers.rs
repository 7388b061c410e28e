//! The functions that a program may replace: what a failed single draw does, and where notices go.

use std::ffi::{CStr, c_char};
use std::io::Write;
use std::sync::{Mutex, PoisonError};

use leapstream::Generator;

use crate::boundary::{c_string, last_error};
use crate::status::Status;

/// Hears of a draw that has failed and has no status to return. If it returns, the draw gives 0 or NaN.
pub type ErrorHandler = Option<extern "C-unwind" fn(status: Status, cause: *const c_char)>;

/// Hears that a seed was changed to fit its generator, or gives a short period.
pub type NoticeHandler = Option<extern "C" fn(notice: *const c_char)>;

static ERROR_HANDLER: Mutex<ErrorHandler> = Mutex::new(None);
static NOTICE_HANDLER: Mutex<NoticeHandler> = Mutex::new(None);

/// Sets the handler of all threads, and returns the one before. NULL stands for the default, which prints the cause
/// on standard error and exits with the status.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_set_error_handler(handler: ErrorHandler) -> ErrorHandler {
    std::mem::replace(&mut ERROR_HANDLER.lock().unwrap_or_else(PoisonError::into_inner), handler)
}

/// Sets the function that receives notices. The default prints them on standard error.
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_set_notice_handler(handler: NoticeHandler) -> NoticeHandler {
    std::mem::replace(&mut NOTICE_HANDLER.lock().unwrap_or_else(PoisonError::into_inner), handler)
}

/// Tells of this thread's last failure. A handler may throw or jump away, so nothing is locked or left to drop.
#[cold]
pub(crate) fn report_failure(status: Status) {
    let handler = *ERROR_HANDLER.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(handler) = handler {
        return handler(status, last_error());
    }
    print_last_failure("leapstream");
    std::process::exit(status as i32);
}

pub(crate) fn print_last_failure(speaker: &str) {
    // SAFETY: the message is a string that lives until this thread's next failure.
    let cause = unsafe { CStr::from_ptr(last_error()) }.to_string_lossy();
    // There is nowhere left to report a failure to.
    let _ = writeln!(std::io::stderr(), "{speaker}: {cause}");
}

pub(crate) fn report_notices(generator: &Generator) {
    let handler = *NOTICE_HANDLER.lock().unwrap_or_else(PoisonError::into_inner);
    for notice in generator.warnings() {
        match handler {
            Some(handler) => handler(c_string(notice).as_ptr()),
            None => _ = writeln!(std::io::stderr(), "leapstream: note: {notice}"),
        }
    }
}
