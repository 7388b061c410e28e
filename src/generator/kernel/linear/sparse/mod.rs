//! The difference of two sparse recurrences of order 3: x from its lags 2 and 3, and y from its
//! lags 1 and 3, by small coefficients. Such a step costs half of a table's row and loads nothing.
//! So the table only starts each lane, and the lanes then step by the recurrence.
//!
//! At stride 1 the lanes start a run apart, and their items are transposed into place. In rows of
//! interleaved streams each lane is a column, and each step makes a part of the next row.

mod history;
mod lanes;

use self::history::LaneHistory;
use self::lanes::{LaneStarts, LaneStates, ORDER, StateDigits, X_TAP, Y_TAP};
use super::StridedRecurrence;
use super::finish::{Finish, for_each_finish};
use super::narrow::Narrow;
use crate::generator::family::Kernel;
use crate::simd::*;

/// A step of y waits some 15 cycles for the one before, so it takes four vectors to keep the multipliers busy.
const RUN_VECTORS: usize = 4;
/// The widest vectors step in registers, and more of them would push the state out.
const WIDEST_RUN_VECTORS: usize = 2;
/// In rows of streams a lane steps only a few times, and its start counts for more.
const ROW_VECTORS: usize = 2;
/// At stride 1, the steps of each lane in a block.
const RUN_STEPS: usize = 128;
/// Fewer rows of streams do not repay the lanes' starts.
const LEAST_ROWS: usize = 6;
/// A cell is 64 bits of one lane's output: a double, or two u32s.
const CELL_BYTES: usize = 8;
const LINE_CELLS: usize = CACHE_LINE / CELL_BYTES;
/// The cells in the widest vector.
const MOST_LANES: usize = 8;

const fn run_vectors(lanes: usize) -> usize {
    if lanes == MOST_LANES { WIDEST_RUN_VECTORS } else { RUN_VECTORS }
}

/// `narrow`, sped up if the recurrences have this shape.
pub(super) fn around(narrow: Narrow, x: &StridedRecurrence, y: &StridedRecurrence) -> Box<dyn Kernel> {
    let consecutive = is_consecutive(x) && is_consecutive(y);
    let lanes = narrow.level.lanes();
    let vectors = if consecutive { run_vectors(lanes) } else { ROW_VECTORS };
    let apart = if consecutive { RUN_STEPS } else { 1 };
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

    /// Whole blocks, in which each lane makes a run, a cache line at a time.
    #[inline(always)]
    fn write_runs<S: Isa>(&self, simd: S, finish: Finish, digits: &mut [StateDigits; 2], out: &mut [u8]) {
        let run_bytes = RUN_STEPS * finish.width();
        let mut cells = [[S::u64s::splat(simd, 0); WIDEST_RUN_VECTORS]; LINE_CELLS];
        for block in out.chunks_exact_mut(WIDEST_RUN_VECTORS * S::u64s::LEN * run_bytes) {
            let mut lanes = LaneStates::<S, WIDEST_RUN_VECTORS>::start(simd, &self.x, &self.y, digits);
            for line in (0..run_bytes).step_by(CACHE_LINE) {
                // Spelt out, since a loop would spend its time moving the state between registers.
                unrolled!(index in [0, 1, 2, 3, 4, 5, 6, 7] => cells[index] = lanes.cells(simd, finish));
                // The cells wait in memory, which leaves the registers to the state.
                let cells = &*std::hint::black_box(&mut cells);
                store_lines(
                    simd,
                    block,
                    run_bytes,
                    line,
                    #[inline(always)]
                    |vector, cell| cells[cell][vector],
                );
            }
        }
    }

    /// Writes the runs with narrower vectors, a round of steps at a time.
    #[inline(always)]
    fn write_runs_in_rounds<S: Isa>(
        &self,
        simd: S,
        finish: Finish,
        digits: &mut [StateDigits; 2],
        out: &mut [u8],
    ) {
        let run_bytes = RUN_STEPS * finish.width();
        let round_bytes = history::STEPS * finish.width();
        let mut lanes = LaneHistory::new(simd);
        let steps = [self.x.step, self.y.step];
        for block in out.chunks_exact_mut(RUN_VECTORS * S::u64s::LEN * run_bytes) {
            lanes.start(LaneStates::start(simd, &self.x, &self.y, digits));
            for round in (0..run_bytes).step_by(round_bytes) {
                lanes.step_round(steps);
                for line in (0..round_bytes).step_by(CACHE_LINE) {
                    store_lines(
                        simd,
                        block,
                        run_bytes,
                        round + line,
                        #[inline(always)]
                        |vector, cell| lanes.cells(simd, steps, finish, vector, line / CELL_BYTES + cell),
                    );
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
        let strip_bytes = ROW_VECTORS * S::u64s::LEN * finish.width();
        for offset in (0..row_bytes).step_by(strip_bytes) {
            let mut lanes = LaneStates::<S, ROW_VECTORS>::start(simd, &self.x, &self.y, digits);
            for row in out.chunks_exact_mut(row_bytes) {
                let items = lanes.next(simd, finish);
                finish.store_some::<S, ROW_VECTORS>(items, &mut row[offset..]);
            }
        }
    }
}

/// Stores the cache line at `offset` in each run of `block`. `cells` gives a vector's cells by their place in the
/// line. They are transposed in squares, which leaves a stretch of one lane's line in each row.
#[inline(always)]
fn store_lines<S: Isa>(
    simd: S,
    block: &mut [u8],
    run_bytes: usize,
    offset: usize,
    cells: impl Fn(usize, usize) -> S::u64s,
) {
    let side = S::u64s::LEN;
    let stretch_bytes = CELL_BYTES * side;
    let lane_count = run_vectors(side) * side;
    // The CPU does not foresee stores to so many runs, so the next block is asked for, as fast as this one is made.
    let ahead = block.as_ptr().wrapping_add(block.len() + lane_count * offset);
    for (vector, runs) in block.chunks_exact_mut(side * run_bytes).enumerate().take(run_vectors(side)) {
        for lane in 0..side {
            prefetch(ahead.wrapping_add(CACHE_LINE * (vector * side + lane)));
        }
        let lines = &mut runs[offset..][..(side - 1) * run_bytes + CACHE_LINE];
        for stretch in 0..LINE_CELLS / side {
            let mut square = [S::u64s::splat(simd, 0); MOST_LANES];
            for (index, row) in square[..side].iter_mut().enumerate() {
                *row = cells(vector, stretch * side + index);
            }
            transpose::<S, _>(&mut square);
            for (lane, row) in square[..side].iter().enumerate() {
                let at = lane * run_bytes + stretch * stretch_bytes;
                row.bitcast::<S::u8s>().store_slice(&mut lines[at..][..stretch_bytes]);
            }
        }
    }
}

impl Kernel for Sparse {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let Narrow { level, finish, .. } = self.narrow;
        let block_bytes = run_vectors(level.lanes()) * level.lanes() * RUN_STEPS * finish.width();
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
