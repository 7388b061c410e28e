//! Drawing from a stream one item at a time. What is inlined only looks for a finished item.

use std::convert::Infallible;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};

use super::Stream;
use super::buffer::Drawn;
use crate::encode::coding::Emit;
use crate::encode::pack::SpareBits;
use crate::error::{Error, Result};
use crate::generator::value_type::ValueType;
use crate::simd::{Level, with_scratch};

/// The values of a stream's first refill.
const FIRST_REFILL: u64 = 8;
/// For each lane of doubles. The kernels are at full speed with so many, and at four lanes the values and
/// their words or doubles still fit the nearest cache.
const LONGEST_REFILL_PER_LANE: u64 = 512;
/// What the streams of one generator may buffer together, unless each has no more than the next.
const VALUES_FOR_ALL: u64 = 1 << 22;
const VALUES_FOR_EACH: u64 = 32;
/// Fewer values are quicker to draw than to jump over.
const FEWEST_FOR_A_JUMP: u128 = 4096;

impl Stream {
    /// The next value, below the generator's range, as [`Emit::Raw`].
    #[inline]
    pub fn next_value(&mut self) -> u64 {
        self.try_value().unwrap_or_else(|error| fail(error))
    }

    /// The generator's own double of the next value, as [`Emit::F64`].
    #[inline]
    pub fn next_f64(&mut self) -> f64 {
        let drawn = self.buffer.finished_double().unwrap_or_else(|| self.or_panic(Self::unfinished_double));
        self.buffer.accept(drawn)
    }

    /// A double of 53 bits from two packed words, as [`Emit::F53`].
    #[inline]
    pub fn next_f53(&mut self) -> f64 {
        let pair = self.next_pair();
        self.f53_of(pair)
    }

    #[inline]
    pub(super) fn f53_of(&self, pair: u64) -> f64 {
        let high_27 = pair >> 37;
        let low_26 = u64::from(pair as u32 >> 6);
        // Mirrored words give 1 - u less one step.
        let steps = (high_27 << 26 | low_26) + u64::from(self.buffer.is_antithetic());
        steps as i64 as f64 * (f64::EPSILON / 2.0)
    }

    /// [`Self::next_f64`] for combined MRGs, compounds and generators of over 53 bits, and else
    /// [`Self::next_f53`]. It is the draw to take for a simulation.
    #[inline]
    pub fn next_uniform(&mut self) -> f64 {
        if self.fine_doubles { self.next_f64() } else { self.next_f53() }
    }

    /// [`Self::next_uniform`] if it needs no refill, and so cannot fail. A callback for another language that tries
    /// this first needs no frame on the stack.
    #[inline]
    pub fn next_buffered_uniform(&mut self) -> Option<f64> {
        if self.fine_doubles {
            let drawn = self.buffer.finished_double()?;
            return Some(self.buffer.accept(drawn));
        }
        let drawn = self.buffer.finished_pair()?;
        let pair = self.buffer.accept(drawn);
        Some(self.f53_of(pair))
    }

    /// Some of the words that `next_u32` would give next, perhaps none. A wrapper in another language
    /// can read them in place, and then tell [`Self::discard_words`] how many it took.
    #[inline]
    pub fn buffered_words(&self) -> &[u32] {
        self.buffer.finished_words()
    }

    /// Passes over so many words, as if `next_u32` had drawn them. Past the buffer it jumps, so the count
    /// hardly matters, unless the generator has to step.
    ///
    /// # Errors
    /// If the stream ends first, or the generator cannot get so far. The stream is then as it was.
    #[inline]
    pub fn discard_words(&mut self, count: u64) -> Result<()> {
        if count <= self.buffered_words().len() as u64 {
            self.buffer.pass_words(count as usize);
            return Ok(());
        }
        self.discard_unfinished_words(count)
    }

    fn discard_unfinished_words(&mut self, count: u64) -> Result<()> {
        let shared = Arc::clone(&self.origin.shared);
        self.check_room_for_words(count)?;
        let values = self.values_for(count.into());
        if values <= FEWEST_FOR_A_JUMP {
            return (0..count).try_for_each(|_| self.try_u32().map(drop));
        }
        // The last value is drawn, since its end may be left for the next word.
        let bits = u128::from(self.buffer.spare(&shared).count) + values * u128::from(shared.packer.bits());
        let spare_count = (bits - 32 * u128::from(count)) as u32;
        let was_own = self.drawn() < self.limits().own;
        self.advance(values - 1)?;
        self.overran |= !was_own;
        self.prepare_value()?;
        let last = self.buffer.take_for_a_word(&shared);
        self.buffer.set_spare(SpareBits { bits: shared.packer.top_bits(last), count: spare_count });
        Ok(())
    }

    #[inline]
    fn next_word(&mut self) -> u32 {
        let drawn = self.buffer.finished_word().unwrap_or_else(|| self.or_panic(Self::unfinished_word));
        self.buffer.accept(drawn)
    }

    #[inline]
    fn next_pair(&mut self) -> u64 {
        let drawn = self.buffer.finished_pair().unwrap_or_else(|| self.or_panic(Self::unfinished_pair));
        self.buffer.accept(drawn)
    }

