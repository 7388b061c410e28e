//! The well-known generators that multiply with a carry.

use super::build;
use super::combined::Combined;
use crate::generator::preset::Preset;

const MWC: Preset = Preset {
    parameters: "bits=32",
    weaknesses: "close to an LCG, so tuples lie near a lattice",
    ..Preset::new("mwc", build)
};

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        needs: Some(("a=a1/../ar[,bits=32]", Some("a=1111111464/1111111464"))),
        matches: "TestU01",
        matches_any_parameters: true,
        ..MWC
    },
    Preset { name: "mwc32", parameters: "a=2083801278,bits=32", matches: "the Diehard CD's makewhat", ..MWC },
    Preset {
        name: "mother",
        parameters: "a=5115/1776/1492/2111111111,bits=32",
        matches: "Marsaglia's mother of all generators; TestU01",
        ..MWC
    },
    Preset {
        matches: "TestU01",
        weaknesses: "each half of a value is a generator of 16 bits with a period near 2^30",
        ..Preset::new("multicarry", |spec| Combined::Multicarry.build(spec))
    },
    Preset {
        matches: "Marsaglia's KISS of 1999; TestU01",
        weaknesses: "its shift register has short cycles, so the period depends on the seed",
        ..Preset::new("kiss99", |spec| Combined::Kiss.build(spec))
    },
];
