//! How the Diehard CD's program seeds ULTRA: four multiply-with-carry generators fill its table.

use num_bigint::BigUint;

use super::{MWC, TABLE};
use crate::error::{Result, refuse};
use crate::family::mwc::HalfMwc;
use crate::generator::family::{Family, State};
use crate::generator::seed::{self, Seeding};
use crate::generator::source::StateSource;

const SEEDERS: [HalfMwc; 4] =
    [HalfMwc { a: 18273 }, HalfMwc { a: 23163 }, HalfMwc { a: 24984 }, HalfMwc { a: 28854 }];

pub(crate) const SEEDING: Seeding = Seeding {
    summary: "four seeds as on the Diehard CD, or one that gives four through SplitMix64",
    apply: |family, seed| match seed.numbers.len() {
        1 => drawn(family, &mut StateSource::of_seed(seed.word()?)),
        4 => seeded(family, &seed.each_folded(1 << 32)?),
        count => refuse!("the seed is four numbers or one, not {count}"),
    },
};

/// The program makes all its states of four seeds, so it is those that are drawn.
pub(super) fn drawn(family: &dyn Family, source: &mut StateSource) -> Result<State> {
    source.draw(&vec![BigUint::from(1u64 << 32); 4], |raw| seeded(family, &seed::words(raw)))
}

fn seeded(family: &dyn Family, seeds: &[u64]) -> Result<State> {
    let mut seeds: [u32; 4] = std::array::from_fn(|place| seeds[place] as u32);
    for (place, seeder) in SEEDERS.iter().enumerate() {
        seeder.check(&format!("seed {}", place + 1), seeds[place])?;
    }
    let y = seeds.into_iter().fold(0, u32::wrapping_add);
    MWC.check("the sum of the seeds mod 2^32", y)?;

    // The program makes 99 words, the newest first. The last two reach only its first two products.
    let words: [u32; 99] = std::array::from_fn(|_| next_word(&mut seeds));
    let pending = [words[98].wrapping_mul(words[32]), words[97].wrapping_mul(words[31])];
    let table = words[..TABLE.r].iter().rev().copied();
    seed::import_words(family, table.chain([y]).chain(pending).map(u64::from))
}

/// Steps the seeders, and makes an odd word of the four.
fn next_word(states: &mut [u32; 4]) -> u32 {
    for (state, seeder) in states.iter_mut().zip(SEEDERS) {
        *state = seeder.step(*state);
    }
    let [i, j, k, l] = *states;
    let high = i.wrapping_add(k) << 16;
    let low = (j & 0xffff) + (l & 0xffff);
    high.wrapping_add(low) | 1
}
