//! The EICG's kernel: write out a batch of arguments a n + b, and invert them all at once.
//!
//! At any stride the arguments are an arithmetic progression mod m. So each is the first of its
//! block plus an offset from a table, and no lane waits on another.

mod pairs;

use bytemuck::cast_slice_mut;

use self::pairs::Pairs;
use super::Eicg;
use crate::generator::family::Kernel;
use crate::generator::kernel::inverse::Inverter;
use crate::generator::value_type::ValueType;
use crate::simd::{Aligned, Level, dispatch, with_scratch};

/// Arguments made from one first.
const BLOCK: usize = 256;
/// Values for each Euclidean inversion. More would leave the nearest caches.
const U32_BATCH: usize = 8192;
const U64_BATCH: usize = 2048;

/// `stride` is below m.
pub(super) fn choose(
    eicg: Eicg,
    level: Level,
    stride: u64,
    value_type: ValueType,
) -> Option<Box<dyn Kernel>> {
    let m = eicg.m;
    if value_type != ValueType::raw(m.get()) {
        return None;
    }
    let inverter = Inverter::new(m)?;
    let difference = m.mul(eicg.a, stride);
    let progression = std::iter::successors(Some(0), |&offset| Some(m.add(offset, difference)));
    let offsets: Vec<_> = progression.take(BLOCK + 1).collect();
    let negated_offsets = offsets.iter().map(|&offset| (m.get() - u128::from(offset)) as u32).collect();
    let pairs = Pairs::new(m, inverter, difference);
    Some(Box::new(Batches { eicg, level, inverter, pairs, stride, offsets, negated_offsets }))
}

struct Batches {
    eicg: Eicg,
    level: Level,
    inverter: Inverter,
    pairs: Option<Pairs>,
    stride: u64,
    /// The amounts by which the argument grows over 0 to [`BLOCK`] items.
    offsets: Vec<u64>,
    /// m minus each, for m below 2^32: a sum might overflow a u32, and a difference only borrows.
    negated_offsets: Aligned<u32>,
}

impl Kernel for Batches {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let m = self.eicg.m;
        let n = state[0];
        let count = out.len() / ValueType::raw(m.get()).width();
        let (_, count_mod_m) = m.div_rem(count as u128);
        state[0] = m.mul_add(count_mod_m, self.stride, n);

        let mut first = self.eicg.argument(n);
        if m.is_narrow() {
            let batch_len = if self.pairs.is_some() { 2 * U32_BATCH } else { U32_BATCH };
            for batch in cast_slice_mut(out).chunks_mut(batch_len) {
                first = self.invert_u32_batch(first, batch);
            }
        } else {
            for batch in cast_slice_mut(out).chunks_mut(U64_BATCH) {
                first = dispatch!(self.level, _simd => self.write_u64_arguments(first, batch));
                with_scratch(batch.len(), |scratch| self.inverter.invert_u64s(batch, scratch));
            }
        }
    }
}

impl Batches {
    /// By pairs as far as they serve. Returns the next argument.
    fn invert_u32_batch(&self, mut first: u64, mut batch: &mut [u32]) -> u64 {
        let paired = 1 << batch.len().ilog2();
        if let Some(pairs) = &self.pairs
            && paired >= Pairs::SHORTEST
            && pairs.invert(self.level, first, &mut batch[..paired])
        {
            first = self.eicg.m.mul_add(self.offsets[1], paired as u64, first);
            batch = &mut batch[paired..];
        }
        if !batch.is_empty() {
            first = dispatch!(self.level, _simd => self.write_u32_arguments(first, batch));
            self.inverter.invert_u32s(self.level, batch);
        }
        first
    }
}

/// Plain loops, which the compiler spreads over the lanes. Each writes the arguments from `first` on,
/// and returns the next.
impl Batches {
    #[inline(always)]
    fn write_u32_arguments(&self, mut first: u64, out: &mut [u32]) -> u64 {
        let m = self.eicg.m.get() as u32;
        let negated_offsets = &self.negated_offsets[..];
        for block in out.chunks_mut(BLOCK) {
            for (argument, &negated_offset) in block.iter_mut().zip(negated_offsets) {
                let (difference, borrow) = (first as u32).overflowing_sub(negated_offset);
                let borrow_mask = u32::from(borrow).wrapping_neg();
                *argument = difference.wrapping_add(m & borrow_mask);
            }
            first = self.eicg.m.add(first, self.offsets[block.len()]);
        }
        first
    }

    #[inline(always)]
    fn write_u64_arguments(&self, mut first: u64, out: &mut [u64]) -> u64 {
        let m = self.eicg.m;
        for block in out.chunks_mut(BLOCK) {
            for (argument, &offset) in block.iter_mut().zip(&self.offsets) {
                *argument = m.add(first, offset);
            }
            first = m.add(first, self.offsets[block.len()]);
        }
        first
    }
}
