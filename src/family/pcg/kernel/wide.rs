//! The PCG64s. Each x takes a lane in two vectors, and is put together from products of 32-bit digits.

use bytemuck::cast_slice_mut;

use super::{Affine128, Pcg, rise, sums};
use crate::family::pcg::CHEAP_MULTIPLIER;
use crate::family::pcg::affine::halves;
use crate::generator::family::Kernel;
use crate::generator::value_type::ValueType;
use crate::simd::*;

/// Items that are made from one x and d.
const BLOCK: usize = 256;
/// Lanes in the widest vector.
const GRANULE: usize = 8;
const DIGIT: u64 = u32::MAX as u64;

pub(super) struct Wide {
    pcg: Pcg,
    level: Level,
    stride: Affine128,
    value_type: ValueType,
    /// The halves of the sums, up to that of a whole block.
    low_sums: Aligned<u64>,
    high_sums: Aligned<u64>,
}

impl Wide {
    pub fn new(pcg: Pcg, level: Level, stride: Affine128, value_type: ValueType) -> Self {
        let half = |index: usize| sums(stride, BLOCK).map(|sum| halves(sum)[index]).collect();
        Self { pcg, level, stride, value_type, low_sums: half(0), high_sums: half(1) }
    }

    #[inline(always)]
    fn sum(&self, strides: usize) -> u128 {
        u128::from(self.low_sums[strides]) | u128::from(self.high_sums[strides]) << 64
    }

    /// `pcg` is a constant at each call.
    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, pcg: Pcg, state: &mut [u64], out: &mut [u64]) {
        for block in out.chunks_mut(BLOCK) {
            let [before, increment] = pcg.read(state);
            let first = pcg.next_x(state);
            // From a sum to the x of its item.
            let to_x = Affine128 { a: rise(self.stride, first, increment), c: first };
            let to_state = Affine128 { a: rise(self.stride, before, increment), c: before };
            pcg.write_x(state, to_state.apply(self.sum(block.len())));

            match self.value_type {
                ValueType::Uniform => self.fill_block::<S, true>(simd, pcg, to_x, block),
                _ => self.fill_block::<S, false>(simd, pcg, to_x, block),
            }
        }
    }

    #[inline(always)]
    fn fill_block<S: Isa, const UNIFORM: bool>(&self, simd: S, pcg: Pcg, to_x: Affine128, block: &mut [u64]) {
        let lanes = S::u64s::LEN;
        let sums = self.low_sums.chunks_exact(lanes).zip(self.high_sums.chunks_exact(lanes));
        for (out, (low, high)) in block.chunks_exact_mut(lanes).zip(sums) {
            // Two lanes of pieced-together products lose to the scalar multiplier.
            let values = if lanes < 4 {
                let sum = |lane: usize| u128::from(low[lane]) | u128::from(high[lane]) << 64;
                S::u64s::from_fn(
                    simd,
                    #[inline(always)]
                    |lane| pcg.permuted(to_x.apply(sum(lane))),
                )
            } else {
                permuted(simd, pcg, applied(simd, to_x, [load(simd, low, 0), load(simd, high, 0)]))
            };
            let items = if UNIFORM { fraction_of_top_bits::<S>(values).bitcast() } else { values };
            items.store_slice(out);
        }
    }
}

/// [`Affine128::apply`] on the low and the high halves of the lanes.
#[inline(always)]
fn applied<S: Isa>(simd: S, map: Affine128, [low, high]: [S::u64s; 2]) -> [S::u64s; 2] {
    let [a_low, a_high] = halves(map.a);
    let [c_low, c_high] = halves(map.c);
    let a0 = S::u64s::splat(simd, a_low);
    let a1 = S::u64s::splat(simd, a_low >> 32);
    let a2 = S::u64s::splat(simd, a_high);
    let second = low >> 32;

    // The whole product of the low halves. A product of two digits has room for two more digits.
    let lowest = simd.mul_wide(low, a0) + (c_low & DIGIT);
    let middle = simd.mul_wide(low, a1) + (c_low >> 32) + (lowest >> 32);
    let crossed = simd.mul_wide(second, a0) + (middle & DIGIT);
    let above = simd.mul_wide(second, a1) + (middle >> 32) + (crossed >> 32);

    // The four products at 2^96 count only mod 2^32, so 32-bit lanes make two at once.
    let a3_a2: S::u32s = S::u64s::splat(simd, a_high.rotate_left(32)).bitcast();
    let a1_a0: S::u32s = S::u64s::splat(simd, a_low.rotate_left(32)).bitcast();
    let pairs: S::u64s = (low.bitcast::<S::u32s>() * a3_a2 + high.bitcast::<S::u32s>() * a1_a0).bitcast();
    let top = (pairs + (pairs << 32)) & !DIGIT;

    let upper = simd.mul_wide(low, a2) + simd.mul_wide(high, a0) + c_high;
    [(lowest & DIGIT) | (crossed << 32), above + upper + top]
}

/// [`Pcg::permuted`] on lanes.
#[inline(always)]
fn permuted<S: Isa>(simd: S, pcg: Pcg, [low, high]: [S::u64s; 2]) -> S::u64s {
    if pcg == Pcg::Dxsm64 {
        let mixed = (high ^ (high >> 32)) * CHEAP_MULTIPLIER;
        return (mixed ^ (mixed >> 48)) * (low | 1);
    }
    let word = high ^ low;
    let right = high >> 58;
    let left = (S::u64s::splat(simd, 0) - right) & 63;
    (word >> right) | (word << left)
}

impl Kernel for Wide {
    fn granule(&self) -> usize {
        GRANULE
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let out = cast_slice_mut(out);
        dispatch!(self.level, simd => match self.pcg {
            Pcg::Dxsm64 => self.run(simd, Pcg::Dxsm64, state, out),
            _ => self.run(simd, Pcg::XslRr64, state, out),
        });
    }
}
