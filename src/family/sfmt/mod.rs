//! Saito and Matsumoto's SIMD-oriented Fast Mersenne Twister (2008), with the exponent 19937.
//!
//! Its recurrence is on words of 128 bits, each of which gives four values, the lowest first. The state is
//! the last 156 words as such values, oldest first, and then how many values of the next word are used.

mod kernel;
mod polynomial;
#[cfg(test)]
pub(super) mod tests;
mod theory;

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::twister;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seed, Seeding};
use crate::generator::value_type::ValueType;
use crate::simd::{Level, with_scratch};
use crate::spec::Spec;

/// The values of a word, and of the window.
const WORD: usize = 4;
const WINDOW: usize = 156 * WORD;
/// Where in the window the middle word starts.
const MIDDLE: usize = 122 * WORD;
const MASK: [u32; WORD] = [0xdfff_ffef, 0xddfe_cb7f, 0xbffa_ffff, 0xbfff_fff6];
const MIDDLE_SHIFT: u32 = 11;
const NEWEST_SHIFT: u32 = 18;
/// The long period is certain if an odd number of these bits are set in the first word.
const PARITY: [u32; WORD] = [1, 0, 0, 0x13c9_e684];

/// Values that the scalar `fill` makes at a time.
const BATCH: usize = 4096;

pub(super) const PRESETS: &[Preset] = &[Preset {
    seeding: Seeding { summary: "as SFMT's init_gen_rand", apply: init_gen_rand },
    start: Start::Seed("1234"),
    matches: "SFMT 1.5's 32-bit values",
    weaknesses: twister::WEAKNESSES,
    ..Preset::new("sfmt19937", build)
}];

struct Sfmt;

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Sfmt))
}

fn init_gen_rand(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    let mut words = twister::spread::<twister::Mt32>(seed.folded(1 << 32)?);
    let checked = words.iter().zip(PARITY).fold(0, |sum, (&word, mask)| sum ^ (word as u32 & mask));
    if checked.count_ones().is_multiple_of(2) {
        words[0] ^= 1;
    }
    seed::import_words(family, words.into_iter().chain([0]))
}

/// The window, and the count of used values.
fn parts(state: &mut [u64]) -> (&mut [u32], &mut u64) {
    let (used, window) = state.split_last_mut().expect("a state has words");
    (cast_slice_mut(window), used)
}

/// The word of these four values.
#[inline(always)]
fn joined(values: [u32; WORD]) -> u128 {
    values.iter().rev().fold(0, |word, &value| word << 32 | u128::from(value))
}

#[inline(always)]
fn word_at(values: &[u32], at: usize) -> u128 {
    joined(*values[at..].first_chunk().expect("it is a whole word"))
}

#[inline(always)]
fn split(word: u128) -> [u32; WORD] {
    std::array::from_fn(|index| (word >> (32 * index)) as u32)
}

/// The word that follows a window. Two of the shifts are of each value by itself, so masks drop what crosses.
#[inline(always)]
fn recursion(oldest: u128, middle: u128, second_newest: u128, newest: u128) -> u128 {
    let middle_mask = joined(MASK) & joined([u32::MAX >> MIDDLE_SHIFT; WORD]);
    let newest_mask = joined([u32::MAX << NEWEST_SHIFT; WORD]);
    let middle_term = (middle >> MIDDLE_SHIFT) & middle_mask;
    let newest_term = (newest << NEWEST_SHIFT) & newest_mask;
    oldest ^ (oldest << 8) ^ middle_term ^ (second_newest >> 8) ^ newest_term
}

fn next_word(window: &[u32]) -> [u32; WORD] {
    let word = |at| word_at(window, at);
    split(recursion(word(0), word(MIDDLE), word(WINDOW - 2 * WORD), word(WINDOW - WORD)))
}

/// Moves the window on by a word.
fn slide(window: &mut [u32]) {
    let word = next_word(window);
    window.copy_within(WORD.., 0);
    window[WINDOW - WORD..].copy_from_slice(&word);
}

