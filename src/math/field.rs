//! Finite fields whose elements fit a word.

use super::Modulus;

/// A finite field. The words 0 and 1 are its zero and its one.
pub(crate) trait Field: Clone + Send + Sync + 'static {
    /// The number of elements.
    fn size(&self) -> u64;

    fn add(&self, x: u64, y: u64) -> u64;

    fn sub(&self, x: u64, y: u64) -> u64;

    fn mul(&self, x: u64, y: u64) -> u64;

    /// The inverse, with 0 for 0.
    fn inv(&self, x: u64) -> u64;

    /// Inverts elements other than 0, by Montgomery's trick: one inversion, and three products each.
    fn invert_all(&self, elements: &mut [u64]) {
        let mut product = 1;
        let mut products_before = vec![0; elements.len()];
        for (before, &x) in products_before.iter_mut().zip(&*elements) {
            *before = product;
            product = self.mul(product, x);
        }
        // On the way back, this is the inverse of the product up to and including x.
        let mut inverse = self.inv(product);
        for (element, before) in elements.iter_mut().zip(products_before).rev() {
            let x = *element;
            *element = self.mul(inverse, before);
            inverse = self.mul(inverse, x);
        }
    }
}

/// The residues of a prime.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrimeField(pub Modulus);

impl Field for PrimeField {
    fn size(&self) -> u64 {
        self.0.get() as u64
    }

    #[inline]
    fn add(&self, x: u64, y: u64) -> u64 {
        self.0.add(x, y)
    }

    #[inline]
    fn sub(&self, x: u64, y: u64) -> u64 {
        self.0.sub(x, y)
    }

    #[inline]
    fn mul(&self, x: u64, y: u64) -> u64 {
        self.0.mul(x, y)
    }

    fn inv(&self, x: u64) -> u64 {
        self.0.inverse(x).unwrap_or(0)
    }
}
