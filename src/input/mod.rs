//! The one reader of users' files: any format in, 32-bit words out, in flat memory.
//!
//! ```
//! use leapstream::input::{Options, Reader};
//!
//! let saved = "draw;weight\r\n0,5;0,25\r\n";
//! let mut reader = Reader::new(saved.as_bytes(), "draws.csv", &Options::new())?;
//! let mut words = [0; 8];
//! let count = reader.read(&mut words)?;
//! assert_eq!(words[..count], [1 << 31, 1 << 30]);
//! # Ok::<(), leapstream::Error>(())
//! ```

mod binary;
mod debias;
mod element;
mod hex;
pub(crate) mod manifest;
mod npy;
mod options;
mod sniff;
#[cfg(test)]
mod tests;
mod text;
mod words;

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};

pub use options::{Column, Comma, Options, Space};

use self::binary::Binary;
use self::debias::Debias;
use self::hex::HexBytes;
use self::manifest::{Claim, Storage};
use self::sniff::Content;
use self::text::Text;
use crate::error::{Error, Reason, Result, refuse};
use crate::format::Format;
use crate::message::{Message, message, option};
use crate::simd::Level;

/// The longest line of text, in bytes. Only `bits` may run on without a line end.
pub const MAX_LINE_LEN: usize = 1 << 20;

type Bytes = Box<dyn Read + Send>;

/// A file's words, a batch at a time.
trait Source: Send {
    /// Appends some words, perhaps none. Returns false once there are no more.
    fn fill(&mut self, words: &mut Vec<u32>) -> Result<bool>;

    fn format(&self) -> Format;

    /// The bytes of a float, where it reads their bits.
    fn float_width(&self) -> Option<usize> {
        None
    }

    /// Whether a fraction so far had digits that its word does not hold.
    fn has_rounded(&self) -> bool;

    /// What was found, and anything skipped or suspect so far.
    fn notices(&self) -> Vec<Message>;

    /// Takes the bits at the end that make no whole word: high bits first, and their number.
    fn take_spare_bits(&mut self) -> (u32, u32);
}

/// Where a file's words lie, when they can be read in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PlainBinary {
    /// Bytes before the first word.
    pub offset: u64,
    /// The number of words.
    pub words: u64,
    /// Whether each word's high byte comes first.
    pub big_endian: bool,
}

/// Reads a file of random numbers as 32-bit words.
pub struct Reader {
    name: String,
    /// Where the file is, if that is known.
    path: Option<PathBuf>,
    options: Options,
    level: Option<Level>,
    /// What was made of a manifest beside it.
    manifest_notice: Option<String>,
    source: Box<dyn Source>,
    plain: Option<PlainBinary>,
    debias: Option<Debias>,
    batch: Vec<u32>,
    /// How much of `batch` has been handed out.
    taken: usize,
    any_words: bool,
    /// Whether the source has more, or why it failed.
    more: Result<bool>,
    spare_bits: u32,
}

impl Reader {
    /// Opens a file and works out its format. A manifest beside it settles that, if it has the file's hash.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let path = path.as_ref();
        let failed = |cause| read_error(path, &cause);
        let file = File::open(path).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        let len = metadata.is_file().then_some(metadata.len());
        let start = |storage| {
            let bytes = Box::new(file.try_clone().map_err(failed)?);
            let reader = Self::start(bytes, len, &path.display().to_string(), options, storage)?;
            Ok(Self { path: Some(path.to_owned()), ..reader })
        };
        let detected = start(None);
        let claim = if options.format.is_none() && len.is_some() { Claim::beside(path) } else { None };
        // The hash takes a pass over the file, so it is checked only where the manifest would matter.
        let agrees = |claim: &Claim| detected.as_ref().is_ok_and(|reader| reader.storage() == claim.storage);
        let Some(claim) = claim.filter(|claim| !agrees(claim)) else { return detected };

