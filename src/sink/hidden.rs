//! The hidden files of unfinished outputs. They are listed, so that none outlives a signal.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock};

use crate::engine::job::lock;
use crate::os;

static LISTED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// Held for reading by steps that must not be cut in two, and for writing when the process is to end.
static RUNNING: RwLock<()> = RwLock::new(());

/// A file that is removed when this is dropped, unless it was moved to a name of its own.
#[derive(Debug)]
pub(super) struct HiddenFile(PathBuf);

impl HiddenFile {
    /// A new, empty file in `folder`, whose name starts with `prefix`.
    pub fn create(folder: &Path, prefix: &str) -> io::Result<(File, Self)> {
        let mut names = names(prefix);
        os::usual_permissions(&mut names);
        let mut listed = lock(&LISTED);
        let (file, path) = names.tempfile_in(folder)?.keep()?;
        listed.push(path.clone());
        Ok((file, Self(path)))
    }

    /// Gives a hidden name in `folder` to a file that has none.
    pub fn name(file: &File, folder: &Path) -> io::Result<Self> {
        let mut listed = lock(&LISTED);
        let ((), path) = names(PREFIX).make_in(folder, |path| os::give_name(file, path))?.keep()?;
        listed.push(path.clone());
        Ok(Self(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Moves the file to `target` in one step, in place of any file there.
    pub fn move_to(self, target: &Path) -> io::Result<()> {
        os::rename(&self.0, target)
    }
}

impl Drop for HiddenFile {
    fn drop(&mut self) {
        let mut listed = lock(&LISTED);
        // It is gone already if it was moved, and the name is too random to have been taken since.
        let _ = fs::remove_file(&self.0);
        listed.retain(|path| *path != self.0);
    }
}

/// How the hidden names beside an output start.
pub(super) const PREFIX: &str = ".leapstream-";

pub(super) fn names(prefix: &str) -> tempfile::Builder<'_, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(prefix).rand_bytes(12).suffix(".part");
    names
}

/// Takes a few quick steps that [`remove_all`] lets finish. Calls must not nest.
pub(super) fn uninterrupted<T>(steps: impl FnOnce() -> T) -> T {
    let _running = RUNNING.read().unwrap_or_else(PoisonError::into_inner);
    steps()
}

/// Removes all hidden files, and calls `end` while no thread can make or publish another.
pub(super) fn remove_all<T>(end: impl FnOnce() -> T) -> T {
    let _stopped = RUNNING.write().unwrap_or_else(PoisonError::into_inner);
    let listed = lock(&LISTED);
    for path in listed.iter() {
        let _ = fs::remove_file(path);
    }
    end()
}
