//! One number of fixed width, as a binary file stores it.

use crate::input::words::{Fault, Number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum ElementKind {
    Unsigned,
    Signed,
    Float,
    /// A float from -1 to 1 that stands for a signed sample, as in a WAV file.
    Amplitude,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) struct Element {
    pub kind: ElementKind,
    /// In bytes, at most 8.
    pub width: usize,
    pub big_endian: bool,
    /// The bits of a sample, and the padding below them.
    pub bits: u32,
    pub padding: u32,
}

impl Element {
    pub fn new(kind: ElementKind, width: usize, big_endian: bool) -> Self {
        Self { kind, width, big_endian, bits: 8 * width as u32, padding: 0 }
    }

    /// The type with a name such as `u8` or `f64-be`, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_lowercase();
        let plain = name.strip_suffix("-be").or(name.strip_suffix("-le")).unwrap_or(&name);
        let (kind, bits) = match plain.split_at_checked(1)? {
            ("u", bits @ ("8" | "16" | "24" | "32" | "64")) => (ElementKind::Unsigned, bits),
            ("i", bits @ ("8" | "16" | "24" | "32" | "64")) => (ElementKind::Signed, bits),
            ("f", bits @ ("32" | "64")) => (ElementKind::Float, bits),
            _ => return None,
        };
        Some(Self::new(kind, bits.parse::<usize>().ok()? / 8, name.ends_with("-be")))
    }

    pub fn name(self) -> String {
        let letter = match self.kind {
            ElementKind::Unsigned => 'u',
            ElementKind::Signed | ElementKind::Amplitude => 'i',
            ElementKind::Float => 'f',
        };
        format!("{letter}{}{}", self.bits, if self.big_endian { "-be" } else { "" })
    }

    #[inline]
    pub fn read(self, bytes: &[u8]) -> u64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    }

    fn float(self, stored: u64) -> f64 {
        if self.width == 4 { f32::from_bits(stored as u32).into() } else { f64::from_bits(stored) }
    }

    #[inline]
    pub fn number(self, stored: u64) -> Result<Number, Fault> {
        let unused = 64 - self.bits;
        let at_top = stored >> self.padding << unused;
        match self.kind {
            ElementKind::Unsigned => Ok(Number::Whole((at_top >> unused).into())),
            ElementKind::Signed => Ok(Number::Whole((at_top.cast_signed() >> unused).into())),
            ElementKind::Float => Number::from_float(self.float(stored)),
            ElementKind::Amplitude => {
                let full_scale = f64::from(1u32 << (self.bits - 1));
                let sample = self.float(stored) * full_scale;
                let fits = sample.abs() <= full_scale && (self.bits > 16 || sample.fract() == 0.0);
                fits.then(|| Number::Whole(sample.floor().min(full_scale - 1.0) as i128))
                    .ok_or(Fault::NotASample)
            }
        }
    }
}
