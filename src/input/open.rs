//! From a file's first bytes to the source of its words.

use std::io::{self, Cursor, Read};

use super::array::{Array, Extent};
use super::binary::BinarySource;
use super::bytes::{Bytes, read_fully};
use super::element::{Element, NumberKind};
use super::manifest::Storage;
use super::options::{Kind, Options};
use super::sniff::{self, Content};
use super::source::{PlainBinary, WordSource};
use super::text::Text;
use super::wrapping::{self, Description, PlainHex};
use super::{MAX_LINE_LEN, npy, wav};
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::message::option;

/// Such as JSON in base64 in a dump.
const MOST_WRAPPINGS: usize = 3;

/// The source of the words, and where they lie if they can be read in place. `len` is that of a
/// regular file, and `storage` is what its manifest says. What the numbers are wrapped in is added to
/// `wrappings`, the outermost first.
pub(super) fn open_source(
    bytes: Bytes,
    len: Option<u64>,
    options: &Options,
    storage: Option<Storage>,
    wrappings: &mut Vec<Description>,
) -> Result<(Box<dyn WordSource>, Option<PlainBinary>)> {
    let options =
        &Options { format: storage.map(|storage| storage.format).or(options.format), ..options.clone() };
    options.check()?;
    let (head, is_all, bytes) = peek(bytes)?;
    let content = sniff::content(&head[..head.len().min(sniff::HEAD_LEN)], options)?;
    let big_endian = matches!(options.format, Some(Format::BinaryBe | Format::Hex));
    let floats = match storage {
        Some(storage) => storage.float_width.map(|width| Element::new(NumberKind::Float, width, big_endian)),
        None if matches!(content, Content::Text(_)) => None,
        None if options.format.is_none() && !options.speaks_of_numbers() => sniff::uniform_type(&head),
        None => None,
    };
    let element = floats.unwrap_or(Element::new(NumberKind::Unsigned, 4, big_endian));
    let bare = Array { element, extent: Extent::Bare };

    if let Content::Text(encoding) = content
        && storage.is_none()
        && let Some(decoder) = wrapping::detect(&head, is_all, encoding, options)?
    {
        if wrappings.len() == MOST_WRAPPINGS {
            refuse!("it is wrapped more often than the limit of {MOST_WRAPPINGS} times");
        }
        let inner_options = decoder.inner_options(options);
        let (inner, description) = wrapping::decode(bytes, encoding, decoder);
        wrappings.push(description);
        return open_source(inner, None, &inner_options, None, wrappings);
    }
    let (format, array, bytes) = match (content, options.element) {
        (Content::Text(_), None) if options.format == Some(Format::Hex) && floats.is_some() => {
            let (decoded, _) = wrapping::decode(bytes, None, Box::new(PlainHex::after(0)));
            (Format::Hex, bare, decoded)
        }
        (Content::Text(encoding), None) => return Ok((Box::new(Text::new(bytes, encoding, options)?), None)),
        (Content::Wav | Content::Binary(Format::Npy), Some(_)) => {
            refuse!(Options, "its header gives the type of its samples, so leave out {}", option("from"))
        }
        (_, Some(element)) => (Format::Binary, Array { element, extent: Extent::Typed }, bytes),
        (Content::Wav, _) => {
            let (array, samples) = wav::open(bytes)?;
            (Format::Binary, array, samples)
        }
        _ if options.kind == Some(Kind::Wav) => refuse!("it does not start as a WAV file does"),
        (Content::Binary(Format::Npy), _) => {
            let mut bytes = bytes;
            let header = npy::read_header(&mut bytes)?;
            (Format::Npy, Array { element: header.element, extent: Extent::Npy(header) }, bytes)
        }
        _ if element.big_endian => (Format::BinaryBe, bare, bytes),
        _ => (Format::Binary, bare, bytes),
    };
    options.refuse_text_options(format, matches!(array.extent, Extent::Npy(_) | Extent::Wav { .. }))?;
    let binary = BinarySource::new(bytes, format, array, options)?;
    let plain = len.and_then(|len| binary.plain(len));
    Ok((Box::new(binary), plain))
}

/// The first bytes, whether they are all, and the stream from its start.
fn peek(mut bytes: Bytes) -> Result<(Vec<u8>, bool, Bytes)> {
    let mut head = Vec::new();
    let mut is_all = extend(&mut head, sniff::HEAD_LEN, &mut bytes)?;
    // What a line of hex is depends on its length.
    if !is_all && head.iter().all(u8::is_ascii_hexdigit) {
        is_all = extend(&mut head, MAX_LINE_LEN + 1, &mut bytes)?;
    }
    if head.is_empty() {
        refuse!("it is empty");
    }
    // A terminal would wait for more if it were asked again after its end.
    let rest = if is_all { Box::new(io::empty()) } else { bytes };
    Ok((head.clone(), is_all, Box::new(Cursor::new(head).chain(rest))))
}

/// Reads until `head` has `len` bytes. Returns whether the stream ended before that.
fn extend(head: &mut Vec<u8>, len: usize, bytes: &mut Bytes) -> Result<bool> {
    let start = head.len();
    head.resize(len, 0);
    let end = start + read_fully(bytes, &mut head[start..])?;
    head.truncate(end);
    Ok(end < len)
}
