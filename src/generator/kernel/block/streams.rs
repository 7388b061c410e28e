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

/// The streams of a batch, whose states make the same jump in one call.
const JUMPING_TOGETHER: usize = 4 * MOST_LANES;

/// Its place is the [`LaneStates`] of each [`MOST_LANES`] streams in turn.
pub(super) struct SteppedStreams<L, const N: usize, T> {
    recurrence: Arc<L>,
    level: Level,
    family: Arc<dyn Family>,
    spacing: BigUint,
    to_next_lane: Jump,
    /// It moves [`JUMPING_TOGETHER`] states past as many streams.
    to_next_batch: OnceLock<Jump>,
    word: PhantomData<T>,
}

impl<L: LaneStep<N, T>, const N: usize, T: Word> StreamLanes for SteppedStreams<L, N, T> {
    /// Each band reads and writes all the states.
    fn shape(&self) -> BandShape {
        BandShape { least_rows: 8, least_streams: MOST_LANES, group: MOST_LANES, longest_block: LONGEST_RUN }
    }

    /// After the first batch, each stream jumps from one of the batch before, so no jump waits for the last.
    fn start(&self, first: &[u64], streams: usize, lanes: &mut Aligned<u64>) {
        lanes.reset(streams.div_ceil(MOST_LANES) * size_of::<LaneStates<N, T>>() / size_of::<u64>());
        let mut states = first.repeat(streams.next_multiple_of(MOST_LANES).min(JUMPING_TOGETHER));
        for stream in 1..streams.min(JUMPING_TOGETHER) {
            states.copy_within((stream - 1) * first.len()..stream * first.len(), stream * first.len());
            (self.to_next_lane)(&mut states[stream * first.len()..][..first.len()]);
        }
        for (index, groups) in Self::groups(lanes).chunks_mut(JUMPING_TOGETHER / MOST_LANES).enumerate() {
            let states = &mut states[..groups.len() * MOST_LANES * first.len()];
            if index > 0 {
                self.to_next_batch.get_or_init(|| self.jump_to_next_batch(first.len()))(states);
            }
            for (words, states) in groups.iter_mut().zip(states.chunks_exact(MOST_LANES * first.len())) {
                // With the usual length as a constant, the copies are spelt out.
                if first.len() == N {
                    enter_lanes(states, N, words);
                } else {
                    words.fill([T::zeroed(); MOST_LANES]);
                    enter_lanes(states, first.len(), words);
                }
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
            to_next_batch: OnceLock::new(),
            word: PhantomData,
        }
    }

    fn jump_to_next_batch(&self, state_words: usize) -> Jump {
        let distance = &self.spacing * JUMPING_TOGETHER;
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

#[inline(always)]
fn enter_lanes<const N: usize, T: Word>(states: &[u64], state_words: usize, words: &mut LaneStates<N, T>) {
    for (lane, state) in states[..MOST_LANES * state_words].chunks_exact(state_words).enumerate() {
        enter_lane(state, lane, words);
    }
}
