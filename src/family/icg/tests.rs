use num_bigint::BigInt;

use super::*;
use crate::Generator;
use crate::family::dice::RandomName;
use crate::family::laws::stepped;
use crate::generator::jump::moved;
use crate::generator::sequence::Sequence;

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

/// Every a, b and seed: the countdown, the period, and every jump within it, against stepping.
fn exhaust<F: Alphabet>(field: &F) {
    let size = field.size();
    for (a, b) in (1..size).flat_map(|a| (0..size).map(move |b| (a, b))) {
        let icg = Icg::new(field.clone(), a, b);
        for seed in 0..size {
            let case = format!("{} from {seed}", icg.recurrence());
            let mut orbit = vec![vec![field.element(seed), 0, 2, 0]];
            let stuck = icg.step(&mut orbit[0].clone()) == seed;
            let Ok(start) = icg.import(&[seed.into()]) else {
                assert!(stuck, "{case}");
                continue;
            };
            orbit[0] = start.clone();
            let mut state = start.clone();
            while icg.step(&mut state) != seed {
                orbit.push(state.clone());
            }
            let (length, period) = (orbit.len(), icg.period(&start));
            assert!(!stuck && state == start, "{case}");
            assert_eq!(
                (period.length, period.full),
                (Some(length.into()), Some(length as u64 == size)),
                "{case}"
            );
            for distance in 0..length + 2 {
                let mut state = moved(&icg, &start, &distance.into());
                assert_eq!(state, orbit[distance % length], "{case} by {distance}");
                icg.jump_back(&distance.into()).unwrap()(&mut state);
                assert_eq!(state, start, "{case} back by {distance}");
            }
        }
    }
}

#[test]
fn every_generator_of_a_small_field_jumps_as_it_steps() {
    [2, 3, 5, 7, 11, 13, 17].into_iter().for_each(|m| exhaust(&PrimeField(crate::math::Modulus::new(m))));
    (2..=4).for_each(|k| exhaust(&BinaryField::new(k).unwrap()));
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
        for (level, stride) in
            Level::available().iter().copied().flat_map(|level| [(level, 1), (level, 2), (level, 7)])
        {
            let mut out = vec![0u64; 9000 / stride];
            let sequence = Sequence::new(&generator, Some(level), &stride.into(), Form::U64);
            sequence.fill(&mut generator.start().to_vec(), &mut out);
            assert!(
                sequence.has_kernel() && out.iter().zip(values.iter().step_by(stride)).all(|(x, y)| x == y)
            );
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
    assert!(
        far.state_at(&(horizon + 1).into(), None)
            .unwrap_err()
            .to_string()
            .contains("the seed 0 has no such limit")
    );
    assert!(
        far.state_at(&(-2 * horizon).into(), None).unwrap_err().to_string().contains("cannot run backwards")
    );
    // The move after a request's last item may go anywhere, and must not start a search.
    assert_eq!(
        far.family().end(&moved(&**far.family(), far.start(), &(1u64 << 62).into())).unwrap().values,
        0u8.into()
    );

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
        assert_eq!((period.length, period.full), (Some(length.into()), Some(full)), "{name}");
        let answer = if full { "yes" } else { "no" };
        assert!(period.reasons.contains(&format!("the quotient of its roots has order m + 1: {answer}")));
    }
    for preset in PRESETS {
        assert_eq!(
            Generator::new(&preset.example().unwrap()).unwrap().period().full,
            Some(true),
            "{preset:?}"
        );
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
