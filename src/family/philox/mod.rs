//! Philox4x32-10, from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3"
//! (2011). Each block of four values is its counter, enciphered.

#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;

use bytemuck::cast_slice_mut;
use fearless_simd::u8x16;
use num_bigint::BigUint;

use crate::error::Result;
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::period::Period;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seeding};
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::simd::*;
use crate::spec::Spec;

const ROUNDS: usize = 10;
const MULTIPLIERS: [u64; 2] = [0xd251_1f53, 0xcd9e_8d57];
const KEY_STEPS: [u32; 2] = [0x9e37_79b9, 0xbb67_ae85];

pub(super) const PRESETS: &[Preset] = &[Preset {
    seeding: Seeding {
        summary: "the seed is the key, and the counter starts at 0",
        apply: |family, seed| seed::import_words(family, [seed.word()?, 0, 0, 0]),
    },
    start: Start::Seed("0"),
    matches: "Random123's philox4x32",
    weaknesses: "none known in statistical tests; not for cryptography",
    ..Preset::new("philox4x32", build)
}];

/// The state is the key, the counter's low and high halves, and the next word's index in its block.
struct Philox;

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Philox))
}

#[inline(always)]
fn round_keys(key: u64) -> [[u32; 2]; ROUNDS] {
    let word = |round: usize, half: usize| {
        ((key >> (32 * half)) as u32).wrapping_add(KEY_STEPS[half].wrapping_mul(round as u32))
    };
    std::array::from_fn(|round| [word(round, 0), word(round, 1)])
}

#[inline(always)]
fn counter_words(counter: u128) -> [u32; 4] {
    [counter as u32, (counter >> 32) as u32, (counter >> 64) as u32, (counter >> 96) as u32]
}

fn block(key: u64, counter: u128) -> [u32; 4] {
    round_keys(key).iter().fold(counter_words(counter), |x, key| {
        let (p, q) = (MULTIPLIERS[0] * u64::from(x[0]), MULTIPLIERS[1] * u64::from(x[2]));
        [(q >> 32) as u32 ^ x[1] ^ key[0], q as u32, (p >> 32) as u32 ^ x[3] ^ key[1], p as u32]
    })
}

#[inline(always)]
fn counter(state: &[u64]) -> u128 {
    u128::from(state[2]) << 64 | u128::from(state[1])
}

#[inline(always)]
fn advance(state: &mut [u64], blocks: u128, words: usize) {
    let words = state[3] + words as u64;
    let counter = counter(state).wrapping_add(blocks).wrapping_add((words / 4).into());
    state[1..].copy_from_slice(&[counter as u64, (counter >> 64) as u64, words % 4]);
}

impl Family for Philox {
    fn recurrence(&self) -> String {
        "the four words of each counter 0, 1, 2, .. after 10 rounds of Philox under the key".into()
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let value = block(state[0], counter(state))[state[3] as usize];
        advance(state, 0, 1);
        value.into()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        let (head, rest) = out.split_at_mut(out.len().min((4 - state[3] as usize) % 4));
        head.fill_with(|| self.step(state));
        for out in rest.chunks_mut(4) {
            out.iter_mut().zip(block(state[0], counter(state))).for_each(|(out, word)| *out = word.into());
            advance(state, 0, out.len());
        }
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        (*stride == 1u8.into() && matches!(form, Form::U32 | Form::Scaled))
            .then(|| Box::new(Lanes(level)) as _)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let blocks = u128::try_from((distance >> 2u8) & BigUint::from(u128::MAX)).ok()?;
        let words = usize::try_from(distance % 4u8).ok()?;
        Some(Box::new(move |state| advance(state, blocks, words)))
    }

    fn jump_method(&self) -> String {
        "counter, O(1)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        [1u128 << 64, 1 << 64, 1 << 64, 4].map(BigUint::from).into()
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        Ok(seed::words(raw))
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true).because("each of 2^128 counters gives a different block")
    }

    fn longest_period(&self) -> BigUint {
        BigUint::from(1u8) << 130
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, _: &[u64]) -> Option<Shader> {
        Some(shader::new())
    }
}

/// Vectors of blocks that go through the rounds side by side, to hide the multiplier's latency.
/// Each takes four registers, and only the widest lanes have more than 16 on every CPU.
const fn chains(lanes: usize) -> usize {
    if lanes == 8 { 4 } else { 2 }
}

/// A block to each 64-bit lane. The words stand in the low halves, and the high halves are ignored.
struct Lanes(Level);

