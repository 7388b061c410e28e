//! The constants of the two Mersenne Twisters, under their names in the C++ standard.

use crate::math::gf2::Bits;
use crate::simd::word::Word;
use crate::simd::{Isa, where_odd};

/// A word with the operations of the twist.
pub(in crate::family) trait TwistWord: Word + Bits<Self> {
    /// This word in the lanes where `x` is odd, and 0 in the others.
    fn where_odd<S: Isa>(self, simd: S, x: Self::Vector<S>) -> Self::Vector<S>;
}

impl TwistWord for u32 {
    #[inline(always)]
    fn where_odd<S: Isa>(self, simd: S, x: S::u32s) -> S::u32s {
        simd.where_odd(x, self)
    }
}

impl TwistWord for u64 {
    #[inline(always)]
    fn where_odd<S: Isa>(self, simd: S, x: S::u64s) -> S::u64s {
        where_odd(simd, x, self)
    }
}

pub(in crate::family) trait Variant: Send + Sync + 'static {
    type Word: TwistWord;
    const BITS: u32 = 8 * size_of::<Self::Word>() as u32;
    /// The words of the state.
    const N: usize;
    /// The place of the middle word.
    const M: usize;
    /// The last row of the twist's matrix.
    const A: u64;
    /// The shifts and masks (u, d), (s, b) and (t, c).
    const TEMPERING: [(u32, u64); 3];
    /// l.
    const LAST_SHIFT: u32;
    /// f.
    const SEED_MULTIPLIER: u64;
}

pub(in crate::family) struct Mt32;

impl Variant for Mt32 {
    type Word = u32;
    const N: usize = 624;
    const M: usize = 397;
    const A: u64 = 0x9908_b0df;
    const TEMPERING: [(u32, u64); 3] = [(11, 0xffff_ffff), (7, 0x9d2c_5680), (15, 0xefc6_0000)];
    const LAST_SHIFT: u32 = 18;
    const SEED_MULTIPLIER: u64 = 1_812_433_253;
}

pub(super) struct Mt64;

impl Variant for Mt64 {
    type Word = u64;
    const N: usize = 312;
    const M: usize = 156;
    const A: u64 = 0xb502_6f5a_a966_19e9;
    const TEMPERING: [(u32, u64); 3] =
        [(29, 0x5555_5555_5555_5555), (17, 0x71d6_7fff_eda6_0000), (37, 0xfff7_eee0_0000_0000)];
    const LAST_SHIFT: u32 = 43;
    const SEED_MULTIPLIER: u64 = 6_364_136_223_846_793_005;
}
