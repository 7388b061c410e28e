//! Linux.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use memmap2::{Advice, MmapMut};
use rustix::fs::{AtFlags, CWD, FallocateFlags, Mode, OFlags};
use rustix::io::Errno;

use super::{Access, Disk};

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

/// A file in `folder` with no name, which the system removes however the process ends.
pub fn nameless_file(folder: &Path) -> Option<File> {
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
    Path::new(&own_link(&file)).exists().then_some(file)
}

pub fn give_name(file: &File, path: &Path) -> io::Result<()> {
    Ok(rustix::fs::linkat(CWD, own_link(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

fn own_link(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}

/// Reserves disk space for a range, and says whether the file system can.
pub fn reserve(file: &File, offset: u64, len: u64) -> io::Result<bool> {
    match rustix::io::retry_on_intr(|| rustix::fs::fallocate(file, FallocateFlags::empty(), offset, len)) {
        Ok(()) => Ok(true),
        Err(Errno::OPNOTSUPP | Errno::NOSYS | Errno::INVAL) => Ok(false),
        Err(cause) => Err(cause.into()),
    }
}

/// Faults a whole window in at once. Where a store would raise SIGBUS, this fails instead.
pub fn populate(window: &MmapMut) -> io::Result<()> {
    let _ = window.advise(Advice::HugePage);
    window.advise(Advice::PopulateWrite)
}

/// Asks for huge pages under memory that has not been written yet. One fault then maps 512 pages.
#[allow(unsafe_code)]
pub fn prefer_huge_pages(memory: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let before_first = memory.as_ptr().align_offset(HUGE_PAGE);
    if let Some(pages) = memory.get_mut(before_first..).filter(|pages| pages.len() >= HUGE_PAGE) {
        let length = pages.len() - pages.len() % HUGE_PAGE;
        // SAFETY: the range lies in memory that is ours, and this advice changes none of its contents.
        let _ = unsafe {
            rustix::mm::madvise(pages.as_mut_ptr().cast(), length, rustix::mm::Advice::LinuxHugepage)
        };
    }
}

pub fn disk_of(file: &File) -> Disk {
    match rustix::fs::fstatfs(file).map(|system| system.f_type as u32) {
        Ok(EXT4 | XFS) => Disk::Local { maps_well: true },
        Ok(kind) if OTHER_LOCAL.contains(&kind) => Disk::Local { maps_well: false },
        Ok(kind) if NETWORK.contains(&kind) => Disk::Network,
        _ => Disk::Unknown,
    }
}

/// Asks for a pipe that holds a megabyte, so that both ends wait less. Anything else stays as it is.
pub fn widen_pipe(file: &File) {
    let _ = rustix::pipe::fcntl_setpipe_size(file, 1 << 20);
}

/// The same file for direct I/O, which takes whole sectors alone.
pub fn uncached(file: &File, access: Access) -> io::Result<File> {
    let mode = if access == Access::Read { OFlags::RDONLY } else { OFlags::WRONLY };
    let direct = rustix::fs::open(own_link(file), mode | OFlags::DIRECT | OFlags::CLOEXEC, Mode::empty())?;
    Ok(direct.into())
}

/// Drops the file from the page cache, since some file systems pass direct reads to that, as ext4 does when it
/// journals data. Says whether no other cache stands before the disk.
#[cfg(feature = "analysis")]
pub fn drop_from_cache(file: &File) -> bool {
    const IN_MEMORY: [u32; 3] = [
        0x0102_1994, // tmpfs
        0x8584_58f6, // ramfs
        0x2fc1_2fc1, // ZFS
    ];
    let _ = rustix::fs::fdatasync(file);
    let _ = rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed);
    let kind = rustix::fs::fstatfs(file).map(|system| system.f_type as u32);
    kind.is_ok_and(|kind| !IN_MEMORY.contains(&kind) && !NETWORK.contains(&kind))
}

/// The size of a drive or a partition, and `None` for anything else.
pub fn drive_len(mut file: &File) -> io::Result<Option<u64>> {
    if !file.metadata()?.file_type().is_block_device() {
        return Ok(None);
    }
    let position = file.stream_position()?;
    let len = file.seek(SeekFrom::End(0))?;
    file.seek(SeekFrom::Start(position))?;
    Ok(Some(len))
}

/// The bytes of the machine's memory.
pub fn memory_len() -> Option<u64> {
    let system = rustix::system::sysinfo();
    u64::try_from(u128::from(system.totalram) * u128::from(system.mem_unit)).ok()
}
