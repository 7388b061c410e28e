use num_bigint::BigUint;

use super::polynomial::{PRIMITIVE, PRIMITIVE_DEGREE};
use super::{WINDOW, WORD};
use crate::Generator;
use crate::family::dice::RandomName;
use crate::generator::jump::moved;
use crate::math::gf2::{Polynomial, Ring};

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[];

fn seeded(seed: u32) -> Generator {
    Generator::with_seed("sfmt19937", [seed]).unwrap()
}

#[test]
fn a_jump_past_the_degree_gives_the_very_state_that_steps_give() {
    for seed in 0..4 {
        let generator = seeded(seed);
        let family = &**generator.family();
        let mut state = generator.start().to_vec();
        let mut position = 0;
        for distance in [79_871, 79_872, 79_877, 1_000_002] {
            family.fill(&mut state, &mut vec![0; distance - position]);
            position = distance;
            assert!(moved(family, generator.start(), &distance.into()) == state, "{seed} by {distance}");
        }
    }
}

/// The degree is that of a Mersenne prime, so an order that divides 2^degree - 1 is that number.
#[test]
fn the_long_factor_is_primitive() {
    let ring = Ring::dense(Polynomial::new(PRIMITIVE));
    assert_eq!(ring.z_power(&(BigUint::from(1u8) << PRIMITIVE_DEGREE)), Polynomial::new([0b10]));
}

/// The long factor, as a sum of windows, leaves a sequence that can be stepped round its whole cycle.
#[test]
fn a_short_cycle_is_refused_and_is_the_one_that_the_period_names() {
    let generator = seeded(7);
    let family = &**generator.family();
    let mut values: Vec<u64> =
        generator.state()[..WINDOW].iter().map(|value| value.try_into().unwrap()).collect();
    values.resize(WINDOW + WORD * PRIMITIVE_DEGREE, 0);
    family.fill(&mut generator.start().to_vec(), &mut values[WINDOW..]);
    let long_factor = Polynomial::new(PRIMITIVE);
    let sum_at = |at: usize| long_factor.terms().fold(0, |sum, term| sum ^ values[at + WORD * term]) as u32;
    let short: Vec<u32> = (0..WINDOW).map(sum_at).collect();
    for refused in [short.clone(), vec![0; WINDOW]] {
        let refusal = Generator::with_state("sfmt19937", refused.into_iter().chain([0])).unwrap_err();
        assert!(refusal.to_string().contains("period is below 2^30"));
    }

    let state = [bytemuck::pod_collect_to_vec(&short), vec![0u64]].concat();
    let long_period = (BigUint::from(1u8) << PRIMITIVE_DEGREE) - 1u8;
    let short_period = generator.period().length.clone().unwrap() / long_period;
    assert!(moved(family, &state, &short_period) == state);
    for prime in [2u32, 7, 31, 151, 8191].into_iter().filter(|&prime| &short_period % prime == BigUint::ZERO)
    {
        assert!(moved(family, &state, &(&short_period / prime)) != state, "{prime}");
    }
}