/// Fills in the words after the first window.
fn extend(values: &mut [u32]) {
    let mut second_newest = word_at(values, WINDOW - 2 * WORD);
    let mut newest = word_at(values, WINDOW - WORD);
    for at in (0..values.len() - WINDOW).step_by(WORD) {
        let word = recursion(word_at(values, at), word_at(values, at + MIDDLE), second_newest, newest);
        values[at + WINDOW..][..WORD].copy_from_slice(&split(word));
        second_newest = newest;
        newest = word;
    }
}

/// Writes the next values. Whole words come from `extend`, which past the first window works in `out` itself.
fn fill_by(extend: impl Fn(&mut [u32]), state: &mut [u64], out: &mut [u32]) {
    let used = *parts(state).1 as usize;
    let (head, rest) = out.split_at_mut(((WORD - used) % WORD).min(out.len()));
    let (words, tail) = rest.split_at_mut(rest.len() / WORD * WORD);
    head.fill_with(|| Sfmt.step(state) as u32);

    let (window, _) = parts(state);
    let first = words.len().min(WINDOW);
    with_scratch(WINDOW + first, |values| {
        values[..WINDOW].copy_from_slice(window);
        extend(values);
        words[..first].copy_from_slice(&values[WINDOW..]);
        window.copy_from_slice(&values[first..]);
    });
    if words.len() > WINDOW {
        extend(words);
        window.copy_from_slice(&words[words.len() - WINDOW..]);
    }
    tail.fill_with(|| Sfmt.step(state) as u32);
}

impl Family for Sfmt {
    fn recurrence(&self) -> String {
        format!(
            "w[n] = w[n-156] ^ w[n-156] << 8 ^ w[n-2] >> 8 on 128 bits, and ^ (w[n-34] >> {MIDDLE_SHIFT} & mask) \
             ^ w[n-1] << {NEWEST_SHIFT} on each 32; the values are those four, the lowest first"
        )
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let (window, used) = parts(state);
        let value = next_word(window)[*used as usize];
        *used = (*used + 1) % WORD as u64;
        if *used == 0 {
            slide(window);
        }
        value.into()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        for out in out.chunks_mut(BATCH) {
            with_scratch(out.len(), |values| {
                fill_by(extend, state, values);
                for (out, &mut value) in out.iter_mut().zip(values) {
                    *out = value.into();
                }
            });
        }
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        (stride.is_one() && value_type.is_raw(self.range()))
            .then(|| Box::new(kernel::Words(level.at_most_256_bits())) as _)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(theory::signed_jump(None, &distance.clone().into()))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        Some(theory::signed_jump(None, &-BigInt::from(distance.clone())))
    }

    fn fast_jump(&self, level: Level, distance: &BigInt) -> Option<Jump> {
        Some(theory::signed_jump(Some(level), distance))
    }

    fn jump_nanos(&self) -> u64 {
        200_000
    }

    fn jump_method(&self) -> String {
        "polynomial power over GF(2), O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        let mut bounds = vec![self.range().into(); WINDOW];
        bounds.push(WORD.into());
        bounds
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let words = seed::words(raw);
        let window: Vec<_> = words[..WINDOW].iter().map(|&word| word as u32).collect();
        if !theory::has_long_period(&window) {
            refuse!("this state is 0, or one of the few whose period is below 2^30");
        }
        let mut state: State = bytemuck::pod_collect_to_vec(&window);
        state.push(words[WINDOW]);
        Ok(state)
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        let (window, used) = state.split_at(WINDOW / 2);
        cast_slice::<_, u32>(window).iter().map(|&value| value.into()).chain([used[0].into()]).collect()
    }

    fn period(&self, state: &[u64]) -> Period {
        theory::period(cast_slice(&state[..WINDOW / 2]))
    }

    fn longest_period(&self) -> BigUint {
        theory::longest_period()
    }
}
