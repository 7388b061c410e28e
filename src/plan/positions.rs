//! Which values a request reads, with its defaults filled in.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::extent::Partition;
use super::request::Request;
use crate::error::{Result, refuse};
use crate::message::option;

#[derive(Clone, Debug)]
pub(super) struct Positions {
    pub first_stream: BigUint,
    pub streams: u64,
    pub spacing: BigUint,
    pub leapfrog: BigUint,
    pub substream: Option<BigUint>,
    /// From the start of each stream to the first value that it reads: its substream and the skip.
    pub offset: BigInt,
}

impl Positions {
    pub fn of(request: &Request) -> Result<Self> {
        let Request { generator, options, .. } = request;
        if let Some(name) = options.negative {
            refuse!(Number, "{} cannot be negative", option(name));
        }
        let first_stream = options.stream.clone().unwrap_or_default();
        let streams = options.streams.unwrap_or(1);
        let leapfrog = options.leapfrog.clone().unwrap_or_else(BigUint::one);
        if leapfrog.is_zero() {
            refuse!(Number, "the leapfrog must be 1 or more");
        }
        if streams == 0 {
            refuse!(Number, "the number of streams must be 1 or more");
        }
        let spacing = match &options.spacing {
            Some(spacing) => spacing.clone(),
            None if generator.recording().is_none() => generator.spacing(),
            None if first_stream.is_zero() => (generator.spacing() / streams).max(BigUint::one()),
            None => refuse!(
                Options,
                "{} alone cuts a recording into equal parts; with {}, give their length as {}",
                option("streams"),
                option("stream"),
                option("spacing")
            ),
        };
        if generator.is_quasi_random() && !leapfrog.is_one() {
            refuse!(
                Options,
                "a leapfrog keeps points of sobol that lie together; share them out by {} or {}",
                option("skip"),
                option("shard")
            );
        }
        if generator.is_quasi_random() && (spacing.is_zero() || !(&spacing % generator.spacing()).is_zero()) {
            refuse!(
                Options,
                "a stream of sobol is a dimension, so {} must be a multiple of 2^32",
                option("spacing")
            );
        }
        let by_default = || Partition::first_substream(generator, &spacing).map(BigUint::from);
        let substream = options.substream.clone().or_else(by_default);
        let substream_start = match (&substream, generator.subspacing()) {
            (None, _) => BigUint::ZERO,
            (Some(substream), Some(subspacing)) => substream * subspacing,
            (Some(_), None) => refuse!(
                Options,
                "{} has no substreams, as mrg32k3a has; use {} within a stream",
                generator.preset().name(),
                option("skip")
            ),
        };
        let offset = options.skip.clone().unwrap_or_default() + BigInt::from(substream_start);
        Ok(Self { first_stream, streams, spacing, leapfrog, substream, offset })
    }

    pub fn last_stream(&self) -> BigUint {
        &self.first_stream + (self.streams - 1)
    }

    /// The position of the first value that a stream reads.
    pub fn start_of(&self, stream: &BigUint) -> BigInt {
        BigInt::from(stream * &self.spacing) + &self.offset
    }
}
