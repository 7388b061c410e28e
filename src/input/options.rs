//! What a user can say about a file. Whatever is left unsaid is detected, or refused if it is ambiguous.

use std::ops::RangeInclusive;

use regex::bytes::{Regex, RegexBuilder};

use super::decode::Element;
use crate::content::READER_OPTIONS;
use crate::error::{Error, Result, refuse};
use crate::format::Format;
use crate::message::option;
use crate::number::{clip, parse_count, parse_integer};
use crate::spec::{choose, named};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(super) from: Option<Storage>,
    pub(super) range: Option<Range>,
    pub(super) bits: Option<RangeInclusive<u32>>,
    pub(super) column: Option<Column>,
    pub(super) header_lines: Option<u64>,
    pub(super) pattern: Option<Regex>,
    pub(super) comma: Option<Comma>,
    pub(super) space: Option<Space>,
    pub(super) last_line: Option<LastLine>,
    pub(super) debias: bool,
}

/// How a file holds its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Storage {
    Format(Format),
    Container(Container),
    Samples(Element),
}

/// What can be read, but not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Container {
    Dump,
    Base64,
    Json,
    Wav,
}

named!(Container, "format": Dump = "dump", Base64 = "base64", Json = "json", Wav = "wav");

/// The `len` integers from `lowest` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub lowest: i128,
    pub len: u128,
}

/// One column of a table. Row names do not count as a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Column {
    /// From 1.
    Number(usize),
    Name(String),
}

/// The meaning of the comma in `1,234`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comma {
    Separator,
    /// Points then group thousands.
    Decimal,
    Thousands,
}

named!(Comma, "meaning of a comma": Separator = "separator", Decimal = "decimal", Thousands = "thousands");

/// The meaning of the space in `1 234`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Space {
    Separator,
    Thousands,
}

named!(Space, "meaning of a space": Separator = "separator", Thousands = "thousands");

/// What to do with a last line that has no line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LastLine {
    Keep,
    Drop,
}

named!(LastLine, "choice for the last line": Keep = "keep", Drop = "drop");

impl Options {
    /// Sets an option by its name, and its text on the command line.
    pub fn set(mut self, name: &str, text: &str) -> Result<Self> {
        let answer = |yes: bool| if yes { "yes" } else { "no" };
        match choose("option", name, READER_OPTIONS, |name| name)? {
            "from" => self.from = Some(storage(text)?),
            "range" => self.range = Some(range(text)?),
            "bits" => self.bits = Some(bits(text)?),
            "column" => self.column = Some(column(text)?),
            "header" => self.header_lines = Some(parse_count(text)?),
            "match" => self.pattern = Some(pattern(text)?),
            "comma" => self.comma = Some(text.parse()?),
            "space" => self.space = Some(text.parse()?),
            "last_line" => self.last_line = Some(text.parse()?),
            _ => self.debias = choose("answer to debias", text, &[true, false], answer)?,
        }
        if self.range.is_some() && self.bits.is_some() {
            refuse!(Options, "give {} or {}, not both", option("bits"), option("range"));
        }
        Ok(self)
    }

    pub(super) fn format(&self) -> Option<Format> {
        if let Some(Storage::Format(format)) = self.from { Some(format) } else { None }
    }

    pub(super) fn element(&self) -> Option<Element> {
        if let Some(Storage::Samples(element)) = self.from { Some(element) } else { None }
    }

    pub(super) fn column_name(&self) -> Option<&str> {
        if let Some(Column::Name(name)) = &self.column { Some(name) } else { None }
    }

    pub(super) fn has_range_or_bits(&self) -> bool {
        self.range.is_some() || self.bits.is_some()
    }

    /// Refuses the options for the rows of a table, and unless the file `has_lines` those for lines. None may be
    /// ignored in silence.
    pub(super) fn refuse_for(&self, file: &str, has_lines: bool) -> Result<()> {
        let given = [
            ("header", !has_lines && self.header_lines.is_some()),
            ("match", !has_lines && self.pattern.is_some()),
            ("comma", self.comma.is_some()),
            ("space", self.space.is_some()),
            ("last_line", !has_lines && self.last_line.is_some()),
        ];
        let Some((name, _)) = given.into_iter().find(|given| given.1) else { return Ok(()) };
        refuse!(Options, "{} does not apply to {file}", option(name))
    }
}

fn storage(name: &str) -> Result<Storage> {
    let named = name.parse().map(Storage::Format).or_else(|_| name.parse().map(Storage::Container));
    if let Some(storage) = named.ok().or_else(|| Element::named(name).map(Storage::Samples)) {
        return Ok(storage);
    }
    let formats = Format::ALL.iter().map(|format| format.name());
    let names: Vec<_> = formats.chain(Container::ALL.iter().map(|container| container.name())).collect();
    refuse!(
        UnknownName,
        "unknown format '{}'; choose from {}, or a type such as u8, i16-be or f64",
        clip(name),
        names.join(", ")
    )
}

fn range(text: &str) -> Result<Range> {
    let (lowest, len) = match text.split_once("..") {
        Some((lowest, highest)) => {
            (parse_integer(lowest)?, parse_integer(highest)? - parse_integer(lowest)? + 1)
        }
        None => (0.into(), parse_integer(text)?),
    };
    match (i128::try_from(lowest), u128::try_from(len)) {
        (Ok(lowest), Ok(len)) if (2..=1 << 64).contains(&len) && lowest.unsigned_abs() < 1 << 64 => {
            Ok(Range { lowest, len })
        }
        _ => refuse!(Number, "a range must hold from 2 to 2^64 possible values, each of up to 64 bits"),
    }
}

fn bits(text: &str) -> Result<RangeInclusive<u32>> {
    let (lowest, highest) = match text.split_once("..") {
        Some((lowest, highest)) => (parse_count(lowest)?, parse_count(highest)?),
        None => (0, parse_count(text)?.wrapping_sub(1)),
    };
    if lowest > highest || highest >= 64 {
        refuse!(Number, "the bits are a number from 1 to 64, or LOW..HIGH within 0..63");
    }
    Ok(lowest as u32..=highest as u32)
}

fn column(text: &str) -> Result<Column> {
    match text.parse() {
        Ok(0) => refuse!(Number, "columns are counted from 1"),
        Ok(number) => Ok(Column::Number(number)),
        Err(_) => Ok(Column::Name(text.trim().to_owned())),
    }
}

/// It works on bytes, so that a line in an old code page can match too.
pub(super) fn pattern(text: &str) -> Result<Regex> {
    let built = RegexBuilder::new(text).unicode(false).build();
    built.map_err(|cause| Error::request(format!("'{}' is not a regular expression: {cause}", clip(text))))
}
