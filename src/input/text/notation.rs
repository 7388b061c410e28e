//! Which digits a text uses: decimal, hex or bits.

use super::fields::Splitter;
use super::lines::Line;
use super::number::{self, is_hex};
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::input::quoted;
use crate::message::setting;

/// No decimal below 2^64 is longer.
const MAX_DECIMAL_LEN: usize = 20;

/// The format of the lines of `body`. A majority decides, so that a damaged line is later refused
/// by its number instead of changing how the others are read.
pub(super) fn detect(body: &[Line]) -> Result<Format> {
    let splitter = Splitter::eager();
    let fields: Vec<&[u8]> =
        body.iter().flat_map(|line| splitter.filled(&line.text)).map(|f| f.text).collect();
    let count = |test: &dyn Fn(&[u8]) -> bool| fields.iter().filter(|field| test(field)).count();
    let all = fields.len();
    let half = all.div_ceil(2);
    let Some(first) = fields.first() else { return Ok(Format::Text) };

    if count(&|field| is_long(field) && is_bits(field)) >= half {
        return Ok(Format::Bits);
    }
    if count(&is_bits) == all {
        refuse!(
            Input,
            "it has only 0s and 1s, which may be bits or decimal numbers; say which with {} or {}",
            setting("from", Format::Bits),
            setting("from", Format::Text)
        );
    }
    if count(&|field| is_long(field) && is_hex(field) && field.len().is_multiple_of(8)) >= half {
        return Ok(Format::DiehardAscii);
    }
    // Of random eight-digit hex words, 98% have a letter.
    let padded = [8, 16].iter().any(|&width| count(&|field| field.len() == width && is_hex(field)) == all);
    let mostly_only_hex = count(&is_only_hex) * 2 > all;
    if mostly_only_hex || (padded && count(&is_hex_with_letter) >= half) {
        return Ok(Format::Hex);
    }
    if padded {
        refuse!(
            Input,
            "every number has {} digits, as {} has, so they may be hex or decimal; say which with {} or {}",
            first.len().to_string(),
            quoted(first),
            setting("from", Format::Hex),
            setting("from", Format::Text)
        );
    }
    Ok(Format::Text)
}

fn is_bits(field: &[u8]) -> bool {
    field.iter().all(|byte| b"01".contains(byte))
}

fn is_long(field: &[u8]) -> bool {
    field.len() > MAX_DECIMAL_LEN
}

fn is_hex_with_letter(field: &[u8]) -> bool {
    is_hex(field) && !field.iter().all(u8::is_ascii_digit)
}

/// Whether it is hex, and neither a short name nor a decimal such as `123e4`.
fn is_only_hex(field: &[u8]) -> bool {
    is_hex_with_letter(field) && field.len() >= 5 && number::parse(field, b'.').is_err()
}
