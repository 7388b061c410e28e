//! The laws that every generator keeps. A row of the catalogue is tried without being named here.

use std::collections::HashMap;

use bytemuck::cast_slice_mut;
use num_bigint::{BigInt, BigUint};

use super::dice::{Dice, RandomName};
use super::{FAMILIES, lookup};
use crate::Emit;
use crate::generator::jump::{self, moved};
use crate::generator::sequence::Sequence;
use crate::generator::value_type::{Converter, ValueType};
use crate::generator::{Generator, Preset};
use crate::simd::Level;

/// The whole catalogue, then `each` of every family with random parameters and states. Setting
/// `LAWS_ONLY` keeps the names that hold that text.
fn with_points(each: usize) -> Vec<Generator> {
    let names = Preset::all().filter_map(Preset::example);
    let mut all: Vec<_> = names.map(|name| Generator::new(&name).unwrap()).collect();
    let random_names = FAMILIES.iter().flat_map(|family| family.random_names);
    for (seed, &random_name) in (0..).zip(random_names) {
        let mut dice = Dice::new(seed);
        let drawn = (0..100 * each).filter_map(|_| random_generator(random_name, &mut dice));
        let before = all.len();
        all.extend(drawn.take(each));
        assert_eq!(all.len() - before, each, "family {seed} refuses nearly all its parameters");
    }
    let only = std::env::var("LAWS_ONLY").unwrap_or_default();
    all.retain(|generator| generator.name().contains(&only));
    assert!(!all.is_empty());
    all
}

/// The same without quasi-random points, which refuse most requests, and have tests of their own for the rest.
pub(crate) fn subjects(each: usize) -> Vec<Generator> {
    with_points(each).into_iter().filter(|generator| !generator.is_quasi_random()).collect()
}

/// `None` where the family refuses the parameters or the state that were drawn.
fn random_generator(random_name: RandomName, dice: &mut Dice) -> Option<Generator> {
    let name = random_name(dice);
    let mut state = Vec::new();
    for bound in lookup::recipe(&name).ok()?.family.bounds() {
        let bound = u128::try_from(bound).unwrap_or(u128::MAX);
        state.push(dice.residue(bound.min(1 << 64)));
    }
    Generator::with_state(&name, state).ok()
}

