use num_bigint::{BigInt, BigUint};

use super::theory::PUBLISHED;
use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;
use crate::generator::sequence::Sequence;
use crate::generator::value_type::ValueType;
use crate::math::factor::{cycle_length, cyclotomic_pieces, factor};
use crate::math::gf2::{Polynomial, Ring};
use crate::simd::Level;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[|dice| {
    let long_lags = dice.pick(&[7, 7, 60, 140]);
    let r = dice.below(long_lags) + 2;
    let op = dice.pick(&OPS);
    let s = dice.residue((r - 1).into()) + 1;
    let bits = dice.modulus(64).ilog2();
    format!("lfg:r={r},s={s},op={op},bits={bits}")
}];

const OPS: [&str; 4] = ["add", "sub", "mul", "xor"];

/// The raw state and the words that follow it, from the recurrence in one long array.
fn unrolled(generator: &Generator, (r, s, op): (usize, usize, &str), count: usize) -> Vec<u64> {
    let m = generator.range();
    let mut x: Vec<u128> = generator.state().iter().map(|word| word.try_into().unwrap()).collect();
    for n in r..r + count {
        let far = x[n - r];
        let near = x[n - s];
        let word = match op {
            "add" => far + near,
            "sub" => far + m - near,
            "mul" => far * near,
            "xor" => far ^ near,
            _ => panic!("{op} is no operation"),
        };
        x.push(word % m);
    }
    x.into_iter().map(|word| word as u64).collect()
}

fn assert_every_level_gives(generator: &Generator, expected: &[u64]) {
    for level in Level::all_and_scalar() {
        let sequence = Sequence::new(generator, level, &1u8.into(), ValueType::raw(generator.range()));
        let mut state = generator.start().to_vec();
        let mut out = vec![0u64; expected.len()];
        if sequence.value_type() == ValueType::U64 {
            sequence.fill(&mut state, &mut out);
        } else {
            let mut words = vec![0u32; out.len()];
            sequence.fill(&mut state, &mut words);
            out = words.into_iter().map(u64::from).collect();
        }
        assert!(out == expected, "{} on {level:?}", generator.name());
    }
}

#[test]
fn long_runs_and_long_lags_keep_the_recurrence() {
    let lags = [(2, 1), (17, 5), (47, 46), (127, 1), (607, 273), (1279, 3), (9689, 4187)];
    for ((r, s), op) in lags.into_iter().flat_map(|lags| OPS.map(|op| (lags, op))) {
        for bits in [31, 64] {
            let generator = Generator::new(&format!("lfg:r={r},s={s},op={op},bits={bits}")).unwrap();
            let x = unrolled(&generator, (r, s, op), 90_000);
            assert_every_level_gives(&generator, &x[r..]);

            let mut state = generator.start().to_vec();
            generator.family().jump(&90_000u32.into()).unwrap()(&mut state);
            assert!(state[..r] == x[90_000..], "{}", generator.name());
            generator.family().jump_back(&89_999u32.into()).unwrap()(&mut state);
            assert!(state[..r] == x[1..=r], "{}", generator.name());
        }
    }
}

#[test]
fn seeds_at_the_edges_give_what_glibc_and_gsl_give() {
    // The thousandth value, from glibc 2.36 and GSL 2.7.1.
    let answers: [(_, u32, _); 8] = [
        ("glibc-random", 0, 1143565421),
        ("glibc-random", 2147483647, 1698607095),
        ("glibc-random", 2147483648, 193932953),
        ("glibc-random", 4294967295, 1892540048),
        ("r250", 0, 2432486744),
        ("r250", 4294967295, 1862480550),
        ("ranmar", 0, 5354761),
        ("ranmar", 4294967295, 3155450),
    ];
    for (name, seed, value) in answers {
        let generator = Generator::with_seed(name, [seed]).unwrap();
        assert_eq!(stepped(&generator, generator.start(), 1000)[999], value, "{name} from {seed}");
    }
}

#[test]
fn every_small_table_has_the_period_that_stepping_finds() {
    for (r, s) in (2..=7).flat_map(|r| (1..r).map(move |s| (r, s))) {
        for (op, last) in OPS.into_iter().flat_map(|op| [3, 9, 12, 31].map(|last| (op, last))) {
            let name = format!("lfg:r={r},s={s},op={op},bits=5");
            let mut state = vec![u8::from(op == "mul"); r];
            state[r - 1] = last | state[0];
            // Only a stored state may have idle bits, and its period must be right too.
            let words: Vec<_> = state.into_iter().map(Into::into).collect();
            let generator = Generator::with_stored_state(&name, &words).unwrap();
            let x = unrolled(&generator, (r, s, op), 127 * 16);
            let length = (1..).find(|&n| x[n..n + r] == x[..r]).unwrap();
            assert_eq!(generator.period().length, Some(length.into()), "{generator:?}");
        }
    }
}

