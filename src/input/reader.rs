//! The reader itself: it hands out a source's words, and keeps what the user should hear of them.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::Source;
use super::bytes::Bytes;
use super::detect::{self, Dialect};
use super::options::Options;
use super::wording::counted;
use super::words::Words;
use crate::content::PlainWords;
use crate::error::{Error, Reason, Result, refuse};
use crate::format::Format;
use crate::manifest::{self, Digest, Record, Stated};
use crate::message::{Message, message};
use crate::os;
use crate::sample_kind::SampleKind;

/// Words in one write to a temporary copy.
const SPOOL_BATCH: usize = 1 << 16;

/// Reads a file of random numbers as 32-bit words.
pub(crate) struct Reader {
    name: String,
    /// A path that leads to the file, if one is known.
    pub path: Option<PathBuf>,
    /// The length of a regular file.
    len: Option<u64>,
    options: Options,
    dialect: Dialect,
    /// Says whether a manifest beside the file was followed.
    manifest_notice: Option<String>,
    source: Box<dyn Source>,
    words: Words,
    batch: Vec<u32>,
    /// How much of `batch` has been handed out.
    taken: usize,
    has_given_words: bool,
    /// Whether the source has more, or why it failed.
    more: Result<bool>,
}

impl Reader {
    /// Opens a file and works out its format. A manifest beside it settles that, if it has the file's hash.
    pub fn open(path: &Path, options: &Options) -> Result<Self> {
        let failed = |cause| Error::unreadable(path, &cause);
        let mut file = &File::open(path).map_err(failed)?;
        let len = if os::is_regular(file) { Some(file.metadata().map_err(failed)?.len()) } else { None };
        let start = move |stated| {
            let reader =
                Self::new(file.try_clone().map_err(failed)?, &path.display().to_string(), options, stated)?;
            Ok(Self { path: Some(path.to_owned()), len, ..reader })
        };
        let detected: Result<Self> = start(None);
        let manifest = manifest::path_beside(path);
        let record = (options.from.is_none() && len.is_some() && manifest.is_file())
            .then(|| Record::read(&manifest).ok());
        let claim = record.flatten().and_then(|record| record.request.stated().zip(record.digest().ok()));
        let Some((stated, digest)) = claim else { return detected };
        // The hash takes a pass over the file, so it is checked only where the manifest would matter.
        if detected.as_ref().is_ok_and(|reader| reader.dialect.stated() == stated) {
            return detected;
        }

        file.rewind().map_err(failed)?;
        let holds = len == Some(digest.len)
            && Digest::from(&*blake3::Hasher::new().update_reader(file).map_err(failed)?) == digest;
        file.rewind().map_err(failed)?;
        let verdict = if holds { "says how it is stored" } else { "is that of other bytes, and is ignored" };
        let notice = format!("the manifest {} {verdict}", manifest.display());
        Ok(Self { manifest_notice: Some(notice), ..start(holds.then_some(stated))? })
    }

    pub fn reopened(&self) -> Result<Self> {
        Self::open(self.path.as_deref().expect("a regular file has a path"), &self.options)
    }

    pub fn stdin(options: &Options) -> Result<Self> {
        let reader = Self::new(io::stdin(), "standard input", options, None)?;
        Ok(Self { path: Some(os::STANDARD_INPUT.into()), ..reader })
    }

    /// Reads from any stream. Messages call it `name`.
    pub fn new(
        bytes: impl Read + Send + 'static,
        name: &str,
        options: &Options,
        stated: Option<Stated>,
    ) -> Result<Self> {
        let about_file = |error: Error| error.about(name).because(Reason::Input);
        let (dialect, source) = detect::open(Bytes::new(bytes), options, stated).map_err(about_file)?;
        Ok(Self {
            name: name.to_owned(),
            path: None,
            len: None,
            options: options.clone(),
            words: Words::new(options, dialect.numbers).map_err(about_file)?,
            dialect,
            manifest_notice: None,
            source,
            batch: Vec::new(),
            taken: 0,
            has_given_words: false,
            more: Ok(true),
        })
    }