#[inline(always)]
fn run<S: Isa>(simd: S, state: &mut [u64], mut out: &mut [u32]) {
    let blocks = chains(S::u64s::LEN) * S::u64s::LEN;
    let (group, keys, mut spare) = (4 * blocks, round_keys(state[0]), [0; 4 * 8 * chains(8)]);
    // Groups start at multiples of their size, and a run of them ends where the lowest word carries.
    while !out.is_empty() {
        let lead = state[1] as usize % blocks;
        let (first, passed) = (counter(state) - lead as u128, 4 * lead + state[3] as usize);
        let before_carry = 4 * ((1 << 32) - u64::from(first as u32));
        let whole =
            if passed == 0 { before_carry.min((out.len() / group * group) as u64) as usize } else { 0 };
        groups(simd, &keys, first, if whole > 0 { &mut out[..whole] } else { &mut spare[..group] });
        let count = if whole > 0 { whole } else { out.len().min(group - passed) };
        if whole == 0 {
            out[..count].copy_from_slice(&spare[passed..][..count]);
        }
        advance(state, 0, count);
        out = &mut out[count..];
    }
}

/// Whole groups from the counter `first` on, within which only its lowest word changes.
#[inline(always)]
fn groups<S: Isa>(simd: S, keys: &[[u32; 2]; ROUNDS], first: u128, out: &mut [u32]) {
    // In two rounds the counter's lowest word reaches one product each. The first of them grows
    // in equal steps, and what the other words add to the rounds goes into the keys.
    let (lanes, counter, mut keys) = (S::u64s::LEN, counter_words(first), *keys);
    let q = MULTIPLIERS[1] * u64::from(counter[2]);
    let p = MULTIPLIERS[0] * u64::from((q >> 32) as u32 ^ counter[1] ^ keys[0][0]);
    keys[0][1] ^= counter[3];
    keys[1][0] ^= q as u32;
    keys[1][1] ^= (p >> 32) as u32;
    keys[2][1] ^= p as u32;

    let zero = S::u64s::splat(simd, 0);
    let mut spread = [[zero; 2]; ROUNDS];
    for (spread, key) in spread.as_flattened_mut().iter_mut().zip(keys.as_flattened()) {
        *spread = S::u32s::splat(simd, *key).bitcast();
    }
    let keys = &spread;

    // Even lanes take the earlier blocks, so that no word has to leave its 128 bits at the end.
    let block = |lane: usize| u64::from(counter[0]) + (lane / 2 + lane % 2 * lanes / 2) as u64;
    let mut product = S::u64s::from_fn(simd, |lane| MULTIPLIERS[0] * block(lane));
    for out in out.chunks_exact_mut(4 * lanes * chains(lanes)) {
        let mut all = [[zero; 4]; chains(8)];
        let all = &mut all[..chains(lanes)];
        for x in &mut *all {
            let q = simd.mul_wide((product >> 32) ^ keys[0][1], S::u64s::splat(simd, MULTIPLIERS[1]));
            *x = [(q >> 32) ^ keys[1][0], q, product ^ keys[1][1], zero];
            product += MULTIPLIERS[0] * lanes as u64;
        }
        // Spelt out, since a loop would spend its time moving words between registers.
        rounds(simd, all, &keys[2..4]);
        rounds(simd, all, &keys[4..6]);
        rounds(simd, all, &keys[6..8]);
        rounds(simd, all, &keys[8..9]);
        for (&x, out) in all.iter().zip(out.chunks_exact_mut(4 * lanes)) {
            let halves = last_round(simd, x, keys[9]);
            for (odd, out) in out.chunks_exact_mut(2 * lanes).enumerate() {
                let blocks = S::u64s::from_fn(
                    simd,
                    #[inline(always)]
                    |i| halves[i % 2][i / 2 * 2 + odd],
                );
                blocks.bitcast::<S::u32s>().store_slice(out);
            }
        }
    }
}

#[inline(always)]
fn products<S: Isa>(simd: S, x: [S::u64s; 4]) -> (S::u64s, S::u64s) {
    let multipliers = (S::u64s::splat(simd, MULTIPLIERS[0]), S::u64s::splat(simd, MULTIPLIERS[1]));
    (simd.mul_wide(x[0], multipliers.0), simd.mul_wide(x[2], multipliers.1))
}

#[inline(always)]
fn rounds<S: Isa>(simd: S, chains: &mut [[S::u64s; 4]], keys: &[[S::u64s; 2]]) {
    for key in keys {
        for x in &mut *chains {
            let (p, q) = products(simd, *x);
            *x = [(q >> 32) ^ (x[1] ^ key[0]), q, (p >> 32) ^ (x[3] ^ key[1]), p];
        }
    }
}

/// Words 0 and 1 of each block as one lane, and words 2 and 3 as another.
#[inline(always)]
fn last_round<S: Isa>(simd: S, x: [S::u64s; 4], key: [S::u64s; 2]) -> [S::u64s; 2] {
    let (p, q) = products(simd, x);
    let swap =
        S::u8s::block_splat(u8x16::load_array(simd, [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11]));
    [
        q.swizzle_dyn_within_blocks(swap) ^ ((x[1] ^ key[0]) & 0xffff_ffff),
        p.swizzle_dyn_within_blocks(swap) ^ ((x[3] ^ key[1]) & 0xffff_ffff),
    ]
}

impl Kernel for Lanes {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.0, simd => run(simd, state, cast_slice_mut(out)));
    }
}
