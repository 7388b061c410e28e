//! Arrays of fixed-width numbers: bare words in either byte order, and the body of an npy file.

use super::bytes::{Bytes, read_fully};
use super::element::{Element, NumberKind};
use super::npy;
use super::options::{Column, Options};
use super::source::{PlainBinary, WordSource};
use super::wording::counted;
use super::words::Scale;
use crate::error::{Error, Result, refuse};
use crate::format::Format;
use crate::message::{Message, message, setting};

/// A multiple of every element's width.
const BATCH_BYTES: usize = 1 << 16;

/// The one column that is kept of a table whose elements come row by row.
#[derive(Clone, Copy)]
struct KeptColumn {
    /// From 0.
    index: u64,
    row_len: u64,
}

impl KeptColumn {
    /// `None` if every element is kept.
    fn of(options: &Options, header: Option<&npy::Header>) -> Result<Option<Self>> {
        let Some(column) = &options.column else { return Ok(None) };
        let shape = header.map(|header| &header.shape[..]).unwrap_or_default();
        match (column, shape) {
            (Column::Number(1), [_]) => Ok(None),
            (&Column::Number(number), &[_, row_len]) if number as u64 <= row_len => {
                Ok(Some(Self { index: number as u64 - 1, row_len }))
            }
            _ => refuse!("its array has the shape {shape:?}, and no such column"),
        }
    }

    fn has(self, element: u64) -> bool {
        element % self.row_len == self.index
    }
}

pub(super) struct BinarySource {
    bytes: Bytes,
    buffer: Vec<u8>,
    format: Format,
    element: Element,
    header: Option<npy::Header>,
    column: Option<KeptColumn>,
    scale: Scale,
    elements_read: u64,
    has_rounded: bool,
    /// As [`WordSource::take_spare_bits`] gives them.
    spare: (u32, u32),
}

impl BinarySource {
    /// `float_width` is that of the floats that stand in place of bare words.
    pub(super) fn new(
        mut bytes: Bytes,
        format: Format,
        float_width: Option<usize>,
        options: &Options,
    ) -> Result<Self> {
        let header = if format == Format::Npy { Some(npy::read_header(&mut bytes)?) } else { None };
        let big_endian = matches!(format, Format::BinaryBe | Format::Hex);
        let element = match (&header, float_width) {
            (Some(header), _) => header.element,
            (None, Some(width)) => Element { kind: NumberKind::Float, width, big_endian },
            (None, None) => Element { kind: NumberKind::Unsigned, width: 4, big_endian },
        };
        let column = KeptColumn::of(options, header.as_ref())?;
        Ok(Self {
            bytes,
            buffer: vec![0; BATCH_BYTES],
            format,
            element,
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
        width == 4 && kind != NumberKind::Float && self.column.is_none() && !self.scale.has_range()
    }

    /// Where the words lie in a file of `len` bytes. A damaged file has to be read, to be refused.
    pub(super) fn plain(&self, len: u64) -> Option<PlainBinary> {
        let offset = self.header.as_ref().map_or(0, |header| header.len);
        let body = len.checked_sub(offset)?;
        let intact = self.header.as_ref().is_none_or(|header| header.count.checked_mul(4) == Some(body));
        let plain = PlainBinary { offset, words: body / 4, big_endian: self.element.big_endian };
        (self.holds_words() && intact && plain.words > 0).then_some(plain)
    }

    /// Holds the elements so far against those that a header promises. `has_spare` says that a part
    /// of one more follows them.
    fn check_count(&self, has_spare: bool, more: bool) -> Result<()> {
        let Some(npy::Header { count, .. }) = self.header else { return Ok(()) };
        if self.elements_read + u64::from(has_spare) > count {
            refuse!("it goes on after the {} that its header promises", counted(count, "item"));
        }
        if !more && self.elements_read < count {
            refuse!("it is cut short: its header promises {count} items, and it has {}", self.elements_read);
        }
        Ok(())
    }

    /// Appends the first `len` bytes of the buffer, which are words already.
    fn copy_words(&mut self, len: usize, words: &mut Vec<u32>) {
        let (elements, _) = self.buffer[..len].as_chunks();
        if self.element.big_endian {
            words.extend(elements.iter().copied().map(u32::from_be_bytes));
        } else {
            words.extend(elements.iter().copied().map(u32::from_le_bytes));
        }
        self.scale.note_words(words);
    }

    /// Appends a word for each kept element in the first `len` bytes of the buffer, which starts with
    /// element `first` of the file.
    fn convert_elements(&mut self, len: usize, first: u64, words: &mut Vec<u32>) -> Result<()> {
        let element = self.element;
        for (bytes, index) in self.buffer[..len].chunks_exact(element.width).zip(first..) {
            if self.column.is_some_and(|column| !column.has(index)) {
                continue;
            }
            let bits = element.bits(bytes);
            self.has_rounded = self.has_rounded || element.is_finer_than_a_word(bits);
            match element.number(bits).and_then(|number| self.scale.word(number)) {
                Ok(word) => words.push(word),
                Err(fault) => {
                    let text = message!("item {index}: {} {}", element.spell(bits), fault.explain());
                    return Err(Error::request(text));
                }
            }
        }
        Ok(())
    }
}

impl WordSource for BinarySource {
    fn fill(&mut self, words: &mut Vec<u32>) -> Result<bool> {
        let element = self.element;
        let len = read_fully(&mut self.bytes, &mut self.buffer)?;
        let more = len == BATCH_BYTES;
        let whole_len = len - len % element.width;
        let first = self.elements_read;
        self.elements_read += (len / element.width) as u64;
        self.check_count(whole_len < len, more)?;

        if self.holds_words() {
            self.copy_words(whole_len, words);
        } else {
            self.convert_elements(whole_len, first, words)?;
        }

        let spare = &self.buffer[whole_len..len];
        if !spare.is_empty() {
            if element.kind == NumberKind::Float {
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
        (self.element.kind == NumberKind::Float && self.header.is_none()).then_some(self.element.width)
    }

    fn has_rounded(&self) -> bool {
        self.has_rounded
    }

    fn notices(&self) -> Vec<Message> {
        let details = match (&self.header, self.column) {
            (Some(header), None) => format!("shape {:?}", header.shape).into(),
            (Some(header), Some(column)) => {
                format!("column {} of shape {:?}", column.index + 1, header.shape).into()
            }
            (None, _) if self.element.kind == NumberKind::Float => {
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
