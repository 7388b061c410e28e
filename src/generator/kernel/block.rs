//! The kernel of every generator with a small state and a cheap jump: a block of values to each lane.
//!
//! The lanes start a run apart, or each in a stream of its own, and step together. Each 16 steps make a
//! square of words, which is transposed so that every lane stores a whole cache line.

use std::sync::Arc;

use bytemuck::cast_slice_mut;

use crate::generator::family::{Family, Kernel, STREAM_LANES, StreamLanes};
use crate::generator::form::Form;
use crate::generator::jump::JumpTable;
use crate::simd::*;

/// The same on every instruction set. Narrow ones run several vectors side by side, which hides latency.
const LANES: usize = STREAM_LANES;
/// The narrowest vector has four lanes.
const MOST_VECTORS: usize = LANES / 4;
/// Runs are powers of two, so that few jumps are ever made. Below the shortest, the jumps would cost
/// more than stepping does.
const SHORTEST_RUN: usize = 32;
const LONGEST_RUN: usize = 4096;

/// A family's step on 32-bit lanes.
///
/// A value takes `W` words, the lowest first, and so does each word of the family's state. That
/// state fills the end of the `N` words here, with zeros before it.
pub(crate) trait LaneStep<const N: usize, const W: usize = 1>: Send + Sync + 'static {
    fn step<S: Isa>(&self, simd: S, state: &mut [S::u32s; N]) -> [S::u32s; W];
}

/// The kernel for consecutive values of `family`, where they are the items of `form` as they stand.
pub(crate) fn kernel<const N: usize, const W: usize>(
    family: &(impl Family + Clone + 'static),
    recurrence: impl LaneStep<N, W>,
    level: Level,
    form: Form,
) -> Option<Box<dyn Kernel>> {
    if !form.is_raw(family.range()) {
        return None;
    }
    let family: Arc<dyn Family> = Arc::new(family.clone());
    let jumps = JumpTable::new(&family, Some(level), 1u8.into());
    Some(Box::new(SteppedBlocks { recurrence, level, jumps }))
}

/// Word i of the state of lane j is at `[i][j]`.
type LaneStates<const N: usize> = [[u32; LANES]; N];

struct SteppedBlocks<L, const N: usize, const W: usize> {
    recurrence: L,
    level: Level,
    jumps: JumpTable,
}

impl<L: LaneStep<N, W>, const N: usize, const W: usize> Kernel for SteppedBlocks<L, N, W> {
    fn granule(&self) -> usize {
        LANES * SHORTEST_RUN
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let mut out: &mut [u32] = cast_slice_mut(out);
        while !out.is_empty() {
            let values_per_lane = out.len() / (W * LANES);
            let run = LONGEST_RUN.min(1 << values_per_lane.ilog2());
            let (blocks, rest) = out.split_at_mut(W * LANES * run);
            let mut words = [[0; LANES]; N];
            for lane in 0..LANES {
                if lane > 0 {
                    self.jumps.advance(state, run as u64);
                }
                Self::enter_lane(state, lane, &mut words);
            }
            self.step_lanes(&mut words, blocks);
            // The last lane ends where the next values start.
            Self::leave_lane(&words, LANES - 1, state);
            out = rest;
        }
    }

    fn stream_lanes(&self) -> Option<&dyn StreamLanes> {
        Some(self)
    }
}

impl<L: LaneStep<N, W>, const N: usize, const W: usize> StreamLanes for SteppedBlocks<L, N, W> {
    fn fill_streams(&self, states: &mut [u64], out: &mut [u8]) {
        let state_words = states.len() / LANES;
        let mut words = [[0; LANES]; N];
        for (lane, state) in states.chunks_exact(state_words).enumerate() {
            Self::enter_lane(state, lane, &mut words);
        }
        self.step_lanes(&mut words, cast_slice_mut(out));
        for (lane, state) in states.chunks_exact_mut(state_words).enumerate() {
            Self::leave_lane(&words, lane, state);
        }
    }
}

impl<L: LaneStep<N, W>, const N: usize, const W: usize> SteppedBlocks<L, N, W> {
    #[inline]
    fn enter_lane(state: &[u64], lane: usize, words: &mut LaneStates<N>) {
        let padding = N - W * state.len();
        for (index, word) in words[padding..].iter_mut().enumerate() {
            let shift = 32 * (index % W);
            word[lane] = (state[index / W] >> shift) as u32;
        }
    }

    #[inline]
    fn leave_lane(words: &LaneStates<N>, lane: usize, state: &mut [u64]) {
        let padding = N - W * state.len();
        for (word, halves) in state.iter_mut().zip(words[padding..].chunks(W)) {
            *word = 0;
            for half in halves.iter().rev() {
                *word = (*word << 32) | u64::from(half[lane]);
            }
        }
    }

    fn step_lanes(&self, words: &mut LaneStates<N>, out: &mut [u32]) {
        dispatch!(self.level, simd => self.run(simd, words, out));
    }

    /// Steps each lane of `words` through its share of `out`.
    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, words: &mut LaneStates<N>, out: &mut [u32]) {
        let width = S::u32s::LEN;
        let zero = S::u32s::splat(simd, 0);
        let vectors = LANES / width;
        let (lines, _) = out.as_chunks_mut::<LANES>();
        let lines_per_lane = lines.len() / LANES;

        let mut states = [[zero; N]; MOST_VECTORS];
        for (vector, state) in states[..vectors].iter_mut().enumerate() {
            for (word, lanes) in state.iter_mut().zip(&*words) {
                *word = load(simd, lanes, vector * width);
            }
        }

        let mut squares = [[zero; LANES]; MOST_VECTORS];
        for line in 0..lines_per_lane {
            // A row is one word from each lane of a vector.
            for step in 0..LANES / W {
                for (state, rows) in states[..vectors].iter_mut().zip(&mut squares) {
                    let value = self.recurrence.step(simd, state);
                    rows[W * step..][..W].copy_from_slice(&value);
                }
            }
            // Each `width` rows, transposed, give one part of every lane's cache line.
            for (vector, rows) in squares[..vectors].iter().enumerate() {
                let mut rows = *rows;
                for part in 0..vectors {
                    transpose(&mut rows[part * width..]);
                }
                for lane in 0..width {
                    let line = &mut lines[(vector * width + lane) * lines_per_lane + line];
                    for part in 0..vectors {
                        rows[part * width + lane].store_slice(&mut line[part * width..][..width]);
                    }
                }
            }
        }

        for (vector, state) in states[..vectors].iter().enumerate() {
            for (word, lanes) in state.iter().zip(&mut *words) {
                word.store_slice(&mut lanes[vector * width..][..width]);
            }
        }
    }
}
