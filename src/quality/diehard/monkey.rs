//! The monkey tests: of the 2^20 strings of 20 bits, how many are missing among 2^21 that overlap?

use rayon::prelude::*;

use super::Field;
use crate::quality::tails::Tails;
use crate::quality::{Outcome, Test, vectorised};
use crate::simd::Level;

const STRING_BITS: u32 = 20;
const STRINGS: usize = 1 << STRING_BITS;
const KEYSTROKES: usize = 1 << 21;

/// A bit for each string that has been seen. Bytes would crowd the second-level cache.
struct Seen([u32; STRINGS / 32]);

impl Seen {
    /// Marks the string in the low bits.
    #[inline(always)]
    fn mark(&mut self, recent: u32) {
        let string = recent as usize % STRINGS;
        self.0[string / 32] |= 1 << (recent % 32);
    }
}

/// The number of strings that `typist` leaves unmarked.
#[inline(always)]
fn missing(level: Option<Level>, typist: impl FnOnce(&mut Seen)) -> f64 {
    let mut seen = Box::new(Seen([0; _]));
    vectorised(
        level,
        #[inline(always)]
        || {
            typist(&mut seen);
            seen.0.iter().map(|bits| bits.count_zeros()).sum::<u32>().into()
        },
    )
}

/// A monkey that types one letter a word.
pub(super) struct Monkey {
    test: Test,
    letter_bits: u32,
    /// The exact mean and standard deviation of the number missing.
    mean: f64,
    deviation: f64,
}

pub(super) const OPSO: Monkey =
    Monkey { test: Test::Opso, letter_bits: 10, mean: 141_909.33, deviation: 290.4623 };
pub(super) const OQSO: Monkey =
    Monkey { test: Test::Oqso, letter_bits: 5, mean: 141_909.60, deviation: 294.6559 };
pub(super) const DNA: Monkey =
    Monkey { test: Test::Dna, letter_bits: 2, mean: 141_910.40, deviation: 337.2902 };

impl Monkey {
    pub fn words(&self) -> usize {
        KEYSTROKES + (STRING_BITS / self.letter_bits) as usize
    }

    pub fn run(&self, level: Option<Level>, words: &[u32]) -> Vec<Outcome> {
        let (before, typed) = words.split_at(words.len() - KEYSTROKES);
        let pass = |field: Field| {
            let append = |recent: u32, &word: &u32| recent << field.width | field.of(word);
            let missing = missing(
                level,
                #[inline(always)]
                |seen| {
                    let mut recent = before.iter().fold(0, append);
                    for word in typed {
                        recent = append(recent, word);
                        seen.mark(recent);
                    }
                },
            );
            let z = (missing - self.mean) / self.deviation;
            Outcome::new(self.test, field.label(), missing, Tails::normal(z))
        };
        Field::all(self.letter_bits).rev().map(pass).collect()
    }
}

const BITSTREAM_SAMPLE: usize = KEYSTROKES / 32;
pub(super) const BITSTREAM_WORDS: usize = 1 + 20 * BITSTREAM_SAMPLE;
/// Marsaglia's, from simulation.
const BITSTREAM_DEVIATION: f64 = 428.0;

/// The letters are single bits, each word's lowest first.
pub(super) fn bitstream(level: Option<Level>, words: &[u32]) -> Vec<Outcome> {
    let sample = |index: usize| {
        let start = index * BITSTREAM_SAMPLE;
        // The original loads its register with word 0 as it is, and shifts the others in.
        let mut recent = u64::from(if index == 0 { words[0] } else { words[start].reverse_bits() });
        let missing = missing(
            level,
            #[inline(always)]
            |seen| {
                for word in &words[start + 1..][..BITSTREAM_SAMPLE] {
                    recent = recent << 32 | u64::from(word.reverse_bits());
                    for untyped in 0..32 {
                        seen.mark((recent >> untyped) as u32);
                    }
                }
            },
        );
        let tails = Tails::normal((missing - OPSO.mean) / BITSTREAM_DEVIATION);
        Outcome::new(Test::Bitstream, format!("sample {}", index + 1), missing, tails)
    };
    (0..words.len() / BITSTREAM_SAMPLE).into_par_iter().map(sample).collect()
}
