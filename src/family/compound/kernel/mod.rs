//! The kernels of a compound: one for all, and a faster one for the uniforms of small LCGs.

mod fractions;
mod sum;

use num_bigint::BigUint;

use super::Compound;
use crate::generator::family::Kernel;
use crate::generator::value_type::ValueType;
use crate::simd::Level;

pub(super) fn choose(
    compound: &Compound,
    level: Level,
    stride: &BigUint,
    value_type: ValueType,
) -> Option<Box<dyn Kernel>> {
    if value_type == ValueType::Uniform
        && let Some(kernel) = fractions::kernel(compound, level, stride)
    {
        return Some(kernel);
    }
    sum::kernel(compound, level, stride, value_type)
}
