//! The kernel for m a power of two. The tables put the value's top bit at the top of the lane, so
//! that overflow is the reduction.

use std::convert::identity;
use std::sync::OnceLock;

use bytemuck::cast_slice_mut;

use super::maps::{BLOCK, BlockMaps, for_vectors};
use super::packed::BinaryWords;
use crate::family::lcg::{Affine, Lcg};
use crate::generator::family::{Family, Kernel, Packing};
use crate::generator::value_type::ValueType;
use crate::simd::word::Word;
use crate::simd::*;

/// Vectors that step side by side in registers.
const VECTORS: usize = 8;

/// Whether there is a kernel for `value_type`.
pub(super) fn makes(lcg: Lcg, value_type: ValueType) -> bool {
    let is_whole_u64 = lcg.shift == 0 && lcg.range() > 1 << 32;
    value_type == ValueType::raw(lcg.range())
        || value_type == ValueType::Scaled
        || (value_type == ValueType::Uniform && is_whole_u64)
}

pub(super) fn kernel(lcg: Lcg, level: Level, maps: BlockMaps, value_type: ValueType) -> Box<dyn Kernel> {
    let visible_bits = lcg.visible.get().ilog2();
    let value_bits = visible_bits - lcg.shift;
    let lane_bits = if visible_bits <= 32 { 32 } else { 64 };
    let up = lane_bits - visible_bits;
    // A scaled item has the value at the top of 32 bits, with zeros below it.
    let is_scaled = value_type == ValueType::Scaled;
    let down = if is_scaled { lane_bits - 32 } else { lane_bits - value_bits };
    let mask = if is_scaled { u32::MAX << 32u32.saturating_sub(value_bits) } else { u32::MAX };
    if lane_bits == 32 {
        let a = maps.table(|map| (map.a << up) as u32);
        let c = maps.table(|map| (map.c << up) as u32);
        Box::new(Binary { level, maps, a, c, value_type, up, down, mask, packing: OnceLock::new() })
    } else {
        let a = maps.table(|map| map.a << up);
        let c = maps.table(|map| map.c << up);
        Box::new(Binary { level, maps, a, c, value_type, up, down, mask, packing: OnceLock::new() })
    }
}

/// T is the narrowest lane that holds the value's top bit and all below it.
struct Binary<T> {
    level: Level,
    maps: BlockMaps,
    a: Aligned<T>,
    c: Aligned<T>,
    value_type: ValueType,
    /// The bits below the state in a lane.
    up: u32,
    /// An integer item is the lane shifted down and, if it is a u32, masked.
    down: u32,
    mask: u32,
    packing: OnceLock<Option<BinaryWords>>,
}

impl<T: Word> Binary<T> {
    /// For items as wide as the lanes, where little but the stores sets the pace, and loads would slow them.
    /// So the table starts [`VECTORS`] vectors, which then step in their registers.
    #[inline(always)]
    fn by_steps<S: Isa, const ADDS: bool>(
        &self,
        simd: S,
        state: &mut [u64],
        out: &mut [u8],
        item: impl Fn(T::Vector<S>) -> T::Vector<S>,
    ) {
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
        let c = c << self.up;
        for out in cast_slice_mut(blocks).chunks_exact_mut(VECTORS * lanes) {
            // Spelt out, since a loop would keep the vectors in memory.
            unrolled!(index in [0, 1, 2, 3, 4, 5, 6, 7] => {
                item(vectors[index]).store_slice(&mut out[index * lanes..][..lanes]);
                let product = times::<S, T>(simd, vectors[index], a);
                vectors[index] = if ADDS { product + T::low(c) } else { product };
            });
        }

        let past_block = self.maps.moves[BLOCK];
        state[0] = (0..block_count).fold(state[0], |x, _| past_block.apply(x));
        self.by_table(simd, state, rest, item);
    }

