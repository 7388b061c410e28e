//! The presets, which differ only in their streams.

use super::build;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seeding};

const PHILOX4X32: Preset = Preset {
    seeding: Seeding {
        summary: "the seed is the key, and the counter starts at 0",
        apply: |family, seed| seed::import_words(family, [seed.word()?, 0, 0, 0]),
    },
    start: Start::Seed("0"),
    matches: "Random123's philox4x32",
    weaknesses: "none known in statistical tests; not for cryptography",
    ..Preset::new("philox4x32", build)
};

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        name: "philox",
        spacing: Some("2^66"),
        matches: "cuRAND's Philox4_32_10, whose subsequences are its streams; Random123's philox4x32",
        ..PHILOX4X32
    },
    PHILOX4X32,
];
