//! The items of one stream, in order.

use bytemuck::cast_slice_mut;
use rayon::prelude::*;

use crate::encode::coder::{Carry, Coder};
use crate::encode::dist::Sampler;
use crate::encode::pack::SpareBits;
use crate::engine::Monitor;
use crate::error::{Result, refuse};
use crate::generator::form::Form;
use crate::generator::sequence::Sequence;
use crate::plan::Plan;
use crate::simd::with_scratch;

/// Pairs that one thread tries at a time.
const SHARE: usize = 1 << 14;

/// Moves any stream of a plan, given as its state and its carry.
pub(super) struct Lanes {
    pub plan: Plan,
    pub sequence: Sequence,
    pub coder: Coder,
    pub monitor: Monitor,
    /// Whether a stream may use the rayon pool that it runs in.
    pub parallel: bool,
}

impl Lanes {
    pub fn width(&self) -> usize {
        self.coder.item_type().width()
    }

    pub fn fill(&self, state: &mut [u64], carry: &mut Carry, mut out: &mut [u8]) -> Result<()> {
        let Some(sampler) = self.coder.rejecting() else {
            return self.coder.fill(carry, out, |values| self.sequence.fill(state, values));
        };
        if self.parallel && rayon::current_thread_index().is_some() && self.plan.generator().can_jump() {
            let made = self.reject_in_parallel(sampler, state, carry, cast_slice_mut(out));
            out = &mut out[8 * made..];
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
        if self.coder.rejecting().is_some() {
            return with_scratch(items.min(1 << 18) as usize * 8, |unread: &mut [u8]| {
                (0..items).step_by(1 << 18).try_for_each(|start| {
                    self.monitor.check()?;
                    self.fill(state, carry, &mut unread[..(items - start).min(1 << 18) as usize * 8])
                })
            });
        }
        let Some((packer, words)) = self.coder.packing() else {
            self.sequence.advance(state, items);
            return Ok(());
        };
        let (passed, each) = (32 * words * u128::from(items), u128::from(packer.bits()));
        let mut values = passed / each;
        while values > 0 {
            let part = values.min(1 << 63);
            self.sequence.advance(state, part as u64);
            values -= part;
        }
        if passed % each != 0 {
            let (mut long, mut word) = ([0u64], [0u32]);
            let bits = if self.sequence.form() == Form::U64 {
                self.sequence.fill(state, &mut long);
                packer.top_bits(long[0])
            } else {
                self.sequence.fill(state, &mut word);
                u64::from(word[0] >> (32 - packer.bits()))
            };
            carry.spare = SpareBits { bits, count: (each - passed % each) as u32 };
        }
        Ok(())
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
        while let shares @ 2.. = (out.len() - made) / SHARE {
            let (round, start) = (made, &*state);
            let try_share = |(index, out): (usize, &mut [f64])| {
                let mut state = start.to_vec();
                self.sequence.advance(&mut state, (2 * SHARE * index) as u64);
                with_scratch(2 * SHARE, |uniforms| {
                    self.sequence.fill(&mut state, uniforms);
                    sampler.accept_pairs(uniforms, out)
                })
            };
            let counts: Vec<_> =
                out[round..].par_chunks_exact_mut(SHARE).enumerate().map(try_share).collect();
            for (from, count) in (round..).step_by(SHARE).zip(counts) {
                out.copy_within(from..from + count, made);
                made += count;
            }
            self.sequence.advance(state, (2 * SHARE * shares) as u64);
            carry.drawn += (2 * SHARE * shares) as u64;
            if made == round {
                break;
            }
        }
        made
    }
}
