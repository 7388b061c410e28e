use num_bigint::BigInt;

use super::*;
use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;
use crate::generator::jump::moved;
use crate::generator::sequence::Sequence;
use crate::math::Modulus;

pub(in crate::family) const RANDOM_NAMES: &[RandomName] = &[
    |dice| {
        // Logarithms mod most larger primes take a tenth of a second each.
        let m = if dice.below(5) == 0 { (1 << 61) - 1 } else { dice.prime(34) };
        format!("icg:m={m},a={},b={}", dice.residue(m), dice.residue(m))
    },
    |dice| {
        let k = [2, 3, 4, 5, 6, 9, 10, 11, 12, 14, 18, 28, 33][dice.below(13) as usize];
        format!("dicg:k={k},a={},b={}", dice.below(1 << k), dice.below(1 << k))
    },
];

/// m + 1 is 42 times a prime of 59 bits, and the map's order is a multiple of that prime.
const HARD: &str = "icg:m=2^64-59,a=1,b=1";

fn at(generator: &Generator, position: impl Into<BigInt>, count: usize) -> Vec<u64> {
    stepped(generator, &generator.state_at(&position.into(), None).unwrap(), count)
}

/// Every a, b and seed.
fn exhaust<F: Alphabet>(field: &F) {
    let size = field.size();
    for a in 1..size {
        for b in 0..size {
            let icg = Icg::new(field.clone(), a, b);
            for seed in 0..size {
                check_orbit(&icg, seed);
            }
        }
    }
}

/// The countdown, the period, and every jump within it, against stepping.
fn check_orbit<F: Alphabet>(icg: &Icg<F>, seed: u64) {
    let field = &icg.map.field;
    let case = format!("{} from {seed}", icg.recurrence());
    // `import` may refuse the seed, so this state is made by hand, as one that never leads to 0.
    let stuck = icg.step(&mut [field.element(seed), 0, Place::NEVER, 0]) == seed;
    let imported = icg.import(&[seed.into()]);
    assert_eq!(imported.is_err(), stuck, "{case}");
    let Ok(start) = imported else { return };

    let mut orbit = vec![start.clone()];
    let mut state = start.clone();
    while icg.step(&mut state) != seed {
        orbit.push(state.clone());
    }
    assert_eq!(state, start, "{case}");

    let length = orbit.len();
    let period = icg.period(&start);
    assert_eq!(period.length, Some(length.into()), "{case}");
    assert_eq!(period.full, Some(length as u64 == field.size()), "{case}");

    for distance in 0..length + 2 {
        let mut state = moved(icg, &start, &distance.into());
        assert_eq!(state, orbit[distance % length], "{case} by {distance}");
        let back = icg.jump_back(&distance.into()).unwrap();
        back(&mut state);
        assert_eq!(state, start, "{case} back by {distance}");
    }
}

#[test]
fn every_generator_of_a_small_field_jumps_as_it_steps() {
    for m in [2, 3, 5, 7, 11, 13, 17] {
        exhaust(&PrimeField(Modulus::new(m)));
    }
    for k in 2..=4 {
        exhaust(&BinaryField::new(k).unwrap());
    }
}

#[test]
fn jumps_and_kernels_pass_zero_in_large_fields() {
    for name in [
        "short-icg",
        "hellekalek1995",
        "icg:m=2^32-5,a=3,b=1",
        "icg:m=2^61-1,a=3,b=1",
        "icg:m=2^64-59,a=-9,b=6",
        "dicg:k=30,a=77,b=5",
        "dicg:k=60,a=12345,b=6789",
    ] {
        let from_zero = Generator::with_seed(name, [0]).unwrap();
        let generator = Generator::with_seed(name, at(&from_zero, -5001, 1)).unwrap();
        let values = stepped(&generator, generator.start(), 9000);
        assert_eq!(values[4999], 0, "{name}");
        for position in [4997, 4998, 4999, 5000, 5001, 8000] {
            assert_eq!(at(&generator, position, 9), values[position..][..9], "{name} at {position}");
        }
        for &level in Level::available() {
            for stride in [1, 2, 7] {
                let sequence = Sequence::new(&generator, Some(level), &stride.into(), ValueType::U64);
                assert!(sequence.has_kernel(), "{name}");
                let mut out = vec![0u64; 9000 / stride];
                sequence.fill(&mut generator.start().to_vec(), &mut out);
                let expected = values.iter().step_by(stride).take(out.len());
                assert!(out.iter().eq(expected), "{name} at stride {stride} on {level:?}");
            }
        }
    }
}

