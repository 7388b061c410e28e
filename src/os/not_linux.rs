//! What other systems do in place of the calls that only Linux has.

use std::fs::File;
use std::io;
use std::path::Path;

pub fn nameless_file(_: &Path) -> Option<File> {
    None
}

pub fn give_name(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Each page is faulted in by its first store.
pub fn populate(_: &memmap2::MmapMut) -> io::Result<()> {
    Ok(())
}

pub fn prefer_huge_pages(_: &mut [u8]) {}

pub fn widen_pipe(_: &File) {}

#[cfg(not(any(target_os = "macos", windows)))]
pub fn reserve(_: &File, _: u64, _: u64) -> io::Result<bool> {
    Ok(false)
}

#[cfg(not(any(target_os = "macos", windows)))]
pub fn disk_of(_: &File) -> super::Disk {
    super::Disk::Unknown
}

#[cfg(not(any(target_os = "macos", windows)))]
pub fn uncached(_: &File, _: super::Access) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(all(feature = "analysis", not(any(target_os = "macos", windows))))]
pub fn drop_from_cache(_: &File) -> bool {
    false
}

#[cfg(not(any(target_os = "macos", windows)))]
pub fn drive_len(_: &File) -> io::Result<Option<u64>> {
    Ok(None)
}

#[cfg(not(any(target_os = "macos", windows)))]
pub fn memory_len() -> Option<u64> {
    None
}
