//! Drawing from a stream, a value at a time or in bulk.

use std::convert::Infallible;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::BigInt;

use super::origin::Origin;
use crate::encode::coder::{Carry, Coder, Coding, Emit};
use crate::encode::pack::{SpareBits, f53};
use crate::engine::{Item, bytes_of};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::generator::form::{Converter, Form};
use crate::number::brief;
use crate::simd::with_scratch;

/// The buffer holds 32 long values or 64 narrow ones.
const BUFFER_WORDS: usize = 32;

/// One stream of a generator, from [`Streams`](super::Streams).
///
/// All draws read the one sequence of values, so they can be mixed. The `next_` draws and those of
/// [`rand_core`] cannot fail: where the stream runs into its neighbour they go on, and
/// [`Self::overran`] says so. The `try_` draws and [`Self::fill`] fail there instead.
///
/// `next_u32` gives packed words, so that a narrow generator still fills them, and `next_u64` two
/// of those with the first on top. With serde a stream is saved and restored whole.
///
/// ```
/// use leapstream::{Generator, Streams};
/// use rand::RngExt;
///
/// let mut stream = Streams::new(&Generator::new("mrg32k3a")?).open(7u8)?;
/// let throw = stream.random_range(1..=6);
/// stream.reset_stream();
/// assert_eq!(stream.random_range(1..=6), throw);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Stream {
    pub(super) origin: Arc<Origin>,
    pub(super) index: u64,
    /// The buffer of raw values, then the state after them.
    pub(super) words: Box<[u64]>,
    /// Values made since the origin, those still in the buffer included.
    pub(super) made: u64,
    /// Not bytes: one that is stored and then loaded with its neighbours stalls every draw.
    pub(super) cursor: u32,
    pub(super) filled: u32,
    pub(super) narrow: bool,
    /// A [`SpareBits`], laid out small.
    pub(super) spare_bits: u64,
    pub(super) spare_count: u8,
    pub(super) antithetic: bool,
    /// Whether it overran before its last move.
    pub(super) overran: bool,
}

impl Stream {
    pub(super) fn at(origin: Arc<Origin>, index: u64, state: &[u64]) -> Self {
        let (words, narrow) = ([&[0; BUFFER_WORDS], state].concat().into(), origin.shared.packer.is_narrow());
        let (made, cursor, filled, spare_bits, spare_count) = (0, 0, 0, 0, 0);
        Self {
            origin,
            index,
            words,
            made,
            cursor,
            filled,
            narrow,
            spare_bits,
            spare_count,
            antithetic: false,
            overran: false,
        }
    }

    pub(super) fn kept_state(&self) -> &[u64] {
        &self.words[BUFFER_WORDS..]
    }

    pub(super) fn buffered(&self) -> u32 {
        self.filled - self.cursor
    }

    pub(super) fn drawn(&self) -> u64 {
        self.made - u64::from(self.buffered())
    }

    /// Whether any draw has read a value outside its [extent](Self::extent).
    #[inline]
    pub fn overran(&self) -> bool {
        self.overran || self.drawn() > self.origin.allowance(self.index).own
    }

    /// An error if a draw from a `file:` recording has given filler: past its last word, or because the
    /// file could not be read.
    pub fn status(&self) -> Result<()> {
        let partition = &self.origin.shared.partition;
        if let Some(end) = &partition.last_value
            && self.generator().recording().is_some()
            && BigInt::from(self.number() * &partition.spacing) + self.position() > end.values.clone().into()
        {
            refuse!(TooLong { most: 0 }, "{}, and a draw went past them", &*end.reason);
        }
        self.generator().family().status()
    }

    /// Makes draws mirror those that would have come: 1 - u for doubles (so 1 for 0), the complement
    /// of words, and R - 1 - x for values.
    pub fn set_antithetic(&mut self, antithetic: bool) {
        self.antithetic = antithetic;
    }

    /// Whether draws are mirrored.
    pub fn is_antithetic(&self) -> bool {
        self.antithetic
    }

    #[inline]
    fn take(&mut self) -> u64 {
        self.take_as(self.narrow)
    }

