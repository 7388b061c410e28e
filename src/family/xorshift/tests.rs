use super::*;
use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;
use crate::generator::jump::moved;
use crate::math::factor::{cycle_length, factor};

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[];

#[test]
fn no_divisor_of_a_stated_period_is_one() {
    // The periods in pieces that are easy to factor: 2^2k - 1 is (2^k + 1) (2^k - 1).
    let power = |exponent: u32| BigUint::from(1u8) << exponent;
    for (name, pieces) in [
        ("xorshift32", vec![power(32) - 1u8]),
        ("xorshift64", vec![power(64) - 1u8]),
        ("xorshift128", vec![power(64) + 1u8, power(64) - 1u8]),
        ("xorwow", vec![power(80) + 1u8, power(40) + 1u8, power(40) - 1u8, power(32)]),
        ("taus88", vec![power(31) - 1u8, power(29) - 1u8, power(28) - 1u8]),
        ("lfsr113", [31, 29, 28, 25].map(|k| power(k) - 1u8).to_vec()),
        // The first two are the factors of 2^128 + 1, by Morrison and Brillhart.
        (
            "xoshiro256pp",
            vec![
                59_649_589_127_497_217u128.into(),
                5_704_689_200_685_129_054_721u128.into(),
                power(64) + 1u8,
                power(64) - 1u8,
            ],
        ),
    ] {
        let generator = Generator::new(name).unwrap();
        let family = &**generator.family();
        let state = generator.state_at(&1.into(), None).unwrap();
        let returns = |distance: &BigUint| moved(family, &state, distance) == state;
        let length = cycle_length(&factor(pieces).unwrap(), returns);
        assert!(returns(&length), "{name}");
        assert_eq!(generator.period().length, Some(length), "{name}");
    }
}

#[test]
fn the_xoshiros_are_those_of_rand_and_its_jump_is_the_next_stream() {
    use rand::{Rng, SeedableRng};

    fn first_values(mut rng: impl Rng) -> Vec<u64> {
        (0..50).map(|_| rng.next_u64()).collect()
    }
    let ours = |name: &str, stream: u8| {
        let generator = Generator::with_seed(name, [7]).unwrap();
        stepped(
            &generator,
            &moved(&**generator.family(), generator.start(), &(generator.spacing() * stream)),
            50,
        )
    };
    assert_eq!(ours("xoshiro256pp", 0), first_values(rand::rngs::Xoshiro256PlusPlus::seed_from_u64(7)));
    let mut jumped = rand_xoshiro::Xoshiro256StarStar::seed_from_u64(7);
    jumped.jump();
    assert_eq!(ours("xoshiro256ss", 1), first_values(jumped));
}

#[test]
fn a_batch_of_states_jumps_as_each_does() {
    for name in ["xoshiro256pp", "xorwow", "taus88", "xorshift64"] {
        let generator = Generator::new(name).unwrap();
        let (family, distance) = (&**generator.family(), BigUint::from(3u8).pow(90));
        let states = (1..=24u8).map(|stream| generator.state_at(&stream.into(), None).unwrap());
        let states = Vec::from_iter(states);
        let wanted = Vec::from_iter(states.iter().flat_map(|state| moved(family, state, &distance)));
        for &level in Level::available() {
            let mut batch = states.concat();
            family.jump_of_each(level, &distance).unwrap()(&mut batch);
            assert_eq!(batch, wanted, "{name} on {level:?}");
        }
    }
}

#[test]
fn states_that_would_stay_zero_are_refused() {
    for (name, state) in [
        ("xorshift32", &[0][..]),
        ("xorshift64", &[0]),
        ("xorshift128", &[0]),
        ("xorwow", &[0, 0, 0, 0, 0, 7]),
        ("taus88", &[1, 8, 16]),
        ("taus88", &[2, 7, 16]),
        ("taus88", &[2, 8, 15]),
        ("lfsr113", &[2, 8, 16, 127]),
        ("xoshiro256ss", &[0]),
    ] {
        let refusal = Generator::with_state(name, state.to_vec()).unwrap_err().to_string();
        assert!(refusal.contains("stay"), "{name}: {refusal}");
    }
    assert!(Generator::with_state("taus88", [2, 8, 16]).is_ok());
}
