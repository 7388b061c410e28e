//! The promise that a regular file appears under its name only when it is whole.

use std::fs::{File, OpenOptions};
use std::io;
use std::io::ErrorKind::{FileTooLarge, StorageFull};
use std::path::{Path, PathBuf};

use super::disk::is_gone;
use super::hidden::{self, HiddenFile};
use crate::error::{Error, Result};
use crate::os;

/// A regular file on its way to its name.
#[derive(Debug)]
pub(super) struct Stage {
    pub target: PathBuf,
    /// The file's hidden name, on systems that cannot make a file without a name.
    hidden: Option<HiddenFile>,
}

impl Stage {
    pub fn new(target: PathBuf) -> io::Result<(File, Self)> {
        let folder = folder_of(&target);
        let (file, hidden) = match os::nameless_file(folder) {
            Some(file) => (file, None),
            None => {
                let (file, hidden) = HiddenFile::create(folder, hidden::PREFIX)?;
                (file, Some(hidden))
            }
        };
        inherit_permissions(&target, &file)?;
        Ok((file, Self { target, hidden }))
    }

    /// Gives `file` its name.
    pub fn publish(self, file: &File) -> io::Result<()> {
        let hidden = match self.hidden {
            Some(hidden) => hidden,
            // A link cannot replace a file; a rename can, in one step.
            None => HiddenFile::name(file, folder_of(&self.target))?,
        };
        hidden.move_to(&self.target)
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Refuses at once what the folder of `target` has no room for: `total` bytes, in files of `each`.
pub(super) fn check_room(target: &Path, name: &str, each: u128, total: u128) -> Result<()> {
    let limit = os::file_size_limit().unwrap_or(u64::MAX).min(i64::MAX as u64);
    let cause = match os::free_space(folder_of(target)) {
        Some(free) if total > free => {
            io::Error::new(StorageFull, format!("it needs {total} bytes, and the disk has space for {free}"))
        }
        _ if each > limit.into() => {
            io::Error::new(FileTooLarge, format!("it needs {each} bytes, and the file size limit is {limit}"))
        }
        _ => return Ok(()),
    };
    Err(Error::io(format_args!("cannot write {name}"), &cause))
}

/// Gives a new file the permissions of the one at `target`, unless that may not be written.
pub(super) fn inherit_permissions(target: &Path, file: &File) -> io::Result<()> {
    match OpenOptions::new().write(true).open(target).and_then(|old| old.metadata()) {
        Ok(old) => {
            // Some file systems have no permissions to set.
            let _ = file.set_permissions(old.permissions());
            Ok(())
        }
        Err(cause) if is_gone(&cause) => Ok(()),
        Err(cause) => Err(cause),
    }
}