    #[inline]
    fn take_as(&mut self, narrow: bool) -> u64 {
        if self.cursor == self.filled {
            self.refill();
        }
        let (buffer, at) = (&self.words[..BUFFER_WORDS], self.cursor as usize);
        self.cursor += 1;
        if narrow {
            cast_slice::<_, u32>(buffer)[at % (2 * BUFFER_WORDS)].into()
        } else {
            buffer[at % BUFFER_WORDS]
        }
    }

    /// Reads ahead only within the stream, as a file may end with it.
    #[cold]
    fn refill(&mut self) {
        let (shared, form) = (&self.origin.shared, if self.narrow { Form::U32 } else { Form::U64 });
        let most = if self.narrow { 2 * BUFFER_WORDS } else { BUFFER_WORDS } as u64;
        let count = match self.origin.allowance(self.index).checked.saturating_sub(self.made) {
            _ if !shared.generator.can_jump() => 1,
            0 if shared.partition.last_value.is_some() => 1,
            0 => most,
            left => left.min(most),
        };
        let (buffer, state) = self.words.split_at_mut(BUFFER_WORDS);
        shared
            .sequence(form)
            .fill(state, &mut cast_slice_mut::<_, u8>(buffer)[..count as usize * form.width()]);
        (self.cursor, self.filled, self.made) = (0, count as u32, self.made + count);
    }

    #[inline]
    fn word(&mut self) -> u32 {
        let packer = self.origin.shared.packer;
        let (mut bits, mut count) = (u128::from(self.spare_bits), u32::from(self.spare_count));
        while count < 32 {
            bits = bits << packer.bits() | u128::from(packer.top_bits(self.take()));
            count += packer.bits();
        }
        (self.spare_bits, self.spare_count) = (bits as u64, (count - 32) as u8);
        (bits >> (count - 32)) as u32
    }

    #[inline]
    fn mirrored(&self, uniform: f64) -> f64 {
        if self.antithetic { 1.0 - uniform } else { uniform }
    }

    /// The next value, below the generator's range.
    #[inline]
    pub fn next_value(&mut self) -> u64 {
        let value = self.take();
        if self.antithetic { (self.generator().range() - 1) as u64 - value } else { value }
    }

    /// The generator's own double of the next value, as [`Emit::F64`].
    #[inline]
    pub fn next_f64(&mut self) -> f64 {
        let uniform = match self.origin.factor {
            Some(factor) => f64::from(self.take_as(true) as u32) * factor,
            None => self.general_uniform(),
        };
        self.mirrored(uniform)
    }

    #[inline(never)]
    fn general_uniform(&mut self) -> f64 {
        let value = self.take();
        self.origin.shared.uniforms.uniform_of(value)
    }

    /// A double of 53 bits from two packed words, as [`Emit::F53`].
    #[inline]
    pub fn next_f53(&mut self) -> f64 {
        let uniform = f53(self.word(), self.word());
        self.mirrored(uniform)
    }

    /// [`Self::next_f64`] for combined MRGs, compounds and generators of over 53 bits, and else
    /// [`Self::next_f53`].
    #[inline]
    pub fn next_uniform(&mut self) -> f64 {
        if self.origin.shared.fine_doubles { self.next_f64() } else { self.next_f53() }
    }

    /// [`Self::next_value`], unless the stream has ended.
    pub fn try_value(&mut self) -> Result<u64> {
        self.checked(1, Self::next_value)
    }

    /// The next packed word, unless the stream has ended.
    pub fn try_u32(&mut self) -> Result<u32> {
        self.checked(self.values_for(1), rand_core::Rng::next_u32)
    }

    /// [`Self::next_f64`], unless the stream has ended.
    pub fn try_f64(&mut self) -> Result<f64> {
        self.checked(1, Self::next_f64)
    }

    /// [`Self::next_f53`], unless the stream has ended.
    pub fn try_f53(&mut self) -> Result<f64> {
        self.checked(self.values_for(2), Self::next_f53)
    }

    /// [`Self::next_uniform`], unless the stream has ended.
    pub fn try_uniform(&mut self) -> Result<f64> {
        if self.origin.shared.fine_doubles { self.try_f64() } else { self.try_f53() }
    }

