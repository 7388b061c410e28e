//! The steps on block lanes.

use super::{Register, steps};
use crate::generator::family::Kernel;
use crate::generator::form::Form;
use crate::generator::kernel::block::{self, LaneStep};
use crate::simd::{Isa, Level};

pub(super) fn choose(register: Register, level: Level, form: Form) -> Option<Box<dyn Kernel>> {
    match register {
        Register::Xorshift32 => block::kernel(&register, Xorshift32, level, form),
        Register::Xorshift64 => block::kernel(&register, Xorshift64, level, form),
        Register::Xorshift128 => block::kernel(&register, Xorshift128, level, form),
        Register::Xorwow => block::kernel(&register, Xorwow, level, form),
        Register::Taus88 => block::kernel(&register, Taus88, level, form),
    }
}

struct Xorshift32;
struct Xorshift64;
struct Xorshift128;
struct Xorwow;
struct Taus88;

impl LaneStep<1> for Xorshift32 {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u32s; 1]) -> [S::u32s; 1] {
        [steps::xorshift32(state)]
    }
}

impl LaneStep<2, 2> for Xorshift64 {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u32s; 2]) -> [S::u32s; 2] {
        // The three shifts of `steps::xorshift64`, on the halves of its word.
        let [mut low, mut high] = *state;
        high ^= (high << 13) | (low >> 19);
        low ^= low << 13;

        low ^= (low >> 7) | (high << 25);
        high ^= high >> 7;

        high ^= (high << 17) | (low >> 15);
        low ^= low << 17;
        *state = [low, high];
        *state
    }
}

impl LaneStep<4> for Xorshift128 {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u32s; 4]) -> [S::u32s; 1] {
        [steps::xorshift128(state)]
    }
}

impl LaneStep<6> for Xorwow {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, [x @ .., d]: &mut [S::u32s; 6]) -> [S::u32s; 1] {
        *d += steps::WEYL;
        [steps::xorshift160(x) + *d]
    }
}

impl LaneStep<3> for Taus88 {
    #[inline(always)]
    fn step<S: Isa>(&self, _: S, state: &mut [S::u32s; 3]) -> [S::u32s; 1] {
        [steps::taus88(state)]
    }
}
