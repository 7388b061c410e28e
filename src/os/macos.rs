//! macOS.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;

use rustix::io::Errno;

use super::{Disk, flush};

/// Lengthens the file to hold a range, in space that is allocated, and says whether the file system can.
#[allow(unsafe_code)]
pub fn reserve(file: &File, offset: u64, len: u64) -> io::Result<bool> {
    // Space is counted from the file's end. rustix's `fallocate` would cut off what other shards wrote.
    let missing = (offset + len).saturating_sub(file.metadata()?.len());
    if missing == 0 {
        return Ok(true);
    }
    let mut request = libc::fstore_t {
        fst_flags: libc::F_ALLOCATEALL,
        fst_posmode: libc::F_PEOFPOSMODE,
        fst_offset: 0,
        fst_length: missing.try_into().map_err(|_| io::ErrorKind::FileTooLarge)?,
        fst_bytesalloc: 0,
    };
    // SAFETY: the descriptor is open, and F_PREALLOCATE takes a pointer to one `fstore_t`.
    if unsafe { libc::fcntl(file.as_raw_fd(), libc::F_PREALLOCATE, &raw mut request) } == -1 {
        let cause = io::Error::last_os_error();
        return if Errno::from_io_error(&cause).is_some_and(is_unsupported) { Ok(false) } else { Err(cause) };
    }
    file.set_len(offset + len)?;
    Ok(true)
}

/// HFS+ has no holes and writes in place. APFS copies on write, so it is not trusted.
pub fn disk_of(file: &File) -> Disk {
    let Ok(system) = rustix::fs::fstatfs(file) else { return Disk::Unknown };
    if system.f_flags & libc::MNT_LOCAL as u32 == 0 {
        return Disk::Network;
    }
    let name = system.f_fstypename.map(|letter| letter as u8);
    if name.starts_with(b"hfs\0") { Disk::Local { maps_well: true } } else { Disk::Unknown }
}

/// `statvfs` counts blocks in 32 bits here, too few for a large disk.
pub fn free_space(folder: &Path) -> Option<u128> {
    let system = rustix::fs::statfs(folder).ok().filter(|system| system.f_blocks != 0)?;
    Some(u128::from(system.f_bavail) * u128::from(system.f_bsize))
}

/// Only F_FULLFSYNC empties the drive's own cache. Network shares lack it, and get what they have.
pub fn sync(file: &File) -> io::Result<()> {
    match rustix::io::retry_on_intr(|| rustix::fs::fcntl_fullfsync(file)) {
        Err(cause) if is_unsupported(cause) => flush(file),
        outcome => Ok(outcome?),
    }
}

fn is_unsupported(cause: Errno) -> bool {
    matches!(cause, Errno::NOTSUP | Errno::OPNOTSUPP | Errno::INVAL | Errno::NOTTY)
}
