//! The steps of `multicarry` and `kiss99` on block lanes.

use super::{Combined, LCG_INCREMENT, LCG_MULTIPLIER, SHIFTS, Y, Z};
use crate::family::xorshift::steps::three_shifts;
use crate::generator::family::Kernel;
use crate::generator::kernel::block::{self, LaneStep};
use crate::generator::value_type::ValueType;
use crate::simd::*;

pub(super) fn choose(combined: Combined, level: Level, value_type: ValueType) -> Option<Box<dyn Kernel>> {
    match combined {
        Combined::Multicarry => block::kernel(&combined, Multicarry, level, value_type),
        Combined::Kiss => block::kernel(&combined, Kiss, level, value_type),
    }
}

struct Multicarry;

impl LaneStep<2> for Multicarry {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, [z, y]: &mut [S::u32s; 2]) -> S::u32s {
        *z = Z.step_lanes::<S>(*z);
        *y = Y.step_lanes::<S>(*y);
        (*z << 16) | (*y & 0xffff)
    }
}

struct Kiss;

impl LaneStep<4> for Kiss {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, [z, y, j, c]: &mut [S::u32s; 4]) -> S::u32s {
        *z = Z.step_lanes::<S>(*z);
        *y = Y.step_lanes::<S>(*y);
        *j = three_shifts(*j, SHIFTS);
        *c = *c * LCG_MULTIPLIER + LCG_INCREMENT;
        let mwc = (*z << 16) + *y;
        (mwc ^ *c) + *j
    }
}
