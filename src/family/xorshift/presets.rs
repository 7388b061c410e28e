//! A preset for each register.

use super::Register;
use crate::generator::preset::Preset;
use crate::generator::seed;

const LINEAR: &str = "linear over GF(2): fails tests of matrix rank and linear complexity";
const PAPER: &str = "Marsaglia's \"Xorshift RNGs\"; TestU01";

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
];