        let holds = claim.describes(&file).map_err(failed)?;
        (&file).rewind().map_err(failed)?;
        let reader = start(holds.then_some(claim.storage))?;
        let manifest = manifest::path_beside(path);
        let verdict = if holds { "says how it is stored" } else { "is that of other bytes, and is ignored" };
        Ok(Self { manifest_notice: Some(format!("the manifest {} {verdict}", manifest.display())), ..reader })
    }

    /// Reads standard input.
    pub fn stdin(options: &Options) -> Result<Self> {
        let reader = Self::new(io::stdin(), "standard input", options)?;
        Ok(Self { path: Some("/dev/stdin".into()), ..reader })
    }

    /// Reads from any stream. Messages call it `name`.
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
        let (source, plain) =
            open_source(bytes, len, options, storage).map_err(|error| named(name, error))?;
        Ok(Self {
            name: name.to_owned(),
            path: None,
            options: options.clone(),
            level: options.backend.level()?,
            manifest_notice: None,
            source,
            plain: plain.filter(|_| !options.debias && options.range.is_none()),
            debias: options.debias.then(Debias::default),
            batch: Vec::new(),
            taken: 0,
            any_words: false,
            more: Ok(true),
            spare_bits: 0,
        })
    }

    /// Fills `words` and returns how many it filled: all, unless the file has ended.
    ///
    /// A file that gives no word at all is an error. After an error, every call returns it again.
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
            self.more = self.next_batch().map_err(|error| named(&self.name, error));
        }
    }

    /// Copies all the words, as they lie in memory, to a nameless file in `folder`, and counts them.
    pub(crate) fn spool(&mut self, folder: &Path) -> Result<(File, u64)> {
        let failed = |cause| {
            Error::system(format!("cannot keep a copy of the words in {}: {cause}", folder.display()))
        };
        let (mut file, mut batch, mut words) =
            (tempfile::tempfile_in(folder).map_err(failed)?, vec![0; 1 << 16], 0);
        while let count @ 1.. = self.read(&mut batch)? {
            file.write_all(bytemuck::cast_slice(&batch[..count])).map_err(failed)?;
            words += count as u64;
        }
        Ok((file, words))
    }

    fn next_batch(&mut self) -> Result<bool> {
        self.batch.clear();
        self.taken = 0;
        let more = self.source.fill(&mut self.batch)?;
        let (spare, spare_bits) = if more { (0, 0) } else { self.source.take_spare_bits() };
        self.spare_bits = match &mut self.debias {
            Some(debias) => debias.apply(&mut self.batch, spare, spare_bits),
            None => spare_bits,
        };
        self.debias.as_ref().map_or(Ok(()), Debias::check_flow)?;
        self.any_words |= !self.batch.is_empty();
        match (more || self.any_words, &self.debias) {
            (true, _) => Ok(more),
            (false, Some(debias)) => refuse!("{}, too few for one 32-bit word", debias.report()),
            (false, None) if spare_bits > 0 => {
                refuse!("its {spare_bits} bits are too few for one 32-bit word")
            }
            (false, None) => refuse!("it holds no numbers"),
        }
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

    fn storage(&self) -> Storage {
        Storage { format: self.format(), float_width: self.source.float_width() }
    }

    /// What the file holds and its words do not, as far as it has been read.
    pub(crate) fn dropped(&self) -> Option<&'static str> {
        if self.options.column.is_some() {
            Some("its other columns")
        } else if self.options.debias {
            Some("the bits that debiasing leaves out")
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
        notices.extend(self.manifest_notice.clone().map(Message::from));
        notices.extend(self.debias.as_ref().map(|debias| debias.report().into()));
        if self.more.as_ref().is_ok_and(|more| !more) && self.spare_bits > 0 {
            let left = match self.spare_bits {
                bits if bits % 8 == 0 && self.format().is_binary() => counted((bits / 8).into(), "byte"),
                bits => counted(bits.into(), "bit"),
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

/// How many items the header of an npy file promises, if it has such a header.
pub(crate) fn npy_items(bytes: &mut impl Read) -> Option<u64> {
    npy::read_header(bytes).ok().map(|header| header.count)
}

fn open_source(
    mut bytes: Bytes,
    len: Option<u64>,
    options: &Options,
    storage: Option<Storage>,
) -> Result<(Box<dyn Source>, Option<PlainBinary>)> {
    let options = &options.clone().format(storage.map(|storage| storage.format).or(options.format));
    if let Some(range) = options.range.filter(|range| !(2..=1 << 64).contains(range)) {
        refuse!(Number, "{} is the number of possible values, from 2 to 2^64, not {range}", option("range"));
    }
    if options.column == Some(Column::Number(0)) {
        refuse!("columns are counted from 1");
    }
    let mut head = vec![0; sniff::HEAD_LEN];
    let head_len = read_fully(&mut bytes, &mut head)?;
    head.truncate(head_len);
    if head.is_empty() {
        refuse!("it is empty");
    }
    let content = sniff::content(&head, options.format)?;
    let floats = match storage {
        Some(storage) => storage.float_width,
        None if options.format.is_none() && options.range.is_none() => sniff::uniform_width(&head),
        None => None,
    };
    // A terminal would wait for more if it were asked again after its end.
    let rest = if head_len < sniff::HEAD_LEN { Box::new(io::empty()) } else { bytes };
    let bytes = Box::new(Cursor::new(head).chain(rest));
    match content {
        Content::Text(_) if options.format == Some(Format::Hex) && floats.is_some() => {
            options.refuse_text_options(Format::Hex)?;
            Ok((Box::new(Binary::new(Box::new(HexBytes::new(bytes)), Format::Hex, floats, options)?), None))
        }
        Content::Text(encoding) => Ok((Box::new(Text::new(bytes, encoding, options)?), None)),
        Content::Binary(format) => {
            options.refuse_text_options(format)?;
            let binary = Binary::new(bytes, format, floats, options)?;
            let plain = len.and_then(|len| binary.plain(len));
            Ok((Box::new(binary), plain))
        }
    }
}

/// Fills `buffer`, unless the stream ends first.
fn read_fully(bytes: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match bytes.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(Error::io("cannot read it", &cause)),
        }
    }
    Ok(filled)
}

pub(crate) fn read_error(path: &Path, cause: &io::Error) -> Error {
    Error::io(format_args!("cannot read {}", path.display()), cause)
}

fn named(name: &str, error: Error) -> Error {
    error.about(name).because(Reason::Input)
}

/// "1 line", "2 lines".
fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A piece of the file, made safe and short enough for a message.
fn quoted(text: &[u8]) -> String {
    const MAX_CHARS: usize = 48;
    let text = String::from_utf8_lossy(&text[..text.len().min(4 * MAX_CHARS + 1)]);
    let shown: String = text.chars().take(MAX_CHARS).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "..." } else { "" })
}
