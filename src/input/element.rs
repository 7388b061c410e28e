//! One number of fixed width, as a binary file stores it.

use super::words::{Fault, Number};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NumberKind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy)]
pub(super) struct Element {
    pub(super) kind: NumberKind,
    /// In bytes, at most 8.
    pub(super) width: usize,
    pub(super) big_endian: bool,
}

impl Element {
    pub(super) fn bits(self, bytes: &[u8]) -> u64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    }

    pub(super) fn float(self, bits: u64) -> f64 {
        if self.width == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
    }

    pub(super) fn integer(self, bits: u64) -> i128 {
        // Shifting back copies the sign into the bits above a signed integer.
        let unused = if self.kind == NumberKind::Signed { 128 - 8 * self.width } else { 0 };
        i128::from(bits) << unused >> unused
    }

    pub(super) fn number(self, bits: u64) -> Result<Number, Fault> {
        match self.kind {
            NumberKind::Float => Number::from_float(self.float(bits)),
            _ => Ok(Number::Whole(self.integer(bits))),
        }
    }

    pub(super) fn is_finer_than_a_word(self, bits: u64) -> bool {
        if self.kind != NumberKind::Float {
            return false;
        }
        let scaled = self.float(bits) * (1u64 << 32) as f64;
        scaled.fract() != 0.0
    }

    pub(super) fn spell(self, bits: u64) -> String {
        if self.kind == NumberKind::Float {
            format!("{:?}", self.float(bits))
        } else {
            self.integer(bits).to_string()
        }
    }
}
