//! The header of a WAV file.

use std::io::{self, Read};

use super::array::Array;
use super::element::{Element, ElementKind};
use crate::error::{Error, Result, refuse};
use crate::input::bytes::read_header_part;

const PCM: u16 = 1;
const FLOAT: u16 = 3;
/// The real format then stands later in the chunk, after the number of valid bits.
const EXTENSIBLE: u16 = 0xfffe;
const MAX_FORMAT_LEN: u32 = 1 << 10;
/// A program that writes to a pipe cannot go back to give the length, and claims about 2 GiB or more.
const LEAST_UNKNOWN_LEN: u32 = 0x7fff_0000;

/// Reads up to the first sample. Returns the array of all channels, and their number.
pub(in crate::input) fn read_header(bytes: &mut impl Read) -> Result<(Array, u64)> {
    read_header_part(bytes, 12, "WAV")?;
    let mut format = Vec::new();
    let data_len = loop {
        let chunk = read_header_part(bytes, 8, "WAV")?;
        let len = u32::from_le_bytes([chunk[4], chunk[5], chunk[6], chunk[7]]);
        let padded_len = u64::from(len).next_multiple_of(2);
        match &chunk[..4] {
            b"data" if !format.is_empty() => break len,
            b"fmt " if (16..=MAX_FORMAT_LEN).contains(&len) => {
                format = read_header_part(bytes, padded_len as usize, "WAV")?
            }
            b"data" | b"\0\0\0\0" => refuse!("its WAV header is damaged"),
            _ => {
                let skipped = io::copy(&mut bytes.take(padded_len), &mut io::sink());
                skipped.map_err(|cause| Error::io("cannot read it", &cause))?;
            }
        }
    };
    let (element, channels) = element_of(&format)?;
    let is_known = (1..LEAST_UNKNOWN_LEN).contains(&data_len);
    let count = is_known.then(|| u64::from(data_len) / element.width as u64);
    Ok((Array { offset: None, count, has_trailer: true, ..Array::bare(element) }, channels))
}

/// The type of the samples, and the number of channels.
fn element_of(format: &[u8]) -> Result<(Element, u64)> {
    let field =
        |at: usize| format.get(at..at + 2).map_or(0, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]));
    let (channels, frame_len, stored_bits) = (field(2), field(12), u32::from(field(14)));
    let (tag, bits) = match (field(0), field(18)) {
        (EXTENSIBLE, valid @ 1..) => (field(24), valid.into()),
        (EXTENSIBLE, 0) => (field(24), stored_bits),
        (tag, _) => (tag, stored_bits),
    };
    let width = usize::from(frame_len.checked_div(channels).unwrap_or(0));
    // A sample lies at the top of as many bytes as it needs. `arecord` adds an idle byte above those of 24 bits.
    let filled_bits = stored_bits.next_multiple_of(8);
    let fits = (1..=filled_bits).contains(&bits) && filled_bits as usize <= 8 * width;
    let kind = match (tag, width) {
        (FLOAT, 4 | 8) => ElementKind::Amplitude,
        (PCM, 1) if fits => ElementKind::Unsigned,
        (PCM, 2..=8) if fits => ElementKind::Signed,
        (PCM | FLOAT, _) => refuse!("its WAV header is damaged: samples of {bits} bits in {width} bytes"),
        _ => refuse!("its samples are compressed; save them as PCM"),
    };
    let (bits, padding) = if tag == FLOAT { (f32::MANTISSA_DIGITS, 0) } else { (bits, filled_bits - bits) };
    Ok((Element { kind, width, big_endian: false, bits, padding }, channels.into()))
}