    /// Kept apart, so that an error takes no room in a caller's loop.
    #[cold]
    #[inline(never)]
    fn or_panic<T>(&mut self, draw: impl FnOnce(&mut Self) -> Result<Drawn<T>>) -> Drawn<T> {
        draw(self).unwrap_or_else(|error| fail(error))
    }

    #[cold]
    pub(super) fn unfinished_double(&mut self) -> Result<Drawn<f64>> {
        self.prepare_value()?;
        let shared = &self.origin.shared;
        self.buffer.finish_doubles(shared);
        Ok(self.buffer.finished_double().unwrap_or_else(|| {
            let uniform = shared.converter(ValueType::Uniform).uniform_of(self.buffer.take_value(shared));
            self.buffer.drawn(if self.buffer.is_antithetic() { 1.0 - uniform } else { uniform })
        }))
    }

    #[cold]
    pub(super) fn unfinished_word(&mut self) -> Result<Drawn<u32>> {
        self.check_room_for_words(1)?;
        self.buffer.close_run(&self.origin.shared);
        let spent = self.buffer.take_spent_words();
        // Spare bits may make a word by themselves, even after the stream's last value.
        if self.buffer.spare(&self.origin.shared).count < 32 {
            self.prepare_value()?;
        }
        self.buffer.finish_words(&self.origin.shared, spent);
        if let Some(drawn) = self.buffer.finished_word() {
            return Ok(drawn);
        }
        let word = self.pack_one_word()?;
        Ok(self.buffer.drawn(word))
    }

    #[cold]
    pub(super) fn unfinished_pair(&mut self) -> Result<Drawn<u64>> {
        self.check_room_for_words(2)?;
        let first = self.try_u32()?;
        let second = self.try_u32()?;
        Ok(self.buffer.drawn(u64::from(first) << 32 | u64::from(second)))
    }

    /// A word by itself, where a run would not repay its packing.
    fn pack_one_word(&mut self) -> Result<u32> {
        let packer = self.origin.shared.packer;
        let spare = self.buffer.spare(&self.origin.shared);
        let mut bits = u128::from(spare.bits);
        let mut count = spare.count;
        while count < 32 {
            self.prepare_value()?;
            let value = self.buffer.take_for_a_word(&self.origin.shared);
            bits = bits << packer.bits() | u128::from(packer.top_bits(value));
            count += packer.bits();
        }
        count -= 32;
        self.buffer.set_spare(SpareBits { bits: bits as u64, count });
        let word = (bits >> count) as u32;
        Ok(if self.buffer.is_antithetic() { !word } else { word })
    }

    /// Sees to it that the cursor stands at a value.
    #[inline]
    pub(super) fn prepare_value(&mut self) -> Result<()> {
        self.buffer.close_run(&self.origin.shared);
        if self.buffer.is_empty() { self.refill() } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self) -> Result<()> {
        let allowed = self.limits().draws;
        self.check_room(1, allowed)?;
        let count = self.refill_len().min(allowed - self.made);
        let shared = &self.origin.shared;
        self.buffer.refill(shared, count as usize, |out| {
            shared.sequence(shared.raw_value_type).fill(&mut self.state, out)
        });
        // What a failed read left in the buffer is not to be drawn.
        self.status().inspect_err(|_| self.buffer.refill(shared, 0, |_| {}))?;
        self.made += count;
        Ok(())
    }

    /// A stream reads ahead about as much as it has read since its last move, unless very many are open.
    fn refill_len(&self) -> u64 {
        let shared = &self.origin.shared;
        // While values are buffered, the stream's state can only be found by a jump.
        if !shared.generator.can_jump() {
            return 1;
        }
        let open_streams = Arc::strong_count(&self.origin) + Arc::strong_count(shared);
        let longest = LONGEST_REFILL_PER_LANE * shared.level.map_or(1, Level::lanes) as u64;
        let fair_share = (VALUES_FOR_ALL / open_streams as u64).clamp(VALUES_FOR_EACH, longest);
        1 << self.made.clamp(FIRST_REFILL, fair_share).ilog2()
    }
}

#[cold]
#[inline(never)]
fn fail(error: Error) -> ! {
    panic!("{error}")
}

impl rand_core::TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.next_word())
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.next_pair())
    }

    /// Packed words, low byte first. What is left of the last is dropped.
    fn try_fill_bytes(&mut self, out: &mut [u8]) -> Result<(), Infallible> {
        self.check_room_for_words(out.len().div_ceil(4) as u64).unwrap_or_else(|error| fail(error));
        for out in out.chunks_mut(1 << 16) {
            with_scratch(out.len().div_ceil(4), |words: &mut [u32]| {
                self.fill_unchecked(Emit::Packed, cast_slice_mut(words));
                for word in words.iter_mut() {
                    *word = word.to_le();
                }
                out.copy_from_slice(&cast_slice(words)[..out.len()]);
            });
        }
        self.status().unwrap_or_else(|error| fail(error));
        Ok(())
    }
}
