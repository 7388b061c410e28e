//! The reader itself: it hands out a source's words, and keeps what the user should hear of them.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::bytes::{Bytes, read_error};
use super::manifest::{self, Claim, Storage};
use super::open::open_source;
use super::options::Options;
use super::samples::Samples;
use super::source::{PlainBinary, WordSource};
use super::wording::counted;
use super::wrapping::Description;
use crate::error::{Error, Reason, Result, refuse};
use crate::format::Format;
use crate::grain::Grain;
use crate::message::{Message, message};
use crate::os;
use crate::simd::Level;

/// Words in one write to a temporary copy.
const SPOOL_BATCH: usize = 1 << 16;

/// Reads a file of random numbers as 32-bit words.
///
/// ```
/// use leapstream::input::{Options, Reader};
/// use leapstream::Format;
///
/// let mut reader = Reader::new(&[0xff; 6][..], "six bytes", &Options::new().format(Format::Binary))?;
/// assert_eq!((reader.format(), reader.path()), (Format::Binary, None));
/// assert_eq!(reader.read(&mut [0; 2])?, 1);
/// assert!(reader.notices().iter().any(|notice| notice.contains("left out the last 2 bytes")));
/// assert_eq!(reader.advice().len(), reader.notices().len());
/// # Ok::<(), leapstream::Error>(())
/// ```
pub struct Reader {
    name: String,
    /// Where the file is, if that is known.
    path: Option<PathBuf>,
    options: Options,
    level: Option<Level>,
    /// What was made of a manifest beside it.
    manifest_notice: Option<String>,
    source: Box<dyn WordSource>,
    /// What the source is wrapped in, the outermost first.
    wrappings: Vec<Description>,
    plain: Option<PlainBinary>,
    samples: Samples,
    batch: Vec<u32>,
    /// How much of `batch` has been handed out.
    taken: usize,
    any_words: bool,
    is_tested: bool,
    /// Whether the source has more, or why it failed.
    more: Result<bool>,
    spare_bits: u32,
}

impl Reader {
    /// Opens a file and works out its format. A manifest beside it settles that, if it has the file's hash.
    ///
    /// # Errors
    /// If the file cannot be opened, or as [`Self::new`].
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// # use leapstream::Format;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("draws.txt");
    /// std::fs::write(&path, "16807\n282475249\n")?;
    /// let reader = Reader::open(&path, &Options::new())?;
    /// assert_eq!((reader.format(), reader.path()), (Format::Text, Some(&*path)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let path = path.as_ref();
        let failed = |cause| read_error(path, &cause);
        let file = File::open(path).map_err(failed)?;
        let len = if os::is_regular(&file) { Some(file.metadata().map_err(failed)?.len()) } else { None };
        let start = |storage| {
            let bytes = Box::new(file.try_clone().map_err(failed)?);
            let reader = Self::start(bytes, len, &path.display().to_string(), options, storage)?;
            Ok(Self { path: Some(path.to_owned()), ..reader })
        };
        let detected = start(None);
        if options.names_storage() || len.is_none() {
            return detected;
        }
        let Some(claim) = Claim::beside(path) else { return detected };
        // The hash takes a pass over the file, so it is checked only where the manifest would matter.
        if detected.as_ref().is_ok_and(|reader| reader.storage() == claim.storage) {
            return detected;
        }

