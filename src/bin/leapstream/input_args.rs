//! The options of every command that reads a user's file.

use std::path::Path;

use clap::Args;
use leapstream::input::{Column, Comma, Options, Reader, Space};
use leapstream::{Backend, Error, ErrorKind, Format, Result, parse_count, parse_integer};

use crate::console;

/// How to read a file. Whatever is left unsaid is detected.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Reading a file")]
pub struct InputArgs {
    /// The file's format: binary, binary-be, text, hex, diehard-ascii, dieharder, bits or npy [default: detected]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,

    /// Integers are values below R, to be scaled to 32-bit words
    #[arg(long, value_name = "R", value_parser = parse_range)]
    range: Option<u128>,

    /// Read one column of a table, by its name or its number from 1
    #[arg(long, value_name = "NAME|N")]
    column: Option<Column>,

    /// Skip exactly N lines before the data [default: detected]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    header: Option<u64>,

    /// What the comma in 1,234 is: thousands, decimal or separator
    #[arg(long, value_name = "MEANING")]
    comma: Option<Comma>,

    /// What the space in 1 234 is: thousands or separator
    #[arg(long, value_name = "MEANING")]
    space: Option<Space>,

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
    pub fn open(&self, path: &Path, backend: Backend) -> Result<Reader> {
        let options = Options::new()
            .format(self.from)
            .range(self.range)
            .column(self.column.clone())
            .header_lines(self.header)
            .comma(self.comma)
            .space(self.space)
            .debias(self.debias)
            .backend(backend);
        let reader =
            if path == Path::new("-") { Reader::stdin(&options) } else { Reader::open(path, &options) }?;
        console::spare(reader.path())?;
        Ok(reader)
    }
}

fn parse_range(text: &str) -> Result<u128> {
    let refusal = |_| Error::new(ErrorKind::Request, "the number of possible values is from 2 to 2^64");
    u128::try_from(parse_integer(text)?).map_err(refusal)
}
