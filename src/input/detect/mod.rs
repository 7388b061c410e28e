//! Every guess about a file. Each is made once, on the file's start, and together they give its [`Dialect`].
//!
//! Among the first lines a majority decides, so that a damaged line is later refused by its number, and does not change
//! how the others are read.

mod array;
mod columns;
mod dump;
mod encoding;
mod header;
mod labels;
mod notation;
mod punctuation;
mod table;
mod trend;

use std::io::Cursor;

pub(super) use self::columns::Columns;
pub(super) use self::notation::Notation;
pub(super) use self::punctuation::comma_settings;
pub(super) use self::table::Table;
use super::Source;
use super::bytes::Bytes;
use super::decode::{Array, Decoded, Decoder, Element, ElementKind, Json, PlainHex};
use super::lines::Lines;
use super::options::{Container, Options, Storage};
use super::words::Numbers;
use crate::content::Content;
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::manifest::Stated;
use crate::message::{Message, message};

/// A longer header or banner is more likely data of a kind that cannot be read.
const MAX_HEADER_LINES: usize = 100;

/// How a file is read.
pub(super) struct Dialect {
    pub format: Format,
    pub numbers: Numbers,
    /// The layout of the elements, if the file is binary.
    pub array: Option<Array>,
    /// Whether a counter, row names or labels are left out.
    pub drops_cells: bool,
    /// What else the user should know.
    remarks: Vec<Message>,
}

/// A dialect, and the source that reads the file by it.
type Opened = (Dialect, Box<dyn Source>);

impl Dialect {
    /// The line that tells the user how the file was read. `numbers` says what is made of each number.
    pub fn describe(&self, numbers: String) -> Message {
        let parts = std::iter::once(numbers.into()).chain(self.remarks.iter().cloned());
        message!("read as {}: {}", self.format.name(), Message::join(parts, "; "))
    }

    /// What a manifest would state of a file that is read so.
    pub fn stated(&self) -> Stated {
        let floats =
            self.array.map(|array| array.element).filter(|element| element.kind == ElementKind::Float);
        Stated {
            format: self.format,
            float_width: floats.filter(|_| self.format != Format::Npy).map(|float| float.width),
        }
    }
}

pub(super) fn open(mut bytes: Bytes, options: &Options, stated: Option<Stated>) -> Result<Opened> {
    let head = bytes.peek()?.to_vec();
    if head.is_empty() {
        refuse!("it is empty");
    }
    match stated {
        Some(Stated { format, float_width: Some(width) }) => {
            return open_floats(bytes, options, format, width);
        }
        Some(Stated { format, .. }) => {
            return open(bytes, &Options { from: Some(Storage::Format(format)), ..options.clone() }, None);
        }
        None => {}
    }
    let content = Content::of(&head);
    let is_text = match options.from {
        None => content == Content::Text,
        Some(Storage::Format(format)) => !format.is_binary() && !matches!(content, Content::Foreign(_)),
        Some(Storage::Container(container)) => container != Container::Wav,
        // Samples may happen to be printable. They are the file's own bytes, unless it is a dump.
        Some(Storage::Samples(_)) => {
            let mut lines = Lines::new(Bytes::new(Cursor::new(head)), options);
            content == Content::Text && encoding::detect(&lines.sample()?, options)?.is_some()
        }
    };
    if is_text {
        return open_text(Lines::new(bytes, options), options);
    }
    options.refuse_for("a binary file", false)?;
    array::open(bytes, content, options)
}

fn open_text(mut lines: Lines, options: &Options) -> Result<Opened> {
    lines.refill()?;
    let may_be_json = options.header_lines.is_none() && options.pattern.is_none();
    if options.from == Some(Storage::Container(Container::Json))
        || (may_be_json && Json::is_at_start(lines.buffered()))
    {
        options.refuse_for("JSON", false)?;
        return table::open_json(Json::new(lines, options.column_name()), options);
    }
    if let Some(label) = options.column_name().filter(|_| options.pattern.is_none())
        && let Some(pattern) = labels::detect(lines.buffered(), label)?
    {
        lines.pick(&pattern);
        return open_text(lines, &Options { column: None, pattern: Some(pattern), ..options.clone() });
    }
    let sample = lines.sample()?;
    match encoding::detect(&sample, options)? {
        Some((banner_lines, decoder)) => {
            options.refuse_for(&decoder.describe(), true)?;
            lines.skip(banner_lines);
            let banner = header::describe(&sample[..banner_lines], options);
            let (mut dialect, source) = open_encoded(lines, decoder, options)?;
            dialect.remarks.extend(banner);
            Ok((dialect, source))
        }
        None => table::open(lines, &sample, options),
    }
}

/// Text that stands for a binary file.
fn open_encoded(lines: Lines, decoder: Box<dyn Decoder>, options: &Options) -> Result<Opened> {
    let encoding = decoder.describe();
    let mut bytes = Bytes::new(Decoded::new(lines, decoder, options));
    let content = Content::of(bytes.peek()?);
    let (mut dialect, source) =
        array::open(bytes, content, options).map_err(|error| error.about(format!("read as {encoding}")))?;
    dialect.array.iter_mut().for_each(|array| array.offset = None);
    dialect.remarks.push(message!("from {encoding}"));
    Ok((dialect, source))
}

/// The bits of floats, as `generate` wrote them.
fn open_floats(bytes: Bytes, options: &Options, format: Format, width: usize) -> Result<Opened> {
    let element = Element::new(ElementKind::Float, width, format != Format::Binary);
    let options = &Options { from: Some(Storage::Samples(element)), ..options.clone() };
    if format == Format::Hex {
        return open_encoded(Lines::new(bytes, options), Box::new(PlainHex::new(false)), options);
    }
    array::open(bytes, Content::Words, options)
}

fn is_majority(some: usize, all: usize) -> bool {
    some * 2 > all
}

/// At least 95%, which leaves room for a few damaged lines.
fn is_nearly_all(some: usize, all: usize) -> bool {
    some * 20 >= all * 19
}

fn count<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> usize {
    items.into_iter().map(test).filter(|&holds| holds).count()
}
