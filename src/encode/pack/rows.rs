//! Packing across streams. All streams are cut at the same bits, so a row of words is a few rows of values, shifted.

use bytemuck::{cast_slice, cast_slice_mut};

use super::Packer;
use crate::generator::value_type::ValueType;
use crate::simd::word::Word;
use crate::simd::{Level, vectorised};

impl Packer {
    /// Writes rows of words of so many `streams`, from rows of values in [`Self::value_type`], which may be
    /// spoilt. The first word begins after `spent_bits` of the first value.
    pub(in crate::encode) fn pack_rows(
        self,
        level: Option<Level>,
        streams: usize,
        spent_bits: u32,
        values: &mut [u8],
        out: &mut [u32],
    ) {
        if self.value_type() == ValueType::Scaled {
            let values: &[u32] = cast_slice(values);
            return vectorised!(level, self.cut_rows(streams, spent_bits, values, 0, out));
        }
        let values: &mut [u64] = cast_slice_mut(values);
        self.keep_top_bits(values);
        vectorised!(level, self.cut_rows(streams, spent_bits, values, 64 - self.bits, out));
    }

    /// A value's bits stand at the top of its word once that is shifted `up`.
    #[inline(always)]
    fn cut_rows<T: Word>(
        self,
        streams: usize,
        mut spent_bits: u32,
        mut values: &[T],
        up: u32,
        out: &mut [u32],
    ) {
        let top = !u32::MAX.unbounded_shr(self.bits);
        let top_word = |value: T, up: u32| match size_of::<T>() {
            4 => (value.into() as u32 & top) << up,
            _ => ((value.into() << up) >> 32) as u32,
        };
        for words in out.chunks_exact_mut(streams) {
            for (word, &value) in words.iter_mut().zip(values) {
                *word = top_word(value, up + spent_bits);
            }
            let mut filled = self.bits - spent_bits;
            while filled < 32 {
                values = &values[streams..];
                for (word, &value) in words.iter_mut().zip(values) {
                    *word |= top_word(value, up) >> filled;
                }
                filled += self.bits;
            }
            spent_bits = (self.bits - (filled - 32)) % self.bits;
            if spent_bits == 0 {
                values = &values[streams..];
            }
        }
    }
}
