//! Starting threads, with an error where the system has none to give.

use std::fmt::Display;
use std::sync::{Mutex, OnceLock};
use std::{io, thread};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};
use crate::simd::with_scratch;

/// Rust's usual stack.
const STACK_BYTES: u64 = 2 << 20;
/// With a margin, what a thread maps for itself as it starts: a signal stack and its first heap.
const START_BYTES: u64 = 64 << 10;

/// The pool of the last run, and the process that started it.
static IDLE: Mutex<Option<(u32, ThreadPool)>> = Mutex::new(None);

/// Lends `work` a pool that no other run uses, and keeps it for the next run.
///
/// Rayon's global pool would not survive a fork, as Python's workers do. Nor does the kept one, or its lock if
/// another thread held that, so a child process passes both by.
pub(crate) fn lend<T>(threads: usize, work: impl FnOnce(&ThreadPool) -> T) -> Result<T> {
    let process = std::process::id();
    let pool = match IDLE.try_lock().ok().and_then(|mut idle| idle.take()) {
        Some((owner, pool)) if owner == process && pool.current_num_threads() == threads => pool,
        Some((owner, pool)) if owner != process => {
            // Dropping it would wake threads that are not here.
            std::mem::forget(pool);
            start(threads)?
        }
        _ => start(threads)?,
    };
    let result = work(&pool);
    if let Ok(mut idle) = IDLE.try_lock() {
        idle.get_or_insert((process, pool));
    }
    Ok(result)
}

pub(super) fn start(threads: usize) -> Result<ThreadPool> {
    let spawn = |worker: ThreadBuilder| {
        builder(threads)?.spawn(|| worker.run())?;
        Ok(())
    };
    let pool = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(spawn).build();
    let pool = pool.map_err(|cause| cannot_start(threads, cause))?;
    if unmapped_bytes().is_some() {
        // No work may take the memory that a thread still needs to start, or to register its scratch space with glibc.
        pool.broadcast(|_| with_scratch(1, |_: &mut [u32]| ()));
    }
    Ok(pool)
}

/// Runs `task` on so many plain threads, each with its number. None begins before all have started,
/// and none at all if one cannot.
///
/// Each thread holds a sender until it runs, so the channel closes when none is still starting. The
/// threads then learn from `all_started` whether to begin.
#[cfg(feature = "cli")]
pub(super) fn side_by_side<T: Send>(threads: usize, task: impl Fn(usize) -> T + Sync) -> Result<Vec<T>> {
    let task = &task;
    let all_started = &OnceLock::new();
    thread::scope(|scope| {
        let (starting, none_starting) = std::sync::mpsc::channel::<()>();
        let spawn = |index| {
            let starting = starting.clone();
            builder(threads)?.spawn_scoped(scope, move || {
                drop(starting);
                let may_begin: bool = *all_started.wait();
                may_begin.then(|| task(index))
            })
        };
        let running: io::Result<Vec<_>> = (0..threads).map(spawn).collect();
        drop(starting);
        let _ = none_starting.recv();
        all_started.get_or_init(|| running.is_ok());
        let running = running.map_err(|cause| cannot_start(threads, cause))?;
        Ok(running.into_iter().filter_map(|thread| thread.join().expect("no task panics")).collect())
    })
}

/// A builder for one of `threads` threads that may all be starting. A thread that gets its stack, but not the rest of
/// what it needs, aborts the process.
fn builder(threads: usize) -> io::Result<thread::Builder> {
    let needed = STACK_BYTES + START_BYTES * threads as u64;
    if unmapped_bytes().is_some_and(|left| left < needed) {
        return Err(io::Error::other("the memory limit leaves no room for their stacks"));
    }
    Ok(thread::Builder::new())
}

fn cannot_start(threads: usize, cause: impl Display) -> Error {
    Error::system(format!("cannot start {threads} threads: {cause}"))
}

/// Makes sure that parallel iterators have a pool. Left to itself, rayon panics if it cannot start
/// the global one.
pub(crate) fn ensure_current() -> Result<()> {
    static GLOBAL: OnceLock<Result<()>> = OnceLock::new();
    let start_global = || match ThreadPoolBuilder::new().build_global() {
        // An error without a source says that the pool is already there.
        Err(cause) if std::error::Error::source(&cause).is_some() => {
            Err(Error::system(format!("cannot start threads: {cause}")))
        }
        _ => Ok(()),
    };
    if rayon::current_thread_index().is_some() {
        return Ok(());
    }
    GLOBAL.get_or_init(start_global).clone()
}

/// What `ulimit -v` and `ulimit -d` still allow, if either is set. Without /proc, that is taken to be all.
#[cfg(target_os = "linux")]
fn unmapped_bytes() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    let kibibytes_of = |label: &str| -> Option<u64> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let used = status.lines().find_map(|line| line.strip_prefix(label))?;
        used.strip_suffix("kB")?.trim().parse().ok()
    };
    let left_of = |(resource, label)| {
        let limit = getrlimit(resource).current?;
        Some(limit.saturating_sub(kibibytes_of(label).unwrap_or(0) << 10))
    };
    [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")].into_iter().filter_map(left_of).min()
}

#[cfg(not(target_os = "linux"))]
fn unmapped_bytes() -> Option<u64> {
    None
}
