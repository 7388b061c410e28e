//! What a user can say about a file.

use std::str::FromStr;

use crate::backend::Backend;
use crate::error::{Error, Result, refuse};
use crate::format::Format;
use crate::message::option;
use crate::spec::named;

/// How to read a file. Whatever is left unsaid is detected, or refused if it is ambiguous.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) format: Option<Format>,
    pub(super) range: Option<u128>,
    pub(super) column: Option<Column>,
    pub(super) header_lines: Option<u64>,
    pub(super) comma: Option<Comma>,
    pub(super) space: Option<Space>,
    pub(super) debias: bool,
    pub(super) backend: Backend,
}

impl Options {
    /// Options that leave everything to detection.
    pub fn new() -> Self {
        Self::default()
    }

    /// The file's format.
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Integers are values in `0..range`, and x becomes floor(x 2^32 / range). From 2 to 2^64.
    pub fn range(self, range: impl Into<Option<u128>>) -> Self {
        Self { range: range.into(), ..self }
    }

    /// Reads one column of a table, instead of every number row by row.
    pub fn column(self, column: impl Into<Option<Column>>) -> Self {
        Self { column: column.into(), ..self }
    }

    /// Exactly this many lines come before the data, whatever they look like.
    pub fn header_lines(self, lines: impl Into<Option<u64>>) -> Self {
        Self { header_lines: lines.into(), ..self }
    }

    /// What a comma between digits means.
    pub fn comma(self, comma: impl Into<Option<Comma>>) -> Self {
        Self { comma: comma.into(), ..self }
    }

    /// What a space between digits means.
    pub fn space(self, space: impl Into<Option<Space>>) -> Self {
        Self { space: space.into(), ..self }
    }

    /// Applies von Neumann's rule to the words, high bit first: 01 gives 0, 10 gives 1, and equal
    /// pairs give nothing.
    pub fn debias(self, debias: bool) -> Self {
        Self { debias, ..self }
    }

    /// The instruction set for reading text, and for testing the words. It never changes one.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Refuses the options that only text can use, so that none is ignored in silence.
    pub(super) fn refuse_text_options(&self, format: Format) -> Result<()> {
        let options = [
            ("column", self.column.is_some() && format != Format::Npy),
            ("header", self.header_lines.is_some()),
            ("comma", self.comma.is_some()),
            ("space", self.space.is_some()),
        ];
        for (name, is_given) in options {
            if is_given {
                refuse!(Options, "{} applies to text, and this is read as {format}", option(name));
            }
        }
        Ok(())
    }
}

/// One column of a table. Row names do not count as a column.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// By position, from 1.
    Number(usize),
    /// By its name in the header. An exact match wins over one in another letter case.
    Name(String),
}

impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(number) => Ok(Self::Number(number)),
            Err(_) => Ok(Self::Name(text.trim().to_owned())),
        }
    }
}

/// The meaning of the comma in `1,234`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comma {
    /// Two numbers.
    Separator,
    /// A decimal mark. Points then group thousands.
    Decimal,
    /// One thousand two hundred and thirty-four.
    Thousands,
}

named!(Comma, "meaning of a comma": Separator = "separator", Decimal = "decimal", Thousands = "thousands");

/// The meaning of the space in `1 234`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Space {
    /// Two numbers.
    Separator,
    /// One thousand two hundred and thirty-four.
    Thousands,
}

named!(Space, "meaning of a space": Separator = "separator", Thousands = "thousands");
