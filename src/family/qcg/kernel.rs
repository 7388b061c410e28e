//! The kernel of a quadratic generator mod 2^k with a odd. It needs no products: every 32nd value
//! is a polynomial in its index, so a difference engine makes the rest from the first few.
//!
//! After one step, write x = r + 2 u with r its parity. As polynomials in u, four steps are the
//! identity mod 2, and each doubling gains a bit, so 32 steps are the identity mod 16. The j-th
//! difference of values 32 apart is therefore a multiple of 16^j.

use bytemuck::{Pod, Zeroable, cast_slice_mut};
use num_bigint::BigUint;
use num_traits::{One, WrappingSub, Zero};

use super::Qcg;
use super::taylor::Taylor;
use crate::generator::family::Kernel;
use crate::generator::value_type::ValueType;
use crate::simd::*;

/// Items in a row. Each column has an engine of its own.
const ROW: usize = 32;
/// Rows that are written a vector's width at a time while they are in the nearest cache.
const BAND: usize = 64;

pub(super) fn choose(
    qcg: Qcg,
    level: Level,
    stride: &BigUint,
    value_type: ValueType,
) -> Option<Box<dyn Kernel>> {
    let map = qcg.taylor()?;
    let bits = qcg.m.get().ilog2();
    let offered =
        value_type == ValueType::raw(qcg.m.get()) || (value_type == ValueType::Scaled && bits <= 32);
    if qcg.a.is_multiple_of(2) || stride.is_zero() || !offered {
        return None;
    }
    let gap = (!stride.is_one()).then(|| map.power(&(stride - 1u8)));
    let up = 8 * value_type.width() as u32 - bits;
    let down = if value_type == ValueType::Scaled { 0 } else { up };
    Some(Box::new(Differences { qcg, level, gap, up, down }))
}

struct Differences {
    qcg: Qcg,
    level: Level,
    /// The move over the values between two items.
    gap: Option<Taylor>,
    /// Lanes hold x shifted to their top, so that overflow is the reduction.
    up: u32,
    /// An item is the lane shifted down.
    down: u32,
}

impl Differences {
    fn pass_gap(&self, x: u64) -> u64 {
        self.gap.as_ref().map_or(x, |gap| gap.apply(x))
    }

    #[inline(always)]
    fn run_on_fitting_lanes<S: Isa>(&self, simd: S, x: &mut u64, out: &mut [u8]) {
        if self.qcg.m.is_narrow() {
            self.run::<S, S::u32s, 8>(simd, x, cast_slice_mut(out), |word| word as u32);
        } else {
            self.run::<S, S::u64s, 16>(simd, x, cast_slice_mut(out), |word| word);
        }
    }

    /// `ORDER` is a quarter of the lane's bits, and `lane` cuts a word to them.
    #[inline(always)]
    fn run<S: Isa, V, const ORDER: usize>(
        &self,
        simd: S,
        x: &mut u64,
        out: &mut [V::Element],
        lane: fn(u64) -> V::Element,
    ) where
        V: SimdInt<S, Element: Pod + Into<u64> + WrappingSub>,
    {
        // The first rows of items, by steps.
        let Qcg { d, a, c, .. } = self.qcg;
        let mut next = *x;
        let mut table = [[V::Element::zeroed(); ROW]; ORDER];
        for entry in table.as_flattened_mut().iter_mut().take(out.len()) {
            let square = next.wrapping_mul(next);
            next = d.wrapping_mul(square).wrapping_add(a.wrapping_mul(next).wrapping_add(c));
            *entry = lane(next << self.up);
            next = self.pass_gap(next);
        }

        // Row j becomes the j-th difference of each column.
        for order in 1..ORDER {
            for row in (order..ORDER).rev() {
                let above = table[row - 1];
                for (entry, above) in table[row].iter_mut().zip(&above) {
                    *entry = entry.wrapping_sub(above);
                }
            }
        }

        // The engine: for each row, every difference gains the next higher one.
        let (rows, _) = out.as_chunks_mut::<ROW>();
        for band in rows.chunks_mut(BAND) {
            for column in (0..ROW).step_by(V::LEN) {
                let mut differences = [V::splat(simd, V::Element::zeroed()); ORDER];
                for (difference, row) in differences.iter_mut().zip(&table) {
                    *difference = load(simd, row, column);
                }
                for row in band.iter_mut() {
                    (differences[0] >> self.down).store_slice(&mut row[column..][..V::LEN]);
                    for order in 1..ORDER {
                        differences[order - 1] += differences[order];
                    }
                }
                for (difference, row) in differences.iter().zip(&mut table) {
                    difference.store_slice(&mut row[column..][..V::LEN]);
                }
            }
        }

        let last_value = out[out.len() - 1].into() >> (self.up - self.down);
        *x = self.pass_gap(last_value);
    }
}

impl Kernel for Differences {
    fn granule(&self) -> usize {
        ROW
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => self.run_on_fitting_lanes(simd, &mut state[0], out));
    }
}
