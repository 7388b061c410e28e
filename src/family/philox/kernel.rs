//! Philox on lanes: a block to each 64-bit lane. The words stand in the low halves, and the high
//! halves are ignored.
//!
//! The blocks that go through the rounds together are a group. A group's first counter is a multiple
//! of its size, a power of two, so the counter's lowest word never carries within one.

use bytemuck::cast_slice_mut;
use fearless_simd::u8x16;

use super::{COUNTER_LOW, INDEX, KEY, MULTIPLIERS, ROUNDS, advance, counter, counter_words, round_keys};
use crate::generator::family::Kernel;
use crate::simd::*;

/// The 64-bit lanes of the widest vector.
const MOST_LANES: usize = 8;
const MOST_CHAINS: usize = chains(MOST_LANES);
/// The bytes of two lanes, with the halves of each lane exchanged.
const SWAPPED_HALVES: [u8; 16] = [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11];

/// Vectors of blocks that go through the rounds side by side, to hide the multiplier's latency.
/// Each takes four registers, and only the widest lanes have more than 16 on every CPU.
const fn chains(lanes: usize) -> usize {
    if lanes == MOST_LANES { 4 } else { 2 }
}

pub(super) struct PhiloxKernel {
    pub level: Level,
}

impl Kernel for PhiloxKernel {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => run(simd, state, cast_slice_mut(out)));
    }
}

/// Whole groups go straight to `out`, up to where the counter's lowest word carries. A group of
/// which only a part is wanted is made aside.
#[inline(always)]
fn run<S: Isa>(simd: S, state: &mut [u64], mut out: &mut [u32]) {
    let group_blocks = chains(S::u64s::LEN) * S::u64s::LEN;
    let group_words = 4 * group_blocks;
    let keys = round_keys(state[KEY]);
    let mut spare = [0; 4 * MOST_LANES * MOST_CHAINS];
    while !out.is_empty() {
        let blocks_passed = state[COUNTER_LOW] as usize % group_blocks;
        let words_passed = 4 * blocks_passed + state[INDEX] as usize;
        let first = counter(state) - blocks_passed as u128;
        let before_carry = 4 * ((1 << 32) - u64::from(first as u32));
        let in_whole_groups = out.len() / group_words * group_words;

        let direct = words_passed == 0 && in_whole_groups > 0;
        let count = if direct {
            before_carry.min(in_whole_groups as u64) as usize
        } else {
            out.len().min(group_words - words_passed)
        };
        // One call for both cases, since it is inlined.
        let target = if direct { &mut out[..count] } else { &mut spare[..group_words] };
        groups(simd, &keys, first, target);
        if !direct {
            out[..count].copy_from_slice(&spare[words_passed..][..count]);
        }
        advance(state, 0, count);
        out = &mut out[count..];
    }
}

/// Whole groups from the counter `first` on, within which only its lowest word changes.
#[inline(always)]
fn groups<S: Isa>(simd: S, keys: &[[u32; 2]; ROUNDS], first: u128, out: &mut [u32]) {
    let lanes = S::u64s::LEN;
    let counter = counter_words(first);

    // In two rounds the counter's lowest word reaches one product each. The first of them grows
    // in equal steps, and what the other words add to the rounds goes into the keys.
    let mut keys = *keys;
    let q = MULTIPLIERS[1] * u64::from(counter[2]);
    let p = MULTIPLIERS[0] * u64::from((q >> 32) as u32 ^ counter[1] ^ keys[0][0]);
    keys[0][1] ^= counter[3];
    keys[1][0] ^= q as u32;
    keys[1][1] ^= (p >> 32) as u32;
    keys[2][1] ^= p as u32;

    let zero = S::u64s::splat(simd, 0);
    let mut key_vectors = [[zero; 2]; ROUNDS];
    for (vector, key) in key_vectors.as_flattened_mut().iter_mut().zip(keys.as_flattened()) {
        *vector = S::u32s::splat(simd, *key).bitcast();
    }
    let keys = &key_vectors;

    // Even lanes take the earlier blocks, so that no word has to leave its 128 bits at the end.
    let block = |lane: usize| u64::from(counter[0]) + (lane / 2 + lane % 2 * lanes / 2) as u64;
    let mut product = S::u64s::from_fn(simd, |lane| MULTIPLIERS[0] * block(lane));
    for out in out.chunks_exact_mut(4 * lanes * chains(lanes)) {
        let mut all = [[zero; 4]; MOST_CHAINS];
        let all = &mut all[..chains(lanes)];
        // The first two rounds.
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
    let p = simd.mul_wide(x[0], S::u64s::splat(simd, MULTIPLIERS[0]));
    let q = simd.mul_wide(x[2], S::u64s::splat(simd, MULTIPLIERS[1]));
    (p, q)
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
    let swap = S::u8s::block_splat(u8x16::load_array(simd, SWAPPED_HALVES));
    [
        q.swizzle_dyn_within_blocks(swap) ^ ((x[1] ^ key[0]) & 0xffff_ffff),
        p.swizzle_dyn_within_blocks(swap) ^ ((x[3] ^ key[1]) & 0xffff_ffff),
    ]
}
