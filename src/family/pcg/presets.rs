//! The presets, and how O'Neill's libraries and NumPy seed them.

use num_bigint::BigInt;
use num_traits::Signed;

use super::Pcg;
use super::seed_sequence::generate_state;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, State};
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seed, Seeding};
use crate::generator::value_type::Native;
use crate::message::{Message, message, setting};

const DEFAULT_SEQUENCE: u64 = 54;
/// The sequence that pcg-cpp's constructor of one number takes. Its increment is 1442695040888963407.
const CPP_SEQUENCE: u64 = 721_347_520_444_481_703;

const SRANDOM: Seeding = Seeding {
    summary: "a seed and a sequence number (54 if left out), as pcg32_srandom takes them",
    apply: srandom,
};

fn srandom(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    let (start, sequence) = match seed.numbers.len() {
        1 => (seed.folded(1 << 64)?, DEFAULT_SEQUENCE),
        2 => {
            let words = seed.each_folded(1 << 64)?;
            (words[0], words[1])
        }
        count => refuse!("the seed is one number, or two with the sequence, not {count}"),
    };
    if sequence >> 63 == 1 {
        seed.notices.push(format!("the sequence {sequence} is taken mod 2^63"));
    }
    let increment = sequence << 1 | 1;
    let mut state = seed::import_words(family, [start.wrapping_add(increment), increment])?;
    family.step(&mut state);
    Ok(state)
}

fn one_number_caveat(seed: &[BigInt]) -> Option<Message> {
    let [start] = seed else { return None };
    Some(message!(
        "the seed is that of pcg32_srandom({start}, {DEFAULT_SEQUENCE}); for pcg32({start}) of pcg-cpp, \
         give {}",
        setting("seed", format_args!("{start},{CPP_SEQUENCE}"))
    ))
}

/// NumPy starts both of its PCGs as `pcg64_srandom` does, and so with the multiplier of XSL-RR.
fn as_numpy(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    let mut entropy = Vec::new();
    for number in seed.numbers {
        if number.is_negative() {
            refuse!("NumPy takes no negative seed");
        }
        entropy.extend(seed::digits(number.magnitude()));
    }
    let words = generate_state::<4>(&entropy);
    let [start, sequence] = [0, 2].map(|at| u128::from(words[at]) << 64 | u128::from(words[at + 1]));
    let increment = sequence << 1 | 1;
    let x = Pcg::XslRr64.unit_step().with_increment(increment).apply(start.wrapping_add(increment));
    family.import(&[x.into(), increment.into()])
}

const PCG64: Preset = Preset {
    aliases: &["numpy"],
    seeding: Seeding { summary: "any natural numbers, through NumPy's SeedSequence", apply: as_numpy },
    native: Some(Native::Uniform),
    matches: "NumPy's default_rng and PCG64",
    weaknesses: "sequences whose states share their low bits are related",
    ..Preset::new("pcg64", |spec| Pcg::XslRr64.build(spec))
};

pub(crate) const PRESETS: &[Preset] = &[
    Preset {
        seeding: SRANDOM,
        start: Start::Seed("42,54"),
        caveat: Some(one_number_caveat),
        matches: "pcg32 of O'Neill's C and C++ libraries",
        weaknesses: "sequences that differ only in their number are related",
        ..Preset::new("pcg32", |spec| Pcg::XshRr32.build(spec))
    },
    PCG64,
    Preset {
        name: "pcg64dxsm",
        aliases: &[],
        build: |spec| Pcg::Dxsm64.build(spec),
        matches: "NumPy's PCG64DXSM",
        weaknesses: "none known",
        ..PCG64
    },
];
