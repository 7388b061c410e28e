//! Statistical tests: streaming ones that read all of the data, the classic ones, Marsaglia's Diehard battery, tests of
//! single bits, and a screen over streams.
//!
//! A [`Battery`] runs [`Test`]s on [`Data`] and gives a [`Report`]. Counts are integers and the
//! functions come from `libm`, so a report depends on neither the machine nor the thread count.
//!
//! ```
//! use leapstream::quality::{Battery, Data, Test};
//! use leapstream::{Engine, Generator, Request};
//!
//! let randu = Data::from_request(&Request::new(&Generator::new("randu")?), &Engine::default())?;
//! assert!(Battery::new().tests([Test::Frequency]).run(&randu)?.passed);
//! assert!(!Battery::new().tests([Test::Serial]).run(&randu)?.passed);
//! # Ok::<(), leapstream::Error>(())
//! ```

mod autocorrelation;
mod battery;
mod bits;
mod cells;
mod data;
mod diehard;
mod dither;
mod jobs;
mod linear;
mod names;
mod report;
mod runs;
mod samples;
mod scan;
#[cfg(feature = "cli")]
mod screen;
mod streaks;
mod streaming;
mod tails;
#[cfg(test)]
mod tests;
mod uniformity;
#[cfg(feature = "cli")]
mod visit;
mod window;

pub use battery::Battery;
#[cfg(feature = "cli")]
pub(crate) use battery::autocorrelations;
pub use data::Data;
pub use names::Test;
pub use report::{Ending, Outcome, PaperRules, Report, Skipped, Verdict};
#[cfg(feature = "cli")]
pub(crate) use screen::{Screen, Screening, Statistics};
#[cfg(feature = "cli")]
pub(crate) use visit::BitShare;

use crate::simd::{Level, dispatch};

/// Runs plain loops, compiled for the instruction set `level`, or as they are if there is none.
/// `work` and all that it calls must be `#[inline(always)]`.
#[inline(always)]
fn vectorised<R>(level: Option<Level>, work: impl FnOnce() -> R) -> R {
    match level {
        Some(level) => dispatch!(level, simd => work()),
        None => work(),
    }
}
