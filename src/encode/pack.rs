//! Words cut from the stream of each value's top bits, high bit first.

use crate::generator::form::Form;
use crate::math::Modulus;
use crate::simd::*;

/// Bits that were taken from a value and are not yet in a word: the low `count` of `bits`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SpareBits {
    pub bits: u64,
    pub count: u32,
}

/// The double of 53 bits that NumPy and Python make of two words.
#[inline(always)]
pub(crate) fn f53(first: u32, second: u32) -> f64 {
    const TWO_TO_26: f64 = (1u64 << 26) as f64;
    const TWO_TO_53: f64 = (1u64 << 53) as f64;
    let high_27 = f64::from((first >> 5) as i32);
    let low_26 = f64::from((second >> 6) as i32);
    (high_27 * TWO_TO_26 + low_26) / TWO_TO_53
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Packer {
    range: Modulus,
    bits: u32,
}

impl Packer {
    pub fn new(range: u128) -> Self {
        // A range just short of a power of two counts as that power.
        Self { range: Modulus::new(range), bits: (range * 4097 / 4096).ilog2() }
    }

    /// What each value adds.
    #[inline]
    pub fn bits(self) -> u32 {
        self.bits
    }

    /// The form in which values are packed: by [`Self::pack_words`] or by [`Self::pack_u64s`].
    pub fn form(self) -> Form {
        if self.bits <= 32 { Form::Scaled } else { Form::U64 }
    }

    /// The fewest values that make `words` words after `spare`.
    pub fn values_for(self, spare: SpareBits, words: u128) -> u128 {
        (32 * words).saturating_sub(spare.count.into()).div_ceil(self.bits.into())
    }

    /// Packs scaled values, which make no more words than `out` holds. Returns how many they made.
    #[inline(always)]
    pub fn pack_words(self, spare: &mut SpareBits, values: &[u32], out: &mut [u32]) -> usize {
        let SpareBits { mut bits, mut count } = *spare;
        let mut done = 0;
        for &value in values {
            bits = self.append(bits, value);
            count += self.bits;
            // An unfinished word is written too, and written over: a branch here would mispredict.
            out[done] = (bits >> (count % 32)) as u32;
            done += count as usize / 32;
            count %= 32;
        }
        *spare = SpareBits { bits, count };
        done
    }

    /// `bits`, followed by what a scaled value adds.
    #[inline(always)]
    fn append(self, bits: u64, value: u32) -> u64 {
        bits << self.bits | u64::from(value >> (32 - self.bits))
    }

    /// [`Self::pack_words`] on lanes. It spoils the values.
    pub fn pack_words_on(
        self,
        level: Level,
        spare: &mut SpareBits,
        values: &mut [u32],
        out: &mut [u32],
    ) -> usize {
        // The first word takes the spare bits, and `start` bits of the values.
        let start = (32 - spare.count) as usize;
        let head = start.div_ceil(self.bits as usize);
        // Only the widest lanes can pick from two vectors in one step.
        if values.len() < 64 * head || level.lanes() < 8 {
            return dispatch!(level, _simd => self.pack_words(spare, values, out));
        }
        self.pack_words(spare, &values[..head], out);
        let bits_left = values.len() * self.bits as usize - start;
        let words = bits_left / 32;
        *spare = self.last_bits(values, bits_left as u32 % 32);
        dispatch!(level, simd => cut(simd, values, self.bits, start, &mut out[1..][..words]));
        1 + words
    }

    /// The last `count` bits that `values` add.
    fn last_bits(self, values: &[u32], count: u32) -> SpareBits {
        let needed = count.div_ceil(self.bits) as usize;
        let mut bits = 0;
        for &value in &values[values.len() - needed..] {
            bits = self.append(bits, value);
        }
        SpareBits { bits, count }
    }

    /// Packs raw values, of which all but the last go whole into `out`. Returns the words made.
    pub fn pack_u64s(self, spare: &mut SpareBits, values: &[u64], out: &mut [u32]) -> usize {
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
            bits = bits << self.bits | u128::from(self.top_bits(value));
            count += self.bits;
        }
        *spare = SpareBits { bits: bits as u64, count };
        done
    }

    /// What a raw value adds.
    #[inline]
    pub fn top_bits(self, value: u64) -> u64 {
        if self.range.is_power_of_two() {
            value
        } else {
            let (quotient, _) = self.range.div_rem(u128::from(value) << self.bits);
            quotient
        }
    }
}

/// Cuts words from the stream of each value's top `bits`, from bit `start` of that stream on.
///
/// Narrow values are first joined in pairs until each holds 16 bits or more, so that a word spans at
/// most three. A word that begins `used` bits into a value is then the rest of that value, followed
/// by as much of the next two as fits. No word depends on another, so vectors cut as many as they
/// can without reading past the values, and a scalar loop cuts the last few.
#[inline(always)]
fn cut<S: Isa>(simd: S, mut values: &mut [u32], mut bits: u32, start: usize, out: &mut [u32]) {
    while bits < 16 {
        values = join_pairs(simd, values, bits);
        bits *= 2;
    }
    let done = cut_vectors(simd, values, bits, start, out);
    cut_singly(values, bits, start + 32 * done, &mut out[done..]);
}

