//! The kernels of a compound: one for all, and a faster one for the uniforms of small LCGs.

mod fractions;
mod sum;

use num_bigint::BigUint;

use super::Compound;
use crate::generator::family::Kernel;
use crate::generator::form::Form;
use crate::simd::Level;

pub(super) fn choose(
    compound: &Compound,
    level: Level,
    stride: &BigUint,
    form: Form,
) -> Option<Box<dyn Kernel>> {
    if form == Form::Uniform
        && let Some(kernel) = fractions::kernel(compound, level, stride)
    {
        return Some(kernel);
    }
    sum::kernel(compound, level, stride, form)
}
