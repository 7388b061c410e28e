//! What a user can say about a file.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::element::Element;
use crate::backend::Backend;
use crate::error::{Error, Result, refuse};
use crate::format::Format;
use crate::message::option;
use crate::spec::named;

/// How to read a file. Whatever is left unsaid is detected, or refused if it is ambiguous.
///
/// ```
/// use leapstream::input::{Options, Reader};
/// use leapstream::Backend;
///
/// let options = Options::new().backend(Backend::Scalar);
/// let mut words = [0; 2];
/// Reader::new("0.5\n0.25\n".as_bytes(), "draws", &options)?.read(&mut words)?;
/// assert_eq!(words, [1 << 31, 1 << 30]);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) format: Option<Format>,
    pub(super) kind: Option<Kind>,
    /// The type of binary samples.
    pub(super) element: Option<Element>,
    pub(super) range: Option<u128>,
    /// The number that stands for the range's first value.
    pub(super) lowest: i128,
    pub(super) bits: Option<RangeInclusive<u32>>,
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
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// # use leapstream::Format;
    /// # let mut words = [0];
    /// Reader::new(&[0, 0, 1, 2][..], "bytes", &Options::new().format(Format::BinaryBe))?.read(&mut words)?;
    /// assert_eq!(words, [0x0102]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Integers are values in `0..range`, and x becomes floor(x 2^32 / range). From 2 to 2^64.
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// # let mut words = [0; 2];
    /// Reader::new("1\n3\n".as_bytes(), "quarters", &Options::new().range(4))?.read(&mut words)?;
    /// assert_eq!(words, [1 << 30, 3 << 30]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn range(self, range: impl Into<Option<u128>>) -> Self {
        Self { range: range.into(), lowest: 0, ..self }
    }

    /// Integers are values from the first to the last of `values`: a [`Self::range`] that starts anywhere.
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// # let mut words = [0; 2];
    /// Reader::new("1\n4\n".as_bytes(), "dice", &Options::new().values(1..=6))?.read(&mut words)?;
    /// assert_eq!(words, [0, 1 << 31]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn values(self, values: RangeInclusive<i128>) -> Self {
        let (lowest, highest) = values.into_inner();
        let range = if highest < lowest { 0 } else { highest.abs_diff(lowest).saturating_add(1) };
        Self { range: Some(range), lowest, ..self }
    }

    /// Each number is a sample, a negative one in two's complement. These of its bits, of which 0 is the
    /// lowest and 63 the highest, are joined into words, high bit first.
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// # let mut words = [0];
    /// Reader::new("0x12345 -1".as_bytes(), "samples", &Options::new().bits(4..=19))?.read(&mut words)?;
    /// assert_eq!(words, [0x1234_ffff]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn bits(self, bits: RangeInclusive<u32>) -> Self {
        Self { bits: Some(bits), ..self }
    }

    /// Reads one column of a table, instead of every number row by row.
    ///
    /// ```
    /// # use leapstream::input::{Column, Options, Reader};
    /// # let mut words = [0; 2];
    /// let options = Options::new().column(Column::Name("draw".into()));
    /// Reader::new("trial,draw\n1,0.5\n2,0.25\n".as_bytes(), "table", &options)?.read(&mut words)?;
    /// assert_eq!(words, [1 << 31, 1 << 30]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn column(self, column: impl Into<Option<Column>>) -> Self {
        Self { column: column.into(), ..self }
    }

    /// Exactly this many lines come before the data, whatever they look like.
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// # let mut words = [0; 2];
    /// Reader::new("1999\n7\n8\n".as_bytes(), "dated", &Options::new().header_lines(1))?.read(&mut words)?;
    /// assert_eq!(words, [7, 8]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn header_lines(self, lines: impl Into<Option<u64>>) -> Self {
        Self { header_lines: lines.into(), ..self }
    }

    /// What a comma between digits means.
    ///
    /// ```
    /// # use leapstream::input::{Comma, Options, Reader};
    /// # let mut words = [0; 2];
    /// let options = Options::new().comma(Comma::Thousands);
    /// Reader::new("1,234\n5,678\n".as_bytes(), "sheet", &options)?.read(&mut words)?;
    /// assert_eq!(words, [1234, 5678]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn comma(self, comma: impl Into<Option<Comma>>) -> Self {
        Self { comma: comma.into(), ..self }
    }

    /// What a space between digits means.
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader, Space};
    /// # let mut words = [0; 4];
    /// let options = Options::new().space(Space::Separator);
    /// Reader::new("1 234\n5 678\n".as_bytes(), "sheet", &options)?.read(&mut words)?;
    /// assert_eq!(words, [1, 234, 5, 678]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn space(self, space: impl Into<Option<Space>>) -> Self {
        Self { space: space.into(), ..self }
    }

    /// Applies von Neumann's rule to the words, high bit first: 01 gives 0, 10 gives 1, and equal
    /// pairs give nothing.
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// # use leapstream::Format;
    /// # let mut words = [0];
    /// let options = Options::new().format(Format::Binary).debias(true);
    /// Reader::new(&[0b01_11_10_00; 16][..], "coin", &options)?.read(&mut words)?;
    /// assert_eq!(words, [0x5555_5555]); // each byte gives 01
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn debias(self, debias: bool) -> Self {
        Self { debias, ..self }
    }

    /// The instruction set for reading text, and for testing the words. It never changes one.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Whether the user has said what the file is.
    pub(super) fn names_storage(&self) -> bool {
        self.format.is_some() || self.kind.is_some() || self.element.is_some()
    }

    /// Whether the user has said something of the numbers that a text shows.
    pub(super) fn speaks_of_numbers(&self) -> bool {
        (self.range.is_some() || self.bits.is_some()) && self.element.is_none()
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.range.is_some_and(|range| !(2..=1 << 64).contains(&range))
            || self.lowest.unsigned_abs() >> 64 > 0
        {
            refuse!(
                Number,
                "{} must hold from 2 to 2^64 possible values, each of up to 64 bits",
                option("range")
            );
        }
        if let Some(bits) = &self.bits {
            if bits.is_empty() || *bits.end() >= 64 {
                refuse!(Number, "{} takes a number from 1 to 64, or LOW..HIGH within 0..63", option("bits"));
            }
            if self.range.is_some() {
                refuse!(Options, "give {} or {}, not both", option("bits"), option("range"));
            }
        }
        if self.column == Some(Column::Number(0)) {
            refuse!("columns are counted from 1");
        }
        Ok(())
    }

    /// Refuses the options that only text can use, so that none is ignored in silence.
    pub(super) fn refuse_text_options(&self, format: Format, has_columns: bool) -> Result<()> {
        let options = [
            ("column", self.column.is_some() && !has_columns),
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

/// What can be read, but not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Dump,
    Base64,
    Json,
    Wav,
}

named!(Kind, "format": Dump = "dump", Base64 = "base64", Json = "json", Wav = "wav");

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
///
/// ```
/// assert_eq!(leapstream::input::Comma::Decimal.name(), "decimal");
/// ```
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
///
/// ```
/// assert_eq!(leapstream::input::Space::Thousands.name(), "thousands");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Space {
    /// Two numbers.
    Separator,
    /// One thousand two hundred and thirty-four.
    Thousands,
}

named!(Space, "meaning of a space": Separator = "separator", Thousands = "thousands");
