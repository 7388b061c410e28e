//! The one preset, and its seeding.

use super::build;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seeding};

pub(crate) const PRESETS: &[Preset] = &[Preset {
    seeding: Seeding {
        summary: "the seed is the key, and the counter starts at 0",
        apply: |family, seed| seed::import_words(family, [seed.word()?, 0, 0, 0]),
    },
    start: Start::Seed("0"),
    matches: "Random123's philox4x32",
    weaknesses: "none known in statistical tests; not for cryptography",
    ..Preset::new("philox4x32", build)
}];
