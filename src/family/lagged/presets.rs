//! The well-known lagged generators, and how their programs seed them.

use super::table::{LagTable, Op};
use super::weyl::Weyl;
use super::{Lagged, ValueRule, ultra};
use crate::error::{Result, refuse};
use crate::generator::family::Family;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seed, Seeding};
use crate::spec::Spec;

const WEYL_STEP: u64 = 362_436_069;
const WEYL_START: u64 = 15_362_436;
/// RANMAR's c, cd and cm, times 2^24.
const RANMAR_START: u64 = 362_436;
const RANMAR_DECREMENT: u64 = 7_654_321;
const RANMAR_MODULUS: u64 = 16_777_213;

/// Marsaglia and Zaman's 97 words, a bit at a time from a product mod 179 and an LCG mod 169.
fn marsaglia_zaman(seed: &mut Seed, bits: u32) -> Result<Vec<u64>> {
    let seed = seed.folded(177 * 177 * 30082)?;
    let ij = seed / 30082;
    let kl = seed % 30082;
    let mut i = ij / 177 + 2;
    let mut j = ij % 177 + 2;
    let mut k = kl / 169 + 1;
    let mut l = kl % 169;
    let mut words = vec![0; SUBTRACTIVE.r];
    for word in &mut words {
        for _ in 0..bits {
            (i, j, k) = (j, k, i * j * k % 179);
            l = (53 * l + 1) % 169;
            let bit = l * k % 64 >= 32;
            *word = (*word << 1) | u64::from(bit);
        }
    }
    Ok(words)
}

const OLDEST_FIRST: Seeding = Seeding {
    summary: "Marsaglia and Zaman's table from the seed 30082 ij + kl, its first word the oldest",
    apply: |family, seed| {
        let words = marsaglia_zaman(seed, 32)?;
        seed::import_words(family, words.into_iter().chain([WEYL_START]))
    },
};

const RMARIN: Seeding = Seeding {
    summary: "Marsaglia and Zaman's table from the seed 30082 ij + kl, its first word the newest",
    apply: |family, seed| {
        let words = marsaglia_zaman(seed, 24)?;
        seed::import_words(family, words.into_iter().rev().chain([RANMAR_START]))
    },
};

/// A seed of 32 bits, with 1 in place of 0.
fn nonzero(seed: &mut Seed) -> Result<u32> {
    let word = seed.folded(1 << 32)?;
    Ok(if word == 0 { seed.in_place_of_zero(1) } else { word } as u32)
}

const SRANDOM: Seeding = Seeding {
    summary: "31 words of minstd from the seed, then 310 steps, as srandom",
    apply: |family, seed| {
        let first = i64::from(nonzero(seed)?.cast_signed());
        let words = std::iter::successors(Some(first), |word| Some((16807 * word).rem_euclid(0x7fff_ffff)));
        let mut words: Vec<_> = words.take(31).map(|word| u64::from(word as u32)).collect();
        // glibc's first step replaces word 3, so that is the oldest.
        words.rotate_left(3);
        let mut state = seed::import_words(family, words)?;
        family.fill(&mut state, &mut [0; 310]);
        Ok(state)
    },
};

const DIAGONAL: Seeding = Seeding {
    summary: "250 words of s' = 69069 s, 32 of them made linearly independent, as in GSL",
    apply: |family, seed| {
        if family.bounds().len() != 250 || family.range() != 1 << 32 {
            refuse!("its seeding makes 250 words of 32 bits; lfg takes other sizes");
        }
        let words = std::iter::successors(Some(nonzero(seed)?), |word| Some(word.wrapping_mul(69069)));
        let mut words: Vec<_> = words.skip(1).take(250).collect();
        for i in 0..32 {
            // Each of these words has its highest one in another place.
            let word = &mut words[7 * i + 3];
            *word &= u32::MAX >> i;
            *word |= 1 << (31 - i);
        }
        seed::import_words(family, words.into_iter().map(u64::from))
    },
};

fn fixed(spec: &Spec, table: LagTable, rule: ValueRule) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Lagged { table, rule }))
}

const WEAKNESSES: &str = "each value is a function of two earlier ones; the lowest bits are a shift register";
const SUBTRACTIVE: LagTable = LagTable { r: 97, s: 33, op: Op::Sub, bits: 32 };
const MARSAGLIA_ZAMAN_SEED: Start = Start::Seed("54217137");

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        parameters: "bits=32",
        needs: Some(("r=,s=,op=add|sub|mul|xor[,bits=32]", Some("r=607,s=273,op=add"))),
        weaknesses: WEAKNESSES,
        ..Preset::new("lfg", super::build)
    },
    Preset {
        seeding: OLDEST_FIRST,
        start: MARSAGLIA_ZAMAN_SEED,
        weaknesses: "linear, with three-point correlations at lags 33 and 97",
        ..Preset::new("aachen", |spec| {
            fixed(spec, SUBTRACTIVE, ValueRule::FedBack(Weyl { m: 1 << 32, step: (1 << 32) - WEYL_STEP }))
        })
    },
    Preset {
        seeding: OLDEST_FIRST,
        start: MARSAGLIA_ZAMAN_SEED,
        matches: "public copies of CNCL's FiboG",
        weaknesses: "linear, with three-point correlations at lags 33 and 97",
        ..Preset::new("fibog", |spec| {
            fixed(spec, SUBTRACTIVE, ValueRule::Less(Weyl { m: 1 << 32, step: WEYL_STEP }))
        })
    },
    Preset {
        seeding: RMARIN,
        start: MARSAGLIA_ZAMAN_SEED,
        matches: "GSL's ranmar",
        weaknesses: "24 bits; nearly linear, with three-point correlations at lags 33 and 97",
        ..Preset::new("ranmar", |spec| {
            let weyl = Weyl { m: RANMAR_MODULUS, step: RANMAR_MODULUS - RANMAR_DECREMENT };
            fixed(spec, LagTable { bits: 24, ..SUBTRACTIVE }, ValueRule::Less(weyl))
        })
    },
    Preset {
        seeding: SRANDOM,
        matches: "glibc's random and rand",
        weaknesses: "31 bits; three-point correlations at lags 3 and 31; nearby seeds are related",
        ..Preset::new("glibc-random", |spec| {
            fixed(spec, LagTable { r: 31, s: 3, op: Op::Add, bits: 32 }, ValueRule::Shifted(1))
        })
    },
    Preset {
        parameters: "r=250,s=147,op=xor,bits=32",
        seeding: DIAGONAL,
        matches: "GSL's r250",
        weaknesses: "linear over GF(2); its three-point correlations bias cluster simulations",
        family_weaknesses: Some(WEAKNESSES),
        ..Preset::new("r250", super::build)
    },
    Preset {
        seeding: ultra::SEEDING,
        matches: "ULTRA of the Diehard CD, and TestU01's",
        weaknesses: "its lags are not primitive; the lowest bit is the multiply-with-carry's alone",
        ..Preset::new("ultra", ultra::build)
    },
];
