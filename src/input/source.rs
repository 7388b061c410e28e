//! What the reader asks of each format.

use crate::error::Result;
use crate::format::Format;
use crate::message::Message;

/// A file's words, a batch at a time.
pub(super) trait WordSource: Send {
    /// Appends some words, perhaps none. Picked bits are not yet joined. Returns false once there are no more.
    fn fill(&mut self, words: &mut Vec<u32>) -> Result<bool>;

    fn format(&self) -> Format;

    /// The bytes of a float, where it reads their bits.
    fn float_width(&self) -> Option<usize> {
        None
    }

    /// The bits of each number, if the file states them.
    fn sample_width(&self) -> Option<u32>;

    /// If the numbers so far are fractions, the number of steps to which they are rounded.
    fn fraction_steps(&self) -> Option<u128>;

    /// Whether a fraction so far had digits that its word does not hold.
    fn has_rounded(&self) -> bool;

    /// What was found, and anything skipped or suspect so far.
    fn notices(&self) -> Vec<Message>;

    /// Takes the bits at the end that make no whole word: high bits first, and their number.
    fn take_spare_bits(&mut self) -> (u32, u32);
}

/// Where a file's words lie, when they can be read in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PlainBinary {
    /// Bytes before the first word.
    pub offset: u64,
    /// The number of words.
    pub words: u64,
    /// Whether each word's high byte comes first.
    pub big_endian: bool,
}
