//! Every call that not all systems have, each with its portable fallback.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
pub(super) use linux::*;
#[cfg(not(target_os = "linux"))]
pub(super) use portable::*;

#[cfg(target_os = "linux")]
mod linux {
    use std::os::fd::AsRawFd;

    use memmap2::{Advice, MmapMut};
    use rustix::fs::{AtFlags, CWD, FallocateFlags, Mode, OFlags};
    use rustix::io::Errno;

    use super::*;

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
        match rustix::io::retry_on_intr(|| rustix::fs::fallocate(file, FallocateFlags::empty(), offset, len))
        {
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

    /// The number by which Linux knows a file system.
    pub fn file_system_type(file: &File) -> Option<u32> {
        rustix::fs::fstatfs(file).ok().map(|system| system.f_type as u32)
    }

    /// Asks for a pipe that holds a megabyte, so that both ends wait less. Anything else stays as it is.
    pub fn widen_pipe(file: &File) {
        let _ = rustix::pipe::fcntl_setpipe_size(file, 1 << 20);
    }
}

#[cfg(not(target_os = "linux"))]
mod portable {
    use super::*;

    pub fn nameless_file(_: &Path) -> Option<File> {
        None
    }

    pub fn give_name(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn reserve(_: &File, _: u64, _: u64) -> io::Result<bool> {
        Ok(false)
    }

    pub fn populate(_: &memmap2::MmapMut) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn file_system_type(_: &File) -> Option<u32> {
        None
    }

    pub fn widen_pipe(_: &File) {}
}

#[cfg(unix)]
pub(super) use unix::*;
#[cfg(windows)]
pub(super) use windows::*;

/// `name` with `new` in place of each `old`, in the units of the system's own encoding.
fn replace_units<T: Copy + PartialEq>(mut name: &[T], old: &[T], new: &[T]) -> Vec<T> {
    let mut replaced = Vec::new();
    while let Some(&first) = name.first() {
        if !old.is_empty() && name.starts_with(old) {
            replaced.extend(new);
            name = &name[old.len()..];
        } else {
            replaced.push(first);
            name = &name[1..];
        }
    }
    replaced
}

#[cfg(unix)]
mod unix {
    use std::os::fd::AsFd;
    use std::os::unix::ffi::{OsStrExt, OsStringExt};
    use std::os::unix::fs::{FileExt, FileTypeExt, PermissionsExt};

    use rustix::event::{PollFd, PollFlags};

    use super::*;

    /// Replaces text in a name that need not be Unicode.
    pub fn replace(name: &OsStr, old: &str, new: &str) -> OsString {
        OsString::from_vec(replace_units(name.as_bytes(), old.as_bytes(), new.as_bytes()))
    }

    /// Standard output with no buffer in between.
    pub fn standard_output() -> io::Result<File> {
        Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
    }

    pub fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
        file.write_all_at(bytes, offset)
    }

    pub fn is_pipe(file: &File) -> bool {
        file.metadata().is_ok_and(|about| about.file_type().is_fifo() || about.file_type().is_socket())
    }

    /// For a pipe that its maker left non-blocking.
    pub fn wait_for_room(file: &File) {
        let _ = rustix::event::poll(&mut [PollFd::new(file, PollFlags::OUT)], None);
    }

    /// The bytes that are free for users, if the file system says.
    pub fn free_space(folder: &Path) -> Option<u128> {
        let system = rustix::fs::statvfs(folder).ok().filter(|system| system.f_blocks != 0)?;
        Some(u128::from(system.f_bavail) * u128::from(system.f_frsize))
    }

    pub fn file_size_limit() -> Option<u64> {
        rustix::process::getrlimit(rustix::process::Resource::Fsize).current
    }

    /// Lets the umask alone decide, as for any new file.
    pub fn usual_permissions(builder: &mut tempfile::Builder) {
        builder.permissions(std::fs::Permissions::from_mode(0o666));
    }

    /// Waits until the names in `folder` are on the disk.
    pub fn sync_folder(folder: &Path) -> io::Result<()> {
        File::open(folder)?.sync_all()
    }
}

#[cfg(windows)]
mod windows {
    use std::io::IsTerminal;
    use std::os::windows::ffi::{OsStrExt, OsStringExt};
    use std::os::windows::fs::FileExt;
    use std::os::windows::io::AsHandle;

    use super::*;

    pub fn replace(name: &OsStr, old: &str, new: &str) -> OsString {
        let wide = |text: &OsStr| text.encode_wide().collect::<Vec<_>>();
        OsString::from_wide(&replace_units(&wide(name), &wide(old.as_ref()), &wide(new.as_ref())))
    }

    pub fn standard_output() -> io::Result<File> {
        Ok(io::stdout().as_handle().try_clone_to_owned()?.into())
    }

    pub fn write_at(file: &File, mut bytes: &[u8], mut offset: u64) -> io::Result<()> {
        while !bytes.is_empty() {
            match file.seek_write(bytes, offset)? {
                0 => return Err(io::ErrorKind::WriteZero.into()),
                written => {
                    bytes = &bytes[written..];
                    offset += written as u64;
                }
            }
        }
        Ok(())
    }

    /// Only a file on a disk has a time of creation.
    pub fn is_pipe(file: &File) -> bool {
        let on_disk =
            file.metadata().and_then(|about| about.created()).is_ok_and(|time| time > std::time::UNIX_EPOCH);
        !file.is_terminal() && !on_disk
    }

    pub fn wait_for_room(_: &File) {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }

    pub fn free_space(_: &Path) -> Option<u128> {
        None
    }

    pub fn file_size_limit() -> Option<u64> {
        None
    }

    pub fn usual_permissions(_: &mut tempfile::Builder) {}

    pub fn sync_folder(_: &Path) -> io::Result<()> {
        Ok(())
    }
}
