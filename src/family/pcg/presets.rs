//! The one preset, and how O'Neill's libraries seed it.

use num_bigint::BigInt;

use super::build;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, State};
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seed, Seeding};
use crate::message::{Message, message, setting};

const DEFAULT_SEQUENCE: u64 = 54;
/// That of pcg-cpp's constructor of one number, whose increment is 1442695040888963407.
const CPP_SEQUENCE: u64 = 721_347_520_444_481_703;

const SRANDOM: Seeding = Seeding {
    summary: "a seed and a sequence number (54 if left out), as pcg32_srandom takes them",
    apply: srandom,
};

fn srandom(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    let (start, sequence) = match seed.numbers.len() {
        1 => (seed.folded(1 << 64)?, DEFAULT_SEQUENCE),
        2 => {
            let words = seed.each_folded(1 << 64)?;
            (words[0], words[1])
        }
        count => refuse!("the seed is one number, or two with the sequence, not {count}"),
    };
    if sequence >> 63 == 1 {
        seed.notices.push(format!("the sequence {sequence} is taken mod 2^63"));
    }
    let increment = sequence << 1 | 1;
    let mut state = seed::import_words(family, [start.wrapping_add(increment), increment])?;
    family.step(&mut state);
    Ok(state)
}

fn one_number_caveat(seed: &[BigInt], _: bool) -> Option<Message> {
    let [start] = seed else { return None };
    Some(message!(
        "the seed is that of pcg32_srandom({start}, {DEFAULT_SEQUENCE}); for pcg32({start}) of pcg-cpp, \
         give {}",
        setting("seed", format_args!("{start},{CPP_SEQUENCE}"))
    ))
}

pub(crate) const PRESETS: &[Preset] = &[Preset {
    seeding: SRANDOM,
    start: Start::Seed("42,54"),
    caveat: Some(one_number_caveat),
    matches: "pcg32 of O'Neill's C and C++ libraries",
    weaknesses: "sequences that differ only in their number are related",
    ..Preset::new("pcg32", build)
}];
