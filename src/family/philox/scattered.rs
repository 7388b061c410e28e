//! Philox at scattered addresses: a block for each, of which one word is kept.

use super::kernel::{MOST_CHAINS, MOST_LANES, chains, key_vectors, middle_round};
use super::{Distance, INDEX, KEY, counter, round_keys};
use crate::generator::family::ByAddress;
use crate::simd::*;

/// Addresses whose counters are worked out at a time: whole groups on any instruction set.
const STRETCH: usize = 3 * MOST_CHAINS * MOST_LANES;

/// A caller works through long lists in batches of about so many.
const AHEAD: usize = 1024;

/// The low halves of the counters, their high halves, and the indices of the words.
type Places = [[u64; STRETCH]; 3];

pub(super) struct Scattered {
    pub level: Level,
    pub start: [u64; 4],
    pub spacing: Distance,
}

impl Scattered {
    #[inline(always)]
    fn locate(&self, streams: &[u64], positions: &[u64], [lows, highs, indices]: &mut Places) {
        let first = counter(&self.start);
        let Distance { blocks, words } = self.spacing;
        let places = lows.iter_mut().zip(highs).zip(indices).zip(streams.iter().zip(positions));
        for (((low, high), index), (&stream, &position)) in places {
            let words =
                u128::from(stream) * words as u128 + u128::from(position) + u128::from(self.start[INDEX]);
            let counter = first.wrapping_add(blocks.wrapping_mul(stream.into())).wrapping_add(words / 4);
            (*low, *high, *index) = (counter as u64, (counter >> 64) as u64, words as u64 % 4);
        }
    }

    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, streams: &[u64], positions: &[u64], out: &mut [u64]) {
        let lanes = S::u64s::LEN;
        let chains = chains(lanes);
        let keys = &key_vectors(simd, &round_keys(self.start[KEY]), 0);
        let zero = S::u64s::splat(simd, 0);
        let mut places = [[0; STRETCH]; 3];
        // In the preset `philox` a stream is the high half, and a position is the low half and then the index.
        let Distance { blocks, words } = self.spacing;
        let is_plain = (counter(&self.start), self.start[INDEX], blocks, words) == (0, 0, 1 << 64, 0);
        for (stretch, out) in out.chunks_mut(STRETCH).enumerate() {
            let (streams, positions) = (&streams[stretch * STRETCH..], &positions[stretch * STRETCH..]);
            let (lows, highs, indices, low_shift) = if is_plain && out.len() == STRETCH {
                (positions, streams, positions, 2)
            } else {
                self.locate(streams, positions, &mut places);
                (&places[0][..], &places[1][..], &places[2][..], 0)
            };
            for first in (0..out.len()).step_by(chains * lanes) {
                // Later addresses, and the room for their values, arrive while the rounds keep the CPU busy.
                for line in (AHEAD + first..)
                    .step_by(CACHE_LINE / size_of::<u64>())
                    .take((chains * lanes).div_ceil(8))
                {
                    for list in [streams, positions, out] {
                        prefetch(list.as_ptr().wrapping_add(line).cast());
                    }
                }
                let mut all = [[zero; 4]; MOST_CHAINS];
                let all = &mut all[..chains];
                for (chain, x) in all.iter_mut().enumerate() {
                    let low = load::<S, S::u64s>(simd, lows, first + chain * lanes) >> low_shift;
                    let high: S::u64s = load(simd, highs, first + chain * lanes);
                    *x = [low, low >> 32, high, high >> 32];
                }
                unrolled!(round in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] => middle_round(simd, all, keys, round));
                let mut values = [zero; MOST_CHAINS];
                for (chain, (value, x)) in values.iter_mut().zip(all).enumerate() {
                    let index: S::u64s = load(simd, indices, first + chain * lanes);
                    let is_odd = (index & 1).simd_eq(1);
                    let is_late = (index & 2).simd_eq(2);
                    *value =
                        is_late.select(is_odd.select(x[3], x[2]), is_odd.select(x[1], x[0])) & 0xffff_ffff;
                }
                store_leading(&values[..chains], &mut out[first..]);
            }
        }
    }
}

impl ByAddress for Scattered {
    fn gather(&self, streams: &[u64], positions: &[u64], out: &mut [u64]) {
        dispatch!(self.level, simd => self.run(simd, streams, positions, out));
    }
}
