//! The large numbers of a stream's place. Streams that were opened alike share them, and each adds its
//! own index and count of values, so that a million of them stay small.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::shared::Shared;
use crate::plan::extent::values_from;

/// Where a stream was opened, or last moved to.
#[derive(Clone, Default)]
pub(super) struct Place {
    pub number: BigUint,
    pub substream: u64,
    /// Values from the stream's start.
    pub offset: BigInt,
    /// The positions that are its own, unless they are the whole stream.
    pub extent: Option<Range<BigUint>>,
    pub ending: Ending,
}

/// What happens at the end of a stream's extent. Nothing passes the last value of a generator that has one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Ending {
    /// Draws fail.
    #[default]
    Extent,
    /// It has no number, and so no neighbours. It runs on until it is given a substream or an extent.
    Sequence,
    /// Draws go on into the neighbours.
    Overlap,
    /// Single draws go on, and fills and variates fail. That is what a stream saved in format 1 does.
    #[serde(skip)]
    FillsOnly,
}

/// How many values a stream may read from its place on. No stream is ever drawn from 2^64 times, so
/// `u64::MAX` stands for any larger number.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// Without overrunning.
    pub own: u64,
    /// By single draws. The buffer never holds a value past this, so only a refill has to check.
    pub draws: u64,
    /// By fills and variates.
    pub fills: u64,
}

pub(super) struct Origin {
    pub shared: Arc<Shared>,
    /// The place of the stream at index 0. Only the first origin has streams at other indices.
    pub place: Place,
    /// The streams with a lower index have their whole spacing.
    whole: u64,
    /// The limits of a stream that has its whole spacing, and of the last stream, which has less.
    limits: [Limits; 2],
}

impl Origin {
    /// The origin of the streams from 0 to 2^64 - 1, at their starts.
    pub fn first(shared: &Arc<Shared>, ending: Ending) -> Arc<Self> {
        let whole = shared.partition.whole_streams().and_then(|whole| whole.to_u64());
        let first = Place { ending, ..Place::default() };
        let after_whole = Place { number: whole.unwrap_or(0).into(), ..first.clone() };
        let limits = [limits(shared, &first), limits(shared, &after_whole)];
        Self::with(shared, first, whole.unwrap_or(u64::MAX), limits)
    }

    /// The origin and the index of stream `number`. `self` must be the first origin.
    pub fn of_stream(
        self: &Arc<Self>,
        number: impl Into<BigUint> + TryInto<u64> + Clone,
    ) -> (Arc<Self>, u64) {
        // Streams that run on to the last value each have their own distance to it.
        let are_alike = self.place.ending == Ending::Extent || self.shared.partition.last_value.is_none();
        match number.clone().try_into() {
            Ok(index) if are_alike => (Arc::clone(self), index),
            _ => (Self::new(&self.shared, Place { number: number.into(), ..self.place.clone() }), 0),
        }
    }

    /// The origin of one stream alone.
    pub fn new(shared: &Arc<Shared>, place: Place) -> Arc<Self> {
        let limits = [limits(shared, &place); 2];
        Self::with(shared, place, 0, limits)
    }

    fn with(shared: &Arc<Shared>, place: Place, whole: u64, limits: [Limits; 2]) -> Arc<Self> {
        Arc::new(Self { shared: Arc::clone(shared), place, whole, limits })
    }

    #[inline]
    pub fn limits(&self, index: u64) -> Limits {
        self.limits[usize::from(index >= self.whole)]
    }
}

fn limits(shared: &Shared, place: &Place) -> Limits {
    let left_in =
        |positions: &Range<BigUint>| values_from(&place.offset, positions).to_u64().unwrap_or(u64::MAX);
    let partition = &shared.partition;
    let in_stream = left_in(&partition.extent(&place.number, None).positions);
    let own = place.extent.as_ref().map_or(in_stream, left_in);
    let to_last_value = partition.last_value.as_ref().map_or(u64::MAX, |end| {
        let left = BigInt::from(end.values.clone())
            - BigInt::from(&place.number * &partition.spacing)
            - &place.offset;
        left.to_biguint().unwrap_or_default().to_u64().unwrap_or(u64::MAX)
    });
    let (draws, fills) = match place.ending {
        _ if shared.check_draws().is_err() => (0, 0),
        Ending::Extent => (own, own),
        Ending::Sequence | Ending::Overlap => (to_last_value, to_last_value),
        Ending::FillsOnly => (to_last_value, if own > 0 { own } else { in_stream }),
    };
    Limits { own, draws, fills }
}
