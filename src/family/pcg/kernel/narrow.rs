//! PCG32, whose x fits a 64-bit lane.

use bytemuck::cast_slice_mut;

use super::{Affine128, Pcg, rise, sums};
use crate::generator::family::Kernel;
use crate::simd::*;

/// Items that are made from one x and d.
const BLOCK: usize = 512;
/// Words in the widest vector.
const GRANULE: usize = 16;

pub(super) struct Narrow {
    level: Level,
    stride: Affine128,
    /// The sums 1 + a + .. + a^(i-1) for i = 0, 2, .., [`BLOCK`].
    even_sums: Aligned<u64>,
    /// The sums for the odd i.
    odd_sums: Aligned<u64>,
}

impl Narrow {
    pub fn new(level: Level, stride: Affine128) -> Self {
        let sums = sums(stride, BLOCK).map(|sum| sum as u64);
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
            let d = rise(self.stride, x.into(), state[1].into()) as u64;
            state[0] = even_sums[block.len() / 2].wrapping_mul(d).wrapping_add(x);

            // Two lanes of pieced-together products lose to the scalar multiplier.
            if S::u64s::LEN < 4 {
                let (pairs, _) = block.as_chunks_mut();
                for (out, (&even, &odd)) in pairs.iter_mut().zip(even_sums.iter().zip(odd_sums)) {
                    let states = [even, odd].map(|sum| sum.wrapping_mul(d).wrapping_add(x));
                    *out = states.map(|x| Pcg::XshRr32.permuted(x.into()) as u32);
                }
                continue;
            }
            let sums = even_sums.chunks_exact(S::u64s::LEN).zip(odd_sums.chunks_exact(S::u64s::LEN));
            for (out, (even, odd)) in block.chunks_exact_mut(S::u32s::LEN).zip(sums) {
                let even = S::u64s::from_slice(simd, even) * d + x;
                let odd = S::u64s::from_slice(simd, odd) * d + x;
                // XSH-RR on 32-bit lanes, from bits 32 to 63 of each x and bits 27 to 58.
                let high = high_halves::<S>(even, odd);
                let word = high_halves::<S>(even << 5, odd << 5) ^ (high >> 13);
                let right = high >> 27;
                let left = (S::u32s::splat(simd, 0) - right) & 31;
                ((word >> right) | (word << left)).store_slice(out);
            }
        }
    }
}

impl Kernel for Narrow {
    fn granule(&self) -> usize {
        GRANULE
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => self.run(simd, state, cast_slice_mut(out)));
    }
}
