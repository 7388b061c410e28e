//! A polynomial in a linear step, tabulated for a small state.

use std::array::from_fn;

use super::Polynomial;

/// The words of a state, side by side.
type Packed = [u64; 4];

/// A linear map of up to 256 bits. It holds the image of each value of each group of four bits.
pub(crate) struct JumpMatrix {
    images: Vec<[Packed; 16]>,
    word_bits: usize,
}

impl JumpMatrix {
    /// `polynomial` of `step`, which moves a state of so many words of 32 or 64 bits.
    pub fn new(polynomial: &Polynomial, words: usize, word_bits: usize, step: impl Fn(&mut [u64])) -> Self {
        let terms: Vec<_> = polynomial.terms().collect();
        let mut bits = 0..;
        let next_column = || image_of_bit(bits.next().unwrap_or(0), &terms, words, word_bits, &step);
        Self::of_columns(words * word_bits, word_bits, next_column)
    }

    /// `next_column` gives the image of each bit in turn.
    fn of_columns(bits: usize, word_bits: usize, mut next_column: impl FnMut() -> Packed) -> Self {
        Self { images: (0..bits / 4).map(|_| subset_sums(from_fn(|_| next_column()))).collect(), word_bits }
    }

    /// The map from a polynomial p to p(`step`) of `state`.
    #[cfg(feature = "gpu")]
    pub fn of_orbit(state: &[u64], word_bits: usize, step: impl Fn(&mut [u64])) -> Self {
        let mut state = state.to_vec();
        Self::of_columns(state.len() * word_bits, word_bits, || {
            let column = pack(&state, word_bits);
            step(&mut state);
            column
        })
    }

    /// The map from a polynomial of so many `bits` to its product with `factor`.
    #[cfg(feature = "gpu")]
    pub fn of_products(ring: &super::Ring, mut factor: Polynomial, bits: usize) -> Self {
        Self::of_columns(bits, 64, || {
            let column = pack(&factor.0, 64);
            factor = ring.times_z(&factor);
            column
        })
    }

    /// Appends all images, the lowest group's first, each in as few words as hold a state.
    #[cfg(feature = "gpu")]
    pub fn append_images(&self, out: &mut Vec<u64>) {
        let images = self.images.as_flattened();
        match (4 * self.images.len()).div_ceil(64) {
            4 => out.extend_from_slice(images.as_flattened()),
            words => images.iter().for_each(|image| out.extend(&image[..words])),
        }
    }

    /// Maps the first words of `state`, and leaves any others.
    #[inline]
    pub fn apply(&self, state: &mut [u64]) {
        // The state is read 32 bits, or eight groups, at a time. A wide word holds two such halves.
        let (halves, _) = self.images.as_chunks::<8>();
        let wide = usize::from(self.word_bits == 64);
        let mut sum = Packed::default();
        for (index, groups) in halves.iter().enumerate() {
            let half = state[index >> wide] >> (32 * (index & wide));
            for (group, images) in groups.iter().enumerate() {
                sum = xor(sum, images[(half >> (4 * group)) as usize % 16]);
            }
        }
        for (index, word) in state[..halves.len() >> wide].iter_mut().enumerate() {
            let at = index * self.word_bits;
            *word = sum[at / 64] >> (at % 64) & u64::MAX >> (64 - self.word_bits);
        }
    }
}

/// The sum of the states that `step` makes of one bit, after each number of steps in `exponents`.
fn image_of_bit(
    bit: usize,
    exponents: &[usize],
    words: usize,
    word_bits: usize,
    step: impl Fn(&mut [u64]),
) -> Packed {
    let mut state = [0; 8];
    state[bit / word_bits] = 1 << (bit % word_bits);
    let mut sum = [0; 8];
    let mut steps = 0;
    for &exponent in exponents {
        for _ in steps..exponent {
            step(&mut state[..words]);
        }
        steps = exponent;
        for (sum, word) in sum[..words].iter_mut().zip(&state) {
            *sum ^= word;
        }
    }
    pack(&sum[..words], word_bits)
}

#[inline]
fn pack(words: &[u64], word_bits: usize) -> Packed {
    let mut packed = Packed::default();
    for (index, word) in words.iter().enumerate() {
        let at = index * word_bits;
        packed[at / 64] |= word << (at % 64);
    }
    packed
}

/// Entry v is the sum of the `terms` that the bits of v pick.
fn subset_sums(terms: [Packed; 4]) -> [Packed; 16] {
    let mut sums = [Packed::default(); 16];
    for subset in 1..16usize {
        let lowest = subset.trailing_zeros() as usize;
        let others = subset & (subset - 1);
        sums[subset] = xor(sums[others], terms[lowest]);
    }
    sums
}

#[inline(always)]
fn xor(a: Packed, b: Packed) -> Packed {
    from_fn(|index| a[index] ^ b[index])
}
