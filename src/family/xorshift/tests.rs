use super::*;
use crate::Generator;
use crate::family::dice::RandomName;
use crate::generator::jump::moved;
use crate::math::factor::{cycle_length, factor};

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[];

#[test]
fn no_divisor_of_a_stated_period_is_one() {
    // The periods in pieces that are easy to factor.
    let ones = |bits: u32| (BigUint::from(1u8) << bits) - 1u8;
    let halved = |bits: u32, times: u32| {
        (1..=times).map(|time| ones(bits >> time) + 2u8).chain([ones(bits >> times)]).collect::<Vec<_>>()
    };
    for (name, pieces) in [
        ("xorshift32", halved(32, 0)),
        ("xorshift64", halved(64, 0)),
        ("xorshift128", halved(128, 1)),
        ("xorwow", [halved(160, 2), vec![ones(32) + 1u8]].concat()),
        ("taus88", vec![ones(31), ones(29), ones(28)]),
    ] {
        let generator = Generator::new(name).unwrap();
        let (family, state) = (&**generator.family(), generator.state_at(&1.into(), None).unwrap());
        let returns = |distance: &BigUint| moved(family, &state, distance) == state;
        let length = cycle_length(&factor(pieces).unwrap(), returns);
        assert!(returns(&length), "{name}");
        assert_eq!(generator.period().length, Some(length), "{name}");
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
    ] {
        let refusal = Generator::with_state(name, state.to_vec()).unwrap_err().to_string();
        assert!(refusal.contains("stay"), "{name}: {refusal}");
    }
    assert!(Generator::with_state("taus88", [2, 8, 16]).is_ok());
}
