//! No value waits on another, so the compiler spreads plain loops over the lanes.

use bytemuck::cast_slice_mut;

use super::{POSITION, block, key, value};
use crate::generator::family::{ByAddress, Kernel};
use crate::simd::{Level, dispatch};

pub(super) struct Counters {
    pub level: Level,
    pub stride: u64,
}

impl Counters {
    #[inline(always)]
    fn run(&self, key: [u32; 2], first: u64, out: &mut [u32]) {
        let (high, low) = ((first >> 32) as u32, first as u32);
        // Most often the counter's high word stays, and no lane needs 64 bits.
        if self.stride == 1 && u32::try_from(out.len()).is_ok_and(|count| low.checked_add(count).is_some()) {
            for (index, out) in out.iter_mut().enumerate() {
                let [x, y] = block(key, [high, low.wrapping_add(index as u32)]);
                *out = x ^ y;
            }
            return;
        }
        let mut position = first;
        for out in out {
            *out = value(key, position);
            position = position.wrapping_add(self.stride);
        }
    }
}

impl Kernel for Counters {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let out: &mut [u32] = cast_slice_mut(out);
        dispatch!(self.level, _simd => self.run(key(state), state[POSITION], out));
        state[POSITION] = state[POSITION].wrapping_add(self.stride.wrapping_mul(out.len() as u64));
    }
}

pub(super) struct Scattered {
    pub level: Level,
    pub key: [u32; 2],
    pub start: u64,
    pub spacing: u64,
}

impl ByAddress for Scattered {
    fn gather(&self, streams: &[u64], positions: &[u64], out: &mut [u64]) {
        let Self { level, key, start, spacing } = *self;
        dispatch!(level, _simd => for ((out, stream), &position) in out.iter_mut().zip(streams).zip(positions) {
            *out = value(key, stream.wrapping_mul(spacing).wrapping_add(position).wrapping_add(start)).into();
        });
    }
}
