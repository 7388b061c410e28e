//! Polynomials over GF(2), and the jumps that they give.
//!
//! Let a step T be linear over GF(2), with p(T) = 0. If z^n = r(z) mod p, then T^n = r(T): the state
//! n steps on is the xor of the states i steps on, over the terms z^i of r. [`Ring`] finds r,
//! [`JumpMatrix`] applies it to a small state, [`ByteMatrix`] to many such, and [`Windows`] to a long one.
//! [`Correlation`] applies it to one bit of each step.

mod byte_matrix;
mod correlation;
mod dense;
mod factor;
mod matrix;
mod ring;
mod windows;

use std::ops::{BitAnd, BitXor, Shl, Shr};

pub(crate) use byte_matrix::ByteMatrix;
pub(crate) use correlation::Correlation;
pub(crate) use matrix::JumpMatrix;
pub(crate) use ring::Ring;
pub(crate) use windows::Windows;

/// A word, or a vector of them, that can be shifted and xored.
pub(crate) trait Shifts:
    Copy + BitXor<Output = Self> + Shl<u32, Output = Self> + Shr<u32, Output = Self>
{
}

impl<B> Shifts for B where B: Copy + BitXor<Output = B> + Shl<u32, Output = B> + Shr<u32, Output = B> {}

/// A word `W`, or a vector of them, with the operations that are linear over GF(2).
pub(crate) trait Bits<W>: Shifts + BitAnd<W, Output = Self> {}

impl<W, B: Shifts + BitAnd<W, Output = B>> Bits<W> for B {}

/// Bit i is the coefficient of z^i. The last word is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(Vec<u64>);

impl Polynomial {
    /// From its coefficients, 64 to a word, the lowest first.
    pub fn new(words: impl Into<Vec<u64>>) -> Self {
        let mut polynomial = Self(words.into());
        polynomial.trim();
        polynomial
    }

    /// One more than the degree, and 0 for the zero polynomial.
    fn len(&self) -> usize {
        self.0.last().map_or(0, |top| 64 * self.0.len() - top.leading_zeros() as usize)
    }

    /// Its coefficients, eight to a byte, the lowest first.
    fn bytes(&self) -> Vec<u8> {
        self.0.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    fn has(&self, exponent: usize) -> bool {
        self.0.get(exponent / 64).is_some_and(|word| word >> (exponent % 64) & 1 == 1)
    }

    /// The exponents of its terms, rising.
    pub fn terms(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        })
    }

    /// Adds `other` times z^shift.
    pub fn add_shifted(&mut self, other: &Self, shift: usize) {
        let skipped = shift / 64;
        let mut spill = 0;
        self.0.resize(self.0.len().max(skipped + other.0.len() + 1), 0);
        for (sum, &word) in self.0[skipped..].iter_mut().zip(&other.0) {
            let shifted = u128::from(word) << (shift % 64);
            *sum ^= shifted as u64 | spill;
            spill = (shifted >> 64) as u64;
        }
        self.0[skipped + other.0.len()] ^= spill;
        self.trim();
    }

    /// The product with the sum of these powers of z.
    pub fn times(&self, exponents: &[usize]) -> Self {
        let mut product = Self::default();
        for &exponent in exponents {
            product.add_shifted(self, exponent);
        }
        product
    }

    /// Cross terms cancel, so each exponent is doubled.
    fn squared(&self) -> Self {
        let pairs: Vec<_> =
            self.0.iter().map(|word| [spread(word & 0xffff_ffff), spread(word >> 32)]).collect();
        Self::new(pairs.into_flattened())
    }

    /// The remainder, by long division.
    fn rem(mut self, divisor: &Self) -> Self {
        while let Some(shift) = self.len().checked_sub(divisor.len()) {
            self.add_shifted(divisor, shift);
        }
        self
    }

    /// The quotient by z.
    fn over_z(&self) -> Self {
        let above = self.0.iter().skip(1).chain([&0]);
        let words: Vec<_> = self.0.iter().zip(above).map(|(word, above)| word >> 1 | above << 63).collect();
        Self::new(words)
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}

/// Moves bit i of a 32-bit `half` to bit 2 i.
fn spread(half: u64) -> u64 {
    let x = (half | half << 16) & 0x0000_ffff_0000_ffff;
    let x = (x | x << 8) & 0x00ff_00ff_00ff_00ff;
    let x = (x | x << 4) & 0x0f0f_0f0f_0f0f_0f0f;
    let x = (x | x << 2) & 0x3333_3333_3333_3333;
    (x | x << 1) & 0x5555_5555_5555_5555
}
