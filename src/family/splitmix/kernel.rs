//! No value waits on another, so the compiler spreads a plain loop over the lanes.

use bytemuck::cast_slice_mut;

use crate::generator::family::Kernel;
use crate::generator::splitmix::SplitMix;
use crate::simd::{Isa, Level, dispatch};

pub(super) struct Counters {
    pub level: Level,
    /// What a stride adds to the counter.
    pub rise: u64,
}

impl Counters {
    #[inline(always)]
    fn run<S: Isa>(&self, _: S, counter: &mut u64, out: &mut [u64]) {
        let mut next = counter.wrapping_add(SplitMix::GAMMA);
        for value in out {
            *value = SplitMix::mix(next);
            next = next.wrapping_add(self.rise);
        }
        *counter = next.wrapping_sub(SplitMix::GAMMA);
    }
}

impl Kernel for Counters {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => self.run(simd, &mut state[0], cast_slice_mut(out)));
    }
}
