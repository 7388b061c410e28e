//! The kernel of any compound: each component's own, and a pass that adds its values in.

use std::hint::select_unpredictable;

use bytemuck::{Pod, cast_slice_mut};
use num_bigint::BigUint;
use num_integer::Integer;

use crate::family::compound::Compound;
use crate::generator::family::Kernel;
use crate::generator::value_type::ValueType;
use crate::math::Modulus;
use crate::simd::*;

/// Items that are summed while they are in the nearest caches.
const BATCH: usize = 4096;

pub(super) fn kernel(
    compound: &Compound,
    level: Level,
    stride: &BigUint,
    value_type: ValueType,
) -> Option<Box<dyn Kernel>> {
    let range = compound.range;
    if value_type != ValueType::Uniform && value_type != ValueType::raw(range.get()) {
        return None;
    }
    let mut terms = Vec::new();
    for component in &compound.components {
        let kernel = component.family.kernel(level, stride, ValueType::raw(component.m.get()))?;
        terms.push(Term { kernel, m: component.m, weight: component.weight });
    }
    let granule = terms.iter().fold(1, |all, term| term.kernel.granule().lcm(&all));
    Some(Box::new(Sum { level, value_type, range, terms, granule }))
}

struct Term {
    kernel: Box<dyn Kernel>,
    m: Modulus,
    weight: u64,
}

struct Sum {
    level: Level,
    value_type: ValueType,
    range: Modulus,
    terms: Vec<Term>,
    granule: usize,
}

impl Sum {
    /// Adds term number `index`, whose values are of type T, to the sums in `out`.
    fn add<T: Pod + Into<u64>>(&self, index: usize, state: &mut [u64], out: &mut [u8]) {
        with_scratch(out.len() / self.value_type.width(), |values: &mut [T]| {
            self.terms[index].kernel.fill(state, cast_slice_mut(values));
            dispatch!(self.level, simd => self.add_values(simd, index, values, out));
        });
    }

    /// Plain loops, which the compiler spreads over the lanes.
    #[inline(always)]
    fn add_values<S: Isa, T: Pod + Into<u64>>(&self, _: S, index: usize, values: &[T], out: &mut [u8]) {
        let Term { m, weight, .. } = self.terms[index];
        let first = index == 0;
        let last = index + 1 == self.terms.len();
        let range = self.range.get() as u64;
        match self.value_type {
            ValueType::Uniform => {
                // The reciprocal in two parts errs by some 2^-104 of the quotient, which for m
                // below 2^32 is at least 2^-86 of itself away from a tie.
                let m = m.get() as f64;
                let high = 1.0 / m;
                let low = high.mul_add(-m, 1.0) / m;
                let share = |x: u64| {
                    let x = x as f64;
                    if S::FUSED && size_of::<T>() == 4 { x.mul_add(high, x * low) } else { x / m }
                };
                if first {
                    update(values, out, |_, x| share(x));
                } else if last {
                    update(values, out, |sum: f64, x| (sum + share(x)).fract());
                } else {
                    update(values, out, |sum: f64, x| sum + share(x));
                }
            }
            // A sum mod the range might overflow, so what the term lacks of the range is subtracted.
            ValueType::U32 if first => update(values, out, |_, x| x.wrapping_mul(weight) as u32),
            ValueType::U32 => update(values, out, |sum: u32, x| {
                let lack = range.wrapping_sub(x.wrapping_mul(weight)) as u32;
                sum.wrapping_sub(lack).wrapping_add(select_unpredictable(sum < lack, range as u32, 0))
            }),
            _ if first => update(values, out, |_, x| x.wrapping_mul(weight)),
            _ => update(values, out, |sum: u64, x| {
                let lack = range.wrapping_sub(x.wrapping_mul(weight));
                sum.wrapping_sub(lack).wrapping_add(select_unpredictable(sum < lack, range, 0))
            }),
        }
    }
}

/// Replaces each item of `out` with what `item` makes of it and its value.
#[inline(always)]
fn update<T: Pod + Into<u64>, U: Pod>(values: &[T], out: &mut [u8], item: impl Fn(U, u64) -> U) {
    for (out, &x) in cast_slice_mut(out).iter_mut().zip(values) {
        *out = item(*out, x.into());
    }
}

impl Kernel for Sum {
    fn granule(&self) -> usize {
        self.granule
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let batch_bytes = BATCH.next_multiple_of(self.granule) * self.value_type.width();
        let words_each = state.len() / self.terms.len();
        for batch in out.chunks_mut(batch_bytes) {
            for (index, state) in state.chunks_mut(words_each).enumerate() {
                if self.terms[index].m.is_narrow() {
                    self.add::<u32>(index, state, batch);
                } else {
                    self.add::<u64>(index, state, batch);
                }
            }
        }
    }
}
