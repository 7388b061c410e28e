//! One number of fixed width, as a binary file stores it.

use super::words::{Fault, Number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberKind {
    Unsigned,
    Signed,
    Float,
    Boolean,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub(super) kind: NumberKind,
    /// In bytes, at most 8.
    pub(super) width: usize,
    pub(super) big_endian: bool,
    /// The low bits that are no part of an integer.
    pub(super) padding: u32,
}

impl Element {
    pub(super) fn new(kind: NumberKind, width: usize, big_endian: bool) -> Self {
        Self { kind, width, big_endian, padding: 0 }
    }

    /// The type with a name such as `u8` or `f64-be`, in any letter case.
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_lowercase();
        let plain = name.strip_suffix("-be").or(name.strip_suffix("-le")).unwrap_or(&name);
        let (kind, bits) = match plain.split_at_checked(1)? {
            ("u", bits @ ("8" | "16" | "24" | "32" | "64")) => (NumberKind::Unsigned, bits),
            ("i", bits @ ("8" | "16" | "24" | "32" | "64")) => (NumberKind::Signed, bits),
            ("f", bits @ ("32" | "64")) => (NumberKind::Float, bits),
            _ => return None,
        };
        Some(Self::new(kind, bits.parse::<usize>().ok()? / 8, name.ends_with("-be")))
    }

    pub(super) fn name(self) -> String {
        let letter = match self.kind {
            NumberKind::Unsigned | NumberKind::Boolean => 'u',
            NumberKind::Signed => 'i',
            NumberKind::Float => 'f',
        };
        format!("{letter}{}{}", self.bits_held(), if self.big_endian { "-be" } else { "" })
    }

    pub(super) fn is_float(self) -> bool {
        self.kind == NumberKind::Float
    }

    pub(super) fn bits_held(self) -> u32 {
        if self.kind == NumberKind::Boolean { 1 } else { 8 * self.width as u32 - self.padding }
    }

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
        i128::from(bits) << unused >> unused >> self.padding
    }

    pub(super) fn number(self, bits: u64) -> Result<Number, Fault> {
        match self.kind {
            NumberKind::Float => Number::from_float(self.float(bits)),
            _ => Ok(Number::Whole(self.integer(bits))),
        }
    }

    pub(super) fn is_finer_than_a_word(self, bits: u64) -> bool {
        if !self.is_float() {
            return false;
        }
        let scaled = self.float(bits) * (1u64 << 32) as f64;
        scaled.fract() != 0.0
    }

    pub(super) fn spell(self, bits: u64) -> String {
        if self.is_float() { format!("{:?}", self.float(bits)) } else { self.integer(bits).to_string() }
    }
}