/// `emit`, or the generator's own doubles if that is `native` and it has none.
pub(crate) fn within_reach(generator: &Generator, emit: Emit) -> Emit {
    if emit == Emit::Native && generator.native().is_err() { Emit::F64 } else { emit }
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

/// Whether it can jump to the position, and has values to spare there.
fn reaches(generator: &Generator, position: &BigUint) -> bool {
    generator.can_jump()
        && generator.family().end(generator.start()).is_none_or(|end| end.values > position * 2u8)
}

#[test]
fn a_jump_is_that_many_steps() {
    for generator in with_points(40).iter().filter(|generator| generator.can_jump()) {
        let family = &**generator.family();
        let mut state = generator.start().to_vec();
        let mut position = 0;
        let second = moved(family, generator.start(), &1u8.into());
        for distance in [0u32, 1, 2, 3, 63, 64, 311, 623, 624, 625, 4099] {
            for _ in position..distance {
                family.step(&mut state);
            }
            position = distance;
            let expected = future(generator, &state);
            let from_start = moved(family, generator.start(), &distance.into());
            assert_eq!(future(generator, &from_start), expected, "{generator:?} by {distance}");
            let from_second = moved(family, &second, &distance.into());
            assert_eq!(future(generator, &from_second)[..64], expected[1..65], "{generator:?}");
        }
    }
}

#[test]
fn jumps_add() {
    let mut dice = Dice::new(1);
    for generator in with_points(20) {
        for shift in [0, 30, 140] {
            let first = BigUint::from(dice.below(1 << 30)) << shift;
            let second = BigUint::from(dice.below(1 << 36));
            let sum = &first + &second;
            if !reaches(&generator, &sum) {
                continue;
            }
            let family = &**generator.family();
            let midway = moved(family, generator.start(), &first);
            let in_turn = moved(family, &midway, &second);
            let at_once = moved(family, generator.start(), &sum);
            assert_eq!(
                future(&generator, &in_turn),
                future(&generator, &at_once),
                "{generator:?} by {first} and {second}"
            );
        }
    }
}

#[test]
fn a_fast_jump_is_the_scalar_one() {
    let mut compared = 0;
    for generator in with_points(10) {
        let family = &**generator.family();
        for distance in [0, 1, 700, -700, 1 << 70].map(|distance: i128| BigInt::from(distance)) {
            for &level in Level::available() {
                let Some(fast) = family.fast_jump(level, &distance) else { continue };
                let scalar = jump::signed(family, None, &distance).unwrap();
                let [fast, scalar] = [fast, scalar].map(|jump| {
                    let mut state = generator.start().to_vec();
                    jump(&mut state);
                    state
                });
                assert!(fast == scalar, "{generator:?} by {distance} on {level:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 0 || Level::available().is_empty());
}

#[test]
fn a_jump_back_is_undone_by_steps() {
    let mut reversible = 0;
    for generator in with_points(10) {
        if let Ok(earlier) = generator.state_at(&BigInt::from(-700), None) {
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
    for generator in with_points(40) {
        let family = generator.family();
        let total = PIECES.iter().sum::<usize>();
        let values = stepped(&generator, generator.start(), total + 80);
        assert!(values.iter().all(|&value| u128::from(value) < family.range()), "{generator:?}");
        for value_type in
            [ValueType::raw(family.range()), ValueType::U64, ValueType::Scaled, ValueType::Uniform]
        {
            let mut expected = vec![0u64; total];
            let expected: &mut [u8] = &mut cast_slice_mut(&mut expected)[..total * value_type.width()];
            Converter::new(family.range(), generator.uniform_rule().clone(), value_type, None)
                .convert(&values, expected);
            for level in Level::all_and_scalar() {
                let sequence = Sequence::new(&generator, level, &1u8.into(), value_type);
                let mut state = generator.start().to_vec();
                let mut buffer = vec![0u64; total];
                let mut done = 0;
                for piece in PIECES {
                    let span = done * value_type.width()..(done + piece) * value_type.width();
                    let out: &mut [u8] = &mut cast_slice_mut(&mut buffer)[span.clone()];
                    sequence.fill(&mut state, out);
                    let wrong = out.iter().zip(&expected[span]).position(|(got, expected)| got != expected);
                    let wrong = wrong.map(|byte| done + byte / value_type.width());
                    assert_eq!(wrong, None, "first wrong {value_type:?} of {generator:?} on {level:?}");
                    done += piece;
                }
                assert_eq!(stepped(&generator, &state, 80), values[total..], "{generator:?} on {level:?}");
            }
        }
    }
}

/// Every `stride`-th value: by steps where those are few, and else by jumps, if they reach so far.
fn strided(generator: &Generator, stride: &BigUint, count: usize) -> Option<Vec<u64>> {
    if let Ok(stride @ ..100) = usize::try_from(stride) {
        let all = stepped(generator, generator.start(), stride * count);
        return Some(all.into_iter().step_by(stride).collect());
    }
    if !reaches(generator, &(stride * count)) {
        return None;
    }
    let jump = generator.family().jump(stride).unwrap();
    let mut state = generator.start().to_vec();
    let mut values = Vec::new();
    for _ in 0..count {
        values.extend(stepped(generator, &state, 1));
        jump(&mut state);
    }
    Some(values)
}

#[test]
fn a_stride_keeps_every_kth_value() {
    for generator in with_points(15) {
        let far = BigUint::from(10u8).pow(12) + 1u8;
        for (stride, count) in [(BigUint::from(3u8), 4500), (77u8.into(), 150), (far, 70)] {
            let Some(expected) = strided(&generator, &stride, count) else { continue };
            for level in Level::all_and_scalar() {
                let sequence = Sequence::new(&generator, level, &stride, ValueType::U64);
                let mut state = generator.start().to_vec();
                let mut out = vec![0u64; count];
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
    for generator in with_points(10) {
        let end = generator.family().end(generator.start());
        for position in [0u32, 1, 2, 3, 700] {
            if end.as_ref().is_some_and(|end| end.values <= position.into()) {
                break;
            }
            let state = generator.state_at(&position.into(), None).unwrap();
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
    for generator in with_points(30) {
        let period = generator.period();
        assert!(!period.reasons.is_empty(), "{generator:?} gives no reason");
        let Some(length) = &period.length else { continue };
        let past_tail = if period.on_cycle { 0 } else { 5000 };
        let settled = generator.state_at(&past_tail.into(), None).unwrap();
        if let Ok(length @ ..20_000) = usize::try_from(length) {
            let values = stepped(&generator, &settled, 2 * length + 64);
            let repeats = |shift: &usize| values[*shift..] == values[..values.len() - shift];
            assert_eq!((1..=length).find(repeats), Some(length), "{generator:?}");
        } else if reaches(&generator, length) && length.bits() < 4000 {
            let after = moved(&**generator.family(), &settled, length);
            assert_eq!(future(&generator, &after), future(&generator, &settled), "{generator:?}");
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
            assert_eq!(again.state(), drawn.state(), "{name}");
            assert!(again.notices().is_empty(), "{name}");
        }
    }
}

#[test]
fn entropy_fills_a_state_as_good_as_the_default() {
    for name in Preset::all().filter_map(Preset::example) {
        let [first, second] = [1, 2].map(|last| Generator::with_entropy(&name, &[last]).unwrap());
        assert_ne!(first.state(), second.state(), "{name}");
        assert!(first.notices().is_empty(), "{name}");
        assert!(first.period().length >= Generator::new(&name).unwrap().period().length, "{name}");
    }
}

#[test]
fn two_seeds_give_one_state_only_with_a_warning() {
    let seeds = [0, 1, 2, -1, (1 << 31) - 1, 1 << 31, 1 << 32, (1 << 32) + 1, 19_780_503, 2_147_483_563i64];
    for name in Preset::all().filter_map(Preset::example) {
        let seeded = seeds.iter().filter_map(|&seed| Generator::with_seed(&name, [seed]).ok());
        let mut states = HashMap::new();
        for generator in seeded.filter(|generator| generator.warnings().is_empty()) {
            let seed = generator.seed().unwrap().to_vec();
            assert_eq!(states.insert(generator.state(), seed.clone()), None, "{name} with {seed:?}");
        }
    }
}
