use num_bigint::BigUint;

use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;
use crate::generator::jump::moved;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[];

const NAMES: [&str; 2] = ["mt19937", "mt19937-64"];

#[test]
fn a_jump_reaches_the_values_that_the_cpp_standard_names() {
    for (name, expected) in NAMES.into_iter().zip([4_123_659_995, 9_981_545_732_273_789_042]) {
        let generator = Generator::new(name).unwrap();
        let state = moved(&**generator.family(), generator.start(), &9999u32.into());
        assert_eq!(stepped(&generator, &state, 1), [expected], "{name}");
    }
}

#[test]
fn a_jump_past_the_degree_gives_the_very_state_that_steps_give() {
    for name in NAMES {
        let generator = Generator::new(name).unwrap();
        let family = &**generator.family();
        let mut state = generator.start().to_vec();
        let mut position = 0;
        for distance in [19_937, 19_938, 19_939, 40_000, 300_001] {
            family.fill(&mut state, &mut vec![0; distance - position]);
            position = distance;
            assert!(moved(family, generator.start(), &distance.into()) == state, "{name} by {distance}");
        }
    }
}

#[test]
fn a_jump_by_the_period_comes_back() {
    for name in NAMES {
        let generator = Generator::new(name).unwrap();
        let state = generator.state_at(&1.into(), None).unwrap();
        let period = generator.period().length.clone().unwrap();
        assert!(moved(&**generator.family(), &state, &period) == state, "{name}");
    }
}

#[test]
fn a_seed_is_folded_as_in_cpp() {
    let folded = Generator::with_seed("mt19937", [(1u64 << 32) + 7]).unwrap();
    assert_eq!(folded.state(), Generator::with_seed("mt19937", [7]).unwrap().state());
    assert_eq!(folded.notices().len(), 1);
}

#[test]
fn a_state_with_no_bit_that_counts_is_refused() {
    for (name, words) in NAMES.into_iter().zip([624, 312]) {
        let with_first = |first: u32| {
            Generator::with_state(name, (0..words).map(|index| if index == 0 { first } else { 0 }))
        };
        assert!(with_first((1 << 31) - 1).unwrap_err().to_string().contains("stays 0"));
        assert_eq!(with_first(1 << 31).unwrap().state()[0], BigUint::from(1u32 << 31));
    }
}
