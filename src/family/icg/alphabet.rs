//! The fields that inversive generators work in, and how their elements are written.

use crate::math::Modulus;
use crate::math::binary_field::BinaryField;
use crate::math::field::{Field, PrimeField};

/// A field as users see it: each element is written as a word.
pub(super) trait Alphabet: Field {
    /// How the manual calls the field's size.
    const SIZE: &str;

    /// The end of the recurrence's line.
    fn describe(&self) -> String;

    fn element(&self, word: u64) -> u64 {
        word
    }

    fn word(&self, element: u64) -> u64 {
        element
    }

    /// The modulus, if the elements are its residues.
    fn prime(&self) -> Option<Modulus> {
        None
    }
}

impl Alphabet for PrimeField {
    const SIZE: &str = "m";

    fn describe(&self) -> String {
        format!("mod {}", self.size())
    }

    fn prime(&self) -> Option<Modulus> {
        Some(self.0)
    }
}

impl Alphabet for BinaryField {
    const SIZE: &str = "2^k";

    fn describe(&self) -> String {
        format!("in GF(2^{})", self.degree())
    }

    fn element(&self, word: u64) -> u64 {
        self.at_coordinates(word)
    }

    fn word(&self, element: u64) -> u64 {
        self.coordinates(element)
    }
}
