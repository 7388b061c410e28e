//! Arrays of fixed-width numbers: bare words, typed samples, and the body of an npy or a WAV file.

use super::element::{Element, ElementKind};
use crate::content::PlainWords;
use crate::error::{Error, Result, refuse};
use crate::input::Source;
use crate::input::bytes::{Bytes, read_up_to};
use crate::input::wording::counted;
use crate::input::words::Scale;
use crate::message::{Message, message};

/// The elements in a batch.
const BATCH: usize = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub(in crate::input) struct Array {
    pub element: Element,
    /// The bytes before the first element, if it is read from the file itself.
    pub offset: Option<u64>,
    /// The elements that a header promises.
    pub count: Option<u64>,
    /// Whether other data may follow those.
    pub has_trailer: bool,
    /// The elements come in rows of this length, and of each only the one at `column` is read.
    pub row_len: u64,
    pub column: u64,
}

impl Array {
    /// An array with no header.
    pub fn bare(element: Element) -> Self {
        Self { element, offset: Some(0), count: None, has_trailer: false, row_len: 1, column: 0 }
    }

    fn holds_words(&self) -> bool {
        let Element { kind, width, bits, .. } = self.element;
        matches!(kind, ElementKind::Unsigned | ElementKind::Signed)
            && (width, bits, self.row_len) == (4, 32, 1)
    }

    /// Where the words lie in a file of `len` bytes. A damaged file has to be read, to be refused.
    pub fn plain_words(&self, len: u64) -> Option<PlainWords> {
        let offset = self.offset?;
        let body = len.checked_sub(offset)?;
        let is_intact = self.count.is_none_or(|count| count.checked_mul(4) == Some(body));
        let plain = PlainWords { offset, words: body / 4, big_endian: self.element.big_endian };
        (self.holds_words() && is_intact && plain.words > 0).then_some(plain)
    }

    /// The bits of the chosen elements in `bytes`, which start with element `first`, each with its number.
    pub fn chosen(self, bytes: &[u8], first: u64) -> impl Iterator<Item = (u64, u64)> {
        let skipped = (self.column + self.row_len - first % self.row_len) % self.row_len;
        let elements = bytes.chunks_exact(self.element.width).zip(first..).skip(skipped as usize);
        elements.step_by(self.row_len as usize).map(move |(bytes, index)| (self.element.read(bytes), index))
    }
}

pub(in crate::input) struct ArraySource {
    bytes: Bytes,
    array: Array,
    buffer: Vec<u8>,
    elements_read: u64,
    /// The bytes at the end that make no whole element.
    spare_bytes: u64,
}

impl ArraySource {
    pub fn new(bytes: Bytes, array: Array) -> Self {
        Self { bytes, array, buffer: Vec::new(), elements_read: 0, spare_bytes: 0 }
    }

    fn check_count(&self, has_spare: bool, has_ended: bool) -> Result<()> {
        let read = self.elements_read;
        match self.array.count {
            Some(count) if read + u64::from(has_spare) > count => {
                refuse!("it goes on after the {} that its header promises", counted(count, "item"))
            }
            Some(count) if has_ended && read < count => {
                refuse!("it is cut short: its header promises {count} items, and it has {read}")
            }
            _ if has_spare && self.array.element.kind == ElementKind::Float => {
                refuse!("it ends within a float, after {}", counted(read, "whole one"))
            }
            _ => Ok(()),
        }
    }
}

impl Source for ArraySource {
    fn fill(&mut self, scale: &mut Scale, items: &mut Vec<u32>) -> Result<bool> {
        let Array { element, count, has_trailer, .. } = self.array;
        let first = self.elements_read;
        let left = count.filter(|_| has_trailer).map_or(u64::MAX, |count| count - first);
        self.buffer.clear();
        let len =
            read_up_to(&mut self.bytes, left.min(BATCH as u64) as usize * element.width, &mut self.buffer)?;
        let has_ended = len < BATCH * element.width;
        let (whole, spare) = self.buffer.split_at(len - len % element.width);
        self.elements_read += (len / element.width) as u64;
        self.check_count(!spare.is_empty(), has_ended)?;

        let are_words = self.array.holds_words() && scale.keeps_words();
        if are_words && element.big_endian {
            items.extend(whole.as_chunks().0.iter().copied().map(u32::from_be_bytes));
        } else if are_words {
            items.extend(whole.as_chunks().0.iter().copied().map(u32::from_le_bytes));
        } else {
            for (bits, index) in self.array.chosen(whole, first) {
                let pushed = element.number(bits).and_then(|number| scale.push(number, items));
                pushed.map_err(|fault| Error::request(message!("item {index} {}", fault.explain())))?;
            }
        }
        self.spare_bytes = spare.len() as u64;
        Ok(!has_ended)
    }

    fn omissions(&self) -> Vec<Message> {
        let bytes = counted(self.spare_bytes, "byte");
        Vec::from_iter(
            (self.spare_bytes > 0).then(|| message!("left out the last {bytes}, short of a whole number")),
        )
    }
}
