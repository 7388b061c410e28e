//! Where bytes go: a path or standard output, and the same once it is open.

use std::fmt::Display;
use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::disk;
use super::drive::Drive;
use super::stage::{Stage, folder_of};
use super::{hidden, pair, uncached};
use crate::error::{Error, Result, refuse};
use crate::message::setting;
use crate::os;
use crate::spec::named;

/// How the bytes of a regular file are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Io {
    /// Direct for more than a quarter of the machine's memory. Else mapping where the file system does it well, and
    /// else positional writes.
    #[default]
    Auto,
    /// Into mapped windows of reserved space. An error on a network disk, and where space cannot be reserved.
    /// On macOS's APFS, which copies on write, a disk that fills meanwhile may crash the process.
    Mmap,
    /// By positional writes.
    Write,
    /// Past the system's cache, where the file system allows that, and to the disk before the file appears.
    Direct,
}

named!(Io, "way of writing": Auto = "auto", Mmap = "mmap", Write = "write", Direct = "direct");

/// A place to write: a path, or standard output.
#[derive(Clone, Debug)]
#[must_use]
pub struct Output {
    path: Option<PathBuf>,
    pub(super) io: Io,
    pub(super) sync: bool,
    pub(super) overwrite: bool,
}

impl Output {
    /// Standard output.
    pub fn stdout() -> Self {
        Self { path: None, io: Io::Auto, sync: false, overwrite: false }
    }

    /// A file, which is replaced only once the new one is whole. Symlinks are followed, and FIFOs
    /// and devices are written through. A drive that is mounted is refused.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..Self::stdout() }
    }

    /// How a regular file is written.
    pub fn io(self, io: Io) -> Self {
        Self { io, ..self }
    }

    /// Whether to wait until the bytes are on the disk.
    pub fn sync(self, sync: bool) -> Self {
        Self { sync, ..self }
    }

    /// Whether a drive may be written though it holds a file system or a partition table.
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Whether a file of `len` bytes goes past the cache, in a run that writes `total`.
    pub(super) fn avoids_cache(&self, len: u128, total: u128) -> bool {
        let is_large = || len >= uncached::BLOCK as u128 && uncached::would_flood_cache(total);
        self.io == Io::Direct || (self.io == Io::Auto && is_large())
    }

    /// The path; `None` for standard output.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// This output with `number` in place of each `placeholder`, such as `{stream}`, in its path.
    pub(crate) fn numbered(&self, placeholder: &str, number: impl Display) -> Self {
        let fill_in = |path: &Path| os::replace(path.as_os_str(), placeholder, &number.to_string()).into();
        Self { path: self.path().map(fill_in), ..self.clone() }
    }

    /// Refuses to be the regular file at `input`, under whatever name or descriptor.
    ///
    /// # Errors
    /// [`SameFile`](crate::Reason::SameFile), if it is.
    pub(crate) fn check_distinct_from(&self, input: impl AsRef<Path>) -> Result<()> {
        let input = input.as_ref();
        if self.is_same_file(input) {
            refuse!(
                SameFile,
                "{} is the same file as the input {}, which writing would destroy; choose another output",
                self.name(),
                input.display().to_string()
            );
        }
        Ok(())
    }

    /// Opens it for bytes of the caller's own.
    ///
    /// # Errors
    /// If the file cannot be made.
    pub(crate) fn open(&self) -> Result<OutputFile> {
        let (file, stage) = self.open_file().map_err(|cause| self.error(&cause))?;
        let drive = if stage.is_none() { Drive::claim(self, &file)? } else { None };
        let is_secured = drive.is_none() && os::disk_of(&file).is_local();
        Ok(OutputFile { output: self.clone(), file, stage, drive, written: 0, is_secured })
    }

    /// The file to write to, and for a regular one the stage from which it is published.
    fn open_file(&self) -> io::Result<(File, Option<Stage>)> {
        let Some(path) = &self.path else { return Ok((os::standard_output()?, None)) };
        let Some(target) = self.regular_file()? else { return Ok((open_through(path)?, None)) };
        let (file, stage) = Stage::new(target)?;
        Ok((file, Some(stage)))
    }

    /// Removes the hidden files of all unfinished outputs in this process, and calls `end` before any
    /// thread can make another. It is for ending the process on a signal while a thread is blocked.
    pub(crate) fn abandon_all<T>(end: impl FnOnce() -> T) -> T {
        hidden::remove_all(end)
    }

    /// The same settings for another file.
    pub(crate) fn moved_to(&self, path: PathBuf) -> Self {
        Self { path: Some(path), ..self.clone() }
    }

    pub(super) fn has(&self, placeholder: &str) -> bool {
        self.path().is_some_and(|path| path.to_string_lossy().contains(placeholder))
    }

    pub(super) fn name(&self) -> String {
        self.path().map_or("standard output".into(), |path| path.display().to_string())
    }

    pub(super) fn error(&self, cause: &io::Error) -> Error {
        Error::io(format_args!("cannot write {}", self.name()), cause)
    }

    pub(super) fn is_same_file(&self, input: &Path) -> bool {
        // Only regular files count: a terminal is often both ends.
        let Some(input) = os::regular_handle(input) else { return false };
        let own = match self.path() {
            Some(path) => os::regular_handle(path),
            None => Handle::stdout().ok(),
        };
        own == Some(input)
    }

    /// The regular file that the path leads to, old or new; `None` for anything else.
    pub(crate) fn regular_file(&self) -> io::Result<Option<PathBuf>> {
        let Some(mut path) = self.path.clone() else { return Ok(None) };
        if os::names_device(&path)? {
            return Ok(None);
        }
        match fs::metadata(&path) {
            // Windows would only deny access.
            Ok(about) if about.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Ok(about) if !about.is_file() => return Ok(None),
            Err(cause) if !disk::is_gone(&cause) => return Err(cause),
            _ => {}
        }
        // The system has just followed these links, so they end.
        loop {
            let folder = os::resolve(folder_of(&path))?;
            if folder.starts_with("/proc") || folder.starts_with("/dev/fd") {
                return Ok(None);
            }
            let Ok(next) = fs::read_link(&path) else { break };
            path = folder.join(next);
        }
        if path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::new(io::ErrorKind::NotFound, "it names no file"));
        }
        Ok(Some(path))
    }
}

