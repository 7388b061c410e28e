//! Variates from a stream. Each is made as a request makes it.

use bytemuck::{bytes_of_mut, cast_slice_mut};

use super::Stream;
use crate::encode::coding::Emit;
use crate::encode::dist::{Dist, Draw, Input, Sampler};
use crate::engine::{Item, bytes_of};
use crate::error::Result;
use crate::simd::with_scratch;

/// Variates that are made while their values are in cache.
const BATCH: usize = 16384;

impl Stream {
    /// The next variate. `T` is the distribution's [item type](Dist::item_type).
    ///
    /// # Errors
    /// If `T` is another type, the distribution rejects values or does not suit the generator, or the stream
    /// has ended. Nothing is drawn then.
    #[inline]
    pub fn sample<T: Item>(&mut self, dist: &Dist) -> Result<T> {
        let mut item = T::zeroed();
        bytes_of(dist.item_type(), std::slice::from_mut(&mut item))?;
        let bits = match self.finished_variate(dist) {
            Some(bits) => bits,
            None => self.checked_variate(dist)?,
        };
        Ok(if size_of::<T>() == 4 { bytemuck::cast(bits as u32) } else { bytemuck::cast(bits) })
    }

    #[inline]
    fn finished_variate(&mut self, dist: &Dist) -> Option<u64> {
        let &uniform =
            self.buffer.finished_doubles().first().filter(|_| self.drawn() < self.limits().fills)?;
        let bits = self.variate_cache.as_mut()?.take(dist, uniform)?;
        self.next_f64();
        Some(bits)
    }

    /// The bits of a variate that is not yet made.
    #[inline(never)]
    fn checked_variate(&mut self, dist: &Dist) -> Result<u64> {
        let range = u128::from(self.origin.shared.largest_value) + 1;
        let (bits, input) = dist.variate(range, self)?;
        if input == Input::Uniforms
            && dist.item_type().width() == size_of::<f64>()
            && self.variate_cache.get_or_insert_default().count_miss(dist)
        {
            let sampler = self.sampler(dist)?;
            self.variate_cache.get_or_insert_default().make(dist, &sampler, self.buffer.finished_doubles());
        }
        Ok(bits)
    }

    fn sampler(&self, dist: &Dist) -> Result<Sampler> {
        Ok(Sampler::new(dist, self.generator().range(), self.origin.shared.level)?.on_the_faster_path())
    }

    /// Fills `out` with the next variates, on lanes.
    ///
    /// # Errors
    /// As [`Self::sample`], unless they all lie in the stream.
    pub fn fill_variates<T: Item>(&mut self, dist: &Dist, out: &mut [T]) -> Result<()> {
        dist.check_no_rejection()?;
        let sampler = self.sampler(dist)?;
        let count = out.len();
        let out = bytes_of(dist.item_type(), out)?;
        self.reserve(sampler.input(), count)?;
        for out in out.chunks_mut(BATCH * size_of::<T>()) {
            match sampler.input() {
                Input::Values => cast_slice_mut(out)
                    .iter_mut()
                    .try_for_each(|x| self.try_value().map(|value| *x = value))?,
                Input::Words => self.fill_unchecked(Emit::Scaled, out),
                Input::F53 => self.fill_unchecked(Emit::F53, out),
                Input::Uniforms if sampler.narrows() => {
                    sampler.fill_narrowed(cast_slice_mut(out), |uniforms| {
                        self.fill_unchecked(Emit::F64, uniforms)
                    });
                    continue;
                }
                Input::Uniforms | Input::UniformPairs => self.fill_unchecked(Emit::F64, out),
                Input::Packed { words } => {
                    with_scratch(words * out.len() / size_of::<u64>(), |packed: &mut [u32]| {
                        self.fill_unchecked(Emit::Packed, cast_slice_mut(packed));
                        sampler.join_words(packed, cast_slice_mut(out));
                    });
                    continue;
                }
            }
            sampler.transform(out);
        }
        self.status()
    }
}

impl Draw for Stream {
    #[inline]
    fn reserve(&self, input: Input, variates: usize) -> Result<()> {
        let variates = variates as u128;
        let values = input.packed_words().map_or(variates, |words| self.values_for(words as u128 * variates));
        self.check_room(values, self.limits().fills)
    }

    #[inline]
    fn uniform(&mut self) -> Result<f64> {
        self.try_f64()
    }

    #[inline]
    fn value(&mut self) -> Result<u64> {
        self.try_value()
    }

    #[inline]
    fn word(&mut self) -> Result<u32> {
        if self.origin.shared.has_a_word_a_value() {
            return self.try_u32();
        }
        let mut word = 0;
        self.fill_unchecked(Emit::Scaled, bytes_of_mut(&mut word));
        self.status().map(|()| word)
    }

    #[inline]
    fn f53(&mut self) -> Result<f64> {
        self.try_f53()
    }

    #[inline]
    fn packed_word(&mut self) -> Result<u32> {
        self.try_u32()
    }
}
