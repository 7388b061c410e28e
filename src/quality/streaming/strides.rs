//! The test `strides`, of values that lie 2^k apart. Streams at such a spacing have them side by side.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::source::Requested;
use super::{Run, tests_of_parts};
use crate::engine::Engine;
use crate::error::{Result, refuse};
use crate::message::option;
use crate::plan::Request;
use crate::quality::{Outcome, Test};

const MOST_POWER: u64 = 127;
const WORDS: [u64; 2] = [1 << 9, 1 << 18];
/// The time for the jumps at each stride, which bounds the words of a large state.
const NANOS: u64 = 30_000_000;

pub(in crate::quality) fn judge(run: &Run, request: &Request, engine: &Engine) -> Result<Vec<Outcome>> {
    let generator = &request.generator;
    if !generator.can_jump() || generator.recording().is_some() {
        refuse!(Options, "strides needs a generator that can jump");
    }
    if request.options.leapfrog.is_some() || request.options.streams.is_some_and(|streams| streams > 1) {
        refuse!(
            Options,
            "strides picks its own values, so leave out {} and {}",
            option("leapfrog"),
            option("streams")
        );
    }
    let period = generator.period().length.clone().unwrap_or_else(|| generator.family().longest_period());
    // A sample stays well within what the stride leaves of the period, so that it is not too even.
    let words_at = |power: u64| {
        let left = (period.bits() - 1).saturating_sub(power);
        (1 << (2 * left / 3).min(32)).min((NANOS / generator.family().jump_nanos()).clamp(WORDS[0], WORDS[1]))
    };
    let powers = Vec::from_iter((0..=MOST_POWER).take_while(|&power| words_at(power) >= WORDS[0]));
    if powers.is_empty() {
        refuse!(Options, "the period of {} is too short for strides", generator.preset().name());
    }
    let tests = tests_of_parts();
    let run = Run { tests: &tests, ..run.clone() };
    let at_stride = |&power: &u64| {
        let strided = request.clone().leapfrog(BigUint::from(1u8) << power).allow_overlap(true);
        let worst = run.worst_of(&mut Requested::new(&strided, engine)?, words_at(power))?;
        Ok(worst
            .outcome(Test::Strides, &format!("2^{power} apart"))
            .map(|outcome| outcome.with("power", power as f64)))
    };
    powers.par_iter().map(at_stride).filter_map(Result::transpose).collect()
}
