//! Tells text from binary by a file's first bytes.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::element::{Element, NumberKind};
use super::options::{Kind, Options};
use super::{npy, wav};
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::message::setting;

pub(super) const HEAD_LEN: usize = 1 << 14;

/// Files that hold numbers inside something else. Read as words, they would pass for random.
const CONTAINERS: &[(&[u8], &str)] = &[
    (b"\x1f\x8b\x08", "a gzip file; unpack it, or pipe it through zcat"),
    (b"\x28\xb5\x2f\xfd", "a zstd file; unpack it, or pipe it through zstdcat"),
    (b"\xfd7zXZ\0", "an xz file; unpack it, or pipe it through xzcat"),
    (b"BZh91AY&SY", "a bzip2 file; unpack it, or pipe it through bzcat"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive; unpack it"),
    (b"PK\x03\x04", "a zip archive, an npz file or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "an Excel workbook; save the sheet as CSV"),
    (b"\x89HDF\r\n", "an HDF5 file; export the numbers as npy or CSV"),
    (b"MATLAB 5.0", "a MATLAB file; export the numbers as CSV"),
    (b"fLaC\0\0\0\x22", "a FLAC file; save it as WAV"),
    (b"OggS\0\x02", "an Ogg file; save it as WAV"),
    (b"RF64\xff\xff\xff\xffWAVE", "an RF64 file; save it as WAV, or as bare samples"),
    (b"%PDF-", "a PDF document; save the numbers as text"),
    (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
];

#[derive(Clone, Copy)]
pub(super) enum Content {
    Binary(Format),
    Wav,
    /// UTF-16 in one of its byte orders, or else something that spells numbers in ASCII.
    Text(Option<&'static Encoding>),
}

pub(super) fn content(head: &[u8], options: &Options) -> Result<Content> {
    let named = options.format;
    if let Some(format) = named.filter(|format| format.is_binary()) {
        return Ok(Content::Binary(format));
    }
    if let Some((_, what)) = CONTAINERS.iter().find(|(magic, _)| head.starts_with(magic)) {
        refuse!(Input, "this is {what} ({} reads its bytes as they are)", setting("from", Format::Binary));
    }
    if named.is_none() && head.starts_with(npy::MAGIC) {
        return Ok(Content::Binary(Format::Npy));
    }
    if named.is_none() && wav::is_at_start(head) {
        return Ok(Content::Wav);
    }
    let is_named_text = named.is_some() || options.kind.is_some_and(|kind| kind != Kind::Wav);
    if let Some(encoding) = [UTF_16LE, UTF_16BE].into_iter().find(|encoding| is_text_in(encoding, head)) {
        Ok(Content::Text(Some(encoding)))
    } else if is_named_text || is_text(head) {
        Ok(Content::Text(None))
    } else {
        Ok(Content::Binary(Format::Binary))
    }
}

/// Whether `head` is text in this byte order of UTF-16.
fn is_text_in(encoding: &'static Encoding, head: &[u8]) -> bool {
    let possible = match Encoding::for_bom(head) {
        Some((marked, _)) => marked == encoding,
        None => head.len() >= 16,
    };
    if !possible {
        return false;
    }
    // One random file in 2^15 starts with a byte-order mark, so the mark alone proves nothing.
    let (text, _) = encoding.decode_with_bom_removal(head);
    is_mostly_ascii(text.as_bytes()) || has_line_of_numbers(text.as_bytes())
}

/// The type of the floats in [0, 1) that bare binary holds, if it does. One random word in 21 passes
/// for such an f32, so sixteen in a row do not.
pub(super) fn uniform_type(head: &[u8]) -> Option<Element> {
    // Pairs of f32 pass for small doubles, so they are tried first.
    let widths = [(4, 2f64.powi(-24)), (8, 2f64.powi(-64))];
    let mut types = [false, true].into_iter().flat_map(|big_endian| widths.map(|width| (width, big_endian)));
    types.find_map(|((width, least), big_endian)| {
        let element = Element::new(NumberKind::Float, width, big_endian);
        let floats: Vec<f64> =
            head.chunks_exact(width).map(|bytes| element.float(element.bits(bytes))).collect();
        are_uniforms(&floats, least).then_some(element)
    })
}

/// Whether all `floats` lie in [`least`, 1), but for zeros and ones, which are no majority.
fn are_uniforms(floats: &[f64], least: f64) -> bool {
    let plausible = floats.iter().filter(|float| (least..1.0).contains(*float)).count();
    let ends = floats.iter().filter(|&&float| float.to_bits() == 0 || float == 1.0).count();
    plausible >= 16.max(ends) && plausible + ends == floats.len()
}

/// Of random bytes, 38% are plain and 11% are control characters.
fn is_text(head: &[u8]) -> bool {
    let head = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head);
    if is_mostly_ascii(head) {
        return true;
    }
    let has_lines = head.iter().any(|byte| b"\r\n".contains(byte));
    let controls = head.iter().filter(|&&byte| byte.is_ascii_control() && !is_plain(byte)).count();
    let few_controls = controls * 50 <= head.len();
    let foreign_header =
        few_controls && (head.len() >= 256 || str::from_utf8(head).is_ok() || has_line_of_numbers(head));
    let damaged_later = head.len() >= 32 && head[..32].iter().copied().all(is_plain);
    has_lines && (foreign_header || damaged_later)
}

fn is_plain(byte: u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r' | 0x1a)
}

fn is_mostly_ascii(text: &[u8]) -> bool {
    text.iter().filter(|&&byte| is_plain(byte)).count() * 10 >= text.len() * 9
}

fn has_line_of_numbers(text: &[u8]) -> bool {
    text.split(|byte| b"\r\n".contains(byte)).skip(1).any(|line| {
        line.iter().any(u8::is_ascii_digit)
            && line.iter().all(|byte| b"0123456789.,;+-eE\" \t".contains(byte))
    })
}
