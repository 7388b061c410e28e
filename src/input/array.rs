//! What is known of an array before its first element.

use super::element::Element;
use super::npy;
use super::options::Column;
use super::wording::counted;
use crate::error::{Result, refuse};

pub(super) struct Array {
    pub element: Element,
    pub extent: Extent,
}

pub(super) enum Extent {
    /// No header: words, or the floats that were found in their place.
    Bare,
    /// No header, but the user has named the type.
    Typed,
    Npy(npy::Header),
    /// `count` is that of the samples of all channels, if the header gives it.
    Wav {
        channels: u64,
        count: Option<u64>,
    },
}

/// The one column that is kept of a table whose elements come row by row.
#[derive(Clone, Copy)]
pub(super) struct KeptColumn {
    /// From 0.
    pub index: u64,
    row_len: u64,
}

impl KeptColumn {
    pub fn has(self, element: u64) -> bool {
        element % self.row_len == self.index
    }
}

impl Extent {
    /// `None` if every element is kept.
    pub fn column(&self, column: Option<&Column>) -> Result<Option<KeptColumn>> {
        let Some(column) = column else { return Ok(None) };
        let (row_len, what) = match self {
            Self::Npy(npy::Header { shape, .. }) => {
                let row_len = match shape[..] {
                    [_] => 1,
                    [_, row_len] => row_len,
                    _ => 0,
                };
                (row_len, format!("its array has the shape {shape:?}"))
            }
            Self::Wav { channels, .. } => (*channels, format!("it has {}", counted(*channels, "channel"))),
            Self::Bare | Self::Typed => (0, "it is binary".into()),
        };
        match *column {
            Column::Number(1) if row_len == 1 => Ok(None),
            Column::Number(number) if number as u64 <= row_len => {
                Ok(Some(KeptColumn { index: number as u64 - 1, row_len }))
            }
            _ => refuse!("{what}, and no such column"),
        }
    }

    /// Holds the elements so far against those that npy's header promises. `has_spare` says that a part
    /// of one more follows them.
    pub fn check_count(&self, read: u64, has_spare: bool, more: bool) -> Result<()> {
        let Self::Npy(npy::Header { count, .. }) = *self else { return Ok(()) };
        if read + u64::from(has_spare) > count {
            refuse!("it goes on after the {} that its header promises", counted(count, "item"));
        }
        if !more && read < count {
            refuse!("it is cut short: its header promises {count} items, and it has {read}");
        }
        Ok(())
    }
}