    /// Fills `words` and returns how many it filled: all, unless the file has ended. A file that gives no word at
    /// all is an error. After an error, every call returns it again.
    pub fn read(&mut self, words: &mut [u32]) -> Result<usize> {
        let mut filled = 0;
        loop {
            let more = self.more.clone()?;
            let count = (words.len() - filled).min(self.batch.len() - self.taken);
            words[filled..][..count].copy_from_slice(&self.batch[self.taken..][..count]);
            filled += count;
            self.taken += count;
            if filled == words.len() || !more {
                return Ok(filled);
            }
            self.more = self.next_batch().map_err(|error| error.about(&*self.name).because(Reason::Input));
        }
    }

    fn next_batch(&mut self) -> Result<bool> {
        self.batch.clear();
        self.taken = 0;
        let more = self.source.fill(&mut self.words.scale, &mut self.batch)?;
        self.words.finish(&mut self.batch, !more)?;
        self.has_given_words |= !self.batch.is_empty();
        if more || self.has_given_words {
            return Ok(more);
        }
        refuse!("it gives only {}, too few for one 32-bit word", counted(self.words.spare_bits.into(), "bit"))
    }

    /// Copies all the words, as they lie in memory, to a nameless file in `folder`, and counts them.
    pub fn spool(&mut self, folder: &Path) -> Result<(File, u64)> {
        let failed = |cause| {
            Error::system(format!("cannot keep a copy of the words in {}: {cause}", folder.display()))
        };
        let mut file = tempfile::tempfile_in(folder).map_err(failed)?;
        let mut batch = vec![0; SPOOL_BATCH];
        let mut words = 0;
        loop {
            let count = self.read(&mut batch)?;
            if count == 0 {
                return Ok((file, words));
            }
            file.write_all(bytemuck::cast_slice(&batch[..count])).map_err(failed)?;
            words += count as u64;
        }
    }

    pub fn format(&self) -> Format {
        self.dialect.format
    }

    /// After the last word: the samples that fill no other, at the top of one, and their number of bits. Once they
    /// are taken, they no longer count as left out.
    pub fn take_last_samples(&mut self) -> (u32, u32) {
        self.words.take_last_samples()
    }

    pub fn sample_kind(&self) -> SampleKind {
        self.words.sample_kind()
    }

    /// Refuses words that are plainly padded in the file itself, as far as they have been read.
    pub fn check_for_tests(&self) -> Result<()> {
        self.words.check_padding().map_err(|error| error.about(&*self.name).because(Reason::Input))
    }

    /// What the file holds and its words do not, as far as it has been read.
    pub fn dropped(&self) -> Option<&'static str> {
        let Options { column, pattern, last_line, bits, debias, .. } = &self.options;
        let losses = [
            (column.is_some() || self.dialect.drops_cells, "its other columns"),
            (pattern.is_some() || last_line.is_some(), "the lines that are left out"),
            (*debias, "the bits that debiasing leaves out"),
            (bits.is_some(), "the bits that are not picked"),
            (self.words.scale.has_rounded(), "the digits that a 32-bit word does not hold"),
            (self.words.spare_bits > 0 || !self.source.omissions().is_empty(), "the parts that are left out"),
        ];
        losses.into_iter().find_map(|(is_lost, what)| is_lost.then_some(what))
    }

    /// Where the words lie, if this is a regular file that holds them just as [`Self::read`] gives them.
    pub fn plain_words(&self) -> Option<PlainWords> {
        let are_untouched = self.words.scale.keeps_words() && !self.options.debias;
        self.dialect.array.filter(|_| are_untouched)?.plain_words(self.len?)
    }

    /// Lines for the user: what was found, what was left out, and what looks wrong. They cover what has been
    /// read so far, so ask after reading.
    pub fn notices(&self) -> Vec<Message> {
        let mut notices = vec![self.dialect.describe(self.words.scale.describe())];
        notices.extend(self.source.omissions());
        notices.extend(self.words.notices());
        notices.extend(self.manifest_notice.clone().map(Message::from));
        if let bits @ 1.. = self.words.spare_bits {
            notices.push(message!(
                "left out the last {}, short of a whole 32-bit word",
                counted(bits.into(), "bit")
            ));
        }
        notices.into_iter().map(|notice| message!("{}: {}", &*self.name, notice)).collect()
    }
}
