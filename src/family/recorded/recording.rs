//! The words of a file, by their number.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Mutex, OnceLock};

use bytemuck::cast_slice_mut;

use crate::content::PlainWords;
use crate::error::{Error, Result};
use crate::generator::splitmix::SplitMix;
use crate::sample_kind::SampleKind;

pub(super) struct Recording {
    pub path: String,
    file: Mutex<File>,
    /// Bytes before the first word.
    offset: u64,
    pub words: u64,
    pub sample_kind: SampleKind,
    /// Whether the file's byte order is not this machine's.
    swapped: bool,
    pub notices: Vec<String>,
    /// The first read that failed.
    failure: OnceLock<Error>,
}

impl Recording {
    /// For a `file` that holds the words of the recording at `path`.
    pub fn new(path: &str, file: File, plain: PlainWords) -> Self {
        Self {
            path: path.into(),
            file: file.into(),
            offset: plain.offset,
            words: plain.words,
            sample_kind: SampleKind::Words,
            swapped: plain.big_endian != cfg!(target_endian = "big"),
            notices: Vec::new(),
            failure: OnceLock::new(),
        }
    }

    /// For words that are read where they lie.
    pub fn in_place(path: &str, plain: PlainWords) -> Result<Self> {
        let failed = |cause| Error::unreadable(path.as_ref(), &cause);
        let file = File::open(path).map_err(failed)?;
        let spare = file.metadata().map_err(failed)?.len().saturating_sub(plain.offset) % 4;
        let notice =
            (spare > 0).then(|| format!("{path}: left out a last word that has only {spare} of its 4 bytes"));
        Ok(Self { notices: Vec::from_iter(notice), ..Self::new(path, file, plain) })
    }

    /// The words from number `first` on. A buffer that is filled ahead may reach past the end. The words there
    /// never reach the user. They are a hash of their number, since a sampler that rejects would spin for ever
    /// on a constant.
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
