//! What the disk under a file can be trusted with.

use std::fs::File;
use std::io;
use std::path::Path;

use super::os;

/// The kind of a file system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux names its file systems"))]
pub(super) enum Disk {
    /// On this machine, and a write into reserved space does not fail later for lack of room.
    Local {
        /// Whether mapping is the faster way to write. It is not in memory file systems.
        maps_well: bool,
    },
    /// Written by several machines, each through a cache of its own.
    Network,
    /// Any other. ZFS, for one, grants a reservation and reserves nothing.
    Unknown,
}

impl Disk {
    pub fn of(file: &File) -> Self {
        os::disk_of(file)
    }

    pub fn of_folder(folder: &Path) -> Self {
        File::open(folder).map_or(Self::Unknown, |folder| Self::of(&folder))
    }

    pub fn is_local(self) -> bool {
        matches!(self, Self::Local { .. })
    }
}

/// Sends what was written to the disk, and so learns of the errors that a cache has held back.
pub(super) fn flush(file: &File) -> io::Result<()> {
    match file.sync_all() {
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
