//! The two Mersenne Twisters of the C++ standard, and how it, Python and R seed them.

use num_traits::Signed;

use super::build;
use super::variant::{Mt32, Mt64, Variant};
use crate::error::Result;
use crate::generator::family::{Family, State};
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seed, Seeding};
use crate::generator::value_type::Native;
use crate::simd::word::Word;

pub(in crate::family) const WEAKNESSES: &str =
    "linear over GF(2): fails tests of linear complexity; slow to leave a state of few ones";

/// What R gives for a word of 0: half of its constant for 1 / (2^32 - 1).
const R_ZERO: f64 = 0.5 * 2.328_306_437_080_797e-10;

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        aliases: &["mersenne-twister"],
        native: Some(Native::F53),
        ..row::<Mt32>("mt19937", "C++'s mt19937; NumPy's RandomState")
    },
    row::<Mt64>("mt19937-64", "C++'s mt19937_64"),
    Preset {
        seeding: Seeding { summary: "any integer, as Python's random.seed", apply: as_python },
        start: Start::Seed("1"),
        native: Some(Native::F53),
        ..row::<Mt32>("python", "Python's random")
    },
    Preset {
        seeding: Seeding { summary: "as R's set.seed", apply: as_r },
        start: Start::Seed("1"),
        native: Some(Native::UniformFrom(R_ZERO)),
        ..row::<Mt32>("r-mt", "R's default, Mersenne-Twister")
    },
    Preset {
        start: Start::Seed("0"),
        native: Some(Native::Single { shift: 0, bits: 24 }),
        ..row::<Mt32>("torch", "PyTorch's torch.rand on the CPU, after manual_seed")
    },
];

const fn row<V: Variant>(name: &'static str, matches: &'static str) -> Preset {
    Preset {
        seeding: Seeding {
            summary: "the first word is the seed and each makes the next, as in C++",
            apply: |family, seed| seed::import_words(family, spread::<V>(seed.folded(family.range())?)),
        },
        start: Start::Seed("5489"),
        matches,
        weaknesses: WEAKNESSES,
        ..Preset::new(name, build::<V>)
    }
}

/// The authors' `init_genrand`: each word of the window makes the next.
pub(in crate::family) fn spread<V: Variant>(first: u64) -> Vec<u64> {
    let mut words = vec![first];
    for index in 1..V::N {
        let last = words[index - 1];
        let mixed = last ^ (last >> (V::BITS - 2));
        let next = mixed.wrapping_mul(V::SEED_MULTIPLIER).wrapping_add(index as u64);
        words.push(V::Word::low(next).into());
    }
    words
}

/// The authors' `init_by_array`, with the digits of the seed's magnitude as its key.
fn as_python(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    let number = seed.single()?.clone();
    if number.is_negative() {
        seed.notices.push("Python drops the sign of a seed".into());
    }
    let key = seed::digits(number.magnitude());
    let mut words: Vec<_> = spread::<Mt32>(19_650_218).into_iter().map(u32::low).collect();
    // Each word but the first is stirred with the one before it, round and round.
    let mut places = (1..Mt32::N).cycle();
    let mut before = words[0];
    for (turn, place) in places.by_ref().take(Mt32::N.max(key.len())).enumerate() {
        let digit = turn % key.len();
        let stirred = words[place] ^ (before ^ (before >> 30)).wrapping_mul(1_664_525);
        before = stirred.wrapping_add(key[digit]).wrapping_add(digit as u32);
        words[place] = before;
    }
    for place in places.take(Mt32::N - 1) {
        let stirred = words[place] ^ (before ^ (before >> 30)).wrapping_mul(1_566_083_941);
        before = stirred.wrapping_sub(place as u32);
        words[place] = before;
    }
    words[0] = 1 << 31;
    seed::import_words(family, words.into_iter().map(u64::from))
}

/// R's first word goes to the index, which it then sets.
fn as_r(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    seed::import_words(family, seed::words_of_r(seed)?.skip(1).take(Mt32::N))
}
