//! The well-known MRGs, and how their programs seed them.

use num_bigint::BigUint;

use super::{build_combined, build_single};
use crate::error::{Result, refuse};
use crate::generator::family::{Family, State};
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seed, Seeding};
use crate::generator::value_type::Native;
use crate::message::option;

const NS3: Seeding = Seeding {
    summary: "the seed fills every word",
    apply: |family, seed| seed::import(family, std::slice::from_ref(seed.single()?)),
};

const R_SET_SEED: Seeding = Seeding { summary: "as R's set.seed", apply: as_r };

/// R takes those of its words that lie below the last modulus.
fn as_r(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    const MOST_TRIES: usize = 100_000;
    let bounds = family.bounds();
    let fits = |&word: &u64| BigUint::from(word) < bounds[bounds.len() - 1];
    let words: Vec<_> = seed::words_of_r(seed)?.take(MOST_TRIES).filter(fits).take(bounds.len()).collect();
    if words.len() < bounds.len() {
        refuse!(Seed, "R's seeding needs moduli near 2^32; give {}", option("state"));
    }
    seed::import_words(family, words)
}

const SINGLE_WEAKNESSES: &str = "tuples lie on a lattice, a coarse one if few coefficients are large";
const COMBINED_WEAKNESSES: &str = "close to one MRG mod m1 m2, so to a lattice";

const MRG32K3A: Preset = Preset {
    parameters: "m=4294967087/4294944443,a=0/1403580/-810728,b=527612/0/-1370589",
    start: Start::State("12345"),
    spacing: Some("2^127"),
    subspacing: Some("2^76"),
    native: Some(Native::Uniform),
    matches: "L'Ecuyer's RngStreams",
    weaknesses: "none known; the states s and 2 s give related sequences",
    family_weaknesses: Some(COMBINED_WEAKNESSES),
    ..Preset::new("mrg32k3a", build_combined)
};

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        needs: Some(("m=,a=a1/../ak", Some("m=2^31-1,a=107374182/0/0/0/104480"))),
        matches: "GSL's mrg, with these parameters",
        weaknesses: SINGLE_WEAKNESSES,
        ..Preset::new("mrg", build_single)
    },
    Preset {
        parameters: "m=2^32-5,a=8192/8192/8192",
        matches: "the Diehard CD's makewhat",
        weaknesses: "small equal coefficients give a coarse lattice in 4 dimensions",
        family_weaknesses: Some(SINGLE_WEAKNESSES),
        ..Preset::new("extended-congruential", build_single)
    },
    Preset {
        needs: Some((
            "m=m1/m2,a=..,b=..",
            Some("m=2147483647/2145483479,a=0/63308/-183326,b=86098/0/-539608"),
        )),
        native: Some(Native::Uniform),
        matches: "L'Ecuyer's combined MRG of 1996, with these parameters",
        weaknesses: COMBINED_WEAKNESSES,
        ..Preset::new("cmrg", build_combined)
    },
    MRG32K3A,
    Preset {
        name: "ns3",
        seeding: NS3,
        start: Start::Seed("1"),
        matches: "ns-2 and ns-3",
        weaknesses: "the seeds s and 2 s give related sequences",
        first_substream: 1,
        ..MRG32K3A
    },
    Preset {
        name: "r-lecuyer",
        seeding: R_SET_SEED,
        start: Start::Seed("1"),
        matches: "R's L'Ecuyer-CMRG",
        weaknesses: "none known",
        ..MRG32K3A
    },
    Preset {
        name: "mrand",
        start: Start::State("0,0,1,0,0,1"),
        spacing: Some("10^16"),
        subspacing: None,
        matches: "Law and Kelton's mrand",
        weaknesses: "stream 0 starts from a state that is nearly all zero",
        ..MRG32K3A
    },
    Preset {
        name: "mrg31k3p",
        parameters: "m=2147483647/2147462579,a=0/4194304/129,b=32768/0/32769",
        spacing: Some("2^134"),
        subspacing: Some("2^72"),
        matches: "L'Ecuyer and Touzin's MRG31k3p",
        weaknesses: "31 bits",
        ..MRG32K3A
    },
];