        let holds = claim.describes(&file).map_err(failed)?;
        (&file).rewind().map_err(failed)?;
        let reader = start(holds.then_some(claim.storage))?;
        let manifest = manifest::path_beside(path);
        let verdict = if holds { "says how it is stored" } else { "is that of other bytes, and is ignored" };
        let notice = format!("the manifest {} {verdict}", manifest.display());
        Ok(Self { manifest_notice: Some(notice), ..reader })
    }

    /// Reads standard input.
    ///
    /// # Errors
    /// As [`Self::new`].
    ///
    /// ```no_run
    /// # use leapstream::input::{Options, Reader};
    /// // After `echo 16807 |`:
    /// let mut words = [0];
    /// Reader::stdin(&Options::new())?.read(&mut words)?;
    /// assert_eq!(words, [16807]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn stdin(options: &Options) -> Result<Self> {
        let reader = Self::new(io::stdin(), "standard input", options)?;
        Ok(Self { path: Some(os::STANDARD_INPUT.into()), ..reader })
    }

    /// Reads from any stream. Messages call it `name`.
    ///
    /// # Errors
    /// If the options do not go together, or the format is unknown or ambiguous.
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// # use leapstream::Format;
    /// let reader = Reader::new("deadbeef\n0badcafe\n".as_bytes(), "dump", &Options::new())?;
    /// assert_eq!(reader.format(), Format::Hex);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn new(bytes: impl Read + Send + 'static, name: &str, options: &Options) -> Result<Self> {
        Self::start(Box::new(bytes), None, name, options, None)
    }

    fn start(
        bytes: Bytes,
        len: Option<u64>,
        name: &str,
        options: &Options,
        storage: Option<Storage>,
    ) -> Result<Self> {
        let mut wrappings = Vec::new();
        let opened = open_source(bytes, len, options, storage, &mut wrappings);
        let (source, plain) = opened.map_err(|error| named(name, &wrappings, error))?;
        let samples =
            Samples::new(options, source.sample_width()).map_err(|error| named(name, &[], error))?;
        Ok(Self {
            name: name.to_owned(),
            path: None,
            options: options.clone(),
            level: options.backend.level()?,
            manifest_notice: None,
            source,
            wrappings,
            plain: if options.debias { None } else { plain },
            samples,
            batch: Vec::new(),
            taken: 0,
            any_words: false,
            is_tested: false,
            more: Ok(true),
            spare_bits: 0,
        })
    }

    /// Fills `words` and returns how many it filled: all, unless the file has ended.
    ///
    /// A file that gives no word at all is an error. After an error, every call returns it again.
    ///
    /// # Errors
    /// If the file is damaged, ambiguous or empty, or cannot be read.
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// let mut reader = Reader::new("7\n8\n9\n".as_bytes(), "draws", &Options::new())?;
    /// let mut words = [0; 2];
    /// assert_eq!((reader.read(&mut words)?, words), (2, [7, 8]));
    /// assert_eq!((reader.read(&mut words)?, words[0]), (1, 9));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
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
            self.more = self.next_batch().map_err(|error| named(&self.name, &self.wrappings, error));
        }
    }

    /// Copies all the words, as they lie in memory, to a nameless file in `folder`, and counts them.
    pub(crate) fn spool(&mut self, folder: &Path) -> Result<(File, u64)> {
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

    fn next_batch(&mut self) -> Result<bool> {
        self.batch.clear();
        self.taken = 0;
        let more = self.source.fill(&mut self.batch)?;
        let spare = (!more).then(|| self.source.take_spare_bits());
        self.spare_bits = self.samples.make_words(&mut self.batch, spare, self.source.fraction_steps())?;
        self.any_words |= !self.batch.is_empty();
        if more || self.any_words {
            return Ok(more);
        }

        // The file has ended without a single word.
        if let Some(report) = self.samples.debiasing_report() {
            refuse!("{report}, too few for one 32-bit word");
        }
        if self.spare_bits > 0 {
            refuse!("its {} bits are too few for one 32-bit word", self.spare_bits);
        }
        refuse!("it holds no numbers")
    }

    /// The format that was named or detected.
    pub fn format(&self) -> Format {
        self.source.format()
    }

    /// A path that leads to the file, if one is known.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn level(&self) -> Option<Level> {
        self.level
    }

    /// A test takes only the bits that the file says its numbers have, and also [`Self::last_samples`].
    pub(crate) fn prepare_for_tests(&mut self) {
        self.is_tested = true;
        if !self.any_words {
            self.samples.take_stated_width();
        }
    }

    /// After the last word: the samples that fill no other, at the top of one, and their number of bits.
    pub(crate) fn last_samples(&self) -> (u32, u32) {
        self.samples.last_samples()
    }

    /// What the words are made of. It is known once some have been read.
    pub(crate) fn grain(&self) -> Grain {
        self.samples.grain_of_words()
    }

    /// Refuses words that are plainly padded, as far as they have been read.
    pub(crate) fn check_for_tests(&self) -> Result<()> {
        self.samples.check_for_tests().map_err(|error| named(&self.name, &[], error))
    }

    fn storage(&self) -> Storage {
        Storage { format: self.format(), float_width: self.source.float_width() }
    }

    /// What the file holds and its words do not, as far as it has been read.
    pub(crate) fn dropped(&self) -> Option<&'static str> {
        if self.options.column.is_some() {
            Some("its other columns")
        } else if self.options.debias {
            Some("the bits that debiasing leaves out")
        } else if self.options.bits.is_some() {
            Some("the bits that are not picked")
        } else if self.options.range > Some(1 << 32) || self.source.has_rounded() {
            Some("the digits that a 32-bit word does not hold")
        } else if self.spare_bits > 0 {
            Some("its last bits, which fill no word")
        } else {
            None
        }
    }

    /// Where the words lie, if this is a regular file that holds them just as [`Self::read`] gives them.
    pub(crate) fn plain_binary(&self) -> Option<PlainBinary> {
        self.plain
    }

    /// Lines for the user: what was found, what was skipped, and what looks wrong. They cover
    /// what has been read so far, so ask after reading.
    pub fn notices(&self) -> Vec<String> {
        self.advice().iter().map(Message::to_string).collect()
    }

    /// The same as messages, whose options a front end can spell in its own way.
    pub fn advice(&self) -> Vec<Message> {
        let mut notices = self.source.notices();
        for wrapping in self.wrappings.iter().rev() {
            notices[0] = message!("{}; from {}", notices[0].clone(), wrapping.get());
        }
        notices.extend(self.samples.notices());
        notices.extend(self.manifest_notice.clone().map(Message::from));
        let has_ended = matches!(self.more, Ok(false));
        let are_taken = self.is_tested && self.last_samples().1 > 0;
        if has_ended && self.spare_bits > 0 && !are_taken {
            let left = if self.spare_bits.is_multiple_of(8) && self.format().is_binary() {
                counted((self.spare_bits / 8).into(), "byte")
            } else {
                counted(self.spare_bits.into(), "bit")
            };
            notices.push(message!("left out the last {left}, short of a whole 32-bit word"));
        }
        notices.into_iter().map(|notice| message!("{}: {}", &*self.name, notice)).collect()
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("name", &self.name).field("format", &self.format()).finish()
    }
}

fn named(name: &str, wrappings: &[Description], mut error: Error) -> Error {
    for wrapping in wrappings.iter().rev() {
        error = error.about(format!("read as {}", wrapping.get()));
    }
    error.about(name).because(Reason::Input)
}
