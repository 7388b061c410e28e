//! The items of one stream or one row, in order.

use bytemuck::cast_slice_mut;
use rayon::prelude::*;

use crate::encode::coder::{Carry, Coder};
use crate::encode::dist::Sampler;
use crate::encode::pack::{Packer, SpareBits};
use crate::engine::Monitor;
use crate::error::{Result, refuse};
use crate::generator::sequence::Sequence;
use crate::generator::value_type::ValueType;
use crate::plan::Plan;
use crate::simd::with_scratch;

/// Pairs that one thread tries at a time.
const SHARE: usize = 1 << 14;
/// Variates that are made and dropped between two looks at the monitor.
const SKIPPED_AT_ONCE: u64 = 1 << 18;

/// Moves any stream of a plan, given as its state and its carry.
pub(super) struct SubsequenceFiller {
    pub plan: Plan,
    pub sequence: Sequence,
    pub coder: Coder,
    pub monitor: Monitor,
    /// Whether a stream may use the rayon pool that it runs in.
    pub parallel: bool,
}

impl SubsequenceFiller {
    pub fn width(&self) -> usize {
        self.coder.item_type().width()
    }

    /// Whether work may go to the other threads of the pool, which find their places by jumps.
    pub fn may_use_pool(&self) -> bool {
        self.parallel && rayon::current_thread_index().is_some() && self.plan.generator().can_jump()
    }

    pub fn fill(&self, state: &mut [u64], carry: &mut Carry, mut out: &mut [u8]) -> Result<()> {
        let Some(sampler) = self.coder.rejecting() else {
            return self.coder.fill_from(carry, out, &mut (&self.sequence, state));
        };
        if self.may_use_pool() {
            let made = self.reject_in_parallel(sampler, state, carry, cast_slice_mut(out));
            out = &mut out[made * size_of::<f64>()..];
        }
        self.coder.fill(carry, out, |values| self.sequence.fill(state, values))?;
        match &self.plan.limit {
            Some(limit) if u128::from(carry.drawn) > limit.values => refuse!(
                Options,
                "{}, and method=km rejected too many pairs to stay short of that; lower the count{}",
                &*limit.reason,
                limit.remedy()
            ),
            _ => Ok(()),
        }
    }

    /// Passes over the first `items` items of a stream.
    pub fn skip(&self, state: &mut [u64], carry: &mut Carry, items: u64) -> Result<()> {
        self.jump_towards(state, items);
        self.finish_skip(state, carry, items)
    }

    /// The part of [`Self::skip`] that is the same move for every stream: over the values that are known
    /// to be used up.
    pub fn jump_towards(&self, state: &mut [u64], items: u64) {
        if self.coder.rejecting().is_some() {
            return;
        }
        // There may be up to 2^70 values, and one jump takes a u64.
        let mut values = self.packed_place(items).map_or(items.into(), |(_, values, _)| values);
        while values > 0 {
            let jumped = values.min(1 << 63);
            self.sequence.advance(state, jumped as u64);
            values -= jumped;
        }
    }

    /// The rest of [`Self::skip`]. If the items end inside a value, the rest of it goes into the carry.
    pub fn finish_skip(&self, state: &mut [u64], carry: &mut Carry, items: u64) -> Result<()> {
        if self.coder.rejecting().is_some() {
            return self.skip_by_making(state, carry, items);
        }
        if let Some((packer, _, spent_bits @ 1..)) = self.packed_place(items) {
            carry.spare =
                SpareBits { bits: self.next_bits(packer, state), count: packer.bits() - spent_bits };
        }
        Ok(())
    }

    /// For packed items: the packer, and the whole values and further bits that so many use up.
    pub fn packed_place(&self, items: u64) -> Option<(Packer, u128, u32)> {
        let (packer, item_words) = self.coder.packing()?;
        let bits = 32 * item_words * u128::from(items);
        let value_bits = u128::from(packer.bits());
        Some((packer, bits / value_bits, (bits % value_bits) as u32))
    }

    /// Only making the variates tells how many values they take.
    fn skip_by_making(&self, state: &mut [u64], carry: &mut Carry, items: u64) -> Result<()> {
        let bytes_for = |items: u64| items.min(SKIPPED_AT_ONCE) as usize * size_of::<f64>();
        with_scratch(bytes_for(items), |unread: &mut [u8]| {
            for done in (0..items).step_by(SKIPPED_AT_ONCE as usize) {
                self.monitor.check()?;
                self.fill(state, carry, &mut unread[..bytes_for(items - done)])?;
            }
            Ok(())
        })
    }

    /// The bits that the next value gives to the packer.
    fn next_bits(&self, packer: Packer, state: &mut [u64]) -> u64 {
        if self.sequence.value_type() == ValueType::U64 {
            let mut value = [0u64];
            self.sequence.fill(state, &mut value);
            packer.top_bits(value[0])
        } else {
            let mut scaled = [0u32];
            self.sequence.fill(state, &mut scaled);
            u64::from(scaled[0] >> (32 - packer.bits()))
        }
    }

    /// Fills most of `out`, and says how much. Which pairs pass does not depend on those before, so
    /// threads try shares of them side by side, and the gaps are closed afterwards.
    fn reject_in_parallel(
        &self,
        sampler: &Sampler,
        state: &mut [u64],
        carry: &mut Carry,
        out: &mut [f64],
    ) -> usize {
        let mut made = 0;
        loop {
            let shares = (out.len() - made) / SHARE;
            if shares < 2 {
                return made;
            }
            let round_start = made;
            let counts: Vec<usize> = out[round_start..]
                .par_chunks_exact_mut(SHARE)
                .enumerate()
                .map(|(index, out)| self.try_share(sampler, state, index, out))
                .collect();
            for (index, count) in counts.into_iter().enumerate() {
                let from = round_start + index * SHARE;
                out.copy_within(from..from + count, made);
                made += count;
            }
            let drawn = (2 * SHARE * shares) as u64;
            self.sequence.advance(state, drawn);
            carry.drawn += drawn;
            if made == round_start {
                return made;
            }
        }
    }

    /// Tries the pairs of the share that is `index` shares after `start`, and says how many passed.
    fn try_share(&self, sampler: &Sampler, start: &[u64], index: usize, out: &mut [f64]) -> usize {
        let mut state = start.to_vec();
        self.sequence.advance(&mut state, (2 * SHARE * index) as u64);
        with_scratch(2 * SHARE, |uniforms| {
            self.sequence.fill(&mut state, uniforms);
            sampler.accept_pairs(uniforms, out)
        })
    }
}
