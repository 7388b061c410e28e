//! The names of the file formats and of the items in them, shared by readers and writers.

use std::io::{self, BufRead};

use crate::spec::named;

/// How items are laid out in a file. Lines end in LF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Little-endian, no header: for Diehard, dieharder and PractRand.
    #[default]
    Binary,
    /// Big-endian, no header: for TestU01 and NIST STS.
    BinaryBe,
    /// An item a line, in decimal. Floats take the shortest form that reads back equal.
    Text,
    /// An item a line, in lower-case hex padded to its width. Floats show their IEEE 754 bits.
    Hex,
    /// For Marsaglia's `asc2bin`: ten hex words a line, and a line of six to end each 4096.
    DiehardAscii,
    /// For `dieharder -g 202`: three header lines, then a decimal word a line.
    Dieharder,
    /// An item a line as `0` and `1`, high bit first: NIST STS's text mode.
    Bits,
    /// NumPy's array file.
    Npy,
}

named!(Format, "format":
    Binary = "binary",
    BinaryBe = "binary-be",
    Text = "text",
    Hex = "hex",
    DiehardAscii = "diehard-ascii",
    Dieharder = "dieharder",
    Bits = "bits",
    Npy = "npy",
);

impl Format {
    /// The format that a file's name promises: `.npy`, `.hex`, or text for `.txt` and `.csv`.
    pub(crate) fn of_name(path: &std::path::Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "npy" => Some(Self::Npy),
            "txt" | "csv" => Some(Self::Text),
            "hex" => Some(Self::Hex),
            _ => None,
        }
    }

    /// Whether the bytes are unfit for a terminal.
    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Self::Binary | Self::BinaryBe | Self::Npy)
    }
}

/// The lines of a text. A last line without a line end counts too.
pub(crate) fn count_lines(mut file: impl BufRead) -> io::Result<u64> {
    let mut lines = 0;
    while file.skip_until(b'\n')? > 0 {
        lines += 1;
    }
    Ok(lines)
}

/// The type of the items in an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ItemType {
    /// A 32-bit word.
    U32,
    /// An unsigned 64-bit integer.
    U64,
    /// A signed 64-bit integer.
    I64,
    /// A single-precision float.
    F32,
    /// A double-precision float.
    F64,
}

named!(ItemType, "item type": U32 = "u32", U64 = "u64", I64 = "i64", F32 = "f32", F64 = "f64");

impl ItemType {
    /// The size of one item in memory, in bytes.
    pub fn width(self) -> usize {
        match self {
            Self::U32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }
}
