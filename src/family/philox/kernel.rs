//! Philox on lanes: a block to each 64-bit lane. The words stand in the low halves, and the high
//! halves are ignored.
//!
//! The blocks that go through the rounds together are a group. Only the counter's lowest word changes within
//! one, so blocks past a carry out of that word are wrong, and are made again in the next group.

use bytemuck::cast_slice_mut;
use fearless_simd::u8x16;
use num_bigint::BigUint;

use super::strided::Strided;
use super::{INDEX, KEY, MULTIPLIERS, ROUNDS, advance, counter, counter_words, round_keys};
use crate::generator::family::{Kernel, StreamLanes};
use crate::simd::*;

/// The 64-bit lanes of the widest vector.
pub(super) const MOST_LANES: usize = 8;
pub(super) const MOST_CHAINS: usize = chains(MOST_LANES);
/// How far ahead the output is asked for. The rounds fill the CPU's window, so a store that misses would stall them.
const PREFETCH_BYTES: usize = 2048;
/// The bytes of two lanes, with the halves of each lane exchanged.
const SWAPPED_HALVES: [u8; 16] = [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11];

/// Vectors of blocks that go through the rounds side by side, to hide the multiplier's latency.
/// Each takes four registers. Only the widest lanes have more than 16, and the narrowest need some for copies.
pub(super) const fn chains(lanes: usize) -> usize {
    lanes.ilog2() as usize + 1
}

/// The constants of the rounds, in every lane.
pub(super) struct RoundKeys<S: Simd> {
    by_round: [[S::u64s; 2]; ROUNDS],
    multipliers: [S::u64s; 2],
}

pub(super) struct PhiloxKernel {
    pub level: Level,
}

impl Kernel for PhiloxKernel {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => run(simd, state, cast_slice_mut(out)));
    }

    fn stream_lanes(&self, spacing: &BigUint) -> Option<Box<dyn StreamLanes>> {
        Some(Box::new(Strided::new(self.level, spacing)))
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
        let words_passed = state[INDEX] as usize;
        let first = counter(state);
        let before_carry = 4 * ((1 << 32) - u64::from(first as u32)) - words_passed as u64;
        let wanted = before_carry.min(out.len() as u64) as usize;

        let direct = words_passed == 0 && wanted >= group_words;
        let count =
            if direct { wanted - wanted % group_words } else { wanted.min(group_words - words_passed) };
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
    let keys = &key_vectors(simd, &keys, 2);

    // Even lanes take the earlier blocks, so that no word has to leave its 128 bits at the end.
    let block = |lane: usize| u64::from(counter[0]) + (lane / 2 + lane % 2 * lanes / 2) as u64;
    let mut product = S::u64s::from_fn(simd, |lane| MULTIPLIERS[0] * block(lane));
    for out in out.chunks_exact_mut(4 * lanes * chains(lanes)) {
        for line in (0..size_of_val(out)).step_by(CACHE_LINE) {
            prefetch(out.as_ptr().cast::<u8>().wrapping_add(PREFETCH_BYTES + line));
        }
        let mut all = [[zero; 4]; MOST_CHAINS];
        let all = &mut all[..chains(lanes)];
        // The first two rounds.
        for x in &mut *all {
            let q = simd.mul_wide((product >> 32) ^ keys.by_round[0][1], keys.multipliers[1]);
            *x = [(q >> 32) ^ keys.by_round[1][0], q, product ^ keys.by_round[1][1], zero];
            product += MULTIPLIERS[0] * lanes as u64;
        }
        // Spelt out, since a loop would spend its time moving words between registers.
        unrolled!(round in [2, 3, 4, 5, 6, 7, 8] => middle_round(simd, all, keys, round));
        for (&x, out) in all.iter().zip(out.chunks_exact_mut(4 * lanes)) {
            let halves = last_round(simd, x, keys);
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

/// The keys as [`middle_round`] takes them from `first_round` on, which is even.
#[inline(always)]
pub(super) fn key_vectors<S: Isa>(simd: S, keys: &[[u32; 2]; ROUNDS], first_round: usize) -> RoundKeys<S> {
    let mut all = [[S::u64s::splat(simd, 0); 2]; ROUNDS];
    for (round, vectors) in all.iter_mut().enumerate() {
        let is_paired = pairs_keys::<S>() && round >= first_round;
        let low = keys[if is_paired { round | 1 } else { round }];
        for (word, vector) in vectors.iter_mut().enumerate() {
            *vector = S::u64s::splat(simd, u64::from(keys[round][word]) << 32 | u64::from(low[word]));
        }
    }
    // A compiler that knows the multipliers broadcasts one again for each product, on the ports of the rounds.
    let [first, second] = std::hint::black_box(MULTIPLIERS);
    RoundKeys { by_round: all, multipliers: [S::u64s::splat(simd, first), S::u64s::splat(simd, second)] }
}

/// Whether two rounds take their keys in one step. The widest vectors xor three words at once anyway.
#[inline(always)]
fn pairs_keys<S: Isa>() -> bool {
    S::u64s::LEN < MOST_LANES
}

/// A round's products, and the words 1 and 3 that go with their high halves, with the keys somewhere in them.
///
/// A product's high half meets this round's key, and its low half the next round's. So a vector that holds
/// both keys serves an even round and the odd one after it.
#[inline(always)]
fn products<S: Isa>(simd: S, x: [S::u64s; 4], keys: &RoundKeys<S>, round: usize) -> [S::u64s; 4] {
    let p = simd.mul_wide(x[0], keys.multipliers[0]);
    let q = simd.mul_wide(x[2], keys.multipliers[1]);
    let key = keys.by_round[round];
    if !pairs_keys::<S>() {
        [p, q, x[1] ^ key[0], x[3] ^ key[1]]
    } else if round.is_multiple_of(2) {
        [p ^ key[1], q ^ key[0], x[1], x[3]]
    } else {
        [p, q, x[1], x[3]]
    }
}

#[inline(always)]
pub(super) fn middle_round<S: Isa>(simd: S, chains: &mut [[S::u64s; 4]], keys: &RoundKeys<S>, round: usize) {
    for x in chains {
        let [p, q, x1, x3] = products(simd, *x, keys, round);
        *x = [(q >> 32) ^ x1, q, (p >> 32) ^ x3, p];
    }
}

/// Words 0 and 1 of each block as one lane, and words 2 and 3 as another.
#[inline(always)]
fn last_round<S: Isa>(simd: S, x: [S::u64s; 4], keys: &RoundKeys<S>) -> [S::u64s; 2] {
    let [p, q, x1, x3] = products(simd, x, keys, ROUNDS - 1);
    let swap = S::u8s::block_splat(u8x16::load_array(simd, SWAPPED_HALVES));
    [
        q.swizzle_dyn_within_blocks(swap) ^ (x1 & 0xffff_ffff),
        p.swizzle_dyn_within_blocks(swap) ^ (x3 & 0xffff_ffff),
    ]
}
