//! The header of NumPy's array file: a magic string, a version, a length, and a Python dict.

use std::io::Read;

use super::array::Array;
use super::element::{Element, ElementKind};
use crate::error::{Error, Result, refuse};
use crate::input::bytes::read_header_part;
use crate::input::wording::quoted;
use crate::message::option;

const MAGIC: &[u8] = b"\x93NUMPY";
/// A byte each for the major and the minor version.
const VERSION_LEN: usize = 2;
const MAX_HEADER_LEN: usize = 1 << 16;

pub(in crate::input) struct Header {
    pub array: Array,
    pub shape: Vec<u64>,
}

/// How many items the header promises, if the file starts with one.
pub(crate) fn items(bytes: &mut impl Read) -> Option<u64> {
    read_header(bytes).ok()?.array.count
}

pub(in crate::input) fn read_header(bytes: &mut impl Read) -> Result<Header> {
    let mut read = |len| read_header_part(bytes, len, "npy");
    if read(MAGIC.len())? != MAGIC {
        refuse!(
            Input,
            "it does not start as an npy file does; leave out {} to have its format detected",
            option("from")
        );
    }
    let version = read(VERSION_LEN)?[0];
    let len_width = match version {
        1 => 2,
        2 | 3 => 4,
        _ => refuse!("npy version {version} is unknown; versions 1 to 3 can be read"),
    };
    let mut len_bytes = [0; 4];
    len_bytes[..len_width].copy_from_slice(&read(len_width)?);
    let len = u32::from_le_bytes(len_bytes) as usize;
    if len > MAX_HEADER_LEN {
        refuse!("its npy header claims {len} bytes, past the limit of {MAX_HEADER_LEN}");
    }

    // With one kind of quote and no spaces, each entry has a single spelling.
    let dict = String::from_utf8_lossy(&read(len)?).replace('"', "'").replace(' ', "");
    let damaged = || Error::request(format!("its npy header is damaged: {}", quoted(dict.as_bytes())));
    if dict.contains("'descr':[") {
        refuse!("it holds records; save one field of them as an array of its own");
    }
    let descr = between(&dict, "'descr':'", '\'').ok_or_else(damaged)?;
    let element = element(descr)?;
    let shape = shape(&dict).ok_or_else(damaged)?;
    let count = shape.iter().try_fold(1, |count: u64, &len| count.checked_mul(len)).ok_or_else(damaged)?;
    let long_axes = shape.iter().filter(|&&len| len > 1).count();
    if long_axes > 1 && !dict.contains("'fortran_order':False") {
        refuse!("its array is stored column by column; save numpy.ascontiguousarray of it");
    }
    let offset = Some((MAGIC.len() + VERSION_LEN + len_width + len) as u64);
    Ok(Header { array: Array { offset, count: Some(count), ..Array::bare(element) }, shape })
}

/// What follows the first `start` in `text`, up to `end`.
fn between<'a>(text: &'a str, start: &str, end: char) -> Option<&'a str> {
    let (_, rest) = text.split_once(start)?;
    let (inside, _) = rest.split_once(end)?;
    Some(inside)
}

fn shape(dict: &str) -> Option<Vec<u64>> {
    let lens = between(dict, "'shape':(", ')')?.split_terminator(',');
    // Python 2 marked long integers with an L.
    lens.map(|len| len.trim_end_matches('L').parse().ok()).collect()
}

fn element(descr: &str) -> Result<Element> {
    let (kind, width) = match descr.as_bytes() {
        [b'<' | b'>' | b'|', b'b', b'1'] => {
            return Ok(Element { bits: 1, ..Element::new(ElementKind::Unsigned, 1, false) });
        }
        [b'<' | b'>' | b'|', b'u', width @ (b'1' | b'2' | b'4' | b'8')] => (ElementKind::Unsigned, width),
        [b'<' | b'>' | b'|', b'i', width @ (b'1' | b'2' | b'4' | b'8')] => (ElementKind::Signed, width),
        [b'<' | b'>', b'f', width @ (b'4' | b'8')] => (ElementKind::Float, width),
        _ => refuse!(
            "its dtype is {}; booleans, integers, float32 and float64 can be read",
            quoted(descr.as_bytes())
        ),
    };
    Ok(Element::new(kind, usize::from(width - b'0'), descr.starts_with('>')))
}
