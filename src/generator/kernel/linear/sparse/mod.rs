//! The difference of two sparse recurrences of order 3: x from its lags 2 and 3, and y from its
//! lags 1 and 3, by small coefficients. Such a step costs half of a table's row and loads nothing.
//! So the table only starts each lane, and the lanes then step by the recurrence.
//!
//! At stride 1 the lanes start a run apart, and their items are transposed into place. In rows of
//! interleaved streams each lane is a column, and each step makes a part of the next row.

mod history;
mod lanes;

use self::history::LaneHistory;
use self::lanes::{LaneStarts, LaneStates, ORDER, StateDigits, X_TAP, Y_TAP, cell_of};
use super::StridedRecurrence;
use super::finish::{Finish, for_each_finish};
use super::narrow::Narrow;
use crate::generator::family::Kernel;
use crate::simd::*;

/// The widest vectors step two at a time, to hide the latency of y's step. More would not fit the registers.
const VECTORS: usize = 2;
/// At stride 1, the steps of all vectors in a block. Each has an equal run of them.
const BLOCK_STEPS: usize = 512;
/// Fewer rows of streams do not repay the lanes' starts.
const LEAST_ROWS: usize = 6;
/// A cell is 64 bits of one lane's output: a double, or two u32s.
const CELL_BYTES: usize = 8;
const CACHE_LINE_BYTES: usize = 64;
/// The cells in the widest vector.
const MOST_LANES: usize = 8;

/// `narrow`, sped up if the recurrences have this shape.
pub(super) fn around(narrow: Narrow, x: &StridedRecurrence, y: &StridedRecurrence) -> Box<dyn Kernel> {
    let consecutive = is_consecutive(x) && is_consecutive(y);
    let lanes = narrow.level.lanes();
    let vectors = if lanes == MOST_LANES { VECTORS } else { history::VECTORS };
    let apart = if consecutive { BLOCK_STEPS / vectors } else { 1 };
    let one_wrap_suffices = y.middle() < x.middle();
    if one_wrap_suffices
        && let Some(x) = LaneStarts::new(x, X_TAP, vectors, lanes, apart)
        && let Some(y) = LaneStarts::new(y, Y_TAP, vectors, lanes, apart)
    {
        return Box::new(Sparse { narrow, consecutive, x, y });
    }
    Box::new(narrow)
}

/// Whether the move from item to item is a single step of order 3.
fn is_consecutive(recurrence: &StridedRecurrence) -> bool {
    let companion_matrix = [&[0, 1, 0], &[0, 0, 1], &recurrence.value[..]];
    recurrence.stride.rows().eq(companion_matrix)
}

struct Sparse {
    narrow: Narrow,
    /// Whether the stride is 1.
    consecutive: bool,
    x: LaneStarts,
    y: LaneStarts,
}

impl Sparse {
    fn cut(&self, state: &[u64]) -> [StateDigits; 2] {
        let mut digits = <[StateDigits; 2]>::default();
        self.x.space().cut(state, &mut digits[0]);
        self.y.space().cut(&state[ORDER..], &mut digits[1]);
        digits
    }

    fn join(&self, [x, y]: &[StateDigits; 2], state: &mut [u64]) {
        self.x.space().join(x, state);
        self.y.space().join(y, &mut state[ORDER..]);
    }

    #[inline(always)]
    fn write_blocks<S: Isa>(&self, simd: S, finish: Finish, digits: &mut [StateDigits; 2], out: &mut [u8]) {
        if S::u64s::LEN == MOST_LANES {
            self.write_runs(simd, finish, digits, out);
        } else {
            self.write_runs_in_rounds(simd, finish, digits, out);
        }
    }

    /// Whole blocks, in which each lane makes a run. Each vector fills a square of cells, a row at a
    /// time. Transposed, the square has a stretch of one lane's run in each row.
    #[inline(always)]
    fn write_runs<S: Isa>(&self, simd: S, finish: Finish, digits: &mut [StateDigits; 2], out: &mut [u8]) {
        let side = S::u64s::LEN;
        let lane_count = VECTORS * side;
        let run_bytes = BLOCK_STEPS / VECTORS * finish.width();
        let stretch_bytes = CELL_BYTES * side;
        for block in out.chunks_exact_mut(lane_count * run_bytes) {
            let mut lanes = LaneStates::<S, VECTORS>::start(simd, &self.x, &self.y, digits);
            for offset in (0..run_bytes).step_by(stretch_bytes) {
                let mut squares = [[S::u64s::splat(simd, 0); MOST_LANES]; VECTORS];
                for row in 0..side {
                    // The CPU does not foresee stores to so many runs, so the next block is asked for,
                    // as fast as this one is made.
                    let ahead = block.len() + lane_count * (offset + CELL_BYTES * row);
                    for line in 0..(lane_count * CELL_BYTES).div_ceil(CACHE_LINE_BYTES) {
                        prefetch(block.as_ptr().wrapping_add(ahead + CACHE_LINE_BYTES * line));
                    }
                    let mut cells = lanes.next(simd, finish);
                    if finish.width() == size_of::<u32>() {
                        for (cell, second) in cells.iter_mut().zip(lanes.next(simd, finish)) {
                            *cell = cell_of::<S>(*cell, second);
                        }
                    }
                    for (square, cell) in squares.iter_mut().zip(cells) {
                        square[row] = cell;
                    }
                }
                for (vector, square) in squares.iter_mut().enumerate() {
                    transpose::<S, _>(square);
                    for (lane, cells) in (vector * side..).zip(&square[..side]) {
                        let stretch = &mut block[lane * run_bytes + offset..][..stretch_bytes];
                        cells.bitcast::<S::u8s>().store_slice(stretch);
                    }
                }
            }
        }
    }

