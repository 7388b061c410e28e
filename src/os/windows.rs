//! Windows.
#![allow(unsafe_code)]

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, OpenOptions};
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::os::windows::io::{AsHandle, AsRawHandle, HandleOrInvalid, OwnedHandle};
use std::path::{Component, Path, PathBuf, Prefix};
use std::ptr::null_mut;
use std::time::{Duration, Instant};
use std::{io, thread};

use same_file::Handle;
use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, GENERIC_READ, GENERIC_WRITE, MAX_PATH,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_COMPRESSED, FILE_ATTRIBUTE_SPARSE_FILE, FILE_FLAG_BACKUP_SEMANTICS,
    FILE_FLAG_NO_BUFFERING, FILE_REMOTE_PROTOCOL_INFO, FILE_SHARE_DELETE, FILE_SHARE_READ, FILE_SHARE_WRITE,
    FILE_TYPE_DISK, FILE_TYPE_PIPE, FileRemoteProtocolInfo, GetDiskFreeSpaceExW,
    GetFileInformationByHandleEx, GetFileType, GetVolumeInformationByHandleW, ReOpenFile,
};
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

use super::{Access, Disk, STANDARD_INPUT, replace_units};

/// A virus scanner or an indexer holds a new file for a moment.
const LONGEST_HOLD: Duration = Duration::from_secs(2);
const RETRY_AFTER: Duration = Duration::from_millis(10);

pub fn replace(name: &OsStr, old: &str, new: &str) -> OsString {
    let wide = |text: &OsStr| text.encode_wide().collect::<Vec<_>>();
    OsString::from_wide(&replace_units(&wide(name), &wide(old.as_ref()), &wide(new.as_ref())))
}

pub fn standard_output() -> io::Result<File> {
    Ok(io::stdout().as_handle().try_clone_to_owned()?.into())
}

#[cfg(feature = "cli")]
pub fn standard_input() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

#[cfg(feature = "analysis")]
pub fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek_read(bytes, offset)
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

/// A file that is lengthened gets its clusters at once, unless it is compressed or sparse.
pub fn reserve(file: &File, offset: u64, len: u64) -> io::Result<bool> {
    let about = file.metadata()?;
    if about.file_attributes() & (FILE_ATTRIBUTE_COMPRESSED | FILE_ATTRIBUTE_SPARSE_FILE) != 0 {
        return Ok(false);
    }
    if about.len() < offset + len {
        file.set_len(offset + len)?;
    }
    Ok(true)
}

/// ReFS may copy on write, so it is not trusted.
pub fn disk_of(file: &File) -> Disk {
    // A share gives the name of its server's file system, so this comes first.
    if is_remote(file) {
        return Disk::Network;
    }
    match file_system_name(file).as_deref() {
        Some("NTFS") => Disk::Local { maps_well: true },
        _ => Disk::Unknown,
    }
}

pub fn disk_of_folder(folder: &Path) -> Disk {
    let opened = OpenOptions::new().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(folder);
    opened.map_or(Disk::Unknown, |folder| disk_of(&folder))
}

/// Only a file on a server has a protocol to tell of.
fn is_remote(file: &File) -> bool {
    let mut protocol = FILE_REMOTE_PROTOCOL_INFO::default();
    let size = size_of_val(&protocol) as u32;
    let answer = (&raw mut protocol).cast();
    // SAFETY: the handle is open, and the buffer has the type of the class and the size that is given.
    unsafe { GetFileInformationByHandleEx(file.as_raw_handle(), FileRemoteProtocolInfo, answer, size) != 0 }
}

fn file_system_name(file: &File) -> Option<String> {
    let mut name = [0; MAX_PATH as usize + 1];
    let handle = file.as_raw_handle();
    let unasked = null_mut();
    // SAFETY: the handle is open, the name has the room that is given, and the other answers may be null.
    let has_name = unsafe {
        GetVolumeInformationByHandleW(
            handle,
            null_mut(),
            0,
            unasked,
            unasked,
            unasked,
            name.as_mut_ptr(),
            MAX_PATH,
        )
    };
    let len = name.iter().position(|&unit| unit == 0)?;
    (has_name != 0).then(|| String::from_utf16_lossy(&name[..len]))
}

pub fn free_space(folder: &Path) -> Option<u128> {
    // A share's name must end in a separator, which joining nothing adds.
    let name: Vec<_> = resolve(folder).ok()?.join("").as_os_str().encode_wide().chain([0]).collect();
    let mut free = 0;
    // SAFETY: the name ends in a zero, `free` is valid for a write, and the other answers may be null.
    let is_known = unsafe { GetDiskFreeSpaceExW(name.as_ptr(), &raw mut free, null_mut(), null_mut()) };
    (is_known != 0).then_some(free.into())
}

