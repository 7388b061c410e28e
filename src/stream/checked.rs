//! Draws that fail at the end of a stream, and the questions that the others leave to the caller.

use num_bigint::BigInt;

use super::Stream;
use crate::encode::coder::Emit;
use crate::engine::{Item, bytes_of};
use crate::error::{Result, refuse};
use crate::number::brief;

impl Stream {
    /// Whether any draw has read a value outside its [extent](Self::extent).
    ///
    /// ```
    /// # use leapstream::{Generator, Streams};
    /// let mut stream = Streams::new(&Generator::new("minstd")?).with_spacing(1)?.open(0)?;
    /// stream.next_value();
    /// assert!(!stream.overran());
    /// stream.next_value();
    /// assert!(stream.overran());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    #[inline]
    pub fn overran(&self) -> bool {
        self.overran || self.drawn() > self.origin.allowance(self.index).own
    }

    /// Checks that no draw from a `file:` recording has given filler.
    ///
    /// # Errors
    /// If a draw went past the recording's last word, or the file could not be read.
    ///
    /// ```
    /// assert!(leapstream::Mrg32k3a::default().status().is_ok());
    /// ```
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

    /// [`Self::next_value`], checked.
    ///
    /// # Errors
    /// [`TooLong`](crate::Reason::TooLong) if the stream has ended, and then nothing is drawn. A
    /// recording may also fail to be read.
    ///
    /// ```
    /// # use leapstream::{Generator, Streams};
    /// let mut stream = Streams::new(&Generator::new("minstd")?).with_spacing(1)?.open(0)?;
    /// assert_eq!(stream.try_value()?, 16807);
    /// assert!(stream.try_value().is_err());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn try_value(&mut self) -> Result<u64> {
        self.checked(1, Self::next_value)
    }

    /// The next packed word, checked.
    ///
    /// # Errors
    /// As [`Self::try_value`].
    ///
    /// ```
    /// assert_eq!(leapstream::Mrg32k3a::default().try_u32()?, 0x2083cd07);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn try_u32(&mut self) -> Result<u32> {
        self.checked(self.values_for(1), Self::next_word)
    }

    /// [`Self::next_f64`], checked.
    ///
    /// # Errors
    /// As [`Self::try_value`].
    ///
    /// ```
    /// assert_eq!(leapstream::Mrg32k3a::default().try_f64()?, 0.12701112204657714);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn try_f64(&mut self) -> Result<f64> {
        self.checked(1, Self::next_f64)
    }

    /// [`Self::next_f53`], checked.
    ///
    /// # Errors
    /// As [`Self::try_value`].
    ///
    /// ```
    /// assert!((0.0..1.0).contains(&leapstream::Mrg32k3a::default().try_f53()?));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn try_f53(&mut self) -> Result<f64> {
        self.checked(self.values_for(2), Self::next_f53)
    }

    /// [`Self::next_uniform`], checked.
    ///
    /// # Errors
    /// As [`Self::try_value`].
    ///
    /// ```
    /// assert_eq!(leapstream::Mrg32k3a::default().try_uniform()?, 0.12701112204657714);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn try_uniform(&mut self) -> Result<f64> {
        if self.fine_doubles { self.try_f64() } else { self.try_f53() }
    }

    /// Fills `out` with the next items, straight from the kernels.
    ///
    /// # Errors
    /// If the generator has no such items, they are of another type, or they do not all lie in the stream.
    /// Nothing is drawn then.
    ///
    /// ```
    /// let mut doubles = [0.0; 100];
    /// leapstream::Mrg32k3a::default().fill(leapstream::Emit::F64, &mut doubles)?;
    /// assert_eq!(doubles[0], 0.12701112204657714);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn fill<T: Item>(&mut self, emit: Emit, out: &mut [T]) -> Result<()> {
        if emit == Emit::Native {
            self.generator().native()?;
        }
        let coder = self.origin.shared.coder(emit);
        let values = match coder.packing() {
            Some((_, words)) => self.values_for(words * out.len() as u128),
            None => out.len() as u128,
        };
        let out = bytes_of(coder.item_type(), out)?;
        self.checked(values, |stream| stream.fill_unchecked(emit, out))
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

    /// Those that checked draws may read.
    #[inline]
    pub(super) fn values_left(&self) -> u64 {
        self.origin.allowance(self.index).checked.saturating_sub(self.drawn())
    }

    #[inline]
    pub(super) fn checked<T>(&mut self, values: u128, draw: impl FnOnce(&mut Self) -> T) -> Result<T> {
        let left = self.values_left();
        if values > left.into() {
            let number = brief(&self.number());
            let name = self.generator().preset().name();
            refuse!(
                TooLong { most: left },
                "stream {number} of {name} has {left} values left, and the draw needs {values}; choose a wider spacing"
            );
        }
        let drawn = draw(self);
        self.generator().family().status()?;
        Ok(drawn)
    }
}
