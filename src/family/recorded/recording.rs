//! The words of a file, by their number.
//!
//! A file of plain words is read where it lies. Any other is converted once, into a temporary file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Mutex, OnceLock};

use bytemuck::cast_slice_mut;

use super::syntax::with_parameters;
use crate::error::{Error, Result, refuse};
use crate::generator::splitmix::SplitMix;
use crate::grain::Grain;
use crate::input::{Options, Reader};

pub(super) struct Recording {
    pub path: String,
    file: Mutex<File>,
    /// Bytes before the first word.
    offset: u64,
    pub words: u64,
    pub grain: Grain,
    /// Whether the file's byte order is not this machine's.
    swapped: bool,
    pub notices: Vec<String>,
    /// The first read that failed.
    failure: OnceLock<Error>,
}

impl Recording {
    pub fn open(path: &str, options: &Options) -> Result<Self> {
        let failed = |cause| Error::io(format_args!("cannot read {path}"), &cause);
        let metadata = std::fs::metadata(path).map_err(failed)?;
        if !metadata.is_file() {
            refuse!(
                Input,
                "{path} is not a regular file, which a generator needs; `leapstream convert` reads pipes"
            );
        }
        let mut reader = Reader::open(path, options)?;
        let Some(plain) = reader.plain_binary() else {
            let (copy, words) = reader.spool(&std::env::temp_dir())?;
            return Ok(Self::of_native_words(path, copy, words, &reader));
        };

        let file = File::open(path).map_err(failed)?;
        let mut recording = Self::of_native_words(path, file, plain.words, &reader);
        recording.offset = plain.offset;
        recording.swapped = plain.big_endian != cfg!(target_endian = "big");
        let spare = metadata.len().saturating_sub(plain.offset) % 4;
        if spare > 0 {
            let notice = format!("{path}: left out a last word that has only {spare} of its 4 bytes");
            recording.notices.push(notice);
        }
        Ok(recording)
    }

    /// For a `file` of nothing but words as they lie in memory, with the notices of `reader`.
    fn of_native_words(path: &str, file: File, words: u64, reader: &Reader) -> Self {
        Self {
            path: path.into(),
            file: file.into(),
            offset: 0,
            words,
            grain: reader.grain(),
            swapped: false,
            notices: reader.advice().iter().map(with_parameters).collect(),
            failure: OnceLock::new(),
        }
    }

    /// The words from number `first` on. Plans and checked draws keep from the end, but a stride may
    /// pass it, and so may a draw that cannot fail. The words there are a hash of their number, since
    /// a sampler that rejects would spin for ever on a constant.
    pub fn read(&self, first: u64, out: &mut [u32]) {
        let held = self.words.saturating_sub(first).min(out.len() as u64);
        let (out, past) = out.split_at_mut(held as usize);
        for (after, word) in (held..).zip(past) {
            *word = SplitMix::new(first.wrapping_add(after)).next() as u32;
        }
        if held > 0
            && let Err(cause) = self.read_bytes(self.offset + 4 * first, cast_slice_mut(out))
        {
            self.failure.get_or_init(|| self.read_error(&cause));
        }
        if self.swapped {
            for word in out {
                *word = word.swap_bytes();
            }
        }
    }

    /// The error of the first read that failed, if any has.
    pub fn status(&self) -> Result<()> {
        match self.failure.get() {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }

    fn read_error(&self, cause: &io::Error) -> Error {
        if cause.kind() == io::ErrorKind::UnexpectedEof {
            return Error::system(format!("{} shrank while it was read", self.path));
        }
        Error::io(format_args!("cannot read {}", self.path), cause)
    }

    fn read_bytes(&self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let mut file = self.file.lock().expect("no reader panics");
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(out)
    }
}
