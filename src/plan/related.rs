//! Streams that share no position, but whose values are related. Requests and `Streams` refuse them as they do
//! streams that overlap.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::extent::Partition;
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::linear::Symmetry;
use crate::message::option;
use crate::number::brief;
use crate::spectral::Lattice;

/// The first stream that is related to one with a lower number.
pub(crate) struct Relation {
    first_stream: BigUint,
    cause: String,
}

impl Relation {
    pub fn find(generator: &Generator, partition: &Partition) -> Option<Self> {
        let spacing = &partition.spacing;
        let is_users = *spacing != generator.spacing();
        let of_symmetry = match generator.family().symmetry(generator.start()) {
            _ if spacing.is_zero() => return None,
            Some(Symmetry::LowBits { bits, by_numbers }) => Self::of_low_bits(spacing, bits, by_numbers),
            Some(Symmetry::HalfPeriod) if is_users => {
                partition.limit().and_then(|period| Self::of_mirror(spacing, period))
            }
            Some(Symmetry::Doubling { index }) => Self::of_doubling(spacing, index, generator.range()),
            _ => None,
        };
        let of_lattice = is_users.then(|| Self::of_lattice(generator, spacing)).flatten();
        of_symmetry.into_iter().chain(of_lattice).min_by(|a, b| a.first_stream.cmp(&b.first_stream))
    }

    /// Refuses streams up to `last`, if any two of them are related.
    pub fn check(&self, last: &BigUint) -> Result<()> {
        if *last >= self.first_stream {
            refuse!(OutOfReach, "{}; {} permits related streams", &*self.cause, option("allow_overlap"));
        }
        Ok(())
    }

    /// A quarter of the state's bits is enough to fail PractRand within a gigabyte.
    fn of_low_bits(spacing: &BigUint, state_bits: u64, by_numbers: bool) -> Option<Self> {
        let too_many = (state_bits / 4).max(4);
        let shared = spacing.trailing_zeros()?.min(state_bits);
        if shared >= too_many {
            let cause = format!(
                "streams {} apart share the low {shared} bits of every state; choose an odd spacing",
                brief(spacing)
            );
            return Some(Self { first_stream: 1u8.into(), cause });
        }
        let doublings = too_many - shared;
        by_numbers.then(|| Self {
            first_stream: BigUint::from(1u8) << doublings,
            cause: format!(
                "a stream from number 2^{doublings} on shares the low {too_many} bits of every state with one that \
                 has a lower number; number the streams from 0 without gaps"
            ),
        })
    }

    /// The stream that starts nearest half of the period mirrors stream 0 at a lag. A long lag is left to a
    /// request, which knows how far it reads.
    fn of_mirror(spacing: &BigUint, period: &BigUint) -> Option<Self> {
        const LONG_LAGS_IN_A_STREAM: u8 = 100;
        let (before, lag) = (period / 2u8).div_rem(spacing);
        let (lag, first_stream) = (spacing - &lag, &before + 1u8).min((lag, before));
        let is_mirrored =
            period.is_even() && lag * LONG_LAGS_IN_A_STREAM < *spacing && !first_stream.is_zero();
        is_mirrored.then(|| Self {
            cause: format!("at a spacing of {}, stream {} {MIRRORS}", brief(spacing), brief(&first_stream)),
            first_stream,
        })
    }

    /// Item 2 i + index of stream 2 is half of item i of stream 1. Few seeds come so near 0 by chance.
    fn of_doubling(spacing: &BigUint, index: i128, range: u128) -> Option<Self> {
        let near = spacing.to_u128().unwrap_or(u128::MAX).min(range.div_ceil(1000));
        (index.unsigned_abs() < near).then(|| Self {
            first_stream: 1u8.into(),
            cause:
                "from this start, where a n + b is near 0, every other value of stream 2 k is half of one of \
                    stream k; give a seed"
                    .into(),
        })
    }

    fn of_lattice(generator: &Generator, spacing: &BigUint) -> Option<Self> {
        let (streams, cause) = Lattice::of(generator).ok()?.ruin_across_streams(spacing)?;
        Some(Self { first_stream: (streams - 1).into(), cause })
    }
}

pub(super) const MIRRORS: &str = "lies half a period from another, where values mirror each other";
