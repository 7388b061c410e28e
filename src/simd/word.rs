//! For kernels that are the same for words of either size.

use bytemuck::Pod;
use fearless_simd::prelude::*;
use fearless_simd::{SimdIntElement, u32x16, u64x8};
use num_traits::{WrappingAdd, WrappingMul, WrappingSub};

use super::{CACHE_LINE, Isa};

/// A word of 32 or 64 bits.
pub(crate) trait Word:
    Pod + WrappingAdd + WrappingSub + WrappingMul + Send + Sync + SimdIntElement + Into<u64>
{
    /// The words of a cache line.
    const LINE: usize = CACHE_LINE / size_of::<Self>();
    type Line<S: Isa>: SimdInt<S, Element = Self>;
    type Vector<S: Isa>: SimdInt<S, Element = Self, ByteVector = S::u8s>;

    /// The low bits of `word`.
    fn low(word: u64) -> Self;
}

impl Word for u32 {
    type Line<S: Isa> = u32x16<S>;
    type Vector<S: Isa> = S::u32s;

    #[inline(always)]
    fn low(word: u64) -> Self {
        word as u32
    }
}

impl Word for u64 {
    type Line<S: Isa> = u64x8<S>;
    type Vector<S: Isa> = S::u64s;

    #[inline(always)]
    fn low(word: u64) -> Self {
        word
    }
}