#[test]
fn periods_are_the_published_ones() {
    let power = |exponent: u32| BigUint::from(1u8) << exponent;
    for (name, length) in [
        ("r250", power(250) - 1u8),
        ("glibc-random", (power(31) - 1u8) << 31),
        ("aachen", (power(97) - 1u8) << 32),
        ("fibog", (power(97) - 1u8) << 32),
        ("ranmar", ((power(97) - 1u8) << 23) * 16_777_213u32),
        ("lfg:r=55,s=24,op=sub", (power(55) - 1u8) << 31),
        ("lfg:r=100,s=37,op=sub,bits=30", (power(100) - 1u8) << 29),
        ("lfg:r=607,s=273,op=mul,bits=64", (power(607) - 1u8) << 61),
        ("lfg:r=9689,s=84,op=xor", power(9689) - 1u8),
    ] {
        let period = Generator::new(name).unwrap().period().clone();
        assert_eq!(period.length, Some(length), "{name}");
        assert_eq!(period.full, Some(true), "{name}");
    }
    for name in ["ultra", "lfg:r=607,s=272,op=add", "lfg:r=1000,s=3,op=xor"] {
        assert_eq!(Generator::new(name).unwrap().period().full, Some(false), "{name}");
    }
}

#[test]
fn the_trinomials_taken_on_trust_are_primitive() {
    for (r, s) in PUBLISHED {
        let pieces = (1..).zip(cyclotomic_pieces(&2u8.into(), r)).filter(|(d, _)| r % d == 0);
        // A factor of 2^125 - 1 that is slow to find.
        let hard = BigUint::from(269_089_806_001u64);
        let pieces = pieces.flat_map(|(d, n)| if d == 125 { vec![n / &hard, hard.clone()] } else { vec![n] });
        let ring = Ring::new(Polynomial::new([1]).times(&[r, s, 0]));
        let order = (BigUint::from(1u8) << r) - 1u8;
        let returns = |n: &BigUint| ring.z_power(n) == Polynomial::new([1]);
        assert!(returns(&order));
        assert_eq!(cycle_length(&factor(pieces).unwrap(), returns), order);
    }
}

#[test]
fn ultra_runs_backwards_only_once_it_is_on_its_cycle() {
    let with = |y: u32, pending: [u32; 2]| {
        Generator::with_state("ultra", (0..97).map(|i| 2 * i + 3).chain([y]).chain(pending)).unwrap()
    };
    for (generator, settled) in [
        (with(5, [7, 9]), false),
        (with(5, [7, 0]), false),
        (with(u32::MAX, [0, 0]), false),
        (with(0xf000_0000, [0, 0]), true),
    ] {
        let values = stepped(&generator, generator.start(), 1000);
        assert_every_level_gives(&generator, &values);
        let earlier = generator.state_at(&BigInt::from(-5), None);
        assert_eq!(earlier.is_ok(), settled);
        if let Ok(earlier) = earlier {
            assert!(stepped(&generator, &earlier, 1005)[5..] == values);
        }
    }
}

#[test]
fn degenerate_parameters_and_states_are_refused() {
    let ultra = |others: [u64; 3]| [&[3; 97][..], &others].concat();
    // With e = 0, these words are those of a plain table of zeros.
    let idle = (0..97u32).rev().map(|age| u64::from((age + 64).wrapping_mul(362_436_069).wrapping_neg()));
    for (name, state, reason) in [
        ("lfg:r=3,s=7,op=add", vec![1], "must be above s"),
        ("lfg:r=3,s=0,op=add", vec![1], "s of lfg must be from 1"),
        ("lfg:r=10001,s=1,op=add", vec![1], "from 2 to 10000"),
        ("lfg:r=7,s=3,op=div", vec![1], "choose from add, sub, mul, xor"),
        ("lfg:r=7,s=3,op=mul,bits=2", vec![3], "from 3 to 64"),
        ("lfg:r=3,s=1,op=mul", vec![3, 4, 5], "word 2 of the state is even"),
        ("lfg:r=3,s=1,op=mul", vec![1], "stuck at 1"),
        ("r250", vec![0], "stuck at 0"),
        ("ranmar", vec![16_777_213], "word 98 of the state must be"),
        ("aachen", idle.chain([0]).collect(), "equal steps"),
        ("fibog:r=5", vec![1], "takes no parameters"),
        ("ultra", ultra([0, 0, 0]), "word 98"),
        ("ultra", ultra([1, 0, 3]), "words 99 and 100"),
        ("ultra", ultra([1, 3, 2]), "words 99 and 100"),
    ] {
        let refusal = Generator::with_state(name, state).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{name}: {refusal}");
    }
    for (name, seed, reason) in [
        ("ultra", &[1u32, 0, 3, 4][..], "seed 2"),
        ("ultra", &[1, 2, 3, u32::MAX - 5], "the sum of the seeds"),
        ("ultra", &[1, 2], "four numbers or one"),
        ("r250:bits=16", &[1], "250 words of 32 bits"),
    ] {
        let refusal = Generator::with_seed(name, seed.to_vec()).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{name}: {refusal}");
    }
}
