//! Draws that give an error at the end of a stream, and the checks behind all draws.

use num_bigint::BigInt;

use super::Stream;
use super::origin::Limits;
use crate::encode::coding::Emit;
use crate::engine::{Item, bytes_of};
use crate::error::{Error, Reason, Result};
use crate::message::{message, option};
use crate::number::brief;

impl Stream {
    /// Whether any draw has read a value outside its [extent](Self::extent), as a sequence may, or a stream
    /// whose [overlap is allowed](super::Streams::allow_overlap).
    #[inline]
    pub fn overran(&self) -> bool {
        self.overran || self.drawn() > self.origin.limits(self.index).own
    }

    /// Checks that all reads of a `file:` recording have worked. A draw whose read fails has failed too.
    ///
    /// # Errors
    /// If the file could not be read.
    pub fn status(&self) -> Result<()> {
        self.generator().family().status()
    }

    /// [`Self::next_value`], checked.
    ///
    /// # Errors
    /// [`TooLong`](crate::Reason::TooLong) if the stream has ended, and then nothing is drawn. A
    /// recording may also fail to be read.
    #[inline]
    pub fn try_value(&mut self) -> Result<u64> {
        self.prepare_value()?;
        let shared = &self.origin.shared;
        let value = self.buffer.take_value(shared);
        Ok(if self.buffer.is_antithetic() { shared.largest_value - value } else { value })
    }

    /// The next packed word, checked.
    ///
    /// # Errors
    /// As [`Self::try_value`].
    #[inline]
    pub fn try_u32(&mut self) -> Result<u32> {
        let drawn = self.buffer.finished_word().map_or_else(|| self.unfinished_word(), Ok)?;
        Ok(self.buffer.accept(drawn))
    }

    /// The next two packed words, the first on top, checked.
    ///
    /// # Errors
    /// As [`Self::try_value`].
    #[inline]
    pub fn try_u64(&mut self) -> Result<u64> {
        let drawn = self.buffer.finished_pair().map_or_else(|| self.unfinished_pair(), Ok)?;
        Ok(self.buffer.accept(drawn))
    }

    /// [`Self::next_f64`], checked.
    ///
    /// # Errors
    /// As [`Self::try_value`].
    #[inline]
    pub fn try_f64(&mut self) -> Result<f64> {
        let drawn = self.buffer.finished_double().map_or_else(|| self.unfinished_double(), Ok)?;
        Ok(self.buffer.accept(drawn))
    }

    /// [`Self::next_f53`], checked.
    ///
    /// # Errors
    /// As [`Self::try_value`].
    #[inline]
    pub fn try_f53(&mut self) -> Result<f64> {
        self.try_u64().map(|pair| self.f53_of(pair))
    }

    /// [`Self::next_uniform`], checked.
    ///
    /// # Errors
    /// As [`Self::try_value`].
    #[inline]
    pub fn try_uniform(&mut self) -> Result<f64> {
        if self.fine_doubles { self.try_f64() } else { self.try_f53() }
    }

    /// Fills `out` with the next items, straight from the kernels.
    ///
    /// # Errors
    /// If the generator has no such items, they are of another type, or they do not all lie in the stream.
    /// Nothing is drawn then.
    pub fn fill<T: Item>(&mut self, emit: Emit, out: &mut [T]) -> Result<()> {
        self.origin.shared.check_draws()?;
        if emit == Emit::Native {
            self.generator().native()?;
        }
        let coder = self.origin.shared.coder(emit);
        let values = match coder.packing() {
            Some((_, words)) => self.values_for(words * out.len() as u128),
            None => out.len() as u128,
        };
        let out = bytes_of(coder.item_type(), out)?;
        self.check_room(values, self.limits().fills)?;
        self.fill_unchecked(emit, out);
        self.status()
    }

    /// First from the buffer, and then from the kernels.
    pub(super) fn fill_unchecked(&mut self, emit: Emit, out: &mut [u8]) {
        let shared = &self.origin.shared;
        self.buffer.close_run(shared);
        let mut spare = self.buffer.spare(shared);
        shared.make_items(emit, &mut spare, self.buffer.is_antithetic(), out, |form, values| {
            let rest = self.buffer.take_values(shared, form, values);
            if !rest.is_empty() {
                shared.sequence(form).fill(&mut self.state, rest);
                self.made += (rest.len() / form.width()) as u64;
            }
        });
        self.buffer.set_spare(spare);
    }

    /// The values that so many more words read.
    pub(super) fn values_for(&self, words: u128) -> u128 {
        let shared = &self.origin.shared;
        shared.packer.values_for(self.buffer.spare(shared), words)
    }

    #[inline]
    pub(super) fn limits(&self) -> Limits {
        self.origin.limits(self.index)
    }

    /// Refuses to read so many more values, if that would pass one of its limits.
    #[inline]
    pub(super) fn check_room(&self, values: u128, allowed: u64) -> Result<()> {
        let left = allowed.saturating_sub(self.drawn());
        if values > left.into() && allowed != u64::MAX { Err(self.shortage(values, left)) } else { Ok(()) }
    }

    /// Refuses single draws of so many words, if they would pass the limit. Far from the end it counts nothing.
    #[inline]
    pub(super) fn check_room_for_words(&self, words: u64) -> Result<()> {
        let allowed = self.limits().draws;
        let is_far = allowed.saturating_sub(self.made) / 32 >= words;
        if is_far { Ok(()) } else { self.check_room(self.values_for(words.into()), allowed) }
    }

    #[cold]
    fn shortage(&self, values: u128, left: u64) -> Error {
        if let Err(refusal) = self.origin.shared.check_draws() {
            return refusal;
        }
        let partition = &self.origin.shared.partition;
        let reached = BigInt::from(self.number() * &partition.spacing) + self.position() + left;
        let text = match &partition.last_value {
            Some(end) if reached >= end.values.clone().into() => {
                message!("{}, of which {left} are left, and the draw needs {values}", &*end.reason)
            }
            _ => message!(
                "stream {} of {} has {left} values left, and the draw needs {values}; a wider {} gives it more, and {} \
                 lets it run into the next",
                brief(&self.number()),
                self.generator().preset().name(),
                option("spacing"),
                option("allow_overlap")
            ),
        };
        Error::request(text).because(Reason::TooLong { most: left })
    }
}
