//! The kernel of every generator with a small state and a cheap jump: a block of values to each lane.
//!
//! The lanes start a run apart and step together. Each 16 steps make a square of words, which is
//! transposed so that every lane stores a whole cache line.

use std::sync::Arc;

use bytemuck::cast_slice_mut;

use crate::generator::family::{Family, Kernel};
use crate::generator::form::Form;
use crate::generator::jump::JumpTable;
use crate::simd::*;

/// On every instruction set. Narrow ones run several vectors side by side, which hides latency.
const LANES: usize = 16;
const MOST_VECTORS: usize = LANES / 4;
/// Runs are powers of two, so that few jumps are ever made. Below the shortest, the jumps would cost
/// more than stepping does.
const SHORTEST_RUN: usize = 32;
const LONGEST_RUN: usize = 4096;

/// A family's step on 32-bit lanes.
///
/// A value takes `W` words, the lowest first, and so does each word of the family's state. That
/// state fills the end of the `N` words here, with zeros before it.
pub(crate) trait Lanes<const N: usize, const W: usize = 1>: Send + Sync + 'static {
    fn step<S: Isa>(&self, simd: S, state: &mut [S::u32s; N]) -> [S::u32s; W];
}

/// The kernel for consecutive values of `family`, where they are the items of `form` as they stand.
pub(crate) fn kernel<const N: usize, const W: usize>(
    family: &(impl Family + Clone + 'static),
    lanes: impl Lanes<N, W>,
    level: Level,
    form: Form,
) -> Option<Box<dyn Kernel>> {
    form.is_raw(family.range()).then(|| {
        let family: Arc<dyn Family> = Arc::new(family.clone());
        Box::new(Blocks { lanes, level, jumps: JumpTable::new(&family, Some(level), 1u8.into()) }) as _
    })
}

struct Blocks<L, const N: usize, const W: usize> {
    lanes: L,
    level: Level,
    jumps: JumpTable,
}

impl<L: Lanes<N, W>, const N: usize, const W: usize> Kernel for Blocks<L, N, W> {
    fn granule(&self) -> usize {
        LANES * SHORTEST_RUN
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let mut out: &mut [u32] = cast_slice_mut(out);
        let first = N - W * state.len();
        while !out.is_empty() {
            let run = LONGEST_RUN.min(1 << (out.len() / (W * LANES)).ilog2());
            let mut words = [[0; LANES]; N];
            for lane in 0..LANES {
                if lane > 0 {
                    self.jumps.advance(state, run as u64);
                }
                for (index, word) in words[first..].iter_mut().enumerate() {
                    word[lane] = (state[index / W] >> (32 * (index % W))) as u32;
                }
            }
            let blocks;
            (blocks, out) = out.split_at_mut(W * LANES * run);
            dispatch!(self.level, simd => self.run(simd, &mut words, blocks));
            for (word, halves) in state.iter_mut().zip(words[first..].chunks(W)) {
                *word = halves.iter().rev().fold(0, |high, half| high << 32 | u64::from(half[LANES - 1]));
            }
        }
    }
}

impl<L: Lanes<N, W>, const N: usize, const W: usize> Blocks<L, N, W> {
    /// Steps each lane of `words` through its share of `out`.
    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, words: &mut [[u32; LANES]; N], out: &mut [u32]) {
        let (width, zero) = (S::u32s::LEN, S::u32s::splat(simd, 0));
        let (vectors, lines) = (LANES / width, out.as_chunks_mut::<LANES>().0);
        let run = lines.len() / LANES;
        let mut states = [[zero; N]; MOST_VECTORS];
        for (vector, state) in states[..vectors].iter_mut().enumerate() {
            for (word, lanes) in state.iter_mut().zip(&*words) {
                *word = load(simd, lanes, vector * width);
            }
        }
        let mut squares = [[zero; LANES]; MOST_VECTORS];
        for line in 0..run {
            for step in 0..LANES / W {
                for (state, rows) in states[..vectors].iter_mut().zip(&mut squares) {
                    rows[W * step..][..W].copy_from_slice(&self.lanes.step(simd, state));
                }
            }
            for (vector, rows) in squares[..vectors].iter().enumerate() {
                let mut rows = *rows;
                for part in 0..vectors {
                    transpose(&mut rows[part * width..]);
                }
                for lane in 0..width {
                    let line = &mut lines[(vector * width + lane) * run + line];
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
