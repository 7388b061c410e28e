//! The laws that every generator keeps. A row of the catalogue is tried without being named here.

use std::collections::HashMap;

use bytemuck::cast_slice_mut;
use num_bigint::{BigInt, BigUint};

use super::form::{Converter, Form};
use super::period::moved;
use super::seed::SplitMix;
use super::sequence::Sequence;
use super::{Generator, Preset};
use crate::simd::Level;

/// Draws parameters for the families that take them.
pub(crate) struct Dice(SplitMix);

impl Dice {
    pub fn below(&mut self, bound: u128) -> u64 {
        (u128::from(self.0.next()) % bound) as u64
    }

    /// From 2 to 2^bits: often tiny, and often on or beside a power of two at which kernels change.
    pub fn modulus(&mut self, bits: u32) -> u128 {
        let any = self.below(bits.into()) as u32 + 1;
        let edge = [31, 32, 53, 62, 63, 64][self.below(6) as usize].min(bits);
        let m = match self.below(5) {
            0 => self.below(40).into(),
            1 => 1 << any,
            2 => self.below(1 << any).into(),
            _ => (1 << edge) + u128::from(self.below(5)) - 2,
        };
        m.clamp(2, 1 << bits)
    }

    pub fn prime(&mut self, bits: u32) -> u128 {
        (2..=self.modulus(bits)).rev().find(|&n| crate::math::factor::is_prime(&n.into())).unwrap()
    }

    /// Below m, and often at an extreme of its signed or unsigned range.
    pub fn residue(&mut self, m: u128) -> u64 {
        let near = u128::from(self.below(3));
        ([near, 3 * m - 1 - near, m / 2 + near, self.below(m).into(), self.below(m).into()]
            [self.below(5) as usize]
            % m) as u64
    }

    pub fn residues(&mut self, m: u128, most: u128) -> String {
        (0..=self.below(most)).map(|_| self.residue(m).to_string()).collect::<Vec<_>>().join("/")
    }
}

/// A way to draw parameters for each family that takes them.
const FAMILIES: &[fn(&mut Dice) -> String] = &[
    |dice| {
        let m = dice.modulus(64);
        format!("lcg:m={m},a={},c={}", dice.residue(m), dice.residue(m) * dice.below(2))
    },
    |dice| {
        let bits = dice.below(64) + 1;
        let (high, m) = (dice.below(bits.into()), 1 << bits);
        let low = dice.below((high + 1).into());
        format!("lcg:m={m},a={},c={},bits={low}..{high}", dice.residue(m) | 1, dice.residue(m))
    },
    |dice| {
        let (m, most) = (dice.modulus(64), [3, 3, 9, 64][dice.below(4) as usize]);
        format!("mrg:m={m},a={}", dice.residues(m, most))
    },
    |dice| {
        let bits = [32, 64][dice.below(2) as usize];
        let (m1, m2) = (dice.modulus(bits), dice.modulus(bits));
        format!("cmrg:m={m1}/{m2},a={},b={}", dice.residues(m1, 9), dice.residues(m2, 3))
    },
    // L'Ecuyer's shape, with coefficients up to and past the edge of exact doubles.
    |dice| {
        let m1 = dice.modulus(32) | 1;
        let m2 = u128::from(dice.residue(m1)) | 1;
        let [a2, a3, b1, b3] = [(); 4].map(|()| dice.below(1 << 22) as i64 - (1 << 21));
        format!("cmrg:m={m1}/{m2},a=0/{a2}/{a3},b={b1}/0/{b3}")
    },
    |dice| {
        let m = dice.prime(64);
        format!("eicg:m={m},a={},b={}", dice.residue(m), dice.residue(m))
    },
    |dice| {
        let most = [7, 7, 60, 140][dice.below(4) as usize];
        let (r, op) = (dice.below(most) + 2, ["add", "sub", "mul", "xor"][dice.below(4) as usize]);
        format!("lfg:r={r},s={},op={op},bits={}", dice.residue((r - 1).into()) + 1, dice.modulus(64).ilog2())
    },
    |dice| {
        // Logarithms mod most larger primes take a tenth of a second each.
        let m = if dice.below(5) == 0 { (1 << 61) - 1 } else { dice.prime(34) };
        format!("icg:m={m},a={},b={}", dice.residue(m), dice.residue(m))
    },
    |dice| {
        let k = [2, 3, 4, 5, 6, 9, 10, 11, 12, 14, 18, 28, 33][dice.below(13) as usize];
        format!("dicg:k={k},a={},b={}", dice.below(1 << k), dice.below(1 << k))
    },
    |dice| {
        let (name, last) = [("lcg", 'c'), ("lcg", 'c'), ("eicg", 'b'), ("icg", 'b')][dice.below(4) as usize];
        let bits = [&[32, 32][..], &[8, 40], &[16, 16], &[12, 20, 12, 20]][dice.below(4) as usize];
        let moduli: Vec<_> = bits.iter().map(|&bits| dice.prime(bits)).collect();
        let mut list = |entry: fn(&mut Dice, u128) -> u128| {
            moduli.iter().map(|&m| entry(dice, m).to_string()).collect::<Vec<_>>().join("/")
        };
        let residue = |dice: &mut Dice, m| dice.residue(m).into();
        format!("{name}:m={},a={},{last}={}", list(|_, m| m), list(residue), list(residue))
    },
    |dice| {
        let m = if dice.below(3) == 0 { dice.modulus(20) } else { dice.modulus(64).next_power_of_two() };
        format!("qcg:m={m},d={},a={},c={}", dice.residue(m), dice.residue(m), dice.residue(m))
    },
    |dice| {
        let bits = [8, 20, 20, 34][dice.below(4) as usize];
        format!("bbs:p={},q={}", dice.prime(bits), dice.prime(bits))
    },
    |dice| {
        let (bits, most) =
            [(dice.below(8) + 1, 3), (8, 9), (16, 4), (32, 2), (dice.below(64) + 1, 1), (64, 64)]
                [dice.below(6) as usize];
        let bound = dice.modulus((bits as u32 + 2).min(63));
        format!("mwc:a={},bits={bits}", dice.residues(bound, most))
    },
];

