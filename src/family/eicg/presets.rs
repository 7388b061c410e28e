//! The EICGs that have names.

use super::build;
use crate::generator::preset::{Preset, Start};

const NO_REPEATS: &str = "never repeats a value within its period, which long samples show";

const EICG: Preset = Preset {
    parameters: "m=2^31-1,a=1,b=0",
    // The papers start at 0, where the first value is 0 or 1 and streams are related.
    start_with_parameters: Some(Start::State("0")),
    matches: "pLab's PRNG library; TestU01",
    matches_any_parameters: true,
    weaknesses: NO_REPEATS,
    family_weaknesses: Some(NO_REPEATS),
    ..Preset::new("eicg", build)
};

pub(crate) const PRESETS: &[Preset] = &[
    EICG,
    Preset {
        name: "eicg61",
        parameters: "m=2^61-1,a=6364136223846793005,b=1",
        matches: "",
        weaknesses: "none known",
        ..EICG
    },
];
