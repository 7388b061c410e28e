//! Counters by which the Fortran module tells whether an object has been freed.
//!
//! Fortran can copy a handle without telling anyone, and the copy may outlive the object. So a handle holds
//! a counter's address and its count. A counter is never freed: it moves on, and serves the next object.

use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Mutex, PoisonError};

static UNUSED: Mutex<Vec<&'static AtomicI64>> = Mutex::new(Vec::new());

/// A counter that stands still until it is given to [`leapstream_lease_end`].
#[unsafe(no_mangle)]
pub extern "C" fn leapstream_lease_begin() -> &'static AtomicI64 {
    let unused = UNUSED.lock().unwrap_or_else(PoisonError::into_inner).pop();
    unused.unwrap_or_else(|| Box::leak(Box::default()))
}

#[unsafe(no_mangle)]
pub extern "C" fn leapstream_lease_end(counter: &'static AtomicI64) {
    counter.fetch_add(1, Ordering::Relaxed);
    UNUSED.lock().unwrap_or_else(PoisonError::into_inner).push(counter);
}
