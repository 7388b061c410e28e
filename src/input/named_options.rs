//! The reader's options by name and as text, for the command line and for `file:PATH`.

use super::element::Element;
use super::options::{Column, Comma, Kind, Options, Space};
use crate::error::{Error, Result, refuse};
use crate::format::Format;
use crate::number::{clip, parse_count, parse_integer};
use crate::spec::choose;

impl Options {
    /// Sets an option by its name and its text on the command line: `from`, `range`, `bits`, `column`,
    /// `header`, `comma`, `space`, or `debias` with `yes` or `no`.
    ///
    /// Beside a [`Format`], `from` takes `dump`, `base64`, `json`, `wav`, and the type of binary samples:
    /// `u8`, `i8`, `u16` and so on to `i64`, `f32` or `f64`, each also with `-be`.
    ///
    /// # Errors
    /// If the name is unknown, or the text does not suit it.
    ///
    /// ```
    /// # use leapstream::input::{Options, Reader};
    /// # let mut words = [0];
    /// let options = Options::new().set("from", "u16-be")?.set("bits", "16")?;
    /// Reader::new(&[1, 2, 3, 4][..], "samples", &options)?.read(&mut words)?;
    /// assert_eq!(words, [0x0102_0304]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn set(self, name: &str, text: &str) -> Result<Self> {
        // What does not fit is refused later, as any other number that is too large.
        let integer = |text| Ok::<_, Error>(i128::try_from(parse_integer(text)?).unwrap_or(i128::MAX));
        let bit = |text| Ok::<_, Error>(u32::try_from(parse_count(text)?).unwrap_or(u32::MAX));
        let answer = |yes: bool| if yes { "yes" } else { "no" };
        Ok(match (choose("option", name, Self::NAMES, |name| name)?, text.split_once("..")) {
            ("from", _) => self.stored_as(text)?,
            ("range", Some((lowest, highest))) => self.values(integer(lowest)?..=integer(highest)?),
            ("range", None) => self.range(u128::try_from(integer(text)?).unwrap_or(0)),
            ("bits", Some((lowest, highest))) => self.bits(bit(lowest)?..=bit(highest)?),
            ("bits", None) => self.bits(0..=bit(text)?.wrapping_sub(1)),
            ("column", _) => self.column(text.parse::<Column>()?),
            ("header", _) => self.header_lines(parse_count(text)?),
            ("comma", _) => self.comma(text.parse::<Comma>()?),
            ("space", _) => self.space(text.parse::<Space>()?),
            _ => self.debias(choose("answer to debias", text, &[true, false], answer)?),
        })
    }

    pub(crate) const NAMES: &[&str] =
        &["from", "range", "bits", "column", "header", "comma", "space", "debias"];

    fn stored_as(self, name: &str) -> Result<Self> {
        let element = Element::named(name);
        let kind = name.parse().ok();
        let format = name.parse().ok();
        if element.is_none() && kind.is_none() && format.is_none() {
            let formats = Format::ALL.iter().map(|format| format.name());
            let names: Vec<_> = formats.chain(Kind::ALL.iter().map(|kind| kind.name())).collect();
            refuse!(
                UnknownName,
                "unknown format '{}'; choose from {}, or a type such as u8, i16-be or f64",
                clip(name),
                names.join(", ")
            );
        }
        Ok(Self { element, kind, format, ..self })
    }
}