    /// The same for narrower vectors, a round of steps at a time.
    #[inline(always)]
    fn write_runs_in_rounds<S: Isa>(
        &self,
        simd: S,
        finish: Finish,
        digits: &mut [StateDigits; 2],
        out: &mut [u8],
    ) {
        let side = S::u64s::LEN;
        let lane_count = history::VECTORS * side;
        let run_bytes = BLOCK_STEPS / history::VECTORS * finish.width();
        let round_bytes = history::STEPS * finish.width();
        let stretch_bytes = CELL_BYTES * side;
        let mut lanes = LaneHistory::new(simd, &self.x, &self.y);
        for block in out.chunks_exact_mut(lane_count * run_bytes) {
            lanes.start(simd, &self.x, &self.y, digits);
            for round in (0..run_bytes).step_by(round_bytes) {
                let ahead = block.len() + lane_count * round;
                for line in (0..lane_count * round_bytes).step_by(CACHE_LINE_BYTES) {
                    prefetch(block.as_ptr().wrapping_add(ahead + line));
                }
                lanes.step_round();
                for vector in 0..history::VECTORS {
                    for stretch in 0..round_bytes / stretch_bytes {
                        let mut square = [S::u64s::splat(simd, 0); MOST_LANES];
                        for (row, cells) in square[..side].iter_mut().enumerate() {
                            *cells = lanes.cells(simd, finish, vector, stretch * side + row);
                        }
                        transpose::<S, _>(&mut square);
                        for (lane, cells) in (vector * side..).zip(&square[..side]) {
                            let at = lane * run_bytes + round + stretch * stretch_bytes;
                            cells.bitcast::<S::u8s>().store_slice(&mut block[at..][..stretch_bytes]);
                        }
                    }
                }
            }
        }
    }

    /// Whole rows, in strips of a column for each lane.
    #[inline(always)]
    fn write_rows<S: Isa>(
        &self,
        simd: S,
        finish: Finish,
        digits: &mut [StateDigits; 2],
        row_bytes: usize,
        out: &mut [u8],
    ) {
        let strip_bytes = VECTORS * S::u64s::LEN * finish.width();
        for offset in (0..row_bytes).step_by(strip_bytes) {
            let mut lanes = LaneStates::<S, VECTORS>::start(simd, &self.x, &self.y, digits);
            for row in out.chunks_exact_mut(row_bytes) {
                let items = lanes.next(simd, finish);
                finish.store_some::<S, VECTORS>(items, &mut row[offset..]);
            }
        }
    }
}

impl Kernel for Sparse {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let Narrow { level, finish, .. } = self.narrow;
        let block_bytes = level.lanes() * BLOCK_STEPS * finish.width();
        if !self.consecutive || out.len() < block_bytes {
            return self.narrow.fill(state, out);
        }
        let (blocks, rest) = out.split_at_mut(out.len() - out.len() % block_bytes);
        let mut digits = self.cut(state);
        dispatch!(level, simd => for_each_finish!(finish => {
            self.write_blocks(simd, finish, &mut digits, blocks)
        }));
        self.join(&digits, state);
        if !rest.is_empty() {
            self.narrow.fill(state, rest);
        }
    }

    fn fill_rows(&self, state: &[u64], columns: usize, out: &mut [u8]) -> bool {
        let Narrow { level, finish, .. } = self.narrow;
        let row_bytes = columns * finish.width();
        // Narrower vectors store half a cache line in each row, and then lose to the table.
        let pays = !self.consecutive && level.lanes() == MOST_LANES && out.len() >= LEAST_ROWS * row_bytes;
        if pays {
            let mut digits = self.cut(state);
            dispatch!(level, simd => for_each_finish!(finish => {
                self.write_rows(simd, finish, &mut digits, row_bytes, out)
            }));
        }
        pays
    }
}
