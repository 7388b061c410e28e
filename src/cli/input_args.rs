//! The options of every command that reads a user's file.

use std::path::Path;

use clap::Args;

use super::console;
use crate::Result;
use crate::input::{Options, Reader};

// No doc comment: clap would take it for the description of each command that has these options.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Reading a file")]
pub struct InputArgs {
    /// What the file is: binary, binary-be, text, hex, diehard-ascii, dieharder, bits, npy, dump, base64,
    /// json, wav, or binary samples of a type from u8, i8, u16 .. i64, f32, f64, each also with -be
    /// [default: detected]
    #[arg(long, value_name = "FORMAT", value_parser = valid("from"))]
    from: Option<String>,

    /// Integers are values below R, or from LOW to HIGH, such as 1..6 for dice
    #[arg(long, value_name = "R|LOW..HIGH", value_parser = valid("range"), allow_hyphen_values = true)]
    range: Option<String>,

    /// Each number is a sample: join its low N bits, or its bits LOW to HIGH, into words
    #[arg(long, value_name = "N|LOW..HIGH", value_parser = valid("bits"), allow_negative_numbers = true)]
    bits: Option<String>,

    /// Read one column of a table, by its name or its number from 1; or one label of a log, key of JSON or channel of WAV
    #[arg(long, value_name = "NAME|N", value_parser = valid("column"))]
    column: Option<String>,

    /// Skip exactly N lines before the data [default: detected]
    #[arg(long, value_name = "N", value_parser = valid("header"))]
    header: Option<String>,

    /// Read only the lines that match this regular expression; if it has a group in brackets, only that part of each
    #[arg(long = "match", value_name = "REGEX", value_parser = valid("match"), allow_hyphen_values = true)]
    pattern: Option<String>,

    /// What the comma in 1,234 is: thousands, decimal or separator
    #[arg(long, value_name = "MEANING", value_parser = valid("comma"))]
    comma: Option<String>,

    /// What the space in 1 234 is: thousands or separator
    #[arg(long, value_name = "MEANING", value_parser = valid("space"))]
    space: Option<String>,

    /// What to do with a last line that has no line end, and so may be cut short: keep or drop
    #[arg(long, value_name = "CHOICE", value_parser = valid("last_line"))]
    last_line: Option<String>,

    /// Apply von Neumann's rule to pairs of bits: 01 gives 0, 10 gives 1, the others nothing
    #[arg(long)]
    debias: bool,
}

impl InputArgs {
    /// Whether any of the options is given.
    pub fn any(&self) -> bool {
        *self != Self::default()
    }

    /// Opens `path`, or standard input for `-`. Show the reader's notices after reading.
    pub fn open(&self, path: &Path) -> Result<Reader> {
        let mut options = Options::default();
        for (name, text) in [
            ("from", &self.from),
            ("range", &self.range),
            ("bits", &self.bits),
            ("column", &self.column),
            ("header", &self.header),
            ("match", &self.pattern),
            ("comma", &self.comma),
            ("space", &self.space),
            ("last_line", &self.last_line),
            ("debias", &self.debias.then(|| "yes".to_owned())),
        ] {
            if let Some(text) = text {
                options = options.set(name, text)?;
            }
        }
        let reader =
            if path == Path::new("-") { Reader::stdin(&options) } else { Reader::open(path, &options) }?;
        console::check_not_stdout(reader.path.as_deref())?;
        Ok(reader)
    }
}

/// A parser that keeps the text of one of the reader's options.
fn valid(name: &'static str) -> impl Fn(&str) -> Result<String> + Clone {
    move |text| Options::default().set(name, text).map(|_| text.to_owned())
}
