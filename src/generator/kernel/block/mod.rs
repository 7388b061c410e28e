//! The kernel of every generator with a small state and a cheap jump: a block of values to each lane.
//!
//! The lanes start a run apart and step together. As many steps as a cache line has words make squares, which
//! are transposed so that every lane stores a whole line.

mod streams;

use std::marker::PhantomData;
use std::sync::Arc;

use bytemuck::cast_slice_mut;
use num_bigint::BigUint;

use self::streams::SteppedStreams;
use crate::generator::family::{Family, Kernel, StreamLanes};
use crate::generator::jump::JumpTable;
use crate::generator::value_type::ValueType;
use crate::simd::word::Word;
use crate::simd::*;

const MOST_LANES: usize = 16;
/// Several vectors step side by side, which hides latency.
const MOST_VECTORS: usize = 4;
/// The words of a cache line.
const MOST_ROWS: usize = 16;
/// Runs are powers of two, so that few jumps are ever made. Below the shortest, the jumps would cost
/// more than stepping does.
const SHORTEST_RUN: usize = 32;
const LONGEST_RUN: usize = 4096;

/// A family's step on lanes of `T`, which is the type of a value and of each word of the family's state. That
/// state fills the end of the `N` words here, with zeros before it.
pub(crate) trait LaneStep<const N: usize, T: Word = u32>: Send + Sync + 'static {
    fn step<S: Isa>(&self, simd: S, state: &mut [T::Vector<S>; N]) -> T::Vector<S>;
}

/// The kernel for consecutive values of `family`, where they are the items of `value_type` as they stand.
pub(crate) fn kernel<const N: usize, T: Word>(
    family: &(impl Family + Clone + 'static),
    recurrence: impl LaneStep<N, T>,
    level: Level,
    value_type: ValueType,
) -> Option<Box<dyn Kernel>> {
    if !value_type.is_raw(family.range()) {
        return None;
    }
    let family: Arc<dyn Family> = Arc::new(family.clone());
    let jumps = JumpTable::new(&family, Some(level), 1u8.into());
    let width = level.lanes() * size_of::<u64>() / size_of::<T>();
    let lanes = width * vectors_side_by_side::<N, T>(width);
    Some(Box::new(SteppedBlocks {
        family,
        recurrence: Arc::new(recurrence),
        level,
        lanes,
        jumps,
        word: PhantomData,
    }))
}

/// For vectors of `width` lanes. More than two of a large state would not stay in registers.
#[inline(always)]
fn vectors_side_by_side<const N: usize, T>(width: usize) -> usize {
    let most = if size_of::<[T; N]>() >= 32 { 2 } else { MOST_VECTORS };
    most.min(MOST_LANES / width)
}

/// Word i of the state of lane j is at `[i][j]`.
type LaneStates<const N: usize, T> = [[T; MOST_LANES]; N];

#[inline(always)]
fn enter_lane<const N: usize, T: Word>(state: &[u64], lane: usize, words: &mut LaneStates<N, T>) {
    for (lanes, &word) in words[N - state.len()..].iter_mut().zip(state) {
        lanes[lane] = T::low(word);
    }
}

/// The states of the lanes from `first` on, in as many vectors as step side by side.
#[inline(always)]
fn load_lanes<S: Isa, const N: usize, T: Word>(
    simd: S,
    words: &LaneStates<N, T>,
    first: usize,
) -> [[T::Vector<S>; N]; MOST_VECTORS] {
    let width = T::Vector::<S>::LEN;
    let mut states = [[T::Vector::<S>::splat(simd, T::zeroed()); N]; MOST_VECTORS];
    for (vector, state) in states[..vectors_side_by_side::<N, T>(width)].iter_mut().enumerate() {
        for (word, lanes) in state.iter_mut().zip(words) {
            *word = load(simd, lanes, first + vector * width);
        }
    }
    states
}

#[inline(always)]
fn store_lanes<S: Isa, const N: usize, T: Word>(
    states: &[[T::Vector<S>; N]; MOST_VECTORS],
    words: &mut LaneStates<N, T>,
    first: usize,
) {
    let width = T::Vector::<S>::LEN;
    for (vector, state) in states[..vectors_side_by_side::<N, T>(width)].iter().enumerate() {
        for (word, lanes) in state.iter().zip(&mut *words) {
            word.store_slice(&mut lanes[first + vector * width..][..width]);
        }
    }
}

struct SteppedBlocks<L, const N: usize, T> {
    family: Arc<dyn Family>,
    recurrence: Arc<L>,
    level: Level,
    lanes: usize,
    jumps: JumpTable,
    word: PhantomData<T>,
}

impl<L: LaneStep<N, T>, const N: usize, T: Word> Kernel for SteppedBlocks<L, N, T> {
    fn granule(&self) -> usize {
        MOST_LANES * SHORTEST_RUN
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let mut out: &mut [T] = cast_slice_mut(out);
        while !out.is_empty() {
            let values_per_lane = out.len() / self.lanes;
            let run = LONGEST_RUN.min(1 << values_per_lane.ilog2());
            let (blocks, rest) = out.split_at_mut(self.lanes * run);
            let mut words = [[T::zeroed(); MOST_LANES]; N];
            for lane in 0..self.lanes {
                if lane > 0 {
                    self.jumps.advance(state, run as u64);
                }
                enter_lane(state, lane, &mut words);
            }
            dispatch!(self.level, simd => self.run(simd, &mut words, blocks));
            // The last lane ends where the next values start.
            for (lanes, word) in words[N - state.len()..].iter().zip(&mut *state) {
                *word = lanes[self.lanes - 1].into();
            }
            out = rest;
        }
    }

    fn stream_lanes(&self, spacing: &BigUint) -> Option<Box<dyn StreamLanes>> {
        Some(Box::new(SteppedStreams::new(self, spacing)))
    }
}

impl<L: LaneStep<N, T>, const N: usize, T: Word> SteppedBlocks<L, N, T> {
    /// Steps each lane of `words` through its share of `out`.
    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, words: &mut LaneStates<N, T>, out: &mut [T]) {
        let width = T::Vector::<S>::LEN;
        let zero = T::Vector::<S>::splat(simd, T::zeroed());
        let vectors = vectors_side_by_side::<N, T>(width);
        let (lines, _) = cast_slice_mut::<T, u8>(out).as_chunks_mut::<CACHE_LINE>();
        let lines_per_lane = lines.len() / (vectors * width);

        let recurrence = &*self.recurrence;
        let mut states = load_lanes(simd, words, 0);
        let mut squares = [[zero; MOST_ROWS]; MOST_VECTORS];
        for line in 0..lines_per_lane {
            // A row is one value from each lane of a vector.
            for step in 0..T::LINE {
                for (state, rows) in states[..vectors].iter_mut().zip(&mut squares) {
                    rows[step] = recurrence.step(simd, state);
                }
            }
            // Each `width` rows, transposed, give one part of every lane's cache line.
            let parts = T::LINE / width;
            for (vector, rows) in squares[..vectors].iter().enumerate() {
                let mut rows = *rows;
                for part in 0..parts {
                    transpose(&mut rows[part * width..]);
                }
                for lane in 0..width {
                    let line = &mut lines[(vector * width + lane) * lines_per_lane + line];
                    for (part, bytes) in line.chunks_exact_mut(S::u8s::LEN).enumerate() {
                        rows[part * width + lane].bitcast::<S::u8s>().store_slice(bytes);
                    }
                }
            }
        }
        store_lanes::<S, N, T>(&states, words, 0);
    }
}