#[inline(always)]
fn top_mask(bits: u32) -> u32 {
    !(u32::MAX >> bits)
}

/// Joins the top `bits` of each two neighbours into one value, in place. Returns the joined values.
#[inline(always)]
fn join_pairs<S: Isa>(simd: S, values: &mut [u32], bits: u32) -> &mut [u32] {
    let lanes = S::u32s::LEN;
    let top = top_mask(bits);
    let pairs = values.len() / 2;
    let by_vectors = pairs - pairs % lanes;
    for at in (0..by_vectors).step_by(lanes) {
        let front: S::u32s = load(simd, values, 2 * at);
        let back: S::u32s = load(simd, values, 2 * at + lanes);
        let (first, second) = front.deinterleave(back);
        let joined = (first & top) | (second >> bits);
        joined.store_slice(&mut values[at..][..lanes]);
    }
    let len = values.len().div_ceil(2);
    for at in by_vectors..len {
        let second = values.get(2 * at + 1).unwrap_or(&0);
        values[at] = (values[2 * at] & top) | (second >> bits);
    }
    &mut values[..len]
}

/// [`cut_singly`] for whole vectors of words, as far as the values reach. Returns the words made.
///
/// A vector of words begins within two vectors of values, from which one shuffle picks each word's
/// first value. The same shuffle, one and two values further on, picks its second and third.
#[inline(always)]
fn cut_vectors<S: Isa>(simd: S, values: &[u32], bits: u32, start: usize, out: &mut [u32]) -> usize {
    let lanes = S::u32s::LEN;
    let window_len = 2 * lanes + 2;
    let top = top_mask(bits);
    // A product with this, over 2^16, divides by `bits`.
    let reciprocal = (1u32 << 16).div_ceil(bits);
    let lane_offsets = S::u32s::from_fn(
        simd,
        #[inline(always)]
        |lane| 32 * lane as u32,
    );
    // A vector of words takes so many whole values, and so many bits more.
    let values_a_vector = 32 * lanes / bits as usize;
    let extra_bits = (32 * lanes % bits as usize) as u32;

    // The next word begins `used` bits into the value at `index`.
    let mut index = start / bits as usize;
    let mut used = start as u32 % bits;
    let mut done = 0;
    while done + lanes <= out.len() && index + window_len <= values.len() {
        // Each lane's word begins `shifts` bits into the value at `places` of the window.
        let offsets = lane_offsets + used;
        let places = (offsets * reciprocal) >> 16;
        let shifts = offsets - places * bits;
        // The shuffle takes byte indices: 4 p to 4 p + 3 for place p.
        let shuffle = (places * 0x0404_0404 + 0x0302_0100).bitcast::<S::u8s>();

        let window = &values[index..][..window_len];
        let mut spanned = [lane_offsets; 3];
        for (at, picked) in spanned.iter_mut().enumerate() {
            let front: S::u32s = load(simd, window, at);
            let back: S::u32s = load(simd, window, at + lanes);
            *picked = front.concat_swizzle_dyn(back, shuffle) & top;
        }
        let [first, second, third] = spanned;
        let following = second | (third >> bits);
        let words = (first << shifts) | (following >> (S::u32s::splat(simd, bits) - shifts));
        words.store_slice(&mut out[done..][..lanes]);

        let carry = used + extra_bits >= bits;
        done += lanes;
        index += values_a_vector + usize::from(carry);
        used = used + extra_bits - bits * u32::from(carry);
    }
    done
}

/// [`cut`] for `bits` of 16 or more, a word at a time.
#[inline(always)]
fn cut_singly(values: &[u32], bits: u32, start: usize, out: &mut [u32]) {
    let top = top_mask(bits);
    for (offset, word) in (start..).step_by(32).zip(out) {
        let index = offset / bits as usize;
        let used = offset as u32 % bits;
        let [first, second, third] = [0, 1, 2].map(|at| values.get(index + at).unwrap_or(&0) & top);
        let following = second | (third >> bits);
        *word = (first << used) | (following >> (bits - used));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::splitmix::SplitMix;

    #[test]
    fn lanes_pack_as_the_plain_loop_does() {
        let mut random = SplitMix::new(1);
        for bits in 1..32 {
            let packer = Packer::new(1 << bits);
            for &level in Level::available() {
                let mut plain = SpareBits::default();
                let mut fast = SpareBits::default();
                for len in [4096, 5, 2049, 4095, 131, 3000] {
                    let mut values: Vec<_> = (0..len).map(|_| random.next() as u32).collect();
                    let mut expected = vec![0; len + 1];
                    let mut words = vec![0; len + 1];
                    let made = packer.pack_words(&mut plain, &values, &mut expected);
                    assert_eq!(packer.pack_words_on(level, &mut fast, &mut values, &mut words), made);
                    assert_eq!(words[..made], expected[..made], "{len} values by {packer:?} on {level:?}");
                }
            }
        }
    }
}
