//! A polynomial in a linear step, tabulated for a small state.

use std::array::from_fn;

use bytemuck::cast_slice;
use fearless_simd::{u16x16, u64x4};

use super::Polynomial;
use crate::simd::*;

/// The words of a state, side by side.
type Packed = [u64; 4];

/// A linear map of up to 256 bits. It holds the image of each value of each group of four bits.
pub(crate) struct JumpMatrix {
    images: Aligned<[Packed; 16]>,
    word_bits: usize,
}

impl JumpMatrix {
    /// `polynomial` of `step`, which moves a state of so many words of 32 or 64 bits.
    ///
    /// The map commutes with the step. So one bit's image, stepped, gives the images of all states on that
    /// bit's orbit, and elimination gives those of the other bits.
    pub fn new(polynomial: &Polynomial, words: usize, word_bits: usize, step: impl Fn(&mut [u64])) -> Self {
        let bits = words * word_bits;
        let stepped = |packed: Packed| {
            let mut state = [0; 8];
            unpack(packed, word_bits, &mut state[..words]);
            step(&mut state[..words]);
            pack(&state[..words], word_bits)
        };
        let mut known = KnownImages(vec![None; bits]);
        for bit in 0..bits {
            if known.0[bit].is_some() {
                continue;
            }
            let unit = from_fn(|word| u64::from(word == bit / 64) << (bit % 64));
            let orbit = std::iter::successors(Some(unit), |&state| Some(stepped(state)));
            let terms = (0..polynomial.len()).zip(orbit).filter(|&(exponent, _)| polynomial.has(exponent));
            let mut pair = [unit, terms.fold(Packed::default(), |sum, (_, state)| xor(sum, state))];
            while known.insert(pair) {
                pair = pair.map(stepped);
            }
        }
        let mut columns = known.of_each_bit().into_iter();
        Self::of_columns(bits, word_bits, || columns.next().expect("each bit has an image"))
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

    pub(super) fn bits(&self) -> usize {
        4 * self.images.len()
    }

    /// The image of one bit.
    pub(super) fn column(&self, bit: usize) -> Packed {
        self.images[bit / 4][1 << (bit % 4)]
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
        unpack(sum, self.word_bits, &mut state[..halves.len() >> wide]);
    }

    /// [`Self::apply`] to states of so many `words` that lie end to end, with an image in a vector.
    #[inline(always)]
    pub fn apply_on_lanes<S: Isa>(&self, simd: S, states: &mut [u64], words: usize) {
        if let (Ok(images), 4, 2..) = (self.images[..].try_into(), words, states.len() / words) {
            return apply_widest(simd, images, states.as_chunks_mut().0);
        }
        let (halves, _) = self.images.as_chunks::<8>();
        let wide = usize::from(self.word_bits == 64);
        for state in states.chunks_exact_mut(words) {
            let mut sums = [u64x4::splat(simd, 0); 2];
            for (index, groups) in halves.iter().enumerate() {
                add_images(&mut sums, groups, (state[index >> wide] >> (32 * (index & wide))) as u32);
            }
            unpack((sums[0] ^ sums[1]).into(), self.word_bits, &mut state[..halves.len() >> wide]);
        }
    }
}

/// The images of 256 bits take 32 KiB, which is all of the nearest cache on many CPUs. So many states pass through
/// those of the low halves of their bytes, and then through the others. The halves are cut out on lanes beforehand,
/// which leaves a load and a shift for a look-up.
#[inline(always)]
fn apply_widest<S: Isa>(simd: S, images: &[[Packed; 16]; 64], states: &mut [Packed]) {
    // Sixteen times a group's value is its image's place in these units.
    let images: &[u16] = cast_slice(images);
    with_scratch(
        2 * states.len(),
        #[inline(always)]
        |places: &mut [[u32; 8]]| {
            let (low, high) = places.split_at_mut(states.len());
            for ((state, low), high) in states.iter_mut().zip(&mut *low).zip(&mut *high) {
                let bits = std::mem::take(state);
                let words: [u32; 8] = from_fn(|half| (bits[half / 2] >> (32 * (half % 2))) as u32);
                *low = words.map(|word| word << 4 & 0xf0f0_f0f0);
                *high = words.map(|word| word & 0xf0f0_f0f0);
            }
            for (half, places) in [low, high].into_iter().enumerate() {
                let images = &images[256 * half..][..63 * 256];
                for (state, places) in states.iter_mut().zip(places) {
                    let mut sums = [u64x4::from_slice(simd, state).bitcast(), u16x16::splat(simd, 0)];
                    unrolled!(word in [0, 1, 2, 3, 4, 5, 6, 7] => unrolled!(byte in [0, 1, 2, 3] => {
                        // For all that a compiler knows, the last place could lie past the images.
                        let mask = if 4 * word + byte < 31 { 0xff } else { 0xf0 };
                        let place = (places[word] >> (8 * byte) & mask) as usize;
                        sums[byte % 2] ^= load::<S, u16x16<S>>(simd, images, 512 * (4 * word + byte) + place);
                    }));
                    *state = (sums[0] ^ sums[1]).bitcast::<u64x4<S>>().into();
                }
            }
        },
    );
}

#[inline(always)]
fn add_images<S: Isa>(sums: &mut [u64x4<S>; 2], groups: &[[Packed; 16]; 8], bits: u32) {
    for (group, images) in groups.iter().enumerate() {
        sums[group % 2] ^= u64x4::from_slice(sums[0].simd, &images[(bits >> (4 * group)) as usize % 16]);
    }
}

/// Independent states with their images. Each pair stands at the place of its state's lowest bit.
struct KnownImages(Vec<Option<[Packed; 2]>>);

impl KnownImages {
    /// Keeps the pair unless its state is a sum of known ones, and says if it did.
    fn insert(&mut self, [mut state, mut image]: [Packed; 2]) -> bool {
        while let Some(bit) = lowest_bit(state) {
            let Some([known_state, known_image]) = self.0[bit] else {
                self.0[bit] = Some([state, image]);
                return true;
            };
            (state, image) = (xor(state, known_state), xor(image, known_image));
        }
        false
    }

    /// By back substitution, once every place has a pair.
    fn of_each_bit(self) -> Vec<Packed> {
        let mut images = vec![Packed::default(); self.0.len()];
        for (bit, pair) in self.0.into_iter().enumerate().rev() {
            let [state, mut image] = pair.expect("the states span all bits");
            // The state's own lowest bit adds nothing, since its image is still 0.
            for (index, mut word) in state.into_iter().enumerate() {
                while word != 0 {
                    image = xor(image, images[64 * index + word.trailing_zeros() as usize]);
                    word &= word - 1;
                }
            }
            images[bit] = image;
        }
        images
    }
}

#[inline]
fn lowest_bit(words: Packed) -> Option<usize> {
    let index = words.iter().position(|&word| word != 0)?;
    Some(64 * index + words[index].trailing_zeros() as usize)
}

#[inline(always)]
fn unpack(packed: Packed, word_bits: usize, words: &mut [u64]) {
    for (index, word) in words.iter_mut().enumerate() {
        let at = index * word_bits;
        *word = packed[at / 64] >> (at % 64) & u64::MAX >> (64 - word_bits);
    }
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
