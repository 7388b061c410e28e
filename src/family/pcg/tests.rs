use crate::Generator;
use crate::family::dice::RandomName;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[];

#[test]
fn a_seed_is_one_number_or_two_and_the_increment_is_odd() {
    let seeded = |seed: &[u64]| Generator::with_seed("pcg32", seed.to_vec());
    assert_eq!(seeded(&[42]).unwrap().state(), Generator::new("pcg32").unwrap().state());
    assert_eq!(seeded(&[42, 54 + (1 << 63)]).unwrap().notices().len(), 1);
    assert!(seeded(&[1, 2, 3]).unwrap_err().to_string().contains("two with the sequence"));
    assert!(Generator::with_state("pcg32", [1, 2]).unwrap_err().to_string().contains("must be odd"));
}
