//! A recording in any format that the reader knows. Unless it is plain words, it is converted once, into a temporary file.

use super::recording::Recording;
use super::syntax::{reader_options, with_parameters};
use crate::content::PlainWords;
use crate::error::Result;
use crate::input::{Options, Reader};
use crate::spec::Spec;

pub(super) fn open(path: &str, spec: &Spec) -> Result<Recording> {
    let options =
        reader_options(spec).try_fold(Options::default(), |all, (name, text)| all.set(name, text))?;
    let mut reader = Reader::open(path.as_ref(), &options)?;
    let mut recording = match reader.plain_words() {
        Some(plain) => Recording::in_place(path, plain)?,
        None => {
            let (copy, words) = reader.spool(&std::env::temp_dir())?;
            Recording::new(
                path,
                copy,
                PlainWords { offset: 0, words, big_endian: cfg!(target_endian = "big") },
            )
        }
    };
    recording.sample_kind = reader.sample_kind();
    recording.notices.splice(..0, reader.notices().iter().map(with_parameters));
    Ok(recording)
}
