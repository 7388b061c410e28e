//! A long polynomial applied to a sequence of bits, by the CPU's carry-less multiplication.
//!
//! On words, the sums c[j] = r[0] b[j] + r[1] b[j + 1] + .. are a Hankel matrix times a vector. Cut in halves,
//! that takes three products of half the size, as in Karatsuba's method:
//!
//! ```text
//! H0 V0 + H1 V1 = H1 (V0 + V1) + (H0 + H1) V0
//! H1 V0 + H2 V1 = H1 (V0 + V1) + (H1 + H2) V1
//! ```

use super::Polynomial;

/// The words of the shortest vectors, which are multiplied a pair at a time.
const LEAF: usize = 10;

/// Each pair of words (v0, v1) as v0, v0 + v1, v1, v0 + v1.
type Leaf = [[u64; 4]; LEAF / 2];

/// Bit t of its result is the xor of the bits t + 1 + e of a sequence, over the exponents e of a polynomial.
pub(crate) struct Correlation {
    /// The vectors at the ends of the recursion. Each word of the polynomial is reversed.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    leaves: Vec<Leaf>,
}

impl Correlation {
    /// The most words in the polynomial. The result has one less.
    pub const WORDS: usize = LEAF << 5;
    pub const SEQUENCE_WORDS: usize = 2 * Self::WORDS;

    /// Whether this CPU multiplies without carries on lanes.
    pub fn is_available() -> bool {
        #[cfg(target_arch = "x86_64")]
        return is_x86_feature_detected!("avx2") && is_x86_feature_detected!("vpclmulqdq");
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    pub fn new(polynomial: &Polynomial) -> Self {
        assert!(Self::is_available() && polynomial.0.len() <= Self::WORDS);
        let mut words: Vec<_> = polynomial.0.iter().map(|word| word.reverse_bits()).collect();
        words.resize(Self::WORDS, 0);
        let mut leaves = Vec::new();
        push_leaves(&words, &mut leaves);
        Self { leaves }
    }

    pub fn apply(&self, _sequence: &[u64; Self::SEQUENCE_WORDS], out: &mut [u64]) {
        // Each sum has two words, the low one first.
        #[cfg_attr(not(target_arch = "x86_64"), expect(unused_mut))]
        let mut sums = [0; 2 * Self::WORDS];
        #[cfg(target_arch = "x86_64")]
        crate::simd::with_scratch(6 * Self::WORDS, |scratch| {
            #[allow(unsafe_code)]
            // SAFETY: `new` has made sure that the CPU has the instructions.
            unsafe {
                x86::product(&self.leaves, _sequence, &mut sums, scratch);
            }
        });
        for (out, [high, next_low]) in out.iter_mut().zip(sums[1..].as_chunks().0) {
            *out = high ^ next_low;
        }
    }
}

/// In the order V0 + V1, V0, V1.
fn push_leaves(words: &[u64], leaves: &mut Vec<Leaf>) {
    if words.len() == LEAF {
        let (pairs, _) = words.as_chunks();
        let spread = |[v0, v1]: [u64; 2]| [v0, v0 ^ v1, v1, v0 ^ v1];
        return leaves.push(std::array::from_fn(|pair| spread(pairs[pair])));
    }
    let (low, high) = words.split_at(words.len() / 2);
    let sum: Vec<_> = low.iter().zip(high).map(|(low, high)| low ^ high).collect();
    for half in [&sum, low, high] {
        push_leaves(half, leaves);
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{LEAF, Leaf};

    /// `sequence` has as many words as `out`.
    #[target_feature(enable = "avx2,vpclmulqdq")]
    pub fn product(leaves: &[Leaf], sequence: &[u64], out: &mut [u64], scratch: &mut [u64]) {
        if let [both, low, high] = leaves {
            return last_split([both, low, high], sequence, out);
        }
        let half = out.len() / 4;
        let third = leaves.len() / 3;
        let (sums, scratch) = scratch.split_at_mut(3 * half);
        let (shared, scratch) = scratch.split_at_mut(2 * half);
        for (at, sum) in (0..3 * half).step_by(4).zip(sums.as_chunks_mut::<4>().0) {
            *sum = cast(_mm256_xor_si256(vector(sequence, at), vector(sequence, at + half)));
        }
        product(&leaves[..third], &sequence[half..], shared, scratch);
        for (index, out) in out.chunks_exact_mut(2 * half).enumerate() {
            product(&leaves[(index + 1) * third..][..third], &sums[index * half..], out, scratch);
            for (out, shared) in out.as_chunks_mut::<4>().0.iter_mut().zip(shared.as_chunks::<4>().0) {
                *out = cast(_mm256_xor_si256(cast(*out), cast(*shared)));
            }
        }
    }

    /// The same with three leaves, where the sums stay in registers.
    #[inline]
    #[target_feature(enable = "avx2,vpclmulqdq")]
    fn last_split([both, low, high]: [&Leaf; 3], sequence: &[u64], out: &mut [u64]) {
        let sequence = &sequence[..4 * LEAF];
        let out = &mut out[..4 * LEAF];
        let zero = [_mm256_setzero_si256(); LEAF / 2];
        let shared = leaf(both, |at| vector(sequence, LEAF + at), zero);
        let sum_at = |at| _mm256_xor_si256(vector(sequence, at), vector(sequence, at + LEAF));
        out[..2 * LEAF].copy_from_slice(bytemuck::cast_slice(&leaf(low, sum_at, shared)));
        out[2 * LEAF..].copy_from_slice(bytemuck::cast_slice(&leaf(high, |at| sum_at(LEAF + at), shared)));
    }

    /// Adds a leaf's products to `sums`, which hold two each. `four_at` gives words of the sequence.
    ///
    /// Two words times two also take three products. The one that both sums share is made for two pairs at once.
    #[inline]
    #[target_feature(enable = "avx2,vpclmulqdq")]
    fn leaf(
        pairs: &Leaf,
        four_at: impl Fn(usize) -> __m256i,
        mut sums: [__m256i; LEAF / 2],
    ) -> [__m256i; LEAF / 2] {
        let mut shared = [_mm256_setzero_si256(); LEAF.div_ceil(4)];
        crate::simd::unrolled!(diagonal in [0, 1, 2, 3, 4, 5, 6, 7, 8] => {
            let words = four_at(2 * diagonal);
            let neighbours = _mm256_permute4x64_epi64::<0b10_01_01_00>(words);
            let differences = _mm256_xor_si256(neighbours, _mm256_bsrli_epi128::<8>(neighbours));
            for (index, sum) in sums.iter_mut().enumerate() {
                if let Some(&pair) = pairs.get(diagonal.wrapping_sub(index)) {
                    *sum = _mm256_xor_si256(*sum, _mm256_clmulepi64_epi128::<0x00>(differences, cast(pair)));
                    if index % 2 == 0 {
                        let product = _mm256_clmulepi64_epi128::<0x11>(words, cast(pair));
                        shared[index / 2] = _mm256_xor_si256(shared[index / 2], product);
                    }
                }
            }
        });
        for (index, sum) in sums.iter_mut().enumerate() {
            let own = match index % 2 {
                0 => _mm256_permute2x128_si256::<0x00>(shared[index / 2], shared[index / 2]),
                _ => _mm256_permute2x128_si256::<0x11>(shared[index / 2], shared[index / 2]),
            };
            *sum = _mm256_xor_si256(*sum, own);
        }
        sums
    }

    #[inline(always)]
    fn vector(words: &[u64], at: usize) -> __m256i {
        cast::<[u64; 4], _>(words[at..at + 4].try_into().expect("they are four"))
    }
}
