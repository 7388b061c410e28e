use num_bigint::BigUint;
use num_traits::One;

use super::lcg::modulus;
use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;
use crate::generator::jump::moved;
use crate::math::factor::{cycle_length, cyclotomic_pieces, factor, is_prime};

/// These take no parameters, but so the laws try random states, with digits at their extremes.
pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[|dice| NAMES[dice.below(4) as usize].into()];

const NAMES: [&str; 4] = ["ranlux24-base", "ranlux48-base", "ranlux24", "ranlux48"];

#[test]
fn a_jump_reaches_the_values_that_the_cpp_standard_names() {
    for (name, expected) in
        NAMES.into_iter().zip([7_937_952, 61_839_128_582_725, 9_901_578, 249_142_670_248_501])
    {
        let generator = Generator::new(name).unwrap();
        let state = moved(&**generator.family(), generator.start(), &9999u32.into());
        assert_eq!(stepped(&generator, &state, 1), [expected], "{name}");
    }
}

#[test]
fn the_period_is_the_order_of_the_base() {
    let m = modulus();
    assert!(is_prime(&m));
    // m - 1 is 2^240 (2^336 - 1).
    let pieces = (1..).zip(cyclotomic_pieces(&2u8.into(), 336)).filter(|(d, _)| 336 % d == 0);
    let factors = factor(pieces.map(|(_, piece)| piece).chain([BigUint::one() << 240])).unwrap();
    for (name, bits, block, kept) in [
        ("ranlux24-base", 24, 1u32, 1u32),
        ("ranlux48-base", 48, 1, 1),
        ("ranlux24", 24, 223, 23),
        ("ranlux48", 48, 389, 11),
    ] {
        let of_block = BigUint::one() << (bits * block);
        let blocks = cycle_length(&factors, |n| of_block.modpow(n, &m).is_one());
        assert_eq!(Generator::new(name).unwrap().period().length, Some(blocks * kept), "{name}");
    }
}

/// These are the least and the largest h, where the reduction in a jump takes longest to settle.
#[test]
fn states_beside_the_stuck_ones_jump_as_they_step() {
    const LARGEST: u64 = (1 << 48) - 1;
    for (digit, stuck_borrow) in [(0, 0), (LARGEST, 1)] {
        let with_borrow =
            |borrow| Generator::with_state("ranlux48-base", [digit; 12].into_iter().chain([borrow]));
        assert!(with_borrow(stuck_borrow).unwrap_err().to_string().contains("stay so"));
        let generator = with_borrow(1 - stuck_borrow).unwrap();
        let family = &**generator.family();
        let values = stepped(&generator, generator.start(), 100);
        for distance in 0..60usize {
            let state = moved(family, generator.start(), &distance.into());
            assert_eq!(stepped(&generator, &state, 40), values[distance..][..40], "by {distance}");

            let earlier = generator.state_at(&(-(distance as i64)).into(), None).unwrap();
            assert_eq!(stepped(&generator, &moved(family, &earlier, &distance.into()), 100), values);
        }
    }
}
