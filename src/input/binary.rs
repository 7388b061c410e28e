//! Arrays of fixed-width numbers: bare words in either byte order, and the body of an npy file.

use super::element::{Element, Kind};
use super::words::Scale;
use super::{Bytes, Column, Options, PlainBinary, Source, counted, npy, read_fully};
use crate::error::{Error, Result, refuse};
use crate::format::Format;
use crate::message::{Message, message, setting};

/// A multiple of every element's width.
const BATCH_BYTES: usize = 1 << 16;

pub(super) struct Binary {
    bytes: Bytes,
    buffer: Vec<u8>,
    format: Format,
    element: Element,
    header: Option<npy::Header>,
    /// The column to keep, from 0, and how many there are.
    column: Option<(u64, u64)>,
    scale: Scale,
    elements_read: u64,
    has_rounded: bool,
    spare: (u32, u32),
}

impl Binary {
    /// `floats` is the width of the floats that stand in place of bare words.
    pub(super) fn new(
        mut bytes: Bytes,
        format: Format,
        floats: Option<usize>,
        options: &Options,
    ) -> Result<Self> {
        let header = (format == Format::Npy).then(|| npy::read_header(&mut bytes)).transpose()?;
        let big_endian = matches!(format, Format::BinaryBe | Format::Hex);
        let word = Element { kind: Kind::Unsigned, width: 4, big_endian };
        let word = floats.map_or(word, |width| Element { kind: Kind::Float, width, ..word });
        let column = match (&options.column, header.as_ref().map(|header| &header.shape[..])) {
            (None, _) | (Some(Column::Number(1)), Some([_])) => None,
            (Some(Column::Number(number)), Some(&[_, columns])) if *number as u64 <= columns => {
                Some((*number as u64 - 1, columns))
            }
            (Some(_), shape) => {
                refuse!("its array has the shape {:?}, and no such column", shape.unwrap_or_default())
            }
        };
        Ok(Self {
            bytes,
            buffer: vec![0; BATCH_BYTES],
            format,
            element: header.as_ref().map_or(word, |header| header.element),
            header,
            column,
            scale: Scale::new(options.range),
            elements_read: 0,
            has_rounded: false,
            spare: (0, 0),
        })
    }

    /// Whether every element is a word as it stands.
    fn holds_words(&self) -> bool {
        let Element { kind, width, .. } = self.element;
        width == 4 && kind != Kind::Float && self.column.is_none() && !self.scale.has_range()
    }

    /// Where the words lie in a file of `len` bytes. A damaged file has to be read, to be refused.
    pub(super) fn plain(&self, len: u64) -> Option<PlainBinary> {
        let offset = self.header.as_ref().map_or(0, |header| header.len);
        let body = len.checked_sub(offset)?;
        let intact = self.header.as_ref().is_none_or(|header| header.count.checked_mul(4) == Some(body));
        let plain = PlainBinary { offset, words: body / 4, big_endian: self.element.big_endian };
        (self.holds_words() && intact && plain.words > 0).then_some(plain)
    }
}

impl Source for Binary {
    fn fill(&mut self, words: &mut Vec<u32>) -> Result<bool> {
        let len = read_fully(&mut self.bytes, &mut self.buffer)?;
        let element = self.element;
        let (body, spare) = self.buffer[..len].split_at(len - len % element.width);
        let (first, more) = (self.elements_read, len == BATCH_BYTES);
        self.elements_read += (len / element.width) as u64;
        if let Some(&npy::Header { count, .. }) = self.header.as_ref() {
            if self.elements_read + u64::from(!spare.is_empty()) > count {
                refuse!("it goes on after the {} that its header promises", counted(count, "item"));
            } else if !more && self.elements_read < count {
                refuse!(
                    "it is cut short: its header promises {count} items, and it has {}",
                    self.elements_read
                );
            }
        }

        if self.holds_words() {
            let elements = body.as_chunks().0.iter().copied();
            match element.big_endian {
                true => words.extend(elements.map(u32::from_be_bytes)),
                false => words.extend(elements.map(u32::from_le_bytes)),
            }
            self.scale.note_words(words);
        } else {
            for (bytes, index) in body.chunks_exact(element.width).zip(first..) {
                if self.column.is_none_or(|(column, columns)| index % columns == column) {
                    let bits = element.bits(bytes);
                    self.has_rounded = self.has_rounded || element.is_finer_than_a_word(bits);
                    let word = element.number(bits).and_then(|number| self.scale.word(number));
                    words.push(word.map_err(|fault| {
                        Error::request(message!("item {index}: {} {}", element.spell(bits), fault.explain()))
                    })?);
                }
            }
        }
        if !spare.is_empty() {
            if element.kind == Kind::Float {
                refuse!("it ends within a float, after {}", counted(self.elements_read, "whole one"));
            }
            let bits = 8 * spare.len() as u32;
            self.spare = ((element.bits(spare) as u32) << (32 - bits), bits);
        }
        Ok(more)
    }

    fn format(&self) -> Format {
        self.format
    }

    fn float_width(&self) -> Option<usize> {
        (self.element.kind == Kind::Float && self.header.is_none()).then_some(self.element.width)
    }

    fn has_rounded(&self) -> bool {
        self.has_rounded
    }

    fn notices(&self) -> Vec<Message> {
        let details = match (&self.header, self.column) {
            (Some(header), None) => format!("shape {:?}", header.shape).into(),
            (Some(header), Some((column, _))) => {
                format!("column {} of shape {:?}", column + 1, header.shape).into()
            }
            (None, _) if self.element.kind == Kind::Float => {
                let bits = 8 * self.element.width;
                message!("stored as f{bits} ({} reads the bytes as words)", setting("from", Format::Binary))
            }
            (None, _) if self.element.big_endian => "big-endian".into(),
            (None, _) => "little-endian".into(),
        };
        let found = message!("read as {}: {}, {}", self.format.name(), self.scale.describe(), details);
        [found].into_iter().chain(self.scale.unused_bits_hint()).collect()
    }

    fn take_spare_bits(&mut self) -> (u32, u32) {
        std::mem::take(&mut self.spare)
    }
}
