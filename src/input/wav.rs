//! The header of a WAV file.

use std::io::{self, Read};

use hound::{SampleFormat, WavReader};

use super::array::{Array, Extent};
use super::bytes::{Bytes, read_header_part};
use super::element::{Element, NumberKind};
use crate::error::{Error, Result, refuse};

/// The tag, the length of the file, and the tag of its kind.
const START_LEN: usize = 12;
const MAX_FORMAT_LEN: u32 = 1 << 10;
/// A program that writes to a pipe cannot go back to give the length, and claims about 2 GiB or more.
const LEAST_UNKNOWN_LEN: u32 = 0x7fff_0000;

pub(super) fn is_at_start(head: &[u8]) -> bool {
    head.starts_with(b"RIFF") && head.get(8..START_LEN) == Some(b"WAVE")
}

/// Reads up to the first sample, and returns the bytes of the samples.
///
/// The chunks are walked here, since hound takes neither those of odd length nor data of unknown length.
pub(super) fn open(mut bytes: Bytes) -> Result<(Array, Bytes)> {
    let mut header = read_header_part(&mut bytes, START_LEN, "WAV")?;
    let mut frame_len = 0;
    let data_len = loop {
        let chunk = read_header_part(&mut bytes, 8, "WAV")?;
        let len = u32::from_le_bytes([chunk[4], chunk[5], chunk[6], chunk[7]]);
        let padded_len = u64::from(len).next_multiple_of(2);
        match &chunk[..4] {
            b"data" => break len,
            b"fmt " if (16..=MAX_FORMAT_LEN).contains(&len) && frame_len == 0 => {
                let format = read_header_part(&mut bytes, padded_len as usize, "WAV")?;
                frame_len = u16::from_le_bytes([format[12], format[13]]);
                header.extend(chunk.into_iter().chain(format));
            }
            b"\0\0\0\0" => refuse!("its WAV header is damaged"),
            _ => {
                let skipped = io::copy(&mut (&mut bytes).take(padded_len), &mut io::sink());
                skipped.map_err(|cause| Error::io("cannot read it", &cause))?;
            }
        }
    };
    header.extend(b"data\0\0\0\0");
    let spec = match WavReader::new(&header[..]) {
        Ok(reader) => reader.spec(),
        Err(hound::Error::Unsupported) => refuse!("its samples are compressed; save them as PCM"),
        Err(cause) => refuse!("its WAV header cannot be read: {cause}"),
    };

    let width = usize::from(frame_len / spec.channels);
    let padding = (8 * width as u32).checked_sub(spec.bits_per_sample.into());
    let (kind, padding) = match (spec.sample_format, width, padding) {
        (SampleFormat::Float, 4 | 8, Some(0)) => (NumberKind::Float, 0),
        (SampleFormat::Int, 1, Some(padding)) => (NumberKind::Unsigned, padding),
        (SampleFormat::Int, 2..=8, Some(padding)) => (NumberKind::Signed, padding),
        _ => refuse!("its WAV header is damaged: samples of {} bits in {width} bytes", spec.bits_per_sample),
    };
    let element = Element { padding, ..Element::new(kind, width, false) };
    let channels = u64::from(spec.channels);
    if data_len == 0 || data_len >= LEAST_UNKNOWN_LEN {
        return Ok((Array { element, extent: Extent::Wav { channels, count: None } }, bytes));
    }
    let count = Some(u64::from(data_len) / width as u64);
    Ok((Array { element, extent: Extent::Wav { channels, count } }, Box::new(bytes.take(data_len.into()))))
}
