//! The transpose of a square of vectors.

use super::{Isa, SimdBase};

/// Transposes as many rows as a vector has lanes, of 32 or 64 bits.
#[inline(always)]
pub(crate) fn transpose<S: Isa, V: SimdBase<S, ByteVector = S::u8s>>(rows: &mut [V]) {
    S::transpose(&mut rows[..V::LEN]);
}

/// Reorders the items of `rows`, a power of two up to 16, so that they take turns: the first of each, then
/// the second of each, and so on.
///
/// Interleaving the upper rows with the lower ones turns the bits of (row, lane) round by one place,
/// so the row's bits have come last after a round for each.
#[inline(always)]
pub(crate) fn interleave<S: Isa, V: SimdBase<S>>(rows: &mut [V]) {
    in_rounds(rows, V::interleave);
}

/// [`Isa::gather_fours`]. The rows are laid end to end, and dealt out in two rounds.
#[inline(always)]
pub(super) fn gather_fours<'a, S: Isa>(simd: S, row: impl Fn(usize) -> &'a [i32; 4]) -> [S::i32s; 4] {
    let rows_a_vector = S::i32s::LEN / 4;
    let mut laid = [S::i32s::splat(simd, 0); 4];
    for (index, vector) in laid.iter_mut().enumerate() {
        for (place, four) in vector.as_mut_slice().as_chunks_mut().0.iter_mut().enumerate() {
            *four = *row(index * rows_a_vector + place);
        }
    }
    let (front_even, front_odd) = laid[0].deinterleave(laid[1]);
    let (back_even, back_odd) = laid[2].deinterleave(laid[3]);
    let (first, third) = front_even.deinterleave(back_even);
    let (second, fourth) = front_odd.deinterleave(back_odd);
    [first, second, third, fourth]
}

#[inline(always)]
fn in_rounds<V: Copy>(rows: &mut [V], interleave_two: impl Fn(V, V) -> (V, V)) {
    let count = rows.len();
    let mut before = [rows[0]; 16];
    for _ in 0..count.ilog2() {
        before[..count].copy_from_slice(rows);
        for row in 0..count / 2 {
            (rows[2 * row], rows[2 * row + 1]) = interleave_two(before[row], before[row + count / 2]);
        }
    }
}

/// AVX2 shuffles within the halves of a vector, and takes as long again to cross them. So each quarter of the
/// square is transposed where it lies, and then two of them change places.
#[cfg(target_arch = "x86_64")]
pub(super) mod by_quarters {
    use std::arch::x86_64::*;

    use fearless_simd::prelude::*;
    use fearless_simd::{Avx2, i32x4, i32x8, kernel, u8x32};

    /// What is interleaved: the words or the double words in each half, or the halves.
    #[derive(Clone, Copy)]
    enum Unit {
        Word,
        DoubleWord,
        Half,
    }

    kernel!(
        #[inline(always)]
        fn shuffle(simd: Avx2, unit: Unit, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
            match unit {
                Unit::Word => (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)),
                Unit::DoubleWord => (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)),
                Unit::Half => {
                    (_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b))
                }
            }
        }
    );

    #[inline(always)]
    fn interleave_two<V: SimdBase<Avx2, ByteVector = u8x32<Avx2>>>(unit: Unit, a: V, b: V) -> (V, V) {
        let simd = a.token();
        let [a, b]: [u8x32<Avx2>; 2] = [a.bitcast(), b.bitcast()];
        let (low, high) = shuffle(simd, unit, a.into(), b.into());
        (u8x32::simd_from(simd, low).bitcast(), u8x32::simd_from(simd, high).bitcast())
    }

    /// Rows are loaded straight into the half where they are needed.
    #[inline(always)]
    pub fn gather_fours<'a>(simd: Avx2, row: impl Fn(usize) -> &'a [i32; 4]) -> [i32x8<Avx2>; 4] {
        let mut rows = [i32x8::splat(simd, 0); 4];
        for (lane, halves) in rows.iter_mut().enumerate() {
            *halves = i32x4::from_slice(simd, row(lane)).combine(i32x4::from_slice(simd, row(lane + 4)));
        }
        super::in_rounds(
            &mut rows,
            #[inline(always)]
            |a, b| interleave_two(Unit::Word, a, b),
        );
        rows
    }

    #[inline(always)]
    pub fn transpose<V: SimdBase<Avx2, ByteVector = u8x32<Avx2>>>(rows: &mut [V]) {
        let unit = if size_of::<V::Element>() == 4 { Unit::Word } else { Unit::DoubleWord };
        for half in rows.chunks_exact_mut(V::LEN / 2) {
            super::in_rounds(
                half,
                #[inline(always)]
                |a, b| interleave_two(unit, a, b),
            );
        }
        let (upper, lower) = rows.split_at_mut(V::LEN / 2);
        for (upper, lower) in upper.iter_mut().zip(lower) {
            (*upper, *lower) = interleave_two(Unit::Half, *upper, *lower);
        }
    }
}
