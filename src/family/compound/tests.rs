use crate::Generator;
use crate::family::dice::{Dice, RandomName};
use crate::family::laws::stepped;
use crate::generator::sequence::Sequence;
use crate::generator::value_type::ValueType;
use crate::simd::Level;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[|dice| {
    let (name, increment_key) =
        [("lcg", 'c'), ("lcg", 'c'), ("eicg", 'b'), ("icg", 'b')][dice.below(4) as usize];
    let bits = [&[32, 32][..], &[8, 40], &[16, 16], &[12, 20, 12, 20]][dice.below(4) as usize];
    let moduli: Vec<_> = bits.iter().map(|&bits| dice.prime(bits)).collect();
    let mut list = |entry: fn(&mut Dice, u128) -> u128| {
        moduli.iter().map(|&m| entry(dice, m).to_string()).collect::<Vec<_>>().join("/")
    };
    let residue = |dice: &mut Dice, m| dice.residue(m).into();
    let m = list(|_, m| m);
    let multipliers = list(residue);
    let increments = list(residue);
    format!("{name}:m={m},a={multipliers},{increment_key}={increments}")
}];

#[test]
fn a_value_is_the_weighted_sum_of_its_components() {
    let values = |name: &str, state: &[u8]| {
        let generator = Generator::with_state(name, state.iter().copied()).unwrap();
        stepped(&generator, generator.start(), 3000)
    };
    for (name, key) in [("lcg", 'c'), ("eicg", 'b'), ("icg", 'b')] {
        let first = values(&format!("{name}:m=1031,a=55,{key}=1"), &[5]);
        let second = values(&format!("{name}:m=1033,a=103,{key}=1"), &[6]);
        let sums: Vec<_> =
            first.iter().zip(second).map(|(x, y)| (1033 * x + 1031 * y) % (1031 * 1033)).collect();
        assert_eq!(values(&format!("{name}:m=1031/1033,a=55/103,{key}=1"), &[5, 6]), sums, "{name}");
    }
}

#[test]
fn doubles_are_sums_of_quotients_for_every_residue() {
    // The primes on either side of the limit of the kernel that needs no integers.
    for (m1, m2) in [(262_139, 262_133), (262_139, 262_147)] {
        let generator = Generator::new(&format!("lcg:m={m1}/{m2},a=2")).unwrap();
        assert_eq!(generator.period().full, Some(true));
        let states = std::iter::successors(Some((2, 2)), |&(x, y)| Some((2 * x % m1, 2 * y % m2)));
        let double = |(x, y): (u32, u32)| (f64::from(x) / f64::from(m1) + f64::from(y) / f64::from(m2)) % 1.0;
        let expected: Vec<_> = states.map(double).take(m1.max(m2) as usize).collect();
        for &level in Level::available() {
            let mut out = vec![0.0; expected.len()];
            Sequence::new(&generator, Some(level), &1u8.into(), ValueType::Uniform)
                .fill(&mut [1, 1], &mut out);
            assert!(out == expected, "{generator:?} on {level:?}");
        }
    }
}

#[test]
fn wichmann_hill_seeds_as_python_2() {
    let count = 30268 * 30306 * 30322i64;
    for (seed, state, notices) in [
        (1, [2u16, 1, 1], 0),
        (30268 * (30306 * 7 + 5) + 3, [4, 6, 8], 0),
        (count + 1, [2, 1, 1], 1),
        (-1, [30268, 30306, 30322], 1),
    ] {
        let generator = Generator::with_seed("wichmann-hill", [seed]).unwrap();
        assert_eq!(generator.state(), state.map(Into::into).to_vec());
        assert_eq!(generator.notices().len(), notices);
        assert_eq!(generator.period().length, Some(6_953_607_871_644u64.into()));
    }
}

#[test]
fn refusals_name_their_cause() {
    for (name, cause) in [
        ("lcg:m=7/9,a=3", "9 is not"),
        ("lcg:m=7/11/7,a=3", "7 comes twice"),
        ("eicg:m=2^61-1/11", "at most 2^64"),
        ("icg:m=7/11/13,a=1/2,b=1", "each of the 3 moduli"),
        ("icg:m=7/11,a=1/11,b=1", "in the component mod 11, a of icg must not be 0"),
        ("lcg:m=7/11,a=1/2", "in the component mod 7, from 1 the values get stuck"),
        ("lcg:m=7/11,a=3,bits=0..1", "no parameter 'bits'"),
    ] {
        let message = Generator::new(name).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
