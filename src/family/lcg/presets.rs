//! The well-known LCGs, and how their programs seed them.

use super::build;
use crate::family::compound;
use crate::generator::family::Family;
use crate::generator::linear::Linear;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seeding};
use crate::generator::value_type::{Native, UniformRule};

/// A compound has neither.
fn modulus_and_increment(family: &dyn Family) -> Option<(u128, u64)> {
    let [Linear::Affine { c, .. }] = family.linear()[..] else { return None };
    Some((u128::try_from(&family.bounds()[0]).ok()?, c))
}

const FOLDED: Seeding = Seeding {
    summary: "x is the seed mod m, with 1 for 0 where c = 0",
    apply: |family, seed| {
        let Some((m, c)) = modulus_and_increment(family) else { return seed::import(family, seed.numbers) };
        let x = seed.folded_as_in_cpp(m)?;
        seed::import_words(family, [if x == 0 && c == 0 { seed.in_place_of_zero(1) } else { x }])
    },
};

const SRAND48: Seeding = Seeding {
    summary: "x = (seed mod 2^32) 2^16 + 0x330E",
    apply: |family, seed| seed::import_words(family, [seed.folded(1 << 32)? << 16 | 0x330e]),
};

const JAVA: Seeding = Seeding {
    summary: "x = (seed xor 0x5DEECE66D) mod 2^48",
    apply: |family, seed| seed::import_words(family, [seed.folded(1 << 48)? ^ 0x5_deec_e66d]),
};

const LATTICE: &str = "tuples lie on a lattice";
const SHORT: &str = "short period; coarse lattice";
const LOW_BITS: &str = "short period; bit k repeats after 2^(k+1) values";
const FEW_BITS: &str = "15 bits; short period; weak low bits";

const fn row(
    name: &'static str,
    parameters: &'static str,
    matches: &'static str,
    weaknesses: &'static str,
) -> Preset {
    let family_weaknesses = Some(LATTICE);
    Preset { parameters, seeding: FOLDED, matches, weaknesses, family_weaknesses, ..Preset::new(name, build) }
}

#[rustfmt::skip]
pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        needs: Some(("m=,a=,c=[,bits=lo..hi]", Some("m=2^61-1,a=437799614237992725,c=0"))),
        seeding: seed::RAW,
        matches_any_parameters: true,
        ..row("lcg", "", "C++'s linear_congruential_engine", LATTICE)
    },
    Preset {
        aliases: &["minstd_rand0", "carbon"],
        ..row("minstd", "m=2^31-1,a=16807,c=0", "C++'s minstd_rand0", SHORT)
    },
    Preset {
        aliases: &["minstd_rand", "ms-fortran"],
        ..row("minstd48271", "m=2^31-1,a=48271,c=0", "C++'s minstd_rand", SHORT)
    },
    row("fishman-moore", "m=2^31-1,a=950706376,c=0", "Fishman and Moore's multiplier", "short period"),
    Preset {
        aliases: &["krand"],
        start: Start::Seed("1973272912"),
        spacing: Some("100000"),
        native: Some(Native::Uniform),
        uniform_rule: Some(((1 << 31) - 1, &UniformRule::Odd24)),
        ..row("lcgrand", "m=2^31-1,a=630360016,c=0", "Law and Kelton's lcgrand", "short period and streams; 23-bit doubles")
    },
    row("rtl-uniform", "m=2^31-1,a=2147483629,c=2147483587", "Windows' RtlUniform", "a = -18, so pairs lie on few lines; a third of the period"),
    row("lc53", "m=2^32-5,a=2^32-333333333,c=0", "Marsaglia's LC53", "short period"),
    row("randu", "m=2^31,a=65539,c=0", "IBM's RANDU", "triples lie on 15 planes; constant low bits"),
    row("glibc-lcg", "m=2^31,a=1103515245,c=12345", "glibc's random with an 8-byte state", LOW_BITS),
    row("ansi-c", "m=2^32,a=1103515245,c=12345,bits=16..30", "the C standard's sample rand", FEW_BITS),
    row("msvc", "m=2^32,a=214013,c=2531011,bits=16..30", "Microsoft C's rand", FEW_BITS),
    row("borland-rand", "m=2^32,a=22695477,c=1,bits=16..30", "Borland C's rand", FEW_BITS),
    row("borland-lrand", "m=2^32,a=22695477,c=1,bits=0..30", "Borland C's lrand", LOW_BITS),
    Preset { start: Start::Seed("0"), ..row("borland-delphi", "m=2^32,a=134775813,c=1", "Delphi's Random", LOW_BITS) },
    row("gcc-69069", "m=2^32,a=69069,c=5,bits=16..30", "", FEW_BITS),
    row("vax", "m=2^32,a=69069,c=1", "VAX MTH$RANDOM; GSL's vax", LOW_BITS),
    row("ranqd1", "m=2^32,a=1664525,c=1013904223", "Numerical Recipes' ranqd1", LOW_BITS),
    Preset { start: Start::Seed("327680"), ..row("vb6", "m=2^24,a=16598013,c=12820163", "Visual Basic 6's Rnd", LOW_BITS) },
    Preset { seeding: SRAND48, native: Some(Native::Uniform), ..row("drand48", "m=2^48,a=25214903917,c=11", "POSIX drand48", "weak low bits") },
    Preset {
        seeding: JAVA,
        native: Some(Native::TwoWords(26)),
        ..row("java", "m=2^48,a=25214903917,c=11,bits=16..47", "java.util.Random's nextInt", "weak low bits")
    },
    row("mmix", "m=2^64,a=6364136223846793005,c=1442695040888963407", "Knuth's MMIX", "weak low bits"),
    Preset {
        seeding: compound::MIXED_RADIX,
        native: Some(Native::Uniform),
        ..row("wichmann-hill", "m=30269/30307/30323,a=171/172/170,c=0", "R's Wichmann-Hill; Python 2's WichmannHill", "one LCG mod the product, with a coarse lattice")
    },
];
