//! The steps on block lanes.

use super::Mwc;
use crate::generator::family::Kernel;
use crate::generator::kernel::block::{self, LaneStep};
use crate::generator::value_type::ValueType;
use crate::simd::*;

/// A kernel, if there are up to eight lags, and digits and carries fit 32 bits.
pub(super) fn choose(mwc: &Mwc, level: Level, value_type: ValueType) -> Option<Box<dyn Kernel>> {
    if mwc.bits > 32 || mwc.multiplier_sum() > u32::MAX.into() {
        return None;
    }
    match mwc.a.len() {
        1 => block::kernel(mwc, Digits::<2>::new(mwc), level, value_type),
        2..=4 => block::kernel(mwc, Digits::<5>::new(mwc), level, value_type),
        5..=8 => block::kernel(mwc, Digits::<9>::new(mwc), level, value_type),
        _ => None,
    }
}

/// An MWC of fewer than `N` lags.
struct Digits<const N: usize> {
    /// a1 first, and zeros after ar.
    a: [u32; N],
    bits: u32,
}

impl<const N: usize> Digits<N> {
    fn new(mwc: &Mwc) -> Self {
        let a = std::array::from_fn(|lag| mwc.a.get(lag).map_or(0, |&a| a as u32));
        Self { a, bits: mwc.bits }
    }
}

impl<const N: usize> LaneStep<N> for Digits<N> {
    #[inline(always)]
    fn step<S: Isa>(&self, simd: S, state: &mut [S::u32s; N]) -> S::u32s {
        // The sums of the even lanes and of the odd ones. The newest digit joins last.
        let carry: S::u64s = state[N - 1].bitcast();
        let mut even = carry & u64::from(u32::MAX);
        let mut odd = carry >> 32;
        for place in 0..N - 1 {
            let x: S::u64s = state[place].bitcast();
            let a: S::u64s = S::u32s::splat(simd, self.a[N - 2 - place]).bitcast();
            even += simd.mul_wide(x, a);
            odd += simd.mul_wide(x >> 32, a);
            state[place] = state[place + 1];
        }
        let digit = low_halves::<S>(even, odd) & (u32::MAX >> (32 - self.bits));
        // Each carry fits 32 bits, so the even ones need no mask.
        let carry = (even >> self.bits) | (odd >> self.bits << 32);
        state[N - 2] = digit;
        state[N - 1] = carry.bitcast();
        digit
    }
}

#[inline(always)]
fn low_halves<S: Isa>(even: S::u64s, odd: S::u64s) -> S::u32s {
    ((even & u64::from(u32::MAX)) | (odd << 32)).bitcast()
}
