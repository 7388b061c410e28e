//! The table for moduli past 2^32, in scalar code. No item waits on another,
//! so the multiplier is kept busy.

use bytemuck::cast_slice_mut;

use super::Component;
use crate::generator::family::Kernel;
use crate::generator::form::Form;
use crate::math::{Matrix, Modulus};

const BLOCK: usize = 128;

struct Part {
    modulus: Modulus,
    order: usize,
    rows: Vec<u64>,
    moves: Vec<Matrix>,
}

impl Part {
    fn new(component: &Component) -> Self {
        Self {
            modulus: component.stride.modulus(),
            order: component.stride.order(),
            rows: component.rows().take(BLOCK).flatten().collect(),
            moves: component.moves(BLOCK).collect(),
        }
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        let modulus = self.modulus;
        for (out, row) in out.iter_mut().zip(self.rows.chunks_exact(self.order)) {
            // The top word is kept below m, so that one reduction serves the whole sum.
            let (mut top, mut bottom) = (0, 0);
            for (&weight, &word) in row.iter().zip(&*state) {
                let product = u128::from(weight) * u128::from(word) + u128::from(bottom);
                (top, bottom) = (modulus.add(top, (product >> 64) as u64), product as u64);
            }
            *out = modulus.div_rem(u128::from(top) << 64 | u128::from(bottom)).1;
        }
        for (rung, matrix) in self.moves.iter().enumerate() {
            if out.len() >> rung & 1 == 1 {
                matrix.apply(state);
            }
        }
    }
}

pub(super) struct Wide {
    form: Form,
    x: Part,
    y: Option<Part>,
}

impl Wide {
    /// `form` is a raw one.
    pub fn new(form: Form, x: &Component, y: Option<&Component>) -> Self {
        Self { form, x: Part::new(x), y: y.map(Part::new) }
    }
}

impl Kernel for Wide {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let (x_state, y_state) = state.split_at_mut(self.x.order);
        let (mut xs, mut ys, m) = ([0; BLOCK], [0; BLOCK], self.x.modulus);
        for out in out.chunks_mut(BLOCK * self.form.width()) {
            let values = &mut xs[..out.len() / self.form.width()];
            self.x.fill(x_state, values);
            if let Some(part) = &self.y {
                part.fill(y_state, &mut ys[..values.len()]);
                for (x, &y) in values.iter_mut().zip(&ys) {
                    let y = if y > m.max() { m.div_rem(y.into()).1 } else { y };
                    *x = m.sub(m.sub(*x, y), 1) + 1;
                }
            }
            match self.form {
                Form::U32 => cast_slice_mut(out)
                    .iter_mut()
                    .zip(values)
                    .for_each(|(out, x): (&mut u32, _)| *out = *x as u32),
                _ => cast_slice_mut(out).copy_from_slice(values),
            }
        }
    }
}
