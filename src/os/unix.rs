//! What Linux, macOS and their kin share.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{FileExt, FileTypeExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::event::{PollFd, PollFlags};
use same_file::Handle;

use super::{Disk, disk_of, replace_units};

/// Replaces text in a name that need not be Unicode.
pub fn replace(name: &OsStr, old: &str, new: &str) -> OsString {
    OsString::from_vec(replace_units(name.as_bytes(), old.as_bytes(), new.as_bytes()))
}

/// Standard output with no buffer in between.
pub fn standard_output() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

#[cfg(feature = "cli")]
pub fn standard_input() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

#[cfg(feature = "analysis")]
pub fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<usize> {
    Ok(rustix::io::retry_on_intr(|| rustix::io::pread(file, &mut *bytes, offset))?)
}

pub fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    file.write_all_at(bytes, offset)
}

pub fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|about| about.is_file())
}

pub fn is_pipe(file: &File) -> bool {
    file.metadata().is_ok_and(|about| about.file_type().is_fifo() || about.file_type().is_socket())
}

/// Waits until a pipe that its maker left non-blocking can take more.
pub fn wait_for_room(file: &File) {
    let _ = rustix::event::poll(&mut [PollFd::new(file, PollFlags::OUT)], None);
}

/// The bytes that are free for users, if the file system says.
#[cfg(not(target_os = "macos"))]
pub fn free_space(folder: &Path) -> Option<u128> {
    let system = rustix::fs::statvfs(folder).ok().filter(|system| system.f_blocks != 0)?;
    Some(u128::from(system.f_bavail) * u128::from(system.f_frsize))
}

pub fn file_size_limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::Fsize).current
}

/// Lets the umask alone decide, as for any new file.
pub fn usual_permissions(builder: &mut tempfile::Builder) {
    builder.permissions(fs::Permissions::from_mode(0o666));
}

/// Whether the name alone makes it a device. Here only the file's type tells.
pub fn names_device(_: &Path) -> io::Result<bool> {
    Ok(false)
}

/// The identity of the regular file at `path`. Nothing else is opened: a FIFO would block.
pub fn regular_handle(path: &Path) -> Option<Handle> {
    if path.is_file() { Handle::from_path(path).ok() } else { None }
}

/// The full name of a folder, which must exist.
pub fn resolve(folder: &Path) -> io::Result<PathBuf> {
    folder.canonicalize()
}

pub fn disk_of_folder(folder: &Path) -> Disk {
    File::open(folder).map_or(Disk::Unknown, |folder| disk_of(&folder))
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Hands what was written to the disk or the server, and so learns of errors that a cache held back.
pub fn flush(file: &File) -> io::Result<()> {
    Ok(rustix::io::retry_on_intr(|| rustix::fs::fsync(file))?)
}

/// Waits until what was written would outlast a power cut.
#[cfg(not(target_os = "macos"))]
pub fn sync(file: &File) -> io::Result<()> {
    flush(file)
}

/// Waits until the names in `folder` are on the disk.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    super::sync(&File::open(folder)?)
}

/// On macOS a drive has a raw character device too.
#[cfg(feature = "cli")]
pub fn may_be_drive(path: &Path) -> bool {
    let kind = path.metadata().map(|about| about.file_type());
    kind.is_ok_and(|kind| kind.is_block_device() || (cfg!(target_os = "macos") && kind.is_char_device()))
}

/// Opens a drive to read. Linux answers "busy" if it or a part of it is in use; macOS has already refused to open it.
pub fn claim_drive(path: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags};
    Ok(rustix::fs::open(path, OFlags::RDONLY | OFlags::EXCL | OFlags::CLOEXEC, Mode::empty())?.into())
}
