//! One of several consecutive parts of an output.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::launcher::Environment;
use crate::error::{Error, Result, refuse};
use crate::number::{clip, parse_count};

/// Part `index` of `count`. Of T items it starts at floor(index T / count), and part 0 carries any
/// header, so the parts joined are the whole. It parses from `I/N`, and from `auto`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Part `index`, counted from 0, of `count`.
    pub fn new(index: u64, count: u64) -> Result<Self> {
        if index >= count {
            refuse!(
                Number,
                "there is no shard {index}/{count}: shards count from 0, and there is at least one"
            );
        }
        Ok(Self { index, count })
    }

    /// This process's part, by its task in a Slurm job array and its rank under Open MPI, MPICH or Slurm.
    ///
    /// # Errors
    ///
    /// If the environment gives no rank, or leaves it in doubt. The message lists what was found.
    pub fn from_launcher() -> Result<Self> {
        Environment::of_this_process().shard()
    }

    /// Which part, from 0.
    pub fn index(self) -> u64 {
        self.index
    }

    /// How many parts.
    pub fn count(self) -> u64 {
        self.count
    }

    pub(crate) fn part_of(self, total: u64) -> Range<u64> {
        let start = |index: u64| (u128::from(index) * u128::from(total) / u128::from(self.count)) as u64;
        start(self.index)..start(self.index + 1)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/') {
            Some((index, count)) => Self::new(parse_count(index)?, parse_count(count)?),
            None if text.eq_ignore_ascii_case("auto") => Self::from_launcher(),
            None => refuse!(Number, "'{}' is not a shard; write I/N, as in 0/4, or auto", clip(text)),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
