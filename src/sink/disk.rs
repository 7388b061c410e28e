//! What the disk under a file can be trusted with.

use std::fs::File;
use std::io;
use std::path::Path;

use super::os;

// From the kernel's `magic.h`, and the sources of the file systems outside it.
const EXT4: u32 = 0xef53;
const XFS: u32 = 0x5846_5342;
const OTHER_LOCAL: [u32; 4] = [
    0x9123_683e, // Btrfs
    0xf2f5_2010, // F2FS
    0x794c_7630, // overlayfs, whose upper layer is local
    0x0102_1994, // tmpfs
];
const NETWORK: [u32; 14] = [
    0x0102_1997, // 9P
    0x6b41_4653, // AFS
    0x5346_414f, // OpenAFS
    0x1983_0326, // BeeGFS
    0x00c3_6400, // Ceph
    0xff53_4d42, // CIFS
    0x6573_5546, // FUSE: GlusterFS, sshfs, object stores
    0x0116_1970, // GFS2
    0x4750_4653, // GPFS
    0x0bd0_0bd0, // Lustre
    0x0000_6969, // NFS
    0x7461_636f, // OCFS2
    0xaad7_aaea, // PanFS
    0xfe53_4d42, // SMB2
];

/// The kind of a file system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        match os::file_system_type(file) {
            Some(EXT4 | XFS) => Self::Local { maps_well: true },
            Some(kind) if OTHER_LOCAL.contains(&kind) => Self::Local { maps_well: false },
            Some(kind) if NETWORK.contains(&kind) => Self::Network,
            _ => Self::Unknown,
        }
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
