//! The two Mersenne Twisters of the C++ standard, and their seeding.

use super::build;
use super::variant::{Mt32, Mt64, Variant};
use crate::error::Result;
use crate::generator::family::{Family, State};
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seed, Seeding};
use crate::simd::word::Word;

pub(crate) const PRESETS: &[Preset] = &[
    row::<Mt32>("mt19937", "C++'s mt19937; NumPy's RandomState"),
    row::<Mt64>("mt19937-64", "C++'s mt19937_64"),
];

const fn row<V: Variant>(name: &'static str, matches: &'static str) -> Preset {
    Preset {
        seeding: Seeding {
            summary: "the first word is the seed and each makes the next, as in C++",
            apply: seeded::<V>,
        },
        start: Start::Seed("5489"),
        matches,
        weaknesses: "linear over GF(2): fails tests of linear complexity; slow to leave a state of few ones",
        ..Preset::new(name, build::<V>)
    }
}

fn seeded<V: Variant>(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    let mut words = vec![seed.folded(family.range())?];
    for index in 1..V::N {
        let last = words[index - 1];
        let mixed = last ^ (last >> (V::BITS - 2));
        let next = mixed.wrapping_mul(V::SEED_MULTIPLIER).wrapping_add(index as u64);
        words.push(V::Word::low(next).into());
    }
    seed::import_words(family, words)
}
