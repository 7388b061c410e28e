//! macOS.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use rustix::io::Errno;

use super::{Access, Disk, flush};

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

/// The same file, with no caching of what is read or written from now on.
pub fn uncached(file: &File, _: Access) -> io::Result<File> {
    rustix::fs::fcntl_nocache(file, true)?;
    file.try_clone()
}

/// Drops the file from the cache, from which even an uncached read would take it. Says whether no other cache stands
/// before the disk.
#[cfg(feature = "analysis")]
#[allow(unsafe_code)]
pub fn drop_from_cache(file: &File) -> bool {
    use rustix::mm::{MsyncFlags, msync};
    let Ok(pages) = memmap2::MmapOptions::new().map_raw_read_only(file) else { return false };
    let _ = flush(file);
    // SAFETY: the range is a mapping of ours, to which nothing refers.
    let is_dropped = pages.len() == 0
        || unsafe { msync(pages.as_mut_ptr().cast(), pages.len(), MsyncFlags::INVALIDATE) }.is_ok();
    is_dropped && disk_of(file) != Disk::Network
}

/// The size of a drive or a partition, and `None` for anything else.
#[allow(unsafe_code)]
pub fn drive_len(file: &File) -> io::Result<Option<u64>> {
    // From `sys/disk.h`.
    const DKIOCGETBLOCKSIZE: libc::c_ulong = 0x4004_6418;
    const DKIOCGETBLOCKCOUNT: libc::c_ulong = 0x4008_6419;
    let kind = file.metadata()?.file_type();
    let (mut size, mut count) = (0u32, 0u64);
    // SAFETY: the descriptor is open, and each request writes one integer of the type that it is given.
    let is_drive = (kind.is_block_device() || kind.is_char_device())
        && unsafe {
            libc::ioctl(file.as_raw_fd(), DKIOCGETBLOCKSIZE, &raw mut size) == 0
                && libc::ioctl(file.as_raw_fd(), DKIOCGETBLOCKCOUNT, &raw mut count) == 0
        };
    Ok(is_drive.then(|| u64::from(size) * count))
}

/// The bytes of the machine's memory.
#[allow(unsafe_code)]
pub fn memory_len() -> Option<u64> {
    // SAFETY: `sysconf` takes any number, and touches no memory.
    let (pages, page_len) =
        unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    u64::try_from(pages).ok()?.checked_mul(page_len.try_into().ok()?)
}

fn is_unsupported(cause: Errno) -> bool {
    matches!(cause, Errno::NOTSUP | Errno::OPNOTSUPP | Errno::INVAL | Errno::NOTTY)
}
