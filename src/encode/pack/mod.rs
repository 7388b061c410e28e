//! Words cut from the stream of each value's top bits, high bit first.

mod lanes;
mod rows;

use bytemuck::cast_slice_mut;

pub(super) use self::lanes::Cuts;
use crate::generator::rescale::Rescale;
use crate::generator::value_type::ValueType;
use crate::math::Modulus;
use crate::simd::word::Word;

/// Bits that were taken from a value and are not yet in a word: the low `count` of `bits`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SpareBits {
    pub bits: u64,
    pub count: u32,
}

/// The double of 53 bits from the top `first_bits` of one word, 21 to 32, and the rest from the top of the next.
///
/// Each word's bits are put into a double in whose last place they count as they should. Taking the two
/// doubles' leading ones off their sum is exact, and no lane needs a conversion.
#[inline(always)]
pub(crate) fn f53(first: u32, second: u32, first_bits: u32) -> f64 {
    const COUNTS_2_TO_MINUS_32: f64 = (1 << 20) as f64;
    const COUNTS_2_TO_MINUS_53: f64 = 0.5;
    let top_of_first = first & (u32::MAX << (32 - first_bits));
    let top_of_second = u64::from(second) >> (32 - (53 - first_bits));
    let high = f64::from_bits(COUNTS_2_TO_MINUS_32.to_bits() | u64::from(top_of_first));
    let low = f64::from_bits(COUNTS_2_TO_MINUS_53.to_bits() | top_of_second);
    (high - (COUNTS_2_TO_MINUS_32 + COUNTS_2_TO_MINUS_53)) + low
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Packer {
    to_top_bits: Rescale,
    bits: u32,
}

impl Packer {
    pub fn new(range: u128) -> Self {
        // A range just short of a power of two counts as that power.
        let bits = (range * 4097 / 4096).ilog2();
        Self { to_top_bits: Rescale::new(Modulus::new(range), 1 << bits), bits }
    }

    /// The number of bits that each value adds.
    #[inline]
    pub fn bits(self) -> u32 {
        self.bits
    }

    /// The value type in which values are packed.
    pub fn value_type(self) -> ValueType {
        if self.bits <= 32 { ValueType::Scaled } else { ValueType::U64 }
    }

    /// The fewest values that make `words` words after `spare`.
    pub fn values_for(self, spare: SpareBits, words: u128) -> u128 {
        (32 * words).saturating_sub(spare.count.into()).div_ceil(self.bits.into())
    }

    /// The fewest words after `spare`, and at least one, that end where a value does.
    pub fn words_to_whole_value(self, spare: SpareBits) -> usize {
        let ends_a_value =
            |&words: &u32| (32 * words).checked_sub(spare.count).is_some_and(|bits| bits % self.bits == 0);
        (1..=self.bits).find(ends_a_value).unwrap_or(self.bits) as usize
    }

    /// Packs `values`, which are in [`Self::value_type`], and may be spoilt. All but the last go whole into
    /// `out`. Returns the words made.
    pub(super) fn pack(
        self,
        cuts: Option<&Cuts>,
        spare: &mut SpareBits,
        values: &mut [u8],
        out: &mut [u32],
    ) -> usize {
        if self.value_type() == ValueType::Scaled {
            return self.pack_around_groups(cuts, spare, cast_slice_mut(values), out, Self::pack_scaled);
        }
        let values: &mut [u64] = cast_slice_mut(values);
        self.keep_top_bits(values);
        self.pack_around_groups(cuts, spare, values, out, Self::pack_wide)
    }

    fn keep_top_bits(self, values: &mut [u64]) {
        if !self.to_top_bits.is_identity() {
            for value in values {
                *value = self.top_bits(*value);
            }
        }
    }

    /// Lanes take whole groups, from the first value that begins a word. `plain` takes the rest.
    fn pack_around_groups<T: Word>(
        self,
        cuts: Option<&Cuts>,
        spare: &mut SpareBits,
        values: &mut [T],
        out: &mut [u32],
        plain: impl Fn(Self, &mut SpareBits, &[T], &mut [u32]) -> usize,
    ) -> usize {
        let ends_a_word = |&count: &usize| (spare.count + count as u32 * self.bits).is_multiple_of(32);
        let head = (0..32.min(values.len())).find(ends_a_word);
        let (Some(cuts), Some(head)) = (cuts, head) else {
            return plain(self, spare, values, out);
        };
        let mut made = plain(self, spare, &values[..head], out);
        let (taken, cut) = cuts.cut(&mut values[head..], &mut out[made..]);
        made += cut;
        made + plain(self, spare, &values[head + taken..], &mut out[made..])
    }

    fn pack_scaled(self, spare: &mut SpareBits, values: &[u32], out: &mut [u32]) -> usize {
        let SpareBits { mut bits, mut count } = *spare;
        let mut done = 0;
        for &value in values {
            bits = bits << self.bits | u64::from(value >> (32 - self.bits));
            count += self.bits;
            // An unfinished word is written too, and written over: a branch here would mispredict.
            out[done] = (bits >> (count % 32)) as u32;
            done += count as usize / 32;
            count %= 32;
        }
        *spare = SpareBits { bits, count };
        done
    }

    /// The values are their [`Self::top_bits`].
    fn pack_wide(self, spare: &mut SpareBits, values: &[u64], out: &mut [u32]) -> usize {
        let mut bits = u128::from(spare.bits);
        let mut count = spare.count;
        let mut done = 0;
        let mut values = values.iter();
        loop {
            while count >= 32 && done < out.len() {
                count -= 32;
                out[done] = (bits >> count) as u32;
                done += 1;
            }
            let Some(&value) = values.next() else { break };
            bits = bits << self.bits | u128::from(value);
            count += self.bits;
        }
        *spare = SpareBits { bits: bits as u64, count };
        done
    }

    /// The bits that a raw value adds.
    #[inline]
    pub fn top_bits(self, value: u64) -> u64 {
        self.to_top_bits.of(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::splitmix::SplitMix;
    use crate::simd::Level;

    /// The words of `values`, a bit at a time.
    fn spelt_out(range: u128, bits: u32, values: &[u64]) -> Vec<u32> {
        let tops = values.iter().map(|&x| (u128::from(x) << bits) / range);
        let stream: Vec<_> =
            tops.flat_map(|top| (0..bits).rev().map(move |bit| (top >> bit) as u32 & 1)).collect();
        stream.chunks_exact(32).map(|word| word.iter().fold(0, |word, bit| word << 1 | bit)).collect()
    }

    #[test]
    fn every_width_packs_as_it_does_a_bit_at_a_time() {
        // On and beside the ends of groups and batches.
        const PIECES: [usize; 12] = [4096, 5, 2049, 33, 34, 35, 66, 4095, 131, 1, 514, 3000];
        let mut random = SplitMix::new(1);
        let ranges = (1..=64).flat_map(|bits| [1u128 << bits, (1 << bits) - 1, 3 << (bits - 1)]);
        for range in ranges.filter(|range| (2..=1 << 64).contains(range)) {
            let packer = Packer::new(range);
            let mut draw = || match random.next() % 8 {
                0 => 0,
                1 => (range - 1) as u64,
                _ => (u128::from(random.next()) % range) as u64,
            };
            let values: Vec<_> = (0..PIECES.iter().sum()).map(|_| draw()).collect();
            let expected = spelt_out(range, packer.bits, &values);
            for level in Level::all_and_scalar() {
                let cuts = level.and_then(|level| Cuts::new(level, packer.bits));
                let mut spare = SpareBits::default();
                let mut words = vec![0; expected.len() + 1];
                let mut made = 0;
                let mut rest = &values[..];
                for len in PIECES {
                    let mut raw = rest.split_off(..len).unwrap().to_vec();
                    let mut scaled: Vec<_> =
                        raw.iter().map(|&x| ((u128::from(x) << 32) / range) as u32).collect();
                    let batch = match packer.value_type() {
                        ValueType::U64 => cast_slice_mut(&mut raw),
                        _ => cast_slice_mut(&mut scaled),
                    };
                    made += packer.pack(cuts.as_ref(), &mut spare, batch, &mut words[made..]);
                }
                assert!(words[..made] == expected, "a range of {range} on {level:?}");
            }
        }
    }
}
