//! The ways in which a file can be wrong.

use std::fmt;

/// What is wrong with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// A byte differs, for no reason that is recognised.
    Differs,
    /// The file is right up to a place that the disk cannot read.
    Unreadable,
    /// The file is right as far as it goes, and ends early.
    Truncated,
    /// The file is right, and then goes on.
    TooLong,
    /// All through the file, the bytes of each group of so many are in reverse order.
    ByteSwapped(usize),
    /// The first difference is a CR in place of an LF.
    LineEnds,
    /// The file is what its manifest's request gives, but the manifest has another hash or length.
    WrongHash,
    /// The file has its manifest's hash, but the request there gives other bytes.
    WrongRequest,
}

impl FaultKind {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Differs => "differs",
            Self::Unreadable => "unreadable",
            Self::Truncated => "truncated",
            Self::TooLong => "too-long",
            Self::ByteSwapped(_) => "byte-swapped",
            Self::LineEnds => "line-ends",
            Self::WrongHash => "wrong-hash",
            Self::WrongRequest => "wrong-request",
        }
    }
}

/// What is wrong with a file, and where. It displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub kind: FaultKind,
    /// The first byte that is wrong, missing or spare, from 0.
    pub offset: Option<u64>,
    /// In a binary file, the item of that byte, from 0.
    pub item: Option<u64>,
    /// In text, the line of that byte, from 1.
    pub line: Option<u64>,
    /// How many bytes the file lacks, where that is known.
    pub missing: Option<u64>,
}

impl Fault {
    pub(super) fn new(kind: FaultKind) -> Self {
        Self { kind, offset: None, item: None, line: None, missing: None }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let offset = self.offset.unwrap_or(0);
        let place = match (self.item, self.line) {
            (Some(item), _) => format!("offset {offset} (item {item})"),
            (_, Some(line)) => format!("offset {offset} (line {line})"),
            _ => format!("offset {offset}"),
        };
        match self.kind {
            FaultKind::Differs => write!(f, "the first wrong byte is at {place}"),
            FaultKind::Unreadable => write!(f, "it cannot be read at {place}"),
            FaultKind::Truncated => write!(f, "it is truncated at {place}, and right up to there"),
            FaultKind::TooLong => {
                write!(f, "it is too long: it should end at offset {offset}, and is right up to there")
            }
            FaultKind::ByteSwapped(group) => write!(
                f,
                "it is byte-swapped, with every {group} bytes in reverse order; the first wrong one is at {place}"
            ),
            FaultKind::LineEnds => write!(f, "its line ends were changed from LF: there is a CR at {place}"),
            FaultKind::WrongHash => {
                write!(
                    f,
                    "it is what the manifest's request gives, but not what the manifest's hash and length say"
                )
            }
            FaultKind::WrongRequest => write!(
                f,
                "it has the manifest's hash, but from {place} on the manifest's request gives other bytes"
            ),
        }?;
        if let Some(missing) = self.missing {
            write!(f, "; {missing} more bytes should follow")?;
        }
        Ok(())
    }
}
