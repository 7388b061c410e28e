//! The functions of `krand.h`: the stream interface of the Delphi queueing simulator.

use std::ffi::{c_char, c_int, c_long};
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Mutex, PoisonError};

use leapstream::Result;

use crate::boundary::{self, guard};
use crate::handlers::print_last_failure;
use crate::krand_table::Simulator;

static SIMULATOR: Mutex<Simulator> = Mutex::new(Simulator::new());
static FIRST_FAILURE: AtomicI32 = AtomicI32::new(0);

/// The interface's callers look for no errors, so the first is also printed.
#[inline]
fn call<T>(body: impl FnOnce(&mut Simulator) -> Result<T>) -> Result<T, c_int> {
    guard(|| body(&mut SIMULATOR.lock().unwrap_or_else(PoisonError::into_inner))).map_err(|status| {
        if FIRST_FAILURE.compare_exchange(0, status as c_int, Ordering::Relaxed, Ordering::Relaxed).is_ok() {
            print_last_failure("krand");
        }
        status as c_int
    })
}

/// Chooses what the next `kinit` puts behind these functions, in place of "lcgrand": any generator,
/// such as "mrg32k3a" or "file:noise.bin". `seed` and `spacing` read as the program's options of
/// those names, and NULL leaves one out. Returns 0, or a status as `krand_status` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn krand_use(
    generator: *const c_char,
    seed: *const c_char,
    spacing: *const c_char,
) -> c_int {
    // SAFETY: the header asks for strings or null.
    let streams = || unsafe { boundary::streams(generator, seed, std::ptr::null(), spacing) };
    call(|simulator| simulator.choose(streams())).err().unwrap_or(0)
}

/// Puts streams 1 to `last_stream`, at most 21474, at their starts, and clears all counts and flags.
#[unsafe(no_mangle)]
pub extern "C" fn kinit(last_stream: c_int) {
    FIRST_FAILURE.store(0, Ordering::Relaxed);
    let _ = call(|simulator| simulator.start(last_stream));
}

/// The stream's next number, above 0 and below 1. NaN after an error.
#[unsafe(no_mangle)]
pub extern "C" fn krand(stream: c_int) -> f64 {
    call(|simulator| simulator.table()?.draw(stream)).unwrap_or(f64::NAN)
}

/// Sets the stream to a seed, or to where it stood when `krandgt` gave `zset`.
#[unsafe(no_mangle)]
pub extern "C" fn krandst(zset: c_long, stream: c_int) {
    let _ = call(|simulator| simulator.table()?.set(stream, zset));
}

/// Where the stream stands, for `krandst`. That is its state, if the generator's seed is its state, as
/// with "lcgrand". Otherwise it is a negative bookmark, valid until the next `kinit`. 0 after an error.
#[unsafe(no_mangle)]
pub extern "C" fn krandgt(stream: c_int) -> c_long {
    call(|simulator| simulator.table()?.get(stream)).unwrap_or(0)
}

/// How many numbers `krand` has given since `kinit`.
#[unsafe(no_mangle)]
pub extern "C" fn krandnt() -> c_long {
    call(|simulator| Ok(simulator.table().map_or(0, |table| table.calls))).unwrap_or(0)
}

/// Remembers where all streams stand.
#[unsafe(no_mangle)]
pub extern "C" fn krand_save_streams() {
    let _ = call(|simulator| simulator.table().map(|table| table.save()));
}

/// Puts all streams back where they were last saved.
#[unsafe(no_mangle)]
pub extern "C" fn krand_restore_streams() {
    let _ = call(|simulator| simulator.table()?.restore());
}

/// 1 if any stream has run into its neighbour since `kinit`, and else 0.
#[unsafe(no_mangle)]
pub extern "C" fn krand_overran() -> c_int {
    call(|simulator| Ok(simulator.table().is_ok_and(|table| table.overran).into())).unwrap_or(0)
}

/// The first failure since `kinit`: 0 none, 2 a wrong call, 3 the system's, 4 leapstream's own.
#[unsafe(no_mangle)]
pub extern "C" fn krand_status() -> c_int {
    FIRST_FAILURE.load(Ordering::Relaxed)
}
