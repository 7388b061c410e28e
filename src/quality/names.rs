//! The tests, and their names.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::error::{Error, Result};

/// One statistical test. Reports list them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Test {
    /// Chi-square of single values in equal cells.
    Frequency,
    /// Chi-square of non-overlapping pairs, triples and quadruples.
    Serial,
    /// The number and the lengths of runs up and down.
    Runs,
    /// Knuth's runs-up statistic on 100 samples, then Kolmogorov-Smirnov.
    RunsUp,
    /// The sample autocorrelation at each lag.
    Autocorrelation,
    /// Diehard: birthday spacings.
    Birthday,
    /// Diehard: the orderings of overlapping 5-tuples.
    Operm5,
    /// Diehard: the ranks of 31 by 31 bit matrices.
    Rank31,
    /// Diehard: the ranks of 32 by 32 bit matrices.
    Rank32,
    /// Diehard: the ranks of 6 by 8 bit matrices.
    Rank6x8,
    /// Diehard: missing 20-bit strings.
    Bitstream,
    /// Diehard: missing pairs of 10-bit letters.
    Opso,
    /// Diehard: missing quadruples of 5-bit letters.
    Oqso,
    /// Diehard: missing strings of ten 2-bit letters.
    Dna,
    /// Diehard: the number of ones in successive bytes.
    OnesStream,
    /// Diehard: the number of ones in one byte of each word.
    OnesBytes,
    /// Diehard: the parking lot.
    Parking,
    /// Diehard: the closest pair of points in a square.
    MinDistance,
    /// Diehard: the closest pair of points in a cube.
    Spheres,
    /// Diehard: the steps that squeeze 2^31 - 1 down to 1.
    Squeeze,
    /// Diehard: overlapping sums.
    Sums,
    /// Diehard: runs up, and runs down.
    RunsDiehard,
    /// Diehard: games of craps.
    Craps,
    /// The share of ones at each bit position.
    BitBalance,
    /// How often a bit equals the one beside it, and the same bit of the next item.
    BitAgreement,
}

/// In the order of the variants, which index it.
const NAMES: [(Test, &str); 25] = [
    (Test::Frequency, "frequency"),
    (Test::Serial, "serial"),
    (Test::Runs, "runs"),
    (Test::RunsUp, "runs-up"),
    (Test::Autocorrelation, "autocorrelation"),
    (Test::Birthday, "birthday"),
    (Test::Operm5, "operm5"),
    (Test::Rank31, "rank31"),
    (Test::Rank32, "rank32"),
    (Test::Rank6x8, "rank6x8"),
    (Test::Bitstream, "bitstream"),
    (Test::Opso, "opso"),
    (Test::Oqso, "oqso"),
    (Test::Dna, "dna"),
    (Test::OnesStream, "ones-stream"),
    (Test::OnesBytes, "ones-bytes"),
    (Test::Parking, "parking"),
    (Test::MinDistance, "min-distance"),
    (Test::Spheres, "spheres"),
    (Test::Squeeze, "squeeze"),
    (Test::Sums, "sums"),
    (Test::RunsDiehard, "runs-diehard"),
    (Test::Craps, "craps"),
    (Test::BitBalance, "bit-balance"),
    (Test::BitAgreement, "bit-agreement"),
];

impl Test {
    /// Every test.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|&(test, _)| test)
    }

    /// The tests of the Diehard battery.
    pub fn diehard() -> impl Iterator<Item = Self> {
        Self::all().filter(|test| (Self::Birthday..=Self::Craps).contains(test))
    }

    /// The tests that a name stands for: one test, or the group `diehard`.
    ///
    /// # Errors
    /// If the name is unknown.
    pub fn named(name: &str) -> Result<Vec<Self>> {
        if name.eq_ignore_ascii_case("diehard") {
            Ok(Self::diehard().collect())
        } else {
            Ok(vec![name.parse()?])
        }
    }

    /// The name in reports and on the command line.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }
}

impl FromStr for Test {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        if let Some(test) = Self::all().find(|test| test.name().eq_ignore_ascii_case(name)) {
            return Ok(test);
        }
        let names = NAMES.map(|(_, name)| name).join(", ");
        Err(Error::request(format!("no test is called {name:?}; there are diehard, {names}")))
    }
}

impl fmt::Display for Test {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl Serialize for Test {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
