//! Ctrl-C and its kin: the work is asked to stop and clear up, and is ended if it does not. Either way
//! the process then dies by that signal, so that a shell's loop stops too.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::io::{self, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicI32, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::signal::*;
use signal_hook::low_level;

use super::memory;
use crate::{Error, Monitor, Output, Result};

/// The signals by which terminals, users and batch systems end a job.
#[cfg(unix)]
const ENDING: [c_int; 7] = [SIGINT, SIGTERM, SIGHUP, SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2];
/// Ctrl-C, and Ctrl-Break.
#[cfg(windows)]
const ENDING: [c_int; 2] = [SIGINT, SIGBREAK];

/// The status by which cmd.exe and PowerShell know that Ctrl-C ended a program.
const STATUS_CONTROL_C_EXIT: i32 = 0xc000_013a_u32.cast_signed();

/// For work that does not look at the monitor, such as a write into a pipe that nobody reads.
const GRACE: Duration = Duration::from_secs(1);
/// How often the watcher looks for a signal or a lack of memory.
const TICK: Duration = Duration::from_millis(20);

static MONITOR: LazyLock<Monitor> = LazyLock::new(Monitor::new);
/// The first that came, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);

/// The monitor that a signal cancels.
pub fn monitor() -> &'static Monitor {
    &MONITOR
}

/// The error of a cancelled run, if a signal has come. Ask before giving any result: Ctrl-C ends the
/// program that feeds a pipe too, and that looks like the end of the input.
pub fn check() -> Result<()> {
    MONITOR.check()
}

pub fn watch() -> Result<()> {
    let failed = |cause| Error::io("cannot watch for signals", &cause);
    // Caught, this one makes a write past the file size limit fail, rather than kill.
    #[cfg(unix)]
    signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default()).map_err(failed)?;
    let monitor = monitor();
    for signal in ENDING.into_iter().filter(|&signal| !is_ignored(signal)) {
        let note_and_cancel = move || {
            let _ = SIGNAL.compare_exchange(0, signal, Ordering::SeqCst, Ordering::SeqCst);
            monitor.cancel();
        };
        // SAFETY: the handler only stores to two atomics, which is safe at any point of any thread.
        unsafe { low_level::register(signal, note_and_cancel) }.map_err(failed)?;
    }
    let watcher = thread::Builder::new().spawn(|| {
        while check().is_ok() {
            memory::exit_if_exhausted();
            thread::sleep(TICK);
        }
        thread::sleep(GRACE);
        die(false);
    });
    watcher.map(drop).map_err(failed)
}

/// Whether the parent asked that it be ignored, as `nohup` does, and a script for its background jobs.
#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills in the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}

/// Ends the process by the signal that has come, and leaves no hidden file.
pub fn die(work_is_done: bool) -> ! {
    let signal = SIGNAL.load(Ordering::SeqCst);
    Output::abandon_all(|| {
        if !work_is_done {
            let cause = if signal == SIGINT { "interrupted" } else { "terminated" };
            say_unless_blocked(format!("{cause} before the work was done"));
        }
        // SAFETY: the default action runs no code of this process.
        #[cfg(unix)]
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
        // The first process of a container survives that.
        std::process::exit(if cfg!(windows) { STATUS_CONTROL_C_EXIT } else { 128 + signal })
    })
}

/// Standard error may be the very pipe that nobody reads.
fn say_unless_blocked(message: String) {
    let (said, wait) = std::sync::mpsc::channel();
    let speaker = thread::Builder::new().spawn(move || {
        let _ = io::stderr().write_all(format!("error: {message}\n").as_bytes());
        said.send(())
    });
    if speaker.is_ok() {
        let _ = wait.recv_timeout(GRACE);
    }
}
