//! Lanes whose words lie in the nearest cache, for instruction sets with narrow vectors.
//!
//! A step of y waits some 15 cycles for the one before, so it takes four vectors to keep the multipliers
//! busy, and sixteen registers cannot hold their states. They need not: only y's newest word is wanted at
//! once. Each step writes a row of words and reads older rows back, and a later loop makes the items.

use super::lanes::{LaneStarts, ORDER, StateDigits, Step, X_TAP, Y_TAP, cell_of, item};
use crate::generator::kernel::linear::finish::Finish;
use crate::simd::*;

pub(super) const VECTORS: usize = 4;
/// The steps of a round. Its u32s fill a cache line in each lane.
pub(super) const STEPS: usize = 16;

/// A state, and then the words of a round.
type Rows<S> = [[<S as Simd>::f64s; VECTORS]; ORDER + STEPS];

pub(super) struct LaneHistory<S: Isa> {
    steps: [Step; 2],
    x: Rows<S>,
    y: Rows<S>,
}

impl<S: Isa> LaneHistory<S> {
    #[inline(always)]
    pub fn new(simd: S, x: &LaneStarts, y: &LaneStarts) -> Self {
        let rows = [[S::f64s::splat(simd, 0.0); VECTORS]; ORDER + STEPS];
        Self { steps: [x.step, y.step], x: rows, y: rows }
    }

    /// Starts the lanes from the digits of x and of y, which then move past all of them.
    #[inline(always)]
    pub fn start(
        &mut self,
        simd: S,
        x: &LaneStarts,
        y: &LaneStarts,
        [x_digits, y_digits]: &mut [StateDigits; 2],
    ) {
        self.x[STEPS..].copy_from_slice(&x.start(simd, x_digits));
        self.y[STEPS..].copy_from_slice(&y.start(simd, y_digits));
    }

    /// Goes on from the last three rows.
    #[inline(always)]
    pub fn step_round(&mut self) {
        let Self { steps: [x_step, y_step], x, y } = self;
        for row in 0..ORDER {
            x[row] = x[STEPS + row];
            y[row] = y[STEPS + row];
        }
        let mut newest_y = y[Y_TAP];
        for row in 0..STEPS {
            for vector in 0..VECTORS {
                x[row + ORDER][vector] = x_step.word::<S>(x[row][vector], x[row + X_TAP][vector]);
                newest_y[vector] = y_step.word::<S>(y[row][vector], newest_y[vector]);
                y[row + ORDER][vector] = newest_y[vector];
            }
        }
    }

    /// Cell number `cell` of the last round, in each lane of a vector.
    #[inline(always)]
    pub fn cells(&self, simd: S, finish: Finish, vector: usize, cell: usize) -> S::u64s {
        if finish.width() == size_of::<u32>() {
            cell_of::<S>(
                self.items(simd, finish, vector, 2 * cell),
                self.items(simd, finish, vector, 2 * cell + 1),
            )
        } else {
            self.items(simd, finish, vector, cell)
        }
    }

    #[inline(always)]
    fn items(&self, simd: S, finish: Finish, vector: usize, step: usize) -> S::u64s {
        item(simd, self.steps, finish, self.x[ORDER + step][vector], self.y[ORDER + step][vector])
    }
}
