//! How compounds are seeded.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::generator::preset::Preset;
use crate::generator::seed::{self, Seeding};

/// None of its own: a list of moduli makes a compound of the family that is named.
pub(crate) const PRESETS: &[Preset] = &[];

/// Python 2's rule for Wichmann and Hill's generator.
pub(crate) const MIXED_RADIX: Seeding = Seeding {
    summary: "the seed's digits in the radices m - 1, lowest first, each plus 1",
    apply: |family, seed| {
        let number = seed.single()?.clone();
        let radices: Vec<BigInt> = family.bounds().into_iter().map(|m| (m - 1u8).into()).collect();
        let mut rest = number.clone();
        let mut words = Vec::new();
        for radix in &radices {
            let (above, digit) = rest.div_mod_floor(radix);
            words.push(digit + 1);
            rest = above;
        }
        if !rest.is_zero() {
            let count: BigInt = radices.iter().product();
            seed.notices.push(format!("the seed is taken mod {count}, as {}", number.mod_floor(&count)));
        }
        seed::import(family, &words)
    },
};
