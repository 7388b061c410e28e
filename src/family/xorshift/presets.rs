//! A preset for each register.

use num_traits::Zero;

use super::steps::LFSR113;
use super::{Register, Scrambler};
use crate::error::Result;
use crate::generator::family::{Family, State};
use crate::generator::preset::Preset;
use crate::generator::seed::{self, Seed, Seeding};
use crate::generator::value_type::Native;

const LINEAR: &str = "linear over GF(2): fails tests of matrix rank and linear complexity";
const PAPER: &str = "Marsaglia's \"Xorshift RNGs\"; TestU01";

const XOSHIRO: Preset = Preset {
    spacing: Some("2^128"),
    native: Some(Native::Uniform),
    matches: "xoshiro256++; the Rust crate rand's Xoshiro256PlusPlus",
    weaknesses: "none known; slow to leave a state of few ones",
    ..Preset::new("xoshiro256pp", |spec| Register::Xoshiro256(Scrambler::PlusPlus).build(spec))
};

/// GSL takes the words from an LCG, lifts any that is too small, and discards the first values.
fn as_taus113(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    const DISCARDED: usize = 10;
    let mut x = if seed.single()?.is_zero() { seed.in_place_of_zero(1) } else { seed.folded(1 << 32)? };
    let words = LFSR113.map(|component| {
        x = x * 69069 % (1 << 32);
        if x < component.least_word() {
            x += component.least_word();
        }
        x
    });
    let mut state = seed::import_words(family, words)?;
    family.fill(&mut state, &mut [0; DISCARDED]);
    Ok(state)
}

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        seeding: seed::RAW,
        matches: PAPER,
        weaknesses: "short period; linear over GF(2): fails Diehard's rank tests",
        ..Preset::new("xorshift32", |spec| Register::Xorshift32.build(spec))
    },
    Preset {
        seeding: seed::RAW,
        matches: PAPER,
        weaknesses: LINEAR,
        ..Preset::new("xorshift64", |spec| Register::Xorshift64.build(spec))
    },
    Preset {
        matches: PAPER,
        weaknesses: LINEAR,
        ..Preset::new("xorshift128", |spec| Register::Xorshift128.build(spec))
    },
    Preset {
        matches: "Marsaglia's \"Xorshift RNGs\"; SmokeRand",
        weaknesses: "the low bits are linear over GF(2), or nearly so",
        ..Preset::new("xorwow", |spec| Register::Xorwow.build(spec))
    },
    Preset {
        matches: "Boost's taus88, from the same state",
        weaknesses: LINEAR,
        ..Preset::new("taus88", |spec| Register::Taus88.build(spec))
    },
    Preset {
        seeding: Seeding { summary: "as GSL's taus113", apply: as_taus113 },
        matches: "L'Ecuyer's LFSR113; GSL's taus113",
        weaknesses: LINEAR,
        ..Preset::new("lfsr113", |spec| Register::Lfsr113.build(spec))
    },
    XOSHIRO,
    Preset {
        name: "xoshiro256ss",
        build: |spec| Register::Xoshiro256(Scrambler::StarStar).build(spec),
        matches: "xoshiro256**; rand_xoshiro's Xoshiro256StarStar",
        ..XOSHIRO
    },
];
