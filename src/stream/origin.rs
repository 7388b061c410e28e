//! The large numbers of a stream's place. Streams that were opened alike share them, and each adds its
//! own index and count of values, so that a million of them stay small.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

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
}

/// How many values a stream may read from its place on. None is ever drawn from 2^64 times, so the
/// largest word stands for any more.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// Without overrunning.
    pub own: u64,
    /// By checked draws. They stop at the same place, unless the caller has moved out of a smaller
    /// extent on purpose. Then they stop at the end of the stream.
    pub checked: u64,
}

pub(super) struct Origin {
    pub shared: Arc<Shared>,
    /// That of the stream at index 0. Only the first origin has others.
    pub place: Place,
    /// The streams with a lower index have their whole spacing.
    whole: u64,
    /// That of such a stream, and that of the one after.
    allowances: [Allowance; 2],
}

impl Origin {
    /// For the streams from 0 to 2^64 - 1, at their starts.
    pub fn first(shared: &Arc<Shared>) -> Arc<Self> {
        let whole = shared.partition.whole_streams().and_then(|whole| whole.to_u64());
        let after_whole = Place { number: whole.unwrap_or(0).into(), ..Place::default() };
        let allowances = [allowance(shared, &Place::default()), allowance(shared, &after_whole)];
        Self::with(shared, Place::default(), whole.unwrap_or(u64::MAX), allowances)
    }

    /// For one stream.
    pub fn new(shared: &Arc<Shared>, place: Place) -> Arc<Self> {
        let allowances = [allowance(shared, &place); 2];
        Self::with(shared, place, 0, allowances)
    }

    fn with(shared: &Arc<Shared>, place: Place, whole: u64, allowances: [Allowance; 2]) -> Arc<Self> {
        Arc::new(Self { shared: Arc::clone(shared), place, whole, allowances })
    }

    #[inline]
    pub fn allowance(&self, index: u64) -> Allowance {
        self.allowances[usize::from(index >= self.whole)]
    }
}

fn allowance(shared: &Shared, place: &Place) -> Allowance {
    let left_in = |positions| values_from(&place.offset, positions).to_u64().unwrap_or(u64::MAX);
    let whole_stream = shared.partition.extent(&place.number, None).positions;
    let in_stream = left_in(&whole_stream);
    let own = place.extent.as_ref().map_or(in_stream, left_in);
    Allowance { own, checked: if own > 0 { own } else { in_stream } }
}