    /// For items as wide as the lanes.
    #[inline(always)]
    fn by_table<S: Isa>(
        &self,
        simd: S,
        state: &mut [u64],
        out: &mut [u8],
        item: impl Fn(T::Vector<S>) -> T::Vector<S>,
    ) {
        let a = &self.a[..BLOCK];
        let c = &self.c[..BLOCK];
        self.maps.for_blocks(
            state,
            out,
            #[inline(always)]
            |x, block: &mut [T]| {
                for_vectors(
                    block,
                    T::Vector::<S>::LEN,
                    #[inline(always)]
                    |at, out| {
                        let a: T::Vector<S> = load(simd, a, at);
                        let c: T::Vector<S> = load(simd, c, at);
                        item(a * T::low(x) + c).store_slice(out);
                    },
                );
            },
        );
    }
}

/// x times a. AVX2 has no product of 64 bits, and makes the two that cross in one instruction on 32-bit lanes.
#[inline(always)]
fn times<S: Isa, T: Word>(simd: S, x: T::Vector<S>, a: u64) -> T::Vector<S> {
    if size_of::<T>() == 4 || S::u64s::LEN != 4 {
        return x * T::low(a);
    }
    let swapped_a: S::u32s = S::u64s::splat(simd, a.rotate_left(32)).bitcast();
    let crossed: S::u64s = (x.bitcast::<S::u32s>() * swapped_a).bitcast();
    let low = simd.mul_wide(x.bitcast(), S::u64s::splat(simd, a));
    (low + (crossed << 32) + (crossed & (u64::MAX << 32))).bitcast()
}

impl Kernel for Binary<u32> {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let Self { down, mask, .. } = *self;
        dispatch!(self.level, simd => match (down, mask) {
            (0, u32::MAX) => self.by_steps::<_, true>(simd, state, out, identity),
            _ => self.by_table(simd, state, out, #[inline(always)] move |lanes| (lanes >> down) & mask),
        });
    }

    fn packing(&self) -> Option<&dyn Packing> {
        let bits = self.mask.count_ones() as usize;
        let make = || BinaryWords::new(self.level, &self.maps, &self.a, &self.c, bits);
        Some(self.packing.get_or_init(make).as_ref()?)
    }
}

impl Binary<u64> {
    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, state: &mut [u64], out: &mut [u8]) {
        let down = self.down;
        match self.value_type {
            ValueType::U64 if down == 0 => self.by_steps::<_, true>(simd, state, out, identity),
            ValueType::U64 => self.by_steps::<_, true>(
                simd,
                state,
                out,
                #[inline(always)]
                move |lanes| lanes >> down,
            ),
            ValueType::Uniform if self.maps.step.c == 0 => self.by_steps::<_, false>(
                simd,
                state,
                out,
                #[inline(always)]
                |lanes| fraction_of_top_bits::<S>(lanes).to_bits(),
            ),
            ValueType::Uniform => self.by_steps::<_, true>(
                simd,
                state,
                out,
                #[inline(always)]
                |lanes| fraction_of_top_bits::<S>(lanes).to_bits(),
            ),
            ValueType::U32 | ValueType::Scaled => self.narrowed(state, out),
        }
    }

    /// For u32 items. A plain loop, which the compiler spreads over the lanes.
    #[inline(always)]
    fn narrowed(&self, state: &mut [u64], out: &mut [u8]) {
        let Self { down, mask, .. } = *self;
        let a = &self.a[..];
        let c = &self.c[..];
        self.maps.for_blocks(
            state,
            out,
            #[inline(always)]
            |x, block: &mut [u32]| {
                for (out, (&a, &c)) in block.iter_mut().zip(a.iter().zip(c)) {
                    *out = (a.wrapping_mul(x).wrapping_add(c) >> down) as u32 & mask;
                }
            },
        );
    }
}

impl Kernel for Binary<u64> {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => self.run(simd, state, out));
    }
}
