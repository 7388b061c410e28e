//! The tests, and their names.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::error::{Error, Result};

/// One statistical test. Reports list them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Test {
    /// Streaming: the counts of bits, bytes, 16-bit words and a file's own values.
    Counts,
    /// Streaming: stretches that are constant, or lean far to one bit.
    DeadStretches,
    /// Streaming: stretches that come again, at any distance.
    Repeats,
    /// Streaming: the gaps between equal 16-bit words.
    Gaps,
    /// Streaming: the dependence of Hamming weights, near and far.
    Hamming,
    /// Streaming: the shortest shift register that makes a bit of each word.
    LinearComplexity,
    /// Streaming: the rank of a large bit matrix.
    LargeRank,
    /// Streaming: birthday spacings in 1 to 8 dimensions.
    Spacings,
    /// Streaming: successive units mod 3.
    Residues,
    /// Streaming: the differences of words that lie a power of two apart.
    Differences,
    /// Relations between a generator's streams.
    Streams,
    /// A generator's values 2^k apart, for each k. It runs only when it is named.
    Strides,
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
const NAMES: [(Test, &str); 37] = [
    (Test::Counts, "counts"),
    (Test::DeadStretches, "dead-stretches"),
    (Test::Repeats, "repeats"),
    (Test::Gaps, "gaps"),
    (Test::Hamming, "hamming"),
    (Test::LinearComplexity, "linear-complexity"),
    (Test::LargeRank, "large-rank"),
    (Test::Spacings, "spacings"),
    (Test::Residues, "residues"),
    (Test::Differences, "differences"),
    (Test::Streams, "streams"),
    (Test::Strides, "strides"),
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

    /// The tests that read all of the data.
    pub fn streaming() -> impl Iterator<Item = Self> {
        Self::all().filter(|&test| test <= Self::Differences)
    }

    /// The tests of a sample at the start of the data: the classic ones, Diehard, and those of single bits.
    pub fn of_samples() -> impl Iterator<Item = Self> {
        Self::all().filter(|test| test.reads_a_sample())
    }

    pub(crate) fn reads_a_sample(self) -> bool {
        self >= Self::Frequency
    }

    /// The tests of the Diehard battery.
    pub fn diehard() -> impl Iterator<Item = Self> {
        Self::all().filter(|test| (Self::Birthday..=Self::Craps).contains(test))
    }

    /// The tests that a name stands for: one test, or the group `streaming`, `samples` or `diehard`.
    ///
    /// # Errors
    /// If the name is unknown.
    pub fn named(name: &str) -> Result<Vec<Self>> {
        Ok(match &*name.to_ascii_lowercase() {
            "streaming" => Self::streaming().collect(),
            "samples" => Self::of_samples().collect(),
            "diehard" => Self::diehard().collect(),
            _ => vec![name.parse()?],
        })
    }

    /// What a failure means, for someone who does not know the test.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Counts | Self::Frequency | Self::BitBalance => {
                "Some values come too often, or all come too evenly. That can bias any use."
            }
            Self::DeadStretches => {
                "A stretch is constant or one-sided, as when a source stops or a file is damaged."
            }
            Self::Repeats => "A stretch comes again: the period is too short, or a buffer was written twice.",
            Self::Gaps => "Values come again too soon or too late, as those of a small state do.",
            Self::Hamming => {
                "The number of ones in some words tells that in later ones. Random walks and lattice models can go wrong."
            }
            Self::LinearComplexity | Self::LargeRank | Self::Rank31 | Self::Rank32 | Self::Rank6x8 => {
                "Some bits are xors of earlier ones. That matters for random bit matrices, codes, hashing and anything \
                 that must not be guessed. If nothing else fails, a simulation that uses doubles is seldom harmed."
            }
            Self::Spacings | Self::Birthday => {
                "Successive values lie on a lattice. Integrals, geometry and searches in many dimensions can go wrong."
            }
            Self::Residues => {
                "Successive values are related mod 3, as when a generator only adds and rotates. That can bias remainders."
            }
            Self::Differences => {
                "Values a power of two apart are related, which can show in arrays of such a size."
            }
            Self::Streams => {
                "The streams depend on one another, so their results are not independent replications."
            }
            Self::Strides => {
                "Values that far apart are related. Avoid spacings and leapfrogs that are multiples of those powers of \
                 two; one stream is not condemned by this."
            }
            _ => "Values depend on their neighbours, so whatever combines a few of them can be biased.",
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
        Err(Error::request(format!(
            "no test is called {name:?}; there are streaming, samples, diehard, {names}"
        )))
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
