//! Marsaglia's Diehard battery of January 1996.
//!
//! The counts are the original program's, but every pass starts at word 0, and the p-values come
//! from corrected laws; docs/testing.md lists the differences. As in the original, bit 1 of a word
//! is its highest, and a word is read as a signed number.

mod birthday;
mod games;
mod geometry;
mod monkey;
mod ones;
mod operm5;
mod rank;
mod runs;
mod sums;

use rayon::prelude::*;

#[cfg(test)]
pub(super) use self::operm5::orderings;
use super::{Outcome, Test};
use crate::sample_kind::SampleKind;
use crate::simd::Level;

/// A test, which is given an instruction set and exactly the words it needs.
pub(super) type Run = fn(Option<Level>, &[u32]) -> Vec<Outcome>;

/// The words that a Diehard test needs, and the test.
pub(super) fn find(test: Test) -> Option<(usize, Run)> {
    Some(match test {
        Test::Birthday => (birthday::WORDS, birthday::run),
        Test::Operm5 => (operm5::WORDS, |_, words| operm5::run(words)),
        Test::Rank31 => (31 * rank::SQUARES, |level, words| rank::square(level, Test::Rank31, 31, words)),
        Test::Rank32 => (32 * rank::SQUARES, |level, words| rank::square(level, Test::Rank32, 32, words)),
        Test::Rank6x8 => (rank::SMALL_WORDS, rank::small),
        Test::Bitstream => (monkey::BITSTREAM_WORDS, monkey::bitstream),
        Test::Opso => (monkey::OPSO.words(), |level, words| monkey::OPSO.run(level, words)),
        Test::Oqso => (monkey::OQSO.words(), |level, words| monkey::OQSO.run(level, words)),
        Test::Dna => (monkey::DNA.words(), |level, words| monkey::DNA.run(level, words)),
        Test::OnesStream => (ones::STREAM_WORDS, |_, words| ones::stream(words)),
        Test::OnesBytes => (ones::BYTES_WORDS, |_, words| ones::bytes(words)),
        Test::Parking => (geometry::PARKING_WORDS, |_, words| geometry::parking(words)),
        Test::MinDistance => (geometry::MIN_DISTANCE_WORDS, |_, words| geometry::min_distance(words)),
        Test::Spheres => (geometry::SPHERES_WORDS, |_, words| geometry::spheres(words)),
        Test::Squeeze => (games::SQUEEZE_WORDS, |_, words| games::squeeze(words)),
        Test::Sums => (sums::WORDS, |_, words| sums::run(words)),
        Test::RunsDiehard => (runs::WORDS, runs::run),
        Test::Craps => (games::CRAPS_WORDS, |_, words| games::craps(words)),
        _ => return None,
    })
}

/// Whether words of this sample_kind are fine enough for `test`. Any suit a test that is not Diehard's.
pub(super) fn suits(test: Test, sample_kind: SampleKind) -> bool {
    /// The tests that read a word as a uniform notice no steps this small.
    const ENOUGH_FOR_UNIFORMS: u128 = 1_000_000;
    match test {
        _ if find(test).is_none() || sample_kind.uniform_bits() == u32::BITS => true,
        Test::Rank31 => sample_kind.uniform_bits() == 31,
        Test::Operm5 => sample_kind.values() >= ENOUGH_FOR_UNIFORMS,
        _ => (Test::Parking..=Test::Craps).contains(&test) && sample_kind.values() >= ENOUGH_FOR_UNIFORMS,
    }
}

/// Some adjacent bits of a word.
#[derive(Clone, Copy)]
struct Field {
    /// The highest of them, counted from 1.
    first: u32,
    width: u32,
}

impl Field {
    /// Every field of this width, from the high end of the word.
    fn all(width: u32) -> impl IndexedParallelIterator<Item = Self> {
        let places = u32::BITS - width + 1;
        (1..places + 1).into_par_iter().map(move |first| Self { first, width })
    }

    #[inline(always)]
    fn of(self, word: u32) -> u32 {
        word << (self.first - 1) >> (32 - self.width)
    }

    fn label(self) -> String {
        format!("bits {}..{}", self.first, self.first + self.width - 1)
    }
}

fn signed(word: u32) -> f64 {
    f64::from(word as i32)
}

/// 2^32 times the original's uniform, 1/2 + signed / 2^32.
fn scaled_uniform(word: u32) -> u64 {
    u64::from(word ^ 1 << 31)
}

/// Judges each of the successive samples of `size` words, under its label.
fn each_sample(words: &[u32], size: usize, judge: impl Fn(&[u32], String) -> Outcome + Sync) -> Vec<Outcome> {
    words.par_chunks(size).enumerate().map(|(i, sample)| judge(sample, format!("sample {}", i + 1))).collect()
}

/// Appends the summary of independent outcomes.
fn summarised(mut outcomes: Vec<Outcome>) -> Vec<Outcome> {
    outcomes.push(Outcome::summary_of(&outcomes));
    outcomes
}

/// Appends the summary of passes over the same words. Its law takes them for independent, which
/// they are not, so it stays out of the verdict.
fn summarised_for_information(mut outcomes: Vec<Outcome>) -> Vec<Outcome> {
    outcomes.push(Outcome::summary_of(&outcomes).outside_verdict());
    outcomes
}
