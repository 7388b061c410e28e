//! The one reader of users' files: any format in, 32-bit words out, in flat memory.
//!
//! ```
//! use leapstream::input::{Options, Reader};
//!
//! let saved = "draw;weight\r\n0,5;0,25\r\n";
//! let mut reader = Reader::new(saved.as_bytes(), "draws.csv", &Options::new())?;
//! let mut words = [0; 8];
//! let count = reader.read(&mut words)?;
//! assert_eq!(words[..count], [1 << 31, 1 << 30]);
//! # Ok::<(), leapstream::Error>(())
//! ```

mod array;
mod binary;
mod bytes;
mod debias;
mod element;
mod join;
mod lines;
pub(crate) mod manifest;
mod named_options;
mod npy;
mod open;
mod options;
mod reader;
mod samples;
mod sniff;
mod source;
mod spread;
#[cfg(test)]
mod tests;
mod text;
mod wav;
mod wording;
mod words;
mod wrapping;

use std::io::{self, BufRead, Read};

pub(crate) use bytes::read_error;
pub use options::{Column, Comma, Options, Space};
pub use reader::Reader;

use self::bytes::{Bytes, read_fully};
use self::source::WordSource;
use self::wording::{counted, quoted};

/// The longest line of text, in bytes. Only bits, single digits, plain hex, base64 and JSON may run on without
/// a line end.
pub const MAX_LINE_LEN: usize = 1 << 20;

/// How many items the header of an npy file promises, if it has such a header.
pub(crate) fn npy_items(bytes: &mut impl Read) -> Option<u64> {
    npy::read_header(bytes).ok().map(|header| header.count)
}

/// A last line without an end counts too.
pub(crate) fn count_lines(mut file: impl BufRead) -> io::Result<u64> {
    let mut line_ends = 0;
    let mut is_within_line = false;
    loop {
        let bytes = file.fill_buf()?;
        let Some(&last) = bytes.last() else { break };
        line_ends += bytes.iter().filter(|&&byte| byte == b'\n').count() as u64;
        is_within_line = last != b'\n';
        let len = bytes.len();
        file.consume(len);
    }
    Ok(line_ends + u64::from(is_within_line))
}
