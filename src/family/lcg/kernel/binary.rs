//! The kernel for m a power of two. The tables put the value's top bit at the top of the lane, so
//! that overflow is the reduction.

use bytemuck::{Pod, cast_slice_mut};

use super::maps::{BLOCK, BlockMaps};
use crate::family::lcg::{Affine, Lcg};
use crate::generator::family::Kernel;
use crate::generator::form::Form;
use crate::simd::word::Word;
use crate::simd::*;

/// Vectors that step side by side in registers.
const VECTORS: usize = 8;

/// `form` is raw or scaled.
pub(super) fn kernel(lcg: Lcg, level: Level, maps: BlockMaps, form: Form) -> Box<dyn Kernel> {
    let visible_bits = lcg.visible.get().ilog2();
    let value_bits = visible_bits - lcg.shift;
    let lane_bits = if visible_bits <= 32 { 32 } else { 64 };
    let up = lane_bits - visible_bits;
    // A scaled item has the value at the top of 32 bits, with zeros below it.
    let is_scaled = form == Form::Scaled;
    let down = if is_scaled { lane_bits - 32 } else { lane_bits - value_bits };
    let mask = if is_scaled { u32::MAX << 32u32.saturating_sub(value_bits) } else { u32::MAX };
    if lane_bits == 32 {
        let a = maps.table(|map| (map.a << up) as u32);
        let c = maps.table(|map| (map.c << up) as u32);
        Box::new(Binary { level, maps, a, c, form, down, mask })
    } else {
        let a = maps.table(|map| map.a << up);
        let c = maps.table(|map| map.c << up);
        Box::new(Binary { level, maps, a, c, form, down, mask })
    }
}

/// T is the narrowest lane that holds the value's top bit and all below it.
struct Binary<T> {
    level: Level,
    maps: BlockMaps,
    a: Aligned<T>,
    c: Aligned<T>,
    form: Form,
    /// The item is the lane shifted down and, if it is a u32, masked.
    down: u32,
    mask: u32,
}

impl<T: Word> Binary<T> {
    /// Where the item is the whole lane, only the stores set the pace, and loads would slow them.
    /// So the table starts [`VECTORS`] vectors, which then step in their registers.
    #[inline(always)]
    fn by_steps<S: Isa>(&self, simd: S, state: &mut [u64], out: &mut [u8], item: impl Fn(T, u64, T) -> T) {
        let lanes = T::Vector::<S>::LEN;
        let block_bytes = BLOCK * size_of::<T>();
        let block_count = out.len() / block_bytes;
        let (blocks, rest) = out.split_at_mut(block_count * block_bytes);

        let mut vectors = [T::Vector::<S>::splat(simd, T::low(state[0])); VECTORS];
        for (index, x) in vectors.iter_mut().enumerate() {
            let a: T::Vector<S> = load(simd, &self.a, index * lanes);
            let c: T::Vector<S> = load(simd, &self.c, index * lanes);
            *x = *x * a + c;
        }
        let Affine { a, c, .. } = self.maps.moves[VECTORS * lanes];
        for out in cast_slice_mut(blocks).chunks_exact_mut(VECTORS * lanes) {
            for (index, x) in vectors.iter_mut().enumerate() {
                x.store_slice(&mut out[index * lanes..][..lanes]);
                *x = *x * T::low(a) + T::low(c);
            }
        }

        let past_block = self.maps.moves[BLOCK];
        state[0] = (0..block_count).fold(state[0], |x, _| past_block.apply(x));
        self.by_table(state, rest, item);
    }

    /// A plain loop, which the compiler spreads over the lanes. `item` takes a, x and c.
    #[inline(always)]
    fn by_table<U: Pod>(&self, state: &mut [u64], out: &mut [u8], item: impl Fn(T, u64, T) -> U) {
        let a = &self.a[..];
        let c = &self.c[..];
        self.maps.for_blocks(
            state,
            out,
            #[inline(always)]
            |x, block| {
                for (out, (&a, &c)) in block.iter_mut().zip(a.iter().zip(c)) {
                    *out = item(a, x, c);
                }
            },
        );
    }
}

impl Kernel for Binary<u32> {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let Self { down, mask, .. } = *self;
        let lane = |a: u32, x, c| a.wrapping_mul(x as u32).wrapping_add(c);
        dispatch!(self.level, simd => match (down, mask) {
            (0, u32::MAX) => self.by_steps(simd, state, out, lane),
            _ => self.by_table(state, out, move |a, x, c| (lane(a, x, c) >> down) & mask),
        });
    }
}

impl Kernel for Binary<u64> {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let Self { down, mask, .. } = *self;
        let lane = |a: u64, x, c| a.wrapping_mul(x).wrapping_add(c);
        dispatch!(self.level, simd => match self.form {
            Form::U64 if down == 0 => self.by_steps(simd, state, out, lane),
            Form::U64 => self.by_table(state, out, move |a, x, c| lane(a, x, c) >> down),
            _ => self.by_table(state, out, move |a, x, c| (lane(a, x, c) >> down) as u32 & mask),
        });
    }
}
