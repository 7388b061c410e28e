//! The bytes under every format, and the errors of reading them.

use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result, refuse};

pub(super) type Bytes = Box<dyn Read + Send>;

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

pub(crate) fn read_error(path: &Path, cause: &io::Error) -> Error {
    // Windows only denies access.
    let cause = if path.is_dir() { &io::ErrorKind::IsADirectory.into() } else { cause };
    Error::io(format_args!("cannot read {}", path.display()), cause)
}
