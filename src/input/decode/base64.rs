//! Base64 in either alphabet, in lines of one length. Each line may have padding of its own.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::{Decoder, Wrapping};
use crate::input::lines::Line;

const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
    .with_decode_padding_mode(DecodePaddingMode::Indifferent)
    .with_decode_allow_trailing_bits(true);
const ENGINE: GeneralPurpose = GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT);

#[derive(Default)]
pub(in crate::input) struct Base64 {
    /// Letters that wait for a group of four to fill.
    pending: Vec<u8>,
    wrapping: Wrapping,
}

/// Whether `text` is the line with which PEM or `uuencode -m` closes its data.
pub(in crate::input) fn is_base64_trailer(text: &[u8]) -> bool {
    text.starts_with(b"-----END ") || text == b"===="
}

impl Decoder for Base64 {
    fn decode(&mut self, line: &Line, out: &mut Vec<u8>) -> Result<(), &'static str> {
        let text = line.text.trim_ascii();
        if is_base64_trailer(text) {
            self.wrapping.has_ended = true;
            return Ok(());
        }
        if !text.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/-_=".contains(byte)) {
            return Err("is not base64");
        }
        self.wrapping.check(text.len())?;
        self.pending.extend(text.iter().map(|&letter| match letter {
            b'-' => b'+',
            b'_' => b'/',
            _ => letter,
        }));
        let whole = self.pending.drain(..self.pending.len() / 4 * 4);
        ENGINE.decode_vec(whole.as_slice(), out).map_err(|_| "is not base64")
    }

    fn finish(&mut self, out: &mut Vec<u8>) {
        // A lone last letter holds only six bits, which make no byte.
        out.extend(ENGINE.decode(&self.pending).unwrap_or_default());
    }

    fn describe(&self) -> String {
        "base64".into()
    }
}
