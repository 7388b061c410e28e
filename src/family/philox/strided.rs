//! Philox at any stride: each lane has a counter of its own, and a word of its own in that counter's block.
//!
//! With the spacing for a stride, the lanes are streams, and the later words of their blocks are the next rows.

use std::sync::OnceLock;

use bytemuck::cast_slice_mut;
use num_bigint::BigUint;

use super::kernel::{MOST_CHAINS, MOST_LANES, chains, key_vectors, middle_round};
use super::{Distance, INDEX, KEY, advance, counter, counter_words, round_keys};
use crate::generator::family::{BandShape, Kernel, StreamLanes};
use crate::simd::*;

/// A group has a vector of items for each chain. Its even items go through the rounds together, and then its odd ones.
const MOST_IN_GROUP: usize = 2 * MOST_CHAINS * MOST_LANES;

/// How far ahead each row is asked for. The CPU does not foresee stores to so many places.
const PREFETCH_ITEMS: usize = 128;

/// Where the items of a group lie, counted from the block of the first.
struct Offsets {
    /// For the even items and for the odd ones, each word of their blocks' offsets.
    counters: [[[u64; MOST_IN_GROUP / 2]; 4]; 2],
    /// Each item's index in its block.
    indices: [u32; MOST_IN_GROUP],
}

impl Offsets {
    fn new(stride: Distance, first_index: u64) -> Self {
        let mut offsets = Self { counters: [[[0; _]; _]; _], indices: [0; _] };
        for item in 0..MOST_IN_GROUP {
            let mut state = [0, 0, 0, first_index];
            stride.times(item).pass(&mut state);
            for (words, word) in offsets.counters[item % 2].iter_mut().zip(counter_words(counter(&state))) {
                words[item / 2] = word.into();
            }
            offsets.indices[item] = state[INDEX] as u32;
        }
        offsets
    }
}

pub(super) struct Strided {
    level: Level,
    stride: Distance,
    /// For each index of the first item. A group is a multiple of four items, so all groups have the same.
    offsets: [OnceLock<Box<Offsets>>; 4],
}

impl Strided {
    pub fn new(level: Level, stride: &BigUint) -> Self {
        Self { level, stride: Distance::of(stride), offsets: Default::default() }
    }

    fn write_rows(&self, state: &[u64], columns: usize, out: &mut [u32]) {
        let index = state[INDEX];
        let offsets = self.offsets[index as usize].get_or_init(|| Box::new(Offsets::new(self.stride, index)));
        dispatch!(self.level, simd => self.run(simd, offsets, state, columns, out));
    }

    /// Writes rows of so many items. Each row lies one value after the last.
    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, offsets: &Offsets, state: &[u64], columns: usize, out: &mut [u32]) {
        let lanes = S::u64s::LEN;
        let chains = chains(lanes);
        let rows = out.len() / columns;
        let keys = &key_vectors(simd, &round_keys(state[KEY]), 0);
        let are_aligned = self.stride.words == 0;
        // The block that completes a row is the one that the item with the greatest index reaches.
        let greatest_index = if are_aligned { state[INDEX] as usize } else { 3 };
        let past_group = self.stride.times(2 * chains * lanes);
        let past_group = past_group.blocks.wrapping_add((past_group.words / 4) as u128);

        let zero = S::u32s::splat(simd, 0);
        let mut halves = [[[S::u64s::splat(simd, 0); 4]; MOST_CHAINS]; 2];
        // The last three words of the block before, and then the four of this one.
        let mut words = [[zero; MOST_CHAINS]; 7];
        let mut first = counter(state);
        for column in (0..columns).step_by(2 * chains * lanes) {
            for block in 0..(rows + greatest_index).div_ceil(4) {
                let first = counter_words(first.wrapping_add(block as u128));
                for (halves, offsets) in halves.iter_mut().zip(&offsets.counters) {
                    let mut all = [[S::u64s::splat(simd, 0); 4]; MOST_CHAINS];
                    let all = &mut all[..chains];
                    counters(simd, first, offsets, all);
                    unrolled!(round in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] => middle_round(simd, all, keys, round));
                    halves[..chains].copy_from_slice(all);
                }
                // The words wait in memory, which leaves the registers to the rounds.
                let [even, odd] = &*std::hint::black_box(&mut halves);
                if !are_aligned && block > 0 {
                    (words[0], words[1], words[2]) = (words[4], words[5], words[6]);
                }
                for vector in 0..chains {
                    unrolled!(word in [0, 1, 2, 3] => {
                        words[3 + word][vector] = ((even[vector][word] & 0xffff_ffff) | (odd[vector][word] << 32)).bitcast();
                    });
                }

                unrolled!(word in [0, 1, 2, 3] => {
                    let row = (4 * block + word).wrapping_sub(greatest_index);
                    if row < rows {
                        let mut items = words[3 + word];
                        if !are_aligned {
                            for (vector, items) in items[..chains].iter_mut().enumerate() {
                                let index: S::u32s = load(simd, &offsets.indices, vector * 2 * lanes);
                                let is_odd = (index & 1).simd_eq(1);
                                let low = is_odd.select(words[word + 1][vector], words[word][vector]);
                                let high = is_odd.select(*items, words[word + 2][vector]);
                                *items = (index & 2).simd_eq(2).select(high, low);
                            }
                        }
                        prefetch(out.as_ptr().wrapping_add(row * columns + column + PREFETCH_ITEMS).cast());
                        prefetch(out.as_ptr().wrapping_add(row * columns + column + PREFETCH_ITEMS + 16).cast());
                        store_leading(&items[..chains], &mut out[row * columns + column..(row + 1) * columns]);
                    }
                });
            }
            first = first.wrapping_add(past_group);
        }
    }
}

/// Sets each lane to `first` plus its offset. The high half of each word's lane is the carry into the next.
#[inline(always)]
fn counters<S: Isa>(
    simd: S,
    first: [u32; 4],
    offsets: &[[u64; MOST_IN_GROUP / 2]; 4],
    chains: &mut [[S::u64s; 4]],
) {
    for (chain, x) in chains.iter_mut().enumerate() {
        let mut carry = S::u64s::splat(simd, 0);
        unrolled!(word in [0, 1, 2, 3] => {
            let offset: S::u64s = load(simd, &offsets[word], chain * S::u64s::LEN);
            carry = offset + u64::from(first[word]) + (carry >> 32);
            x[word] = carry;
        });
    }
}

impl Kernel for Strided {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let out: &mut [u32] = cast_slice_mut(out);
        self.write_rows(state, out.len(), out);
        self.stride.times(out.len()).pass(state);
    }
}

impl StreamLanes for Strided {
    /// Unless the streams start on a block, each band takes a block more than its rows fill.
    fn shape(&self) -> BandShape {
        let least_rows = if self.stride.words == 0 { 8 } else { 21 };
        BandShape { least_rows, least_streams: 128, longest_block: 256 }
    }

    fn fill_rows(&self, first: &mut [u64], streams: usize, out: &mut [u8]) {
        let out: &mut [u32] = cast_slice_mut(out);
        self.write_rows(first, streams, out);
        advance(first, 0, out.len() / streams);
    }
}
