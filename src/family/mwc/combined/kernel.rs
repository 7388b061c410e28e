//! Their steps on block lanes.

use super::{Combined, LCG, SHIFTS, Y, Z};
use crate::family::xorshift::steps::three_shifts;
use crate::generator::family::Kernel;
use crate::generator::form::Form;
use crate::generator::kernel::block::{self, Lanes};
use crate::simd::*;

pub(super) fn choose(combined: Combined, level: Level, form: Form) -> Option<Box<dyn Kernel>> {
    match combined {
        Combined::Multicarry => block::kernel(&combined, Multicarry, level, form),
        Combined::Kiss => block::kernel(&combined, Kiss, level, form),
    }
}

struct Multicarry;

impl Lanes<2> for Multicarry {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, [z, y]: &mut [S::u32s; 2]) -> [S::u32s; 1] {
        (*z, *y) = (Z.step_lanes::<S>(*z), Y.step_lanes::<S>(*y));
        [*z << 16 | *y & 0xffff]
    }
}

struct Kiss;

impl Lanes<4> for Kiss {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, [z, y, j, c]: &mut [S::u32s; 4]) -> [S::u32s; 1] {
        (*z, *y) = (Z.step_lanes::<S>(*z), Y.step_lanes::<S>(*y));
        (*j, *c) = (three_shifts(*j, SHIFTS), *c * LCG.0 + LCG.1);
        [(((*z << 16) + *y) ^ *c) + *j]
    }
}
