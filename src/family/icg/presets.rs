//! The well-known inversive generators.

use super::{build, build_digital};
use crate::generator::preset::Preset;
use crate::generator::seed;

const NO_REPEATS: &str = "never repeats a value within its period";

const ICG: Preset = Preset {
    seeding: seed::RAW,
    weaknesses: "short period; never repeats a value within it, which long samples show",
    family_weaknesses: Some(NO_REPEATS),
    ..Preset::new("icg", build)
};

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        needs: Some(("m=,a=,b=", Some("m=2^61-1,a=1752450205419405105,b=1"))),
        matches: "pLab's PRNG library; TestU01",
        matches_any_parameters: true,
        weaknesses: NO_REPEATS,
        ..ICG
    },
    Preset { name: "short-icg", parameters: "m=2^31-1,a=1,b=1", matches: "TestU01", ..ICG },
    Preset {
        name: "hellekalek1995",
        parameters: "m=2^31-1,a=9102,b=2110599482",
        matches: "Boost's hellekalek1995",
        ..ICG
    },
    Preset {
        needs: Some(("k=,a=,b=", Some("k=60,a=12345,b=6789"))),
        seeding: seed::RAW,
        matches: "pLab's PRNG library",
        matches_any_parameters: true,
        weaknesses: "slow; most a and b give short periods",
        ..Preset::new("dicg", build_digital)
    },
];
