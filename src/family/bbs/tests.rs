use super::*;
use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[|dice| {
    let bits = [8, 20, 20, 34][dice.below(4) as usize];
    format!("bbs:p={},q={}", dice.prime(bits), dice.prime(bits))
}];

#[test]
fn the_bits_are_those_of_the_textbook_example() {
    // 3 squares to 9, 81, 236, 36, 31, 202 mod 253.
    let generator = Generator::new("bbs:p=11,q=23").unwrap();
    assert_eq!(stepped(&generator, generator.start(), 6), [1, 1, 0, 0, 1, 0]);
    assert_eq!(generator.period().length, Some(20u8.into()));
    assert_eq!(generator.period().full, Some(true));
}

#[test]
fn large_primes_jump_both_ways_without_a_period() {
    let generator =
        Generator::with_seed("bbs:p=2^1279-1,q=2^2203-1", [BigUint::from(7u8).pow(1000)]).unwrap();
    assert_eq!(generator.period().length, None);
    let earlier = generator.state_at(&(-100).into(), None).unwrap();
    let later = generator.state_at(&100.into(), None).unwrap();
    assert_eq!(stepped(&generator, &earlier, 300)[200..], stepped(&generator, &later, 100));
}

#[test]
fn refusals_name_their_cause() {
    for (name, seed, cause) in [
        ("bbs:p=13,q=11", 3, "13 is not 3 mod 4"),
        ("bbs:p=11,q=15", 2, "15 is not prime"),
        ("bbs:p=11,q=-5", 2, "-5 is not prime"),
        ("bbs:p=11,q=11", 3, "must differ"),
        ("bbs:p=2^4253-1,q=11", 3, "up to 4096 bits"),
        ("bbs:p=11,q=23", 0, "coprime"),
        ("bbs:p=11,q=23", 22, "coprime"),
        ("bbs:p=11,q=23", 45, "stuck at 1"),
        ("bbs:p=11,q=23", 253, "from 0 to 252"),
    ] {
        let message = Generator::with_seed(name, [seed]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
