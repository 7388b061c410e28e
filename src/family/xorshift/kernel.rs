//! The steps on block lanes.

use super::steps::{self, LFSR113, TAUS88, rotated};
use super::{Register, Scrambler};
use crate::generator::family::Kernel;
use crate::generator::kernel::block::{self, LaneStep};
use crate::generator::value_type::ValueType;
use crate::simd::{Isa, Level};

pub(super) fn choose(register: Register, level: Level, value_type: ValueType) -> Option<Box<dyn Kernel>> {
    match register {
        Register::Xorshift32 => block::kernel(&register, Xorshift32, level, value_type),
        Register::Xorshift64 => block::kernel(&register, Xorshift64, level, value_type),
        Register::Xorshift128 => block::kernel(&register, Xorshift128, level, value_type),
        Register::Xorwow => block::kernel(&register, Xorwow, level, value_type),
        Register::Taus88 => block::kernel(&register, Taus88, level, value_type),
        Register::Lfsr113 => block::kernel(&register, Lfsr113, level, value_type),
        Register::Xoshiro256(Scrambler::PlusPlus) => block::kernel(&register, PlusPlus, level, value_type),
        Register::Xoshiro256(Scrambler::StarStar) => block::kernel(&register, StarStar, level, value_type),
    }
}

struct Xorshift32;
struct Xorshift64;
struct Xorshift128;
struct Xorwow;
struct Taus88;
struct Lfsr113;
struct PlusPlus;
struct StarStar;

impl LaneStep<1> for Xorshift32 {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u32s; 1]) -> S::u32s {
        steps::xorshift32(state)
    }
}

impl LaneStep<1, u64> for Xorshift64 {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u64s; 1]) -> S::u64s {
        steps::xorshift64(state)
    }
}

impl LaneStep<4> for Xorshift128 {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u32s; 4]) -> S::u32s {
        steps::xorshift128(state)
    }
}

impl LaneStep<6> for Xorwow {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, [x @ .., d]: &mut [S::u32s; 6]) -> S::u32s {
        *d += steps::WEYL;
        steps::xorshift160(x) + *d
    }
}

impl LaneStep<3> for Taus88 {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u32s; 3]) -> S::u32s {
        steps::tausworthe(TAUS88, state)
    }
}

impl LaneStep<4> for Lfsr113 {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u32s; 4]) -> S::u32s {
        steps::tausworthe(LFSR113, state)
    }
}

impl LaneStep<4, u64> for PlusPlus {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u64s; 4]) -> S::u64s {
        let value = rotated(state[0] + state[3], 23) + state[0];
        steps::xoshiro256(state);
        value
    }
}

impl LaneStep<4, u64> for StarStar {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u64s; 4]) -> S::u64s {
        // Most instruction sets have no 64-bit product.
        let times_5 = (state[1] << 2) + state[1];
        let turned = rotated(times_5, 7);
        steps::xoshiro256(state);
        (turned << 3) + turned
    }
}
