//! Watching work from another thread: a notice if it will take long, and a bar on a terminal.

use std::io::{self, IsTerminal};
use std::sync::Once;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::forecast::{self, Stopwatch, Total};
use super::{console, signals};
use crate::Plan;

/// A run shorter than this shows no bar at all.
const TICK: Duration = Duration::from_millis(200);
/// A watcher needs little, and a memory limit counts it all.
const STACK_BYTES: usize = 256 << 10;

/// Whether the command has come to work that it watches itself.
static UNDER_WAY: AtomicBool = AtomicBool::new(false);

/// Whether the command's first result waits for a shader.
static ON_GPU: AtomicBool = AtomicBool::new(false);

pub fn expect_shader() {
    ON_GPU.store(true, Relaxed);
}

/// Runs a whole command, and speaks up if it is slow to come to its first result.
pub fn watch_command<T>(command: impl FnOnce() -> T) -> T {
    let stopwatch = Stopwatch::start();
    let look = || {
        if !UNDER_WAY.load(Relaxed) {
            advise(signals::monitor().items(), Total::Endless, &stopwatch, &ProgressBar::hidden());
        }
    };
    alongside(look, command)
}

/// Does `work`, which makes the items of `plan`, and shows how far it is. `shown` is false where
/// the output itself goes to the terminal.
pub fn watch<T>(plan: &Plan, shown: bool, work: impl FnOnce() -> T) -> T {
    match plan.items() {
        // A plan with a count has warned beforehand.
        Some(total) => watch_items(Some(total), shown, work),
        None => follow(Total::Endless, shown, |items| plan.repetition(items), work),
    }
}

/// Does `work`, which makes `total` items if that is known, and shows how far it is.
pub fn watch_items<T>(total: Option<u64>, shown: bool, work: impl FnOnce() -> T) -> T {
    follow(total.map_or(Total::Unknown, Total::Known), shown, |_| None, work)
}

/// Watches, without a bar, work that prints `total` rows. The work counts the rows in its argument.
pub fn watch_rows<T>(total: u64, work: impl FnOnce(&AtomicU64) -> T) -> T {
    UNDER_WAY.store(true, Relaxed);
    let rows = AtomicU64::new(0);
    let stopwatch = Stopwatch::start();
    let look = || advise(rows.load(Relaxed), Total::Known(total), &stopwatch, &ProgressBar::hidden());
    alongside(look, || work(&rows))
}

/// The first warning that `warn` has about the items so far is shown.
fn follow<T>(
    total: Total,
    shown: bool,
    warn: impl Fn(u64) -> Option<String> + Sync,
    work: impl FnOnce() -> T,
) -> T {
    UNDER_WAY.store(true, Relaxed);
    let bar = bar(total, shown);
    let stopwatch = Stopwatch::start();
    let before = signals::monitor().items();
    let done = || signals::monitor().items() - before;
    let warned = Once::new();
    let check = || say_once(&warned, warn(done()), console::warning, &bar);
    let look = || {
        check();
        advise(done(), total, &stopwatch, &bar);
        // Before the first items there is no rate to estimate from.
        if done() > 0 {
            bar.set_position(done());
        }
    };
    let outcome = alongside(look, work);
    check();
    bar.finish_and_clear();
    outcome
}

fn bar(total: Total, shown: bool) -> ProgressBar {
    let visible = shown && !console::is_quiet() && io::stderr().is_terminal();
    let target = if visible { ProgressDrawTarget::stderr() } else { ProgressDrawTarget::hidden() };
    let (length, template) = match total {
        Total::Known(items) => (Some(items), "{wide_bar} {percent:>3}%  {human_pos} items  {eta} left"),
        Total::Unknown | Total::Endless => (None, "{human_pos} items in {elapsed}"),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are well formed");
    ProgressBar::with_draw_target(length, target).with_style(style)
}

/// Gives each kind of notice once in the life of the program.
fn advise(done: u64, total: Total, stopwatch: &Stopwatch, bar: &ProgressBar) {
    static SLOW_START: Once = Once::new();
    static LONG_RUN: Once = Once::new();
    let spent = stopwatch.spent();
    let slow_start = if ON_GPU.load(Relaxed) { forecast::slow_compiler } else { forecast::slow_start };
    say_once(&SLOW_START, slow_start(done, spent), console::notice, bar);
    say_once(&LONG_RUN, forecast::long_run(done, total, spent), console::notice, bar);
}

fn say_once(once: &Once, message: Option<String>, say: fn(String), bar: &ProgressBar) {
    if let Some(message) = message {
        once.call_once(|| bar.suspend(|| say(message)));
    }
}

/// Does `work` while another thread calls `look` at every tick. The work goes on without that
/// thread if it cannot be had.
fn alongside<T>(look: impl Fn() + Send, work: impl FnOnce() -> T) -> T {
    let (running, ended) = mpsc::channel::<()>();
    let watcher = move || {
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            look();
        }
    };
    thread::scope(|scope| {
        if let Err(cause) = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, watcher) {
            console::warning(format_args!("cannot start a thread to watch the progress: {cause}"));
        }
        // However the work ends, dropping this ends the watcher.
        let _running = running;
        work()
    })
}
