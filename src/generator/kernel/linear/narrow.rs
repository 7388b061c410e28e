//! The table for moduli up to 2^32, on lanes of doubles.
//!
//! A reduction gives the residue nearest 0, and values are wanted from 0 up. So the middle of the
//! residues is taken off a sum before it is reduced, and added after. For x - y, one sum takes in y's
//! negated terms, is reduced mod m2, takes in x's, and is reduced mod m1.

use super::StridedRecurrence;
use super::finish::Finish;
use super::table::{Digits, ONE_VECTOR, StateSpace, move_table, table};
use crate::generator::family::Kernel;
use crate::math::Matrix;
use crate::simd::*;

/// Items for each move of the state. The tables of two recurrences of order 3 then take 12 KiB;
/// twice that is slower.
const BLOCK: usize = 128;
/// Vectors summed side by side: enough to hide the latency of two multiply-add units.
const GROUP: usize = 8;
/// In place of an order that is known when compiling.
const ANY_ORDER: usize = 0;

/// The digits of x and of y, twice: each move reads one pair and writes the other.
type DigitBuffers<const CAPACITY: usize> = [[Digits<CAPACITY>; 2]; 2];

/// The tables for one recurrence.
struct NarrowTables {
    space: StateSpace,
    /// Added once its sum is reduced.
    then_add: f64,
    items: Aligned<f64>,
    /// The moves by 1, 2, 4, .., [`BLOCK`] items.
    moves: Vec<Aligned<f64>>,
}

impl NarrowTables {
    fn new(recurrence: &StridedRecurrence, lanes: usize, sign: f64, then_add: f64) -> Self {
        let modulus = recurrence.modulus();
        let rows: Vec<_> = recurrence.rows().take(BLOCK).collect();
        Self {
            space: StateSpace::new(modulus, recurrence.stride.order()),
            then_add,
            items: table(modulus, &rows, GROUP * lanes, sign),
            moves: recurrence.moves(BLOCK).map(|matrix| move_table(&matrix, lanes)).collect(),
        }
    }
}

pub(super) struct Narrow {
    pub level: Level,
    pub finish: Finish,
    /// What each sum starts from. It then passes through y's tables, if there is a y, and x's.
    start: f64,
    y: Option<NarrowTables>,
    x: NarrowTables,
}

impl Narrow {
    pub fn new(level: Level, finish: Finish, x: &StridedRecurrence, y: Option<&StridedRecurrence>) -> Self {
        // Combined values run from 1 to m1.
        let middle = x.middle() + f64::from(y.is_some());
        let start = y.map_or(-middle, StridedRecurrence::middle);
        let y = y.map(|y| NarrowTables::new(y, level.lanes(), -1.0, -start - middle));
        let x = NarrowTables::new(x, level.lanes(), 1.0, middle);
        Self { level, finish, start, y, x }
    }

    /// `ORDER` is that of both recurrences, or [`ANY_ORDER`].
    #[inline(always)]
    fn run<S: Isa, const ORDER: usize, const CAPACITY: usize>(
        &self,
        simd: S,
        state: &mut [u64],
        [mut now, mut next]: [&mut [Digits<CAPACITY>; 2]; 2],
        mut out: &mut [u8],
    ) {
        let has_y = ORDER != ANY_ORDER || self.y.is_some();
        let x_tables = &self.x;
        // A lone x stands in for y too, which is then never moved or summed.
        let y_tables = self.y.as_ref().unwrap_or(x_tables);
        let mut x = x_tables.space;
        let mut y = y_tables.space;
        if ORDER != ANY_ORDER {
            // As constants, the orders unroll the sums.
            x.order = ORDER;
            y.order = ORDER;
        }
        let (x_state, y_state) = state.split_at_mut(x.order);
        x.cut(x_state, &mut now[0]);
        if has_y {
            y.cut(y_state, &mut now[1]);
        }
        let finish = self.finish;
        let width = finish.width();
        let group_len = GROUP * S::f64s::LEN;
        while !out.is_empty() {
            // Each block is a power of two long, since only such moves have tables.
            let items_left = out.len() >> width.ilog2();
            let log_len = items_left.min(BLOCK).ilog2() as usize;
            // The state moves first, so that its latency passes behind the items.
            x.advance(simd, &x_tables.moves[log_len], &now[0], &mut next[0]);
            if has_y {
                y.advance(simd, &y_tables.moves[log_len], &now[1], &mut next[1]);
            }
            let block;
            (block, out) = out.split_at_mut(width << log_len);
            for group in 0..(1usize << log_len).div_ceil(group_len) {
                let mut sums = [S::f64s::splat(simd, self.start); GROUP];
                if has_y {
                    y.accumulate(simd, &y_tables.items, group, &now[1], &mut sums);
                    for sum in &mut sums {
                        *sum += y_tables.then_add;
                    }
                }
                x.accumulate(simd, &x_tables.items, group, &now[0], &mut sums);
                let mut items = [S::u64s::splat(simd, 0); GROUP];
                for (item, sum) in items.iter_mut().zip(sums) {
                    *item = finish.item::<S>(sum + x_tables.then_add);
                }
                finish.store_some::<S, GROUP>(items, &mut block[group * group_len * width..]);
            }
            (now, next) = (next, now);
        }
        x.join(&now[0], x_state);
        if has_y {
            y.join(&now[1], y_state);
        }
    }
}

impl Kernel for Narrow {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        // Two recurrences of order 3 are the usual case, and get straight code.
        if self.x.space.order == 3 && self.y.as_ref().is_some_and(|y| y.space.order == 3) {
            dispatch!(self.level, simd => {
                let mut buffers = DigitBuffers::<ONE_VECTOR>::default();
                self.run::<_, 3, _>(simd, state, buffers.each_mut(), out)
            });
            return;
        }
        type LargestBuffers = DigitBuffers<{ Matrix::MAX_ORDER }>;
        with_scratch(size_of::<LargestBuffers>(), |bytes: &mut [u8]| {
            let buffers: &mut LargestBuffers = bytemuck::from_bytes_mut(bytes);
            dispatch!(self.level, simd => self.run::<_, ANY_ORDER, _>(simd, state, buffers.each_mut(), out));
        });
    }
}
