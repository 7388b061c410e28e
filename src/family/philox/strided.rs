//! Philox at any stride: each lane has a counter of its own, and a word of its own in that counter's block.
//!
//! With the spacing for a stride, the lanes are streams, and the later words of their blocks are the next rows.

use std::sync::OnceLock;

use bytemuck::cast_slice_mut;
use num_bigint::BigUint;

use super::kernel::{MOST_CHAINS, MOST_LANES, RoundKeys, chains, key_vectors, middle_round};
use super::{COUNTER_HIGH, COUNTER_LOW, Distance, INDEX, KEY, advance, counter, round_keys};
use crate::generator::family::{BandShape, Kernel, StreamLanes};
use crate::simd::*;

/// A group has a vector of items for each chain. Its even items go through the rounds together, and then its odd ones.
const MOST_IN_GROUP: usize = 2 * MOST_CHAINS * MOST_LANES;

/// How far ahead each row is asked for. The CPU does not foresee stores to so many places.
const PREFETCH_ITEMS: usize = 128;

/// Where the items of a group lie, counted from the block of the first.
struct Offsets {
    /// For the even items and for the odd ones, the low halves of their blocks' offsets, and the high halves.
    counters: [[[u64; MOST_IN_GROUP / 2]; 2]; 2],
    /// Each item's index in its block.
    indices: [u32; MOST_IN_GROUP],
}

impl Offsets {
    fn new(stride: Distance, first_index: u64) -> Self {
        let mut offsets = Self { counters: [[[0; _]; _]; _], indices: [0; _] };
        for item in 0..MOST_IN_GROUP {
            let mut state = [0, 0, 0, first_index];
            stride.times(item).pass(&mut state);
            let [lows, highs] = &mut offsets.counters[item % 2];
            (lows[item / 2], highs[item / 2]) = (state[COUNTER_LOW], state[COUNTER_HIGH]);
            offsets.indices[item] = state[INDEX] as u32;
        }
        offsets
    }
}

/// Where streams do not start on a block, a band's last blocks are also the first of the next band.
#[derive(Default)]
struct Shared<'a> {
    /// For each group, each word of its blocks.
    words: &'a mut [u32],
    has_first: bool,
    shares_last: bool,
}

/// The words of a band's place that come before those blocks: a cache line.
const HEAD: usize = 8;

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

    fn write_rows(&self, state: &[u64], columns: usize, out: &mut [u32], shared: Shared) {
        let index = state[INDEX];
        let offsets = self.offsets[index as usize].get_or_init(|| Box::new(Offsets::new(self.stride, index)));
        dispatch!(self.level, simd => self.run(simd, offsets, state, columns, out, shared));
    }

    /// Writes rows of so many items. Each row lies one value after the last.
    #[inline(always)]
    fn run<S: Isa>(
        &self,
        simd: S,
        offsets: &Offsets,
        state: &[u64],
        columns: usize,
        out: &mut [u32],
        shared: Shared,
    ) {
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
            let kept = 4 * column..4 * (column + 2 * chains * lanes);
            for block in 0..(rows + greatest_index).div_ceil(4) {
                if block == 0 && shared.has_first {
                    let kept = &shared.words[kept.clone()];
                    unrolled!(word in [0, 1, 2, 3] => for (vector, words) in words[3 + word][..chains].iter_mut().enumerate() {
                        *words = load(simd, kept, (word * chains + vector) * 2 * lanes);
                    });
                } else {
                    if !are_aligned && block > 0 {
                        (words[0], words[1], words[2]) = (words[4], words[5], words[6]);
                    }
                    encipher(simd, first.wrapping_add(block as u128), offsets, keys, &mut halves, &mut words);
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
            if shared.shares_last {
                let kept = &mut shared.words[kept];
                unrolled!(word in [0, 1, 2, 3] => store_leading(&words[3 + word][..chains], &mut kept[word * chains * 2 * lanes..]));
            }
            first = first.wrapping_add(past_group);
        }
    }
}

/// Sets the last four of `words` to the blocks of a group. `halves` is room for its even items and its odd ones.
#[inline(always)]
fn encipher<S: Isa>(
    simd: S,
    first: u128,
    offsets: &Offsets,
    keys: &RoundKeys<S>,
    halves: &mut [[[S::u64s; 4]; MOST_CHAINS]; 2],
    words: &mut [[S::u32s; MOST_CHAINS]; 7],
) {
    let chains = chains(S::u64s::LEN);
    for (halves, offsets) in halves.iter_mut().zip(&offsets.counters) {
        let mut all = [[S::u64s::splat(simd, 0); 4]; MOST_CHAINS];
        let all = &mut all[..chains];
        counters(simd, first, offsets, all);
        unrolled!(round in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] => middle_round(simd, all, keys, round));
        halves[..chains].copy_from_slice(all);
    }
    // The words wait in memory, which leaves the registers to the rounds.
    let [even, odd] = &*std::hint::black_box(halves);
    for vector in 0..chains {
        unrolled!(word in [0, 1, 2, 3] => {
            words[3 + word][vector] = ((even[vector][word] & 0xffff_ffff) | (odd[vector][word] << 32)).bitcast();
        });
    }
}

/// Sets each lane to `first` plus its offset.
#[inline(always)]
fn counters<S: Isa>(
    simd: S,
    first: u128,
    [lows, highs]: &[[u64; MOST_IN_GROUP / 2]; 2],
    chains: &mut [[S::u64s; 4]],
) {
    for (chain, x) in chains.iter_mut().enumerate() {
        let low = load::<S, S::u64s>(simd, lows, chain * S::u64s::LEN);
        let high = load::<S, S::u64s>(simd, highs, chain * S::u64s::LEN) + (first >> 64) as u64;
        let high = low.simd_gt(!(first as u64)).select(high + 1, high);
        let low = low + first as u64;
        *x = [low, low >> 32, high, high >> 32];
    }
}

impl Kernel for Strided {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let out: &mut [u32] = cast_slice_mut(out);
        self.write_rows(state, out.len(), out, Shared::default());
        self.stride.times(out.len()).pass(state);
    }
}

impl StreamLanes for Strided {
    fn shape(&self) -> BandShape {
        let lanes = self.level.lanes();
        BandShape { least_rows: 8, least_streams: 128, group: 2 * chains(lanes) * lanes, longest_block: 256 }
    }

    /// The place is the first stream's state, a flag, and then room for what is [`Shared`].
    fn start(&self, first: &[u64], streams: usize, lanes: &mut Aligned<u64>) {
        let room = if self.stride.words == 0 { 0 } else { 2 * (streams + MOST_IN_GROUP) };
        lanes.reset(HEAD + room);
        lanes[..first.len()].copy_from_slice(first);
        lanes[HEAD - 1] = false.into();
    }

    fn fill_rows(&self, lanes: &mut [u64], streams: usize, out: &mut [u8]) {
        let out: &mut [u32] = cast_slice_mut(out);
        let rows = out.len() / streams;
        let (head, room) = lanes.split_at_mut(HEAD);
        let shares_last = !room.is_empty() && rows.is_multiple_of(4);
        let has_first = std::mem::replace(&mut head[HEAD - 1], shares_last.into()) != 0;
        self.write_rows(head, streams, out, Shared { words: cast_slice_mut(room), has_first, shares_last });
        advance(head, 0, rows);
    }
}
