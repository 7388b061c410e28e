//! The one reader of users' files: any format in, 32-bit words out, in flat memory.
//!
//! `detect` makes every guess, once, on the file's start. The rest of the file is held to what it found: by `text` for
//! rows of numbers, and by `decode` for binary samples and what encodes them. `words` makes words of the numbers.

mod bytes;
mod decode;
mod detect;
mod lines;
mod number;
mod options;
mod reader;
mod rows;
#[cfg(test)]
mod tests;
mod text;
mod wording;
mod words;

#[cfg(feature = "cli")]
pub(crate) use self::decode::npy::items as npy_items;
pub(crate) use self::options::Options;
pub(crate) use self::reader::Reader;
use self::words::Scale;
use crate::error::Result;
use crate::message::Message;

/// The longest line of text, in bytes. Only bits, single digits, plain hex, base64 and JSON may run on without
/// a line end.
const MAX_LINE_LEN: usize = 1 << 20;

/// A file's numbers, a batch at a time.
trait Source: Send {
    /// Appends what `scale` makes of some numbers, perhaps none. Returns false once there are no more.
    fn fill(&mut self, scale: &mut Scale, items: &mut Vec<u32>) -> Result<bool>;

    /// What has been left out so far.
    fn omissions(&self) -> Vec<Message>;
}
