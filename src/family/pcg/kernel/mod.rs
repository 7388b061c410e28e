//! The PCGs on lanes, at any stride.
//!
//! With a the multiplier of a stride and d what the first stride adds to x, the first i strides add
//! (1 + a + .. + a^(i-1)) d. Those sums are a table, so an item costs one product, and no lane waits on another.

mod narrow;
mod wide;

use super::Pcg;
use super::affine::Affine128;
use crate::generator::family::{Family, Kernel};
use crate::generator::value_type::ValueType;
use crate::simd::Level;

pub(super) fn choose(
    pcg: Pcg,
    level: Level,
    stride: Affine128,
    value_type: ValueType,
) -> Option<Box<dyn Kernel>> {
    let is_raw = value_type.is_raw(pcg.range());
    match pcg {
        Pcg::XshRr32 if is_raw => Some(Box::new(narrow::Narrow::new(level, stride))),
        Pcg::XslRr64 | Pcg::Dxsm64 if is_raw || value_type == ValueType::Uniform => {
            Some(Box::new(wide::Wide::new(pcg, level, stride, value_type)))
        }
        _ => None,
    }
}

/// The sums 1 + a + .. + a^(i-1), for i from 0 to `last`.
fn sums(stride: Affine128, last: usize) -> impl Iterator<Item = u128> + Clone {
    let next_sum = Affine128 { c: 1, ..stride };
    std::iter::successors(Some(0), move |&sum| Some(next_sum.apply(sum))).take(last + 1)
}

/// d: what a stride adds to x.
#[inline(always)]
fn rise(stride: Affine128, x: u128, increment: u128) -> u128 {
    stride.with_increment(increment).apply(x).wrapping_sub(x)
}
