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
        let mut head = vec![0; HEAD_LEN];
        let len = read_fully(self, &mut head)?;
        head.truncate(len);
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

/// Fills `buffer`, unless the stream ends first.
pub(super) fn read_fully(bytes: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match bytes.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            // A decoder's refusal passes through as it is.
            Err(cause) => {
                return Err(cause.downcast().unwrap_or_else(|cause| Error::io("cannot read it", &cause)));
            }
        }
    }
    Ok(filled)
}

/// The next `len` bytes of the header of a file in this `format`.
pub(super) fn read_header_part(bytes: &mut impl Read, len: usize, format: &str) -> Result<Vec<u8>> {
    let mut part = vec![0; len];
    if read_fully(bytes, &mut part)? < len {
        refuse!("it ends inside its {format} header");
    }
    Ok(part)
}
