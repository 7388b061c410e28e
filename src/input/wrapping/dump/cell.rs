//! One number of a dump, and the bytes that it stands for.

use crate::input::wrapping::hex::digit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    Binary,
    Octal,
    Unsigned,
    Signed,
    Hex,
    Float,
    /// A byte as `od -c` shows it.
    Character,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    pub spelling: Spelling,
    pub bytes: usize,
    pub big_endian: bool,
}

/// The value of `text` in a radix of up to 16.
#[inline]
pub(super) fn value_in(radix: u8, text: &[u8]) -> Option<u64> {
    let mut value = 0u64;
    for &letter in text {
        let digit = Some(digit(letter)).filter(|&digit| digit < radix)?;
        value = value.checked_mul(radix.into())?.checked_add(digit.into())?;
    }
    (!text.is_empty()).then_some(value)
}

impl Cell {
    /// Appends the bytes of `text`, which has no padding. A group of hex digits may be short.
    #[inline]
    pub fn read(self, text: &[u8], out: &mut Vec<u8>) -> Option<()> {
        let start = out.len();
        let radix_and_len = match self.spelling {
            Spelling::Hex => Some((16, 2)),
            Spelling::Binary => Some((2, 8)),
            _ => None,
        };
        let Some((radix, byte_len)) = radix_and_len else {
            out.extend_from_slice(&self.value(text)?.to_le_bytes());
            out.truncate(start + self.bytes);
            return Some(());
        };
        if !text.len().is_multiple_of(byte_len) || text.len() > byte_len * self.bytes {
            return None;
        }
        for digits in text.chunks_exact(byte_len) {
            out.push(value_in(radix, digits)? as u8);
        }
        if !self.big_endian {
            out[start..].reverse();
        }
        Some(())
    }

    /// The bits of a cell that spells one number.
    #[inline]
    fn value(self, text: &[u8]) -> Option<u64> {
        let bits = 8 * self.bytes;
        let largest = u64::MAX >> (64 - bits);
        let float = || str::from_utf8(text).ok();
        let value = match (self.spelling, text) {
            (Spelling::Octal, _) if text.len() == bits.div_ceil(3) => value_in(8, text)?,
            // Only `hexdump -d` pads decimals, and to five digits.
            (Spelling::Unsigned | Spelling::Signed, [b'0', _, ..]) if text.len() != 5 => return None,
            (Spelling::Unsigned, _) => value_in(10, text)?,
            (Spelling::Signed, [b'-', digits @ ..]) => {
                let magnitude = value_in(10, digits).filter(|&magnitude| magnitude <= largest / 2 + 1)?;
                magnitude.wrapping_neg() & largest
            }
            (Spelling::Signed, _) => value_in(10, text).filter(|&value| value <= largest / 2)?,
            // A NaN does not show its bits.
            (Spelling::Float, _) if text.ends_with(b"nan") => return None,
            (Spelling::Float, _) if self.bytes == 4 => float()?.parse::<f32>().ok()?.to_bits().into(),
            (Spelling::Float, _) => float()?.parse::<f64>().ok()?.to_bits(),
            (Spelling::Character, []) => b' '.into(),
            (Spelling::Character, &[letter]) => letter.into(),
            (Spelling::Character, [b'\\', b'0']) => 0,
            // The escapes of the bytes 7 to 13.
            (Spelling::Character, [b'\\', escape]) => 7 + b"abtnvfr".iter().position(|e| e == escape)? as u64,
            (Spelling::Character, [_, _, _]) => value_in(8, text)?,
            _ => return None,
        };
        (value <= largest).then_some(value)
    }

    pub fn describe(self) -> String {
        let spelling = match self.spelling {
            Spelling::Binary => "binary",
            Spelling::Octal => "octal",
            Spelling::Unsigned | Spelling::Signed => "decimal",
            Spelling::Hex => "hex",
            Spelling::Float => "floating-point",
            Spelling::Character => return "characters".into(),
        };
        match (self.bytes, self.big_endian) {
            (1, _) | (_, true) => format!("{spelling} bytes"),
            (bytes, false) => format!("{spelling} numbers of {bytes} bytes, low byte first"),
        }
    }
}
