//! A stream in each lane. A step of the lanes is then a part of a row, and needs no transposition.

use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use bytemuck::cast_slice_mut;
use num_bigint::BigUint;

use super::{
    LONGEST_RUN, LaneStates, LaneStep, MOST_LANES, MOST_VECTORS, SteppedBlocks, enter_lane, load_lanes,
    store_lanes, vectors_side_by_side,
};
use crate::generator::family::{BandShape, Family, Jump, StreamLanes};
use crate::generator::jump;
use crate::simd::word::Word;
use crate::simd::*;

/// Its place is the [`LaneStates`] of each [`MOST_LANES`] streams in turn.
pub(super) struct SteppedStreams<L, const N: usize, T> {
    recurrence: Arc<L>,
    level: Level,
    family: Arc<dyn Family>,
    spacing: BigUint,
    to_next_lane: Jump,
    /// It moves the states of all lanes.
    to_next_group: OnceLock<Jump>,
    word: PhantomData<T>,
}

impl<L: LaneStep<N, T>, const N: usize, T: Word> StreamLanes for SteppedStreams<L, N, T> {
    /// Each band reads and writes all the states.
    fn shape(&self) -> BandShape {
        BandShape { least_rows: 8, least_streams: MOST_LANES, longest_block: LONGEST_RUN }
    }

    /// After the first few, each stream jumps from the one in the same lane, so no jump waits for the last.
    fn start(&self, first: &[u64], streams: usize, lanes: &mut Aligned<u64>) {
        lanes.reset(streams.div_ceil(MOST_LANES) * size_of::<LaneStates<N, T>>() / size_of::<u64>());
        let mut states = first.repeat(MOST_LANES);
        for lane in 1..streams.min(MOST_LANES) {
            states.copy_within((lane - 1) * first.len()..lane * first.len(), lane * first.len());
            (self.to_next_lane)(&mut states[lane * first.len()..][..first.len()]);
        }
        for (index, words) in Self::groups(lanes).iter_mut().enumerate() {
            if index > 0 {
                self.to_next_group.get_or_init(|| self.jump_to_next_group(first.len()))(&mut states);
            }
            // With the usual length as a constant, the copies are spelt out.
            if first.len() == N {
                let (states, _) = states[..N * MOST_LANES].as_chunks::<N>();
                *words = std::array::from_fn(|word| std::array::from_fn(|lane| T::low(states[lane][word])));
                continue;
            }
            words.fill([T::zeroed(); MOST_LANES]);
            for (lane, state) in states.chunks_exact(first.len()).enumerate() {
                enter_lane(state, lane, words);
            }
        }
    }

    fn fill_rows(&self, lanes: &mut [u64], streams: usize, out: &mut [u8]) {
        dispatch!(self.level, simd => self.run(simd, Self::groups(lanes), streams, cast_slice_mut(out)));
    }
}

impl<L: LaneStep<N, T>, const N: usize, T: Word> SteppedStreams<L, N, T> {
    pub fn new(blocks: &SteppedBlocks<L, N, T>, spacing: &BigUint) -> Self {
        Self {
            recurrence: Arc::clone(&blocks.recurrence),
            level: blocks.level,
            family: Arc::clone(&blocks.family),
            spacing: spacing.clone(),
            to_next_lane: jump::forward(&blocks.family, Some(blocks.level), spacing),
            to_next_group: OnceLock::new(),
            word: PhantomData,
        }
    }

    fn jump_to_next_group(&self, state_words: usize) -> Jump {
        let distance = &self.spacing * MOST_LANES;
        self.family.jump_of_each(self.level, &distance).unwrap_or_else(|| {
            let jump = jump::forward(&self.family, Some(self.level), &distance);
            Box::new(move |states| states.chunks_exact_mut(state_words).for_each(&jump))
        })
    }

    #[inline(always)]
    fn groups(lanes: &mut [u64]) -> &mut [LaneStates<N, T>] {
        cast_slice_mut::<u64, T>(lanes).as_chunks_mut().0.as_chunks_mut().0
    }

    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, groups: &mut [LaneStates<N, T>], streams: usize, out: &mut [T]) {
        let width = T::Vector::<S>::LEN;
        let vectors = vectors_side_by_side::<N, T>(width);
        let rows = out.len() / streams;
        let recurrence = &*self.recurrence;
        for column in (0..streams).step_by(vectors * width) {
            let words = &mut groups[column / MOST_LANES];
            let mut states = load_lanes(simd, words, column % MOST_LANES);
            for row in 0..rows {
                let mut values = [states[0][0]; MOST_VECTORS];
                for (value, state) in values.iter_mut().zip(&mut states[..vectors]) {
                    *value = recurrence.step(simd, state);
                }
                store_leading(&values[..vectors], &mut out[row * streams + column..(row + 1) * streams]);
            }
            store_lanes::<S, N, T>(&states, words, column % MOST_LANES);
        }
    }
}
