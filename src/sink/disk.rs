//! What a disk's errors mean.

use std::fs::File;
use std::io;

use crate::os;

/// Sends what was written to the disk, and so learns of the errors that a cache has held back. If it is
/// to be `lasting`, it also waits for the disk's own cache.
pub(super) fn flush(file: &File, lasting: bool) -> io::Result<()> {
    match if lasting { os::sync(file) } else { os::flush(file) } {
        // Pipes, devices and a few file systems have nothing to wait for.
        Err(cause) if matches!(cause.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

/// Whether a name or a handle leads nowhere. NFS calls a handle stale once another client has removed its file.
pub(super) fn is_gone(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::StaleNetworkFileHandle)
}