    /// Fills `out` with the next items, straight from the kernels. If they do not all lie in the
    /// stream, nothing is drawn.
    pub fn fill<T: Item>(&mut self, emit: Emit, out: &mut [T]) -> Result<()> {
        let coder = self.coder(emit);
        let values = match coder.packing() {
            Some((_, words)) => self.values_for(words * out.len() as u128),
            None => out.len() as u128,
        };
        let out = bytes_of(coder.item_type(), out)?;
        self.checked(values, |stream| stream.bulk(emit, &coder, out))
    }

    fn spare(&self) -> SpareBits {
        SpareBits { bits: self.spare_bits, count: self.spare_count.into() }
    }

    fn values_for(&self, words: u128) -> u128 {
        self.origin.shared.packer.values_for(self.spare(), words)
    }

    fn checked<T>(&mut self, values: u128, draw: impl FnOnce(&mut Self) -> T) -> Result<T> {
        let left = self.origin.allowance(self.index).checked.saturating_sub(self.drawn());
        if values > left.into() {
            let (number, name) = (brief(&self.number()), self.generator().preset().name());
            refuse!(
                TooLong { most: left },
                "stream {number} of {name} has {left} values left, and the draw needs {values}; choose a wider spacing"
            );
        }
        let drawn = draw(self);
        self.generator().family().status().map(|()| drawn)
    }

    fn coder(&self, emit: Emit) -> Coder {
        Coder::new(self.generator(), &Coding::Emit(emit), self.origin.shared.level)
            .expect("any generator can emit")
    }

    fn bulk(&mut self, emit: Emit, coder: &Coder, out: &mut [u8]) {
        let (mut carry, form) = (Carry { spare: self.spare(), drawn: 0 }, coder.form());
        coder.fill(&mut carry, out, |values| self.values(form, values)).expect("only rejection can fail");
        (self.spare_bits, self.spare_count) = (carry.spare.bits, carry.spare.count as u8);
        if self.antithetic {
            let top = if emit == Emit::Raw { (self.generator().range() - 1) as u64 } else { u64::MAX };
            match coder.item_type() {
                ItemType::F64 => {
                    cast_slice_mut(out).iter_mut().for_each(|uniform: &mut f64| *uniform = 1.0 - *uniform)
                }
                ItemType::F32 => {
                    cast_slice_mut(out).iter_mut().for_each(|uniform: &mut f32| *uniform = 1.0 - *uniform)
                }
                ItemType::U32 => {
                    cast_slice_mut(out).iter_mut().for_each(|word: &mut u32| *word = top as u32 - *word)
                }
                _ => cast_slice_mut(out).iter_mut().for_each(|value: &mut u64| *value = top - *value),
            }
        }
    }

    /// The next values in any form: first those in the buffer.
    fn values(&mut self, form: Form, out: &mut [u8]) {
        let (shared, buffered) =
            (&self.origin.shared, (self.buffered() as usize).min(out.len() / form.width()));
        let ((buffer, state), (head, rest)) =
            (self.words.split_at_mut(BUFFER_WORDS), out.split_at_mut(buffered * form.width()));
        if buffered > 0 {
            let (generator, span) =
                (&shared.generator, self.cursor as usize..self.cursor as usize + buffered);
            let converter =
                Converter::new(generator.range(), generator.uniform_rule().clone(), form, shared.level);
            if self.narrow {
                converter.convert(&cast_slice::<_, u32>(buffer)[span], head)
            } else {
                converter.convert(&buffer[span], head)
            }
            self.cursor += buffered as u32;
        }
        if !rest.is_empty() {
            shared.sequence(form).fill(state, rest);
            self.made += (rest.len() / form.width()) as u64;
        }
    }
}

impl rand_core::TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        let word = self.word();
        Ok(if self.antithetic { !word } else { word })
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(u64::from(self.try_next_u32()?) << 32 | u64::from(self.try_next_u32()?))
    }

    /// Packed words, low byte first. What is left of the last is dropped.
    fn try_fill_bytes(&mut self, out: &mut [u8]) -> Result<(), Infallible> {
        let coder = self.coder(Emit::Packed);
        for out in out.chunks_mut(1 << 16) {
            with_scratch(out.len().div_ceil(4), |words: &mut [u32]| {
                self.bulk(Emit::Packed, &coder, cast_slice_mut(words));
                words.iter_mut().for_each(|word| *word = word.to_le());
                out.copy_from_slice(&cast_slice(words)[..out.len()]);
            });
        }
        Ok(())
    }
}
