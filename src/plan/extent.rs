//! The one rule for where a stream ends. Requests, `Stream`s and the bindings all ask here.
//!
//! Stream k owns the positions from k spacings on, up to the first of these:
//!
//! - the start of the next stream;
//! - the start of the next substream, if a substream was picked;
//! - the end of the period;
//! - the last value, for a generator that has one.
//!
//! A request that passes it is refused, and a draw fails, unless overlap is allowed.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::family::End;
use crate::number::brief;

/// A generator's sequence, cut into streams.
pub(crate) struct Partition {
    pub spacing: BigUint,
    pub subspacing: Option<BigUint>,
    period: Option<BigUint>,
    pub last_value: Option<End>,
}

/// The positions that a stream or a substream owns.
pub(crate) struct Extent {
    /// Counted from the start of the stream.
    pub positions: Range<BigUint>,
    boundary: Boundary,
}

#[derive(Clone, Copy)]
enum Boundary {
    LastValue,
    NextStream,
    NextSubstream,
    Period,
}

impl Partition {
    pub fn new(generator: &Generator, spacing: BigUint) -> Self {
        Self {
            spacing,
            subspacing: generator.subspacing(),
            period: generator.period().length.clone(),
            last_value: generator.family().end(generator.start()),
        }
    }

    /// The position before which every stream ends, if there is one.
    pub fn limit(&self) -> Option<&BigUint> {
        self.last_value.iter().map(|end| &end.values).chain(&self.period).min()
    }

    /// The substream that is read unless another is named, if that is not 0. A short stream has only substream 0.
    pub fn first_substream(generator: &Generator, spacing: &BigUint) -> Option<u64> {
        let first = Some(generator.preset().first_substream).filter(|&first| first > 0)?;
        (generator.subspacing()? * first < *spacing).then_some(first)
    }

    /// How many streams have their whole spacing before the limit.
    pub fn whole_streams(&self) -> Option<BigUint> {
        self.limit().map(|limit| limit / &self.spacing)
    }

    pub fn extent(&self, stream: &BigUint, substream: Option<&BigUint>) -> Extent {
        let stream_start = stream * &self.spacing;
        let from_start = |limit: &BigUint| limit.max(&stream_start) - &stream_start;
        let substream = substream.zip(self.subspacing.as_ref());
        let start = substream.map_or(BigUint::ZERO, |(number, subspacing)| number * subspacing);
        let ends = [
            self.last_value.as_ref().map(|end| (from_start(&end.values), Boundary::LastValue)),
            Some((self.spacing.clone(), Boundary::NextStream)),
            substream.map(|(_, subspacing)| (&start + subspacing, Boundary::NextSubstream)),
            self.period.as_ref().map(|period| (from_start(period), Boundary::Period)),
        ];
        let first_end = ends.into_iter().flatten().min_by(|a, b| a.0.cmp(&b.0));
        let (end, boundary) = first_end.expect("there is always a next stream");
        Extent { positions: start..end, boundary }
    }

    /// Refuses a substream that would start in the next stream.
    pub fn check_substream(&self, number: &BigUint) -> Result<()> {
        let Some(subspacing) = &self.subspacing else { return Ok(()) };
        let substreams = self.spacing.div_ceil(subspacing);
        if *number >= substreams {
            let number = brief(number);
            let last = brief(&(substreams - 1u8));
            refuse!(OutOfReach, "substream {number} lies in the next stream; they run from 0 to {last}");
        }
        Ok(())
    }

    /// A clause that says what ends an extent of `stream`, or of any stream before it.
    pub fn describe_end(&self, extent: &Extent, stream: &BigUint) -> String {
        let spacing = brief(&self.spacing);
        match (extent.boundary, self) {
            (Boundary::LastValue, Self { last_value: Some(end), .. }) => end.reason.clone(),
            (Boundary::NextSubstream, Self { subspacing: Some(subspacing), .. }) => {
                format!("the next substream starts {} values on", brief(subspacing))
            }
            (Boundary::Period, Self { period: Some(period), .. }) if !self.spacing.is_zero() => {
                let whole = brief(&(period / &self.spacing));
                format!("the period, {}, holds only {whole} whole streams {spacing} apart", brief(period))
            }
            _ => format!(
                "stream {} starts {spacing} values after stream {}",
                brief(&(stream + 1u8)),
                brief(stream)
            ),
        }
    }
}

/// How many of `positions` lie from `position` on; none if that is not among them.
pub(crate) fn values_from(position: &BigInt, positions: &Range<BigUint>) -> BigUint {
    match position.to_biguint() {
        Some(position) if positions.contains(&position) => &positions.end - position,
        _ => BigUint::ZERO,
    }
}