/// The whole catalogue, then `each` of every family with random parameters and states. Setting
/// `LAWS_ONLY` keeps the names that hold that text.
pub(crate) fn subjects(each: usize) -> Vec<Generator> {
    let names = Preset::all().filter_map(Preset::example);
    let mut all: Vec<_> = names.map(|name| Generator::new(&name).unwrap()).collect();
    for (seed, family) in (0..).zip(FAMILIES) {
        let mut dice = Dice(SplitMix::new(seed));
        let drawn = (0..100 * each).filter_map(|_| {
            let name = family(&mut dice);
            let bounds = super::Recipe::parse(&name).ok()?.family.bounds();
            let word = |bound: &BigUint| dice.residue(u128::try_from(bound).unwrap_or(1 << 64).min(1 << 64));
            Generator::with_state(&name, bounds.iter().map(word)).ok()
        });
        let before = all.len();
        all.extend(drawn.take(each));
        assert_eq!(all.len() - before, each, "family {seed} refuses nearly all its parameters");
    }
    let only = std::env::var("LAWS_ONLY").unwrap_or_default();
    all.retain(|generator| generator.name().contains(&only));
    assert!(!all.is_empty());
    all
}

/// The definition: one step at a time.
pub(crate) fn stepped(generator: &Generator, state: &[u64], count: usize) -> Vec<u64> {
    let mut state = state.to_vec();
    (0..count).map(|_| generator.family().step(&mut state)).collect()
}

/// Enough values to tell two states apart.
fn future(generator: &Generator, state: &[u64]) -> Vec<u64> {
    stepped(generator, state, 70 + 2 * state.len())
}

fn reaches(generator: &Generator, position: &BigUint) -> bool {
    generator.can_jump()
        && generator.family().end(generator.start()).is_none_or(|end| end.values > position * 2u8)
}

#[test]
fn a_jump_is_that_many_steps() {
    for generator in subjects(40).iter().filter(|generator| generator.can_jump()) {
        let (family, mut state, mut position) = (&**generator.family(), generator.start().to_vec(), 0);
        let midway = moved(family, generator.start(), &1u8.into());
        for distance in [0u32, 1, 2, 3, 63, 64, 311, 623, 624, 625, 4099] {
            (position..distance).for_each(|_| _ = family.step(&mut state));
            position = distance;
            let expected = future(generator, &state);
            assert_eq!(
                future(generator, &moved(family, generator.start(), &distance.into())),
                expected,
                "{generator:?} by {distance}"
            );
            assert_eq!(
                future(generator, &moved(family, &midway, &distance.into()))[..64],
                expected[1..65],
                "{generator:?}"
            );
        }
    }
}

#[test]
fn jumps_add() {
    let mut dice = Dice(SplitMix::new(1));
    for generator in subjects(20) {
        for shift in [0, 30, 140] {
            let (first, second) =
                (BigUint::from(dice.below(1 << 30)) << shift, BigUint::from(dice.below(1 << 36)));
            if reaches(&generator, &(&first + &second)) {
                let (family, start) = (&**generator.family(), generator.start());
                let in_turn = moved(family, &moved(family, start, &first), &second);
                let at_once = moved(family, start, &(&first + &second));
                assert_eq!(
                    future(&generator, &in_turn),
                    future(&generator, &at_once),
                    "{generator:?} by {first} and {second}"
                );
            }
        }
    }
}

#[test]
fn a_jump_back_is_undone_by_steps() {
    let mut reversible = 0;
    for generator in subjects(10) {
        if let Ok(earlier) = generator.state_at(&BigInt::from(-700)) {
            assert_eq!(
                stepped(&generator, &earlier, 800)[700..],
                stepped(&generator, generator.start(), 100),
                "{generator:?}"
            );
            reversible += 1;
        }
    }
    assert!(reversible > 0);
}

