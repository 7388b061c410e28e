use num_bigint::{BigInt, BigUint};

use super::HalfMwc;
use super::combined::{Y, Z};
use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;
use crate::generator::jump::moved;
use crate::generator::sequence::Sequence;
use crate::generator::value_type::ValueType;
use crate::math::factor::is_prime;
use crate::simd::Level;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[|dice| {
    let few_bits = dice.below(8) + 1;
    let any_bits = dice.below(64) + 1;
    let (bits, most_lags) = dice.pick(&[(few_bits, 3), (8, 9), (16, 4), (32, 2), (any_bits, 1), (64, 64)]);
    let bound = dice.modulus((bits as u32 + 2).min(63));
    format!("mwc:a={},bits={bits}", dice.residues(bound, most_lags))
}];

const TOP: u64 = u32::MAX as u64;

/// States whose first values are not yet those of a cycle.
fn off_cycle() -> [Generator; 5] {
    [
        ("mwc32", &[TOP, TOP][..]),
        ("mother", &[TOP; 5]),
        ("mwc:a=3/0/2,bits=4", &[15, 15, 15, 9]),
        ("multicarry", &[TOP, 0xfedc_ffff]),
        ("kiss99", &[1, TOP, 2, 3]),
    ]
    .map(|(name, state)| Generator::with_state(name, state.to_vec()).unwrap())
}

#[test]
fn a_jump_from_off_the_cycle_gives_the_very_state_that_steps_give() {
    for generator in off_cycle() {
        let family = &**generator.family();
        let mut state = generator.start().to_vec();
        for distance in 0..40u8 {
            assert_eq!(
                moved(family, generator.start(), &distance.into()),
                state,
                "{generator:?} by {distance}"
            );
            family.step(&mut state);
        }
    }
}

#[test]
fn a_state_off_the_cycle_has_no_past() {
    for generator in off_cycle() {
        let refusal = generator.state_at(&BigInt::from(-1), None).unwrap_err().to_string();
        assert!(refusal.contains("cannot run backwards"), "{generator:?}: {refusal}");
    }
}

#[test]
fn a_half_word_jump_is_exact_for_stuck_words_too() {
    let mwc = HalfMwc { a: 30903 };
    for start in [0, 1, mwc.modulus() - 1, mwc.modulus(), mwc.modulus() + 1, 2 * mwc.modulus(), u32::MAX] {
        let mut y = start;
        for distance in 0..9u8 {
            assert_eq!(mwc.jump(&distance.into())(start), y, "{start} by {distance}");
            y = mwc.step(y);
        }
    }
}

#[test]
fn the_half_word_moduli_are_safe_primes() {
    for part in [Z, Y] {
        assert!(is_prime(&part.modulus().into()));
        assert!(is_prime(&part.period().into()));
    }
}

#[test]
fn periods_are_the_known_ones() {
    // The orders of 2^32 and 2^16 modulo the primes, by SymPy.
    for (name, length) in [
        ("mwc32", "4474929170186502143"),
        ("mother", "359186942842086083486608089674139116012927188991"),
        ("mwc:a=30903,bits=16", "1012629503"),
        ("multicarry", "714512905044983809"),
    ] {
        let generator = Generator::new(name).unwrap();
        assert_eq!(generator.period().length, Some(length.parse().unwrap()), "{name}");
        assert_eq!(generator.period().full, Some(true), "{name}");
    }
}

#[test]
fn a_short_cycle_of_the_shift_register_shortens_kiss99() {
    // Its shifts swap this word with another.
    let generator = Generator::with_state("kiss99", [1, 1, 0x4655_eac4u32, 1]).unwrap();
    assert_eq!(generator.period().length, Some(BigUint::from(714_512_905_044_983_809u64) << 32));
    assert_eq!(generator.period().full, Some(false));
}

#[test]
fn digits_of_64_bits_match_plain_arithmetic() {
    let a = 0xffeb_b71d_94fc_daf9u64;
    let generator = Generator::with_state(&format!("mwc:a={a},bits=64"), [u64::MAX, 5]).unwrap();
    let mut t = 5u128 << 64 | u128::from(u64::MAX);
    for value in stepped(&generator, generator.start(), 20) {
        t = u128::from(a) * u128::from(t as u64) + (t >> 64);
        assert_eq!(value, t as u64);
    }
}

#[test]
fn lanes_hold_the_largest_sums() {
    for a in ["2^32-1", "2^31/2^31-1", "2^30/2^30/2^30/2^30-1", "1/1/1/1/1/1/1/2^32-8"] {
        let generator = Generator::with_state(&format!("mwc:a={a}"), [TOP]).unwrap();
        let expected = stepped(&generator, generator.start(), 1024);
        for &level in Level::available() {
            let sequence = Sequence::new(&generator, Some(level), &1u8.into(), ValueType::U64);
            let mut values = vec![0u64; expected.len()];
            sequence.fill(&mut generator.start().to_vec(), &mut values);
            assert!(sequence.has_kernel(), "a={a} on {level:?}");
            assert!(values == expected, "a={a} on {level:?}");
        }
    }
}

#[test]
fn degenerate_parameters_and_states_are_refused() {
    let many = format!("mwc:a={}", ["1"; 65].join("/"));
    for (name, state, reason) in [
        ("mwc:a=1", &[1][..], "1 alone"),
        ("mwc:a=5/0", &[1], "last multiplier"),
        ("mwc:a=-5", &[1], "negative"),
        ("mwc:a=2^63/2^63", &[1], "below 2^64"),
        ("mwc:a=5,bits=65", &[1], "from 1 to 64"),
        (&many, &[1], "up to 64"),
        ("mwc32", &[0, 0], "stuck"),
        ("mwc32", &[TOP, 2_083_801_277], "stuck"),
        ("mwc32", &[1, TOP + 1], "word 2"),
        // 4 * 5 + 1 is 5 with 1 to carry.
        ("mwc:a=4,bits=4", &[5, 1], "stuck"),
        ("multicarry", &[0, 1], "z must not"),
        ("multicarry", &[1, 2 * 1_179_647_999], "y must not"),
        ("kiss99", &[1, 1, 0, 1], "j must not"),
        ("kiss99", &[1, 1, 0xaea2_1b8f, 1], "j must not"),
        ("kiss99:a=3", &[1], "no parameters"),
    ] {
        let refusal = Generator::with_state(name, state.to_vec()).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{name}: {refusal}");
    }
}
