//! One of several consecutive parts of an output.

use std::fmt;
use std::ops::Range;

use crate::error::{Result, refuse};

/// Part `index` of `count`. Of T items it starts at floor(index T / count), and part 0 carries any
/// header, so the parts joined are the whole. It parses from `I/N`, and from `auto`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Part `index`, counted from 0, of `count`.
    ///
    /// # Errors
    /// Unless `index` is below `count`.
    pub fn new(index: u64, count: u64) -> Result<Self> {
        if index >= count {
            refuse!(
                Number,
                "there is no shard {index}/{count}: shards count from 0, and there is at least one"
            );
        }
        Ok(Self { index, count })
    }

    /// Which part, from 0.
    pub(crate) fn index(self) -> u64 {
        self.index
    }

    /// How many parts.
    pub(crate) fn count(self) -> u64 {
        self.count
    }

    pub(crate) fn part_of(self, total: u64) -> Range<u64> {
        let start = |index: u64| (u128::from(index) * u128::from(total) / u128::from(self.count)) as u64;
        start(self.index)..start(self.index + 1)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
