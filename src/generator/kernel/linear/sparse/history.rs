//! Lanes whose words lie in the nearest cache, for instruction sets with narrow vectors.
//!
//! Sixteen registers cannot hold the states of four vectors, and need not: only y's newest word is wanted at
//! once. Each step writes a row of words and reads older rows back, and a later loop makes the items.

use super::RUN_VECTORS;
use super::lanes::{LaneStates, ORDER, Step, X_TAP, Y_TAP, cell_of, item};
use crate::generator::kernel::linear::finish::Finish;
use crate::simd::*;

/// The steps of a round. Its u32s fill a cache line in each lane.
pub(super) const STEPS: usize = 16;

/// A state, and then the words of a round.
type Rows<S> = [[<S as Simd>::f64s; RUN_VECTORS]; ORDER + STEPS];

pub(super) struct LaneHistory<S: Isa> {
    x: Rows<S>,
    y: Rows<S>,
}

impl<S: Isa> LaneHistory<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let rows = [[S::f64s::splat(simd, 0.0); RUN_VECTORS]; ORDER + STEPS];
        Self { x: rows, y: rows }
    }

    #[inline(always)]
    pub fn start(&mut self, lanes: LaneStates<S, RUN_VECTORS>) {
        self.x[STEPS..].copy_from_slice(&lanes.x);
        self.y[STEPS..].copy_from_slice(&lanes.y);
    }

    /// Goes on from the last three rows.
    #[inline(always)]
    pub fn step_round(&mut self, [x_step, y_step]: [Step; 2]) {
        let Self { x, y } = self;
        for row in 0..ORDER {
            x[row] = x[STEPS + row];
            y[row] = y[STEPS + row];
        }
        // If the compiler knew these, it would carry rows from step to step in registers, and spill them.
        let (steps, x_tap) = std::hint::black_box((STEPS, X_TAP));
        let steps = steps.min(STEPS);
        let x_tap = x_tap.min(X_TAP);
        let mut newest_y = y[Y_TAP];
        for row in 0..steps {
            for vector in 0..RUN_VECTORS {
                newest_y[vector] = y_step.word::<S>(y[row][vector], newest_y[vector]);
                y[row + ORDER][vector] = newest_y[vector];
            }
            let mut newest_x = x[row];
            for (word, tapped) in newest_x.iter_mut().zip(x[row + x_tap]) {
                *word = x_step.word::<S>(*word, tapped);
            }
            x[row + ORDER] = newest_x;
        }
    }

    /// Cell number `cell` of the last round, in each lane of a vector.
    #[inline(always)]
    pub fn cells(&self, simd: S, steps: [Step; 2], finish: Finish, vector: usize, cell: usize) -> S::u64s {
        if finish.width() == size_of::<u32>() {
            let first = self.items(simd, steps, finish, vector, 2 * cell);
            let second = self.items(simd, steps, finish, vector, 2 * cell + 1);
            cell_of::<S>(first, second)
        } else {
            self.items(simd, steps, finish, vector, cell)
        }
    }

    #[inline(always)]
    fn items(&self, simd: S, steps: [Step; 2], finish: Finish, vector: usize, row: usize) -> S::u64s {
        item(simd, steps, finish, self.x[ORDER + row][vector], self.y[ORDER + row][vector])
    }
}
