//! Hex digits as the bytes that they spell.

use std::io::{self, BufReader, Read};

/// Reads pairs of digits, and passes over white space.
pub(super) struct HexBytes<R>(io::Bytes<BufReader<R>>);

impl<R: Read> HexBytes<R> {
    pub fn new(text: R) -> Self {
        Self(BufReader::new(text).bytes())
    }

    fn next_digit(&mut self) -> io::Result<Option<u8>> {
        for letter in &mut self.0 {
            let letter = char::from(letter?);
            if let Some(digit) = letter.to_digit(16) {
                return Ok(Some(digit as u8));
            }
            if !letter.is_ascii_whitespace() {
                return Err(io::Error::other(format!("{letter:?} is not a hex digit")));
            }
        }
        Ok(None)
    }
}

impl<R: Read> Read for HexBytes<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        for (filled, byte) in out.iter_mut().enumerate() {
            let Some(high) = self.next_digit()? else { return Ok(filled) };
            let low = self.next_digit()?.ok_or(io::ErrorKind::UnexpectedEof)?;
            *byte = high << 4 | low;
        }
        Ok(out.len())
    }
}
