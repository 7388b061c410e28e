//! The four generators of the C++ standard, and its seeding.

use num_traits::Zero;

use super::{LONG_BITS, Ranlux};
use crate::error::Result;
use crate::generator::family::{Family, State};
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seed, Seeding};

/// The seed that 0 stands for.
const DEFAULT_SEED: u64 = 19_780_503;
const SEED_MODULUS: u64 = 2_147_483_563;
const SEED_MULTIPLIER: u64 = 40_014;

const RANLUX24: Preset = Preset {
    seeding: Seeding { summary: "the digits are drawn from an LCG, as in C++", apply: as_cpp },
    start: Start::Seed("19780503"),
    matches: "C++'s ranlux24",
    weaknesses: "24 bits; the seeds s and 2 s give related first values",
    ..Preset::new("ranlux24", |spec| Ranlux { bits: 24, block: 223, kept: 23 }.build(spec))
};

const UNTHINNED: &str = "each value is nearly the difference of two earlier ones";

pub(crate) const PRESETS: &[Preset] = &[
    RANLUX24,
    Preset {
        name: "ranlux48",
        build: |spec| Ranlux { bits: 48, block: 389, kept: 11 }.build(spec),
        matches: "C++'s ranlux48",
        weaknesses: "the seeds s and 2 s give related first values",
        ..RANLUX24
    },
    Preset {
        name: "ranlux24-base",
        aliases: &["ranlux24_base"],
        build: |spec| Ranlux::base(24).build(spec),
        matches: "C++'s ranlux24_base",
        weaknesses: UNTHINNED,
        ..RANLUX24
    },
    Preset {
        name: "ranlux48-base",
        aliases: &["ranlux48_base"],
        build: |spec| Ranlux::base(48).build(spec),
        matches: "C++'s ranlux48_base",
        weaknesses: UNTHINNED,
        ..RANLUX24
    },
];

/// A digit takes one value of the LCG for each 32 bits, the lowest first.
fn as_cpp(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    let mut x = match seed.folded_as_in_cpp(SEED_MODULUS.into())? {
        0 if seed.single()?.is_zero() => seed.in_place_of_zero(DEFAULT_SEED),
        0 => seed.in_place_of_zero(1),
        folded => folded,
    };
    let bits = family.range().ilog2();
    let mut words = Vec::new();
    for _ in 0..LONG_BITS / bits as usize {
        let mut digit = 0;
        for shift in (0..bits).step_by(32) {
            x = x * SEED_MULTIPLIER % SEED_MODULUS;
            digit |= x << shift;
        }
        words.push(digit % (1 << bits));
    }
    let borrow = u64::from(words.last() == Some(&0));
    words.push(borrow);
    words.resize(family.bounds().len(), 0);
    seed::import_words(family, words)
}