#[test]
fn a_hard_logarithm_limits_jumps_and_never_bends_them() {
    let from_zero = Generator::with_seed(HARD, [0]).unwrap();
    let seeded_at = |position: i64| Generator::with_seed(HARD, at(&from_zero, position - 1, 1)).unwrap();

    let far = seeded_at(1 << 60);
    let horizon = i64::try_from(far.family().end(far.start()).unwrap().values).unwrap();
    assert_eq!(at(&far, horizon - 9, 9), at(&from_zero, (1 << 60) + horizon - 9, 9));
    let refusal = |position: i64| far.state_at(&position.into(), None).unwrap_err().to_string();
    assert!(refusal(horizon + 1).contains("the seed 0 has no such limit"));
    assert!(refusal(-2 * horizon).contains("cannot run backwards"));
    // The move after a request's last item may go anywhere, and must not start a search.
    let beyond = moved(&**far.family(), far.start(), &(1u64 << 62).into());
    assert_eq!(far.family().end(&beyond).unwrap().values, 0u8.into());

    let within = seeded_at(-horizon);
    assert!(within.family().end(within.start()).is_none());
    assert_eq!(at(&within, horizon - 1, 2), [0, 1]);

    let before = seeded_at(-3 * horizon / 2);
    let past_the_end = moved(&**before.family(), before.start(), &(2 * horizon as u64).into());
    assert_eq!(stepped(&before, &past_the_end, 9), at(&from_zero, horizon / 2, 9));

    let after = seeded_at(1 << 40);
    assert!(after.family().end(after.start()).is_some());
    assert_eq!(at(&after, -(1i64 << 40) - 4, 9), at(&from_zero, -4, 9));
    assert_eq!(at(&after, -4, 9), at(&from_zero, (1i64 << 40) - 4, 9));
}

#[test]
fn periods_are_those_of_the_theory() {
    for (name, length, full) in [
        ("short-icg", (1 << 31) - 1, true),
        ("hellekalek1995", (1 << 31) - 1, true),
        ("icg:m=1039,a=5,b=9", 207u64, false),
        ("icg:m=2^64-59,a=-9,b=6", u64::MAX - 59, false),
    ] {
        let period = Generator::with_seed(name, [0]).unwrap().period().clone();
        assert_eq!(period.length, Some(length.into()), "{name}");
        assert_eq!(period.full, Some(full), "{name}");
        let answer = if full { "yes" } else { "no" };
        assert!(period.reasons.contains(&format!("the quotient of its roots has order m + 1: {answer}")));
    }
    for preset in PRESETS {
        let generator = Generator::new(&preset.example().unwrap()).unwrap();
        assert_eq!(generator.period().full, Some(true), "{preset:?}");
    }
}

#[test]
fn refusals_name_their_cause() {
    for (name, seed, cause) in [
        ("icg:m=2^31,a=1,b=1", 1, "must be prime"),
        ("icg:m=7,a=14,b=1", 1, "must not be 0"),
        ("icg:m=7,a=1,b=0", 0, "stuck at 0"),
        ("icg:m=7,a=2,b=1", 2, "stuck at 2"),
        ("icg:m=7,a=1,b=1", 7, "from 0 to 6"),
        ("dicg:k=32,a=1,b=1", 1, "optimal normal basis (2, 3, 4, 5, 6, 9,"),
        ("dicg:k=4,a=0,b=1", 1, "from 1 to 15"),
        ("dicg:k=4,a=1,b=16", 1, "from 0 to 15"),
    ] {
        let message = Generator::with_seed(name, [seed]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