/// Metadata cannot tell: it calls a pipe a file, and `NUL` has none.
fn file_type(file: &File) -> u32 {
    // SAFETY: the handle is open.
    unsafe { GetFileType(file.as_raw_handle()) }
}

pub fn is_regular(file: &File) -> bool {
    file_type(file) == FILE_TYPE_DISK
}

pub fn is_pipe(file: &File) -> bool {
    file_type(file) == FILE_TYPE_PIPE
}

/// Whether the name is a device's, as `NUL` and `\\.\pipe\x` are. It opens nothing, since that would use up
/// a pipe. A name that only seems to be a file's is an error.
pub fn names_device(path: &Path) -> io::Result<bool> {
    let invalid = |cause| Err(io::Error::new(io::ErrorKind::InvalidFilename, cause));
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let full = std::path::absolute(path)?;
    match full.components().next() {
        // `\\.\C:\x` is a file.
        Some(Component::Prefix(prefix))
            if let Prefix::DeviceNS(device) = prefix.kind()
                && !device.as_encoded_bytes().ends_with(b":") =>
        {
            // Up to Windows 10, `nul.bin` is `NUL`, and its bytes would vanish.
            if full != path && name.contains('.') {
                return invalid("Windows keeps that name for a device");
            }
            Ok(true)
        }
        _ if name.contains(':') => invalid("Windows allows no colon in the name of a file"),
        _ => Ok(false),
    }
}

pub fn regular_handle(path: &Path) -> Option<Handle> {
    let handle = match names_device(path) {
        _ if path == Path::new(STANDARD_INPUT) => Handle::stdin(),
        Ok(false) if path.is_file() => Handle::from_path(path),
        _ => return None,
    };
    handle.ok().filter(|handle| is_regular(handle.as_file()))
}

/// `canonicalize` fails on RAM disks and some virtual drives.
pub fn resolve(folder: &Path) -> io::Result<PathBuf> {
    fs::metadata(folder)?;
    std::path::absolute(folder)
}

/// A file that is open cannot be replaced, nor a folder be moved with one in it. So this waits a little.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let start = Instant::now();
    loop {
        let Err(cause) = fs::rename(from, to) else { return Ok(()) };
        let code = cause.raw_os_error().map(i32::cast_unsigned);
        if !matches!(code, Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION)) {
            return Err(cause);
        }
        if start.elapsed() > LONGEST_HOLD {
            return Err(io::Error::new(cause.kind(), format!("{cause}; another program may have it open")));
        }
        thread::sleep(RETRY_AFTER);
    }
}

pub fn wait_for_room(_: &File) {
    thread::sleep(Duration::from_millis(1));
}

pub fn file_size_limit() -> Option<u64> {
    None
}

pub fn usual_permissions(_: &mut tempfile::Builder) {}

/// On a pipe the call would wait for the reader, and on `NUL` fail.
pub fn flush(file: &File) -> io::Result<()> {
    if is_regular(file) { file.sync_all() } else { Ok(()) }
}

pub fn sync(file: &File) -> io::Result<()> {
    flush(file)
}

/// NTFS logs a rename, and has no call to wait for that.
pub fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

/// The same file without buffering, which takes whole sectors alone.
pub fn uncached(file: &File, access: Access) -> io::Result<File> {
    let rights = if access == Access::Read { GENERIC_READ } else { GENERIC_WRITE };
    let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    // SAFETY: the handle is open, and the answer is a new handle that nothing else owns, or the invalid one.
    let reopened = unsafe {
        HandleOrInvalid::from_raw_handle(ReOpenFile(
            file.as_raw_handle(),
            rights,
            sharing,
            FILE_FLAG_NO_BUFFERING,
        ))
    };
    Ok(OwnedHandle::try_from(reopened).map_err(|_| io::Error::last_os_error())?.into())
}

/// A read without buffering never takes from the cache. Says whether no other cache stands before the disk.
#[cfg(feature = "analysis")]
pub fn drop_from_cache(file: &File) -> bool {
    !is_remote(file)
}

/// A drive has the type of a file, but no metadata. It is refused, since nothing here can tell that it is not in use.
pub fn drive_len(file: &File) -> io::Result<Option<u64>> {
    if is_regular(file) && file.metadata().is_err() {
        return Err(io::Error::new(io::ErrorKind::Unsupported, "on Windows, use a file on the drive"));
    }
    Ok(None)
}

#[cfg(feature = "cli")]
pub fn may_be_drive(_: &Path) -> bool {
    false
}

pub fn claim_drive(_: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// The bytes of the machine's memory.
pub fn memory_len() -> Option<u64> {
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the status is valid for a write, and states its own size.
    (unsafe { GlobalMemoryStatusEx(&raw mut status) } != 0).then_some(status.ullTotalPhys)
}
