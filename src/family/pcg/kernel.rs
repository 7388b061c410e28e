//! PCG32 on lanes, at any stride.
//!
//! With a the multiplier of a stride and d what the first stride adds to x, the first i strides add
//! (1 + a + .. + a^(i-1)) d. So an item costs one product, and no lane waits on another.

use bytemuck::cast_slice_mut;

use super::{advance, permuted};
use crate::family::lcg::Affine;
use crate::generator::family::Kernel;
use crate::simd::*;

/// Items that are made from one x and d.
const BLOCK: usize = 512;
/// Words in the widest vector.
const GRANULE: usize = 16;

pub(super) struct PcgKernel {
    level: Level,
    stride: Affine,
    /// The sums 1 + a + .. + a^(i-1) for i = 0, 2, .., [`BLOCK`].
    even_sums: Aligned<u64>,
    /// Those for the odd i between.
    odd_sums: Aligned<u64>,
}

impl PcgKernel {
    pub fn new(level: Level, stride: Affine) -> Self {
        let next_sum = Affine { c: 1, ..stride };
        let sums = std::iter::successors(Some(0), |&sum| Some(next_sum.apply(sum))).take(BLOCK + 1);
        let even_sums = sums.clone().step_by(2).collect();
        let odd_sums = sums.skip(1).step_by(2).collect();
        Self { level, stride, even_sums, odd_sums }
    }

    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, state: &mut [u64], out: &mut [u32]) {
        let even_sums = &self.even_sums[..];
        let odd_sums = &self.odd_sums[..];
        for block in out.chunks_mut(BLOCK) {
            let x = state[0];
            advance(self.stride, state);
            let d = state[0].wrapping_sub(x);
            state[0] = even_sums[block.len() / 2].wrapping_mul(d).wrapping_add(x);

            // Two lanes of pieced-together products lose to the scalar multiplier.
            if S::u64s::LEN < 4 {
                let (pairs, _) = block.as_chunks_mut();
                for (out, (&even, &odd)) in pairs.iter_mut().zip(even_sums.iter().zip(odd_sums)) {
                    *out = [even, odd].map(|sum| permuted(sum.wrapping_mul(d).wrapping_add(x)));
                }
                continue;
            }
            let sums = even_sums.chunks_exact(S::u64s::LEN).zip(odd_sums.chunks_exact(S::u64s::LEN));
            for (out, (even, odd)) in block.chunks_exact_mut(S::u32s::LEN).zip(sums) {
                let even = S::u64s::from_slice(simd, even) * d + x;
                let odd = S::u64s::from_slice(simd, odd) * d + x;
                // `permuted` on 32-bit lanes, from bits 32 to 63 of each x and bits 27 to 58.
                let high = high_halves::<S>(even, odd);
                let word = high_halves::<S>(even << 5, odd << 5) ^ (high >> 13);
                let right = high >> 27;
                let left = (S::u32s::splat(simd, 0) - right) & 31;
                ((word >> right) | (word << left)).store_slice(out);
            }
        }
    }
}

impl Kernel for PcgKernel {
    fn granule(&self) -> usize {
        GRANULE
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => self.run(simd, state, cast_slice_mut(out)));
    }
}