/// A descriptor such as /dev/stdout may lead to a regular file, whose contents are kept.
fn open_through(path: &Path) -> io::Result<File> {
    let is_regular = !os::names_device(path)? && path.is_file();
    OpenOptions::new().write(true).append(is_regular).open(path)
}

/// Makes the unpublished manifest of a whole file, which is given by its writer's own descriptor.
pub(super) type Describe<'a> = &'a dyn Fn(&File) -> Result<OutputFile>;

/// An open [`Output`]. A regular file appears when [`Self::finish`] is called, and never if this is
/// dropped first. Writes are not buffered.
#[derive(Debug)]
pub(crate) struct OutputFile {
    pub(super) output: Output,
    pub(super) file: File,
    pub(super) stage: Option<Stage>,
    pub(super) drive: Option<Drive>,
    /// The bytes written in order.
    written: u64,
    /// Whether all that was written is sure to find room. If not, only a flush can tell.
    pub(super) is_secured: bool,
}

impl OutputFile {
    /// Refuses a terminal, which binary data would garble.
    ///
    /// # Errors
    /// If it is one.
    pub fn check_binary(&self) -> Result<()> {
        if self.file.is_terminal() {
            refuse!(
                Options,
                "binary data would garble the terminal; give {}, a pipe, or {}",
                setting("output", "FILE"),
                setting("format", "text")
            );
        }
        Ok(())
    }

    /// The error to report for a failed write.
    pub fn error(&self, cause: &io::Error) -> Error {
        self.output.error(cause)
    }

    /// Learns of any error that the disk has yet to report, and then puts the file under its name.
    ///
    /// # Errors
    /// If the data did not reach the disk, or the file cannot be renamed.
    pub fn finish(self) -> Result<()> {
        self.finish_with(None)
    }

    /// Finishes the file together with the manifest that `describe` makes.
    pub(super) fn finish_with(self, describe: Option<Describe>) -> Result<()> {
        self.settle()?;
        let Some(stage) = self.stage else { return Ok(()) };
        let manifest = match describe {
            Some(describe) => describe(&self.file)?.into_staged(),
            None => None,
        };
        let target = stage.target.clone();
        let failed = |cause| self.output.error(&cause);
        let publish_file = || stage.publish(&self.file);
        hidden::uninterrupted(|| pair::publish(&self.output, &target, manifest, publish_file))
            .map_err(failed)?;
        if self.output.sync {
            os::sync_folder(folder_of(&target)).map_err(failed)?;
        }
        Ok(())
    }

    pub(super) fn into_staged(self) -> Option<(File, Stage)> {
        Some((self.file, self.stage?))
    }

    /// Waits for the disk, unless no error can come of it and nobody asked.
    pub(crate) fn settle(&self) -> Result<()> {
        // Where a file cannot even be asked about, the flush tells why.
        let is_stream = self.drive.is_none() && self.file.metadata().is_ok_and(|about| !about.is_file());
        let may_fail_late = !self.is_secured && !is_stream;
        if self.output.sync || may_fail_late {
            disk::flush(&self.file, self.output.sync).map_err(|cause| self.error(&cause))?;
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.stage.is_some() && self.is_secured && !bytes.is_empty() {
            self.is_secured = os::reserve(&self.file, self.written, bytes.len() as u64)?;
        }
        loop {
            match self.file.write(bytes) {
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => os::wait_for_room(&self.file),
                Err(cause) => return Err(cause),
                Ok(count) => {
                    self.written += count as u64;
                    return Ok(count);
                }
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
