//! The bytes under every format.

use std::io::{self, Cursor, Read};

use crate::content::HEAD_LEN;
use crate::error::{Error, Result, refuse};

/// A stream of bytes whose next ones can be looked at before they are read.
pub(super) struct Bytes {
    peeked: Cursor<Vec<u8>>,
    rest: Box<dyn Read + Send>,
    /// A terminal would wait for more if it were asked again after its end.
    has_ended: bool,
}

impl Bytes {
    pub fn new(file: impl Read + Send + 'static) -> Self {
        Self { peeked: Cursor::default(), rest: Box::new(file), has_ended: false }
    }

    /// The next [`HEAD_LEN`] bytes, or all that are left.
    pub fn peek(&mut self) -> Result<&[u8]> {
        let mut head = Vec::new();
        read_up_to(self, HEAD_LEN, &mut head)?;
        self.peeked = Cursor::new(head);
        Ok(self.peeked.get_ref())
    }
}

impl Read for Bytes {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.peeked.read(out)?;
        if len > 0 || self.has_ended || out.is_empty() {
            return Ok(len);
        }
        let len = self.rest.read(out)?;
        self.has_ended = len == 0;
        Ok(len)
    }
}

/// Appends `len` bytes to `buffer`, or all that are left, and counts them.
pub(super) fn read_up_to(bytes: &mut impl Read, len: usize, buffer: &mut Vec<u8>) -> Result<usize> {
    // A decoder's refusal passes through as it is.
    let failed =
        |cause: io::Error| cause.downcast().unwrap_or_else(|cause| Error::io("cannot read it", &cause));
    bytes.take(len as u64).read_to_end(buffer).map_err(failed)
}

/// The next `len` bytes of the header of a file in this `format`.
pub(super) fn read_header_part(bytes: &mut impl Read, len: usize, format: &str) -> Result<Vec<u8>> {
    let mut part = Vec::new();
    if read_up_to(bytes, len, &mut part)? < len {
        refuse!("it ends inside its {format} header");
    }
    Ok(part)
}
