//! The table for moduli past 2^32, in scalar code. No item waits on another,
//! so the multiplier is kept busy.

use bytemuck::cast_slice_mut;

use super::StridedRecurrence;
use crate::generator::family::Kernel;
use crate::generator::value_type::ValueType;
use crate::math::{Matrix, Modulus};

/// Items for each move of the state.
const BLOCK: usize = 128;

/// The tables for one recurrence.
struct WideTables {
    modulus: Modulus,
    order: usize,
    /// A row of `order` weights for each item of a block.
    rows: Vec<u64>,
    /// The moves by 1, 2, 4, .., [`BLOCK`] items.
    moves: Vec<Matrix>,
}

impl WideTables {
    fn new(recurrence: &StridedRecurrence) -> Self {
        Self {
            modulus: recurrence.modulus(),
            order: recurrence.stride.order(),
            rows: recurrence.rows().take(BLOCK).flatten().collect(),
            moves: recurrence.moves(BLOCK).collect(),
        }
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        let modulus = self.modulus;
        for (out, row) in out.iter_mut().zip(self.rows.chunks_exact(self.order)) {
            // The top word is kept below m, so that one reduction serves the whole sum.
            let mut top = 0;
            let mut bottom = 0;
            for (&weight, &word) in row.iter().zip(&*state) {
                let product = u128::from(weight) * u128::from(word) + u128::from(bottom);
                top = modulus.add(top, (product >> 64) as u64);
                bottom = product as u64;
            }
            let sum = u128::from(top) << 64 | u128::from(bottom);
            *out = modulus.div_rem(sum).1;
        }
        for (bit, matrix) in self.moves.iter().enumerate() {
            if out.len() >> bit & 1 == 1 {
                matrix.apply(state);
            }
        }
    }
}

pub(super) struct Wide {
    value_type: ValueType,
    x: WideTables,
    y: Option<WideTables>,
}

impl Wide {
    /// `value_type` is a raw one.
    pub fn new(value_type: ValueType, x: &StridedRecurrence, y: Option<&StridedRecurrence>) -> Self {
        Self { value_type, x: WideTables::new(x), y: y.map(WideTables::new) }
    }
}

impl Kernel for Wide {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let (x_state, y_state) = state.split_at_mut(self.x.order);
        let m = self.x.modulus;
        let mut xs = [0; BLOCK];
        let mut ys = [0; BLOCK];
        for out in out.chunks_mut(BLOCK * self.value_type.width()) {
            let values = &mut xs[..out.len() / self.value_type.width()];
            self.x.fill(x_state, values);
            if let Some(y_tables) = &self.y {
                y_tables.fill(y_state, &mut ys[..values.len()]);
                for (x, &y) in values.iter_mut().zip(&ys) {
                    let y = if y > m.max() { m.div_rem(y.into()).1 } else { y };
                    // x - y, from 1 to m.
                    *x = m.sub(m.sub(*x, y), 1) + 1;
                }
            }
            if self.value_type == ValueType::U32 {
                let items: &mut [u32] = cast_slice_mut(out);
                for (item, &value) in items.iter_mut().zip(&*values) {
                    *item = value as u32;
                }
            } else {
                cast_slice_mut(out).copy_from_slice(values);
            }
        }
    }
}