#[test]
fn every_route_gives_the_stepped_values() {
    // On and beside the edges of vectors, blocks and batches.
    const PIECES: [usize; 14] = [1, 7, 16, 63, 64, 0, 129, 255, 512, 513, 4095, 4096, 8193, 2];
    for generator in subjects(40) {
        let (family, total) = (generator.family(), PIECES.iter().sum::<usize>());
        let values = stepped(&generator, generator.start(), total + 80);
        assert!(values.iter().all(|&value| u128::from(value) < family.range()), "{generator:?}");
        for form in [Form::raw(family.range()), Form::Long, Form::Scaled, Form::Unit] {
            let mut expected = vec![0u64; total];
            let expected: &mut [u8] = &mut cast_slice_mut(&mut expected)[..total * form.width()];
            Converter::new(family.range(), generator.unit().clone(), form, None).convert(&values, expected);
            for level in Level::available().into_iter().map(Some).chain([None]) {
                let sequence = Sequence::new(&generator, level, &1u8.into(), form);
                let (mut state, mut room, mut done) = (generator.start().to_vec(), vec![0u64; total], 0);
                for piece in PIECES {
                    let span = done * form.width()..(done + piece) * form.width();
                    let out: &mut [u8] = &mut cast_slice_mut(&mut room)[span.clone()];
                    sequence.fill(&mut state, out);
                    let wrong = out.iter().zip(&expected[span]).position(|(got, expected)| got != expected);
                    let wrong = wrong.map(|byte| done + byte / form.width());
                    assert_eq!(wrong, None, "first wrong {form:?} of {generator:?} on {level:?}");
                    done += piece;
                }
                assert_eq!(stepped(&generator, &state, 80), values[total..], "{generator:?} on {level:?}");
            }
        }
    }
}

#[test]
fn a_stride_keeps_every_kth_value() {
    for generator in subjects(15) {
        let far = BigUint::from(10u8).pow(12) + 1u8;
        for (stride, count) in [(BigUint::from(3u8), 4500), (77u8.into(), 150), (far, 70)] {
            let expected: Vec<u64> = match usize::try_from(&stride) {
                Ok(stride @ ..100) => stepped(&generator, generator.start(), stride * count)
                    .into_iter()
                    .step_by(stride)
                    .collect(),
                _ if !reaches(&generator, &(&stride * count)) => continue,
                _ => {
                    let (leap, mut state) =
                        (generator.family().leap(&stride).unwrap(), generator.start().to_vec());
                    (0..count).map(|_| (stepped(&generator, &state, 1)[0], leap(&mut state)).0).collect()
                }
            };
            for level in Level::available().into_iter().map(Some).chain([None]) {
                let sequence = Sequence::new(&generator, level, &stride, Form::Long);
                let (mut state, mut out) = (generator.start().to_vec(), vec![0u64; count]);
                let (head, tail) = out.split_at_mut(count - 3);
                sequence.fill(&mut state, head);
                sequence.fill(&mut state, tail);
                assert!(out == expected, "{generator:?} at stride {stride} on {level:?}");
            }
        }
    }
}

#[test]
fn an_exported_state_gives_the_same_values() {
    for generator in subjects(10) {
        for position in [0, 1, 2, 3, 700] {
            let state = generator.state_at(&position.into()).unwrap();
            let copy = Generator::with_state(generator.name(), generator.family().export(&state)).unwrap();
            assert_eq!(
                future(&copy, copy.start()),
                future(&generator, &state),
                "{generator:?} at {position}"
            );
        }
    }
}

#[test]
fn the_period_is_that_of_the_values() {
    for generator in subjects(30) {
        let period = generator.period();
        assert!(!period.reasons.is_empty(), "{generator:?} gives no reason");
        let Some(length) = &period.length else { continue };
        let settled = generator.state_at(&(if period.on_cycle { 0 } else { 5000 }).into()).unwrap();
        if let Ok(length @ ..20_000) = usize::try_from(length) {
            let values = stepped(&generator, &settled, 2 * length + 64);
            let repeats = |shift: &usize| values[*shift..] == values[..values.len() - shift];
            assert_eq!((1..=length).find(repeats), Some(length), "{generator:?}");
        } else if reaches(&generator, length) && length.bits() < 4000 {
            let after =
                |distance: BigUint| future(&generator, &moved(&**generator.family(), &settled, &distance));
            assert_eq!(after(length.clone()), future(&generator, &settled), "{generator:?}");
        }
    }
}

#[test]
fn names_are_distinct_and_any_generator_takes_a_random_seed() {
    let mut seen = HashMap::new();
    for preset in Preset::all() {
        for name in preset.aliases().iter().chain([&preset.name()]) {
            assert_eq!(seen.insert(*name, preset.name()), None, "{name} is used twice");
        }
        assert!(!preset.weaknesses().is_empty(), "{preset:?}");
        if let Some(name) = preset.example() {
            let drawn = Generator::with_random_seed(&name).unwrap();
            let again = Generator::with_seed(&name, drawn.seed().unwrap().to_vec()).unwrap();
            assert_eq!((again.state(), again.notices().len()), (drawn.state(), 0), "{name}");
        }
    }
}
