//! Running out of memory ends the program with a message and status 3, where Rust would abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::low_level;

use crate::Output;

/// How long a thread without memory waits for another to clear up and end the process.
const GRACE: Duration = Duration::from_secs(2);

static EXHAUSTED: AtomicBool = AtomicBool::new(false);

/// The system's allocator, but one that ends the program where it has no memory.
pub struct ExitWhenFull;

// SAFETY: each call goes to the system's allocator as it came, and nothing here unwinds.
unsafe impl GlobalAlloc for ExitWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract, which is the system's too.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: as in `alloc`, and the block is the system's.
        granted(unsafe { System.realloc(block, layout, bytes) }, bytes)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `realloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

fn granted(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() {
        exit_for_lack_of(bytes);
    }
    block
}

/// Nothing here may allocate. Nor can this thread remove the hidden files, as it may hold their lock.
#[cold]
fn exit_for_lack_of(bytes: usize) -> ! {
    static FIRST: Once = Once::new();
    FIRST.call_once(|| {
        let _ = writeln!(
            io::stderr(),
            "error: there is no memory for {bytes} more bytes; ask for fewer threads or a smaller size, \
             or raise the memory limit"
        );
        EXHAUSTED.store(true, Ordering::Relaxed);
    });
    thread::sleep(GRACE);
    low_level::exit(3)
}

/// For a thread that does none of the work: ends the process, and leaves no hidden file, if another
/// has run out of memory.
pub fn exit_if_exhausted() {
    if EXHAUSTED.load(Ordering::Relaxed) {
        Output::abandon_all(|| low_level::exit(3))
    }
}

/// glibc reserves 64 MiB of addresses for each thread's own heap, which would soon use up a
/// `ulimit -v`. Under one, the threads share a heap. This must come before the program's first thread.
pub fn share_heap_if_capped() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        // SAFETY: `main` calls this first, so no other thread is in the allocator.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}
