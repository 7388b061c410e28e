//! How many values each stream of a request may read.
//!
//! The least of three limits holds:
//!
//! 1. No stream passes the generator's last value.
//! 2. Once streams are numbered, each stays in its own extent, since other runs may own the neighbours.
//!    Only streams that a leapfrog deals out are meant to lie within each other.
//! 3. No two streams of the request share a position, or mirror each other.
//!
//! Allowing overlap lifts the last two, and the refusal of related streams.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::extent::{Partition, values_from};
use super::positions::Positions;
use super::related::{MIRRORS, Relation};
use super::request::Request;
use crate::error::{Result, refuse};
use crate::generator::linear::Symmetry;
use crate::message::{Message, message, option};
use crate::number::brief;

/// A limit on the values that each stream reads.
#[derive(Clone, Debug)]
pub(crate) struct Limit {
    /// No request reads as many as the largest u128, which stands for any more.
    pub values: u128,
    /// A clause that says what would happen past the limit.
    pub reason: String,
    /// Whether another spacing, or allowing overlap, would move it.
    is_movable: bool,
}

impl Limit {
    fn new(values: &BigUint, reason: String) -> Self {
        Self { values: values.to_u128().unwrap_or(u128::MAX), reason, is_movable: true }
    }

    /// What would help besides a lower count, to end a sentence with.
    pub fn remedy(&self) -> Message {
        if !self.is_movable {
            return Message::default();
        }
        message!(
            "; another {} may fit more, and {} lifts the rule",
            option("spacing"),
            option("allow_overlap")
        )
    }
}

/// The tightest limit, if there is any.
pub(super) fn limit(request: &Request, positions: &Positions) -> Result<Option<Limit>> {
    let partition = Partition::new(&request.generator, positions.spacing.clone());
    let mut limits = Vec::from_iter(before_last_value(&partition, positions));
    if !request.options.allow_overlap && !request.is_stored {
        if has_neighbours(request, positions) {
            check_start(request, positions, &partition)?;
            limits.push(within_extent(&partition, positions));
            limits.extend(before_mirror(request, positions));
        }
        limits.extend(before_meeting(request, positions));
    }
    Ok(limits.into_iter().min_by_key(|limit| limit.values))
}

/// Whether other runs may own the streams beside the request's.
fn has_neighbours(request: &Request, positions: &Positions) -> bool {
    let options = &request.options;
    let is_numbered = options.stream.is_some() || options.streams.is_some() || options.substream.is_some();
    // A lone sequence of quasi-random points is their first dimension.
    let is_numbered = is_numbered || request.generator.is_quasi_random();
    is_numbered && !(options.spacing.is_some() && is_dealt(positions))
}

/// Whether the leapfrog deals one sequence out, so that each stream up to the last has a residue class to itself.
fn is_dealt(positions: &Positions) -> bool {
    let classes = &positions.leapfrog / gcd(&positions.spacing, &positions.leapfrog);
    !classes.is_one() && classes > positions.last_stream()
}

fn before_last_value(partition: &Partition, positions: &Positions) -> Option<Limit> {
    let end = partition.last_value.as_ref()?;
    let left = BigInt::from(end.values.clone()) - positions.start_of(&positions.last_stream());
    let read = left.to_biguint().unwrap_or_default().div_ceil(&positions.leapfrog);
    Some(Limit { is_movable: false, ..Limit::new(&read, end.reason.clone()) })
}

fn check_start(request: &Request, positions: &Positions, partition: &Partition) -> Result<()> {
    if request.options.skip.as_ref().is_some_and(Signed::is_negative) {
        refuse!(
            OutOfReach,
            "a negative skip reaches into the stream before, which another run may own; {} permits that",
            option("allow_overlap")
        );
    }
    positions.substream.iter().try_for_each(|number| partition.check_substream(number))?;
    let last = positions.last_stream();
    // A stream past the period is refused for that.
    let is_one_of_several = !last.is_zero() && !partition.extent(&last, None).positions.is_empty();
    let relation = is_one_of_several.then(|| Relation::find(&request.generator, partition)).flatten();
    relation.map_or(Ok(()), |relation| relation.check(&last))
}

/// The last stream has the shortest extent, as it is the nearest to the end of the period.
fn within_extent(partition: &Partition, positions: &Positions) -> Limit {
    let extent = partition.extent(&positions.last_stream(), positions.substream.as_ref());
    let read = values_from(&positions.offset, &extent.positions).div_ceil(&positions.leapfrog);
    Limit::new(&read, partition.describe_end(&extent, &positions.first_stream))
}

/// Streams mirror each other where they would meet in half of the period.
fn before_mirror(request: &Request, positions: &Positions) -> Option<Limit> {
    let Positions { streams, spacing, leapfrog, .. } = positions;
    let generator = &request.generator;
    let has_mirror = generator.family().symmetry(generator.start()) == Some(Symmetry::HalfPeriod);
    let period = generator.period().length.as_ref().filter(|period| has_mirror && period.is_even())?;
    let [whole, half] = [period.clone(), period / 2u8]
        .map(|period| until_meeting(*streams, spacing, leapfrog, Some(&period)));
    let read = half.filter(|half| Some(half) != whole.as_ref() && *spacing != generator.spacing())?;
    Some(Limit::new(&read, format!("a stream {MIRRORS}")))
}

fn before_meeting(request: &Request, positions: &Positions) -> Option<Limit> {
    let Positions { streams, spacing, leapfrog, .. } = positions;
    let period = request.generator.period().length.as_ref();
    let read = until_meeting(*streams, spacing, leapfrog, period)?;
    let within = period.map_or(String::new(), |period| format!(" in a period of {}", brief(period)));
    Some(Limit::new(&read, format!("{streams} streams {} apart{within} run into each other", brief(spacing))))
}

/// The least |i| for which i stride = s spacing mod the period, for some s from 1 to streams - 1.
fn until_meeting(
    streams: u64,
    spacing: &BigUint,
    stride: &BigUint,
    period: Option<&BigUint>,
) -> Option<BigUint> {
    // Only streams a multiple of `apart` from each other read positions of one residue class.
    let class = period.map_or(stride.clone(), |period| gcd(period, stride));
    let shared = gcd(spacing, &class);
    let apart = &class / &shared;
    let rise = spacing / &shared;
    let most = BigUint::from(streams - 1) / apart;
    if most.is_zero() {
        return None;
    }
    let Some(period) = period else { return Some(rise) };
    // Within the class, such streams are `turn` items apart on a cycle of `cycle` items.
    let cycle = period / &class;
    let turn = rise * (stride / &class).modinv(&cycle).unwrap_or_default() % &cycle;
    Some(closest_approach(turn, cycle, &most))
}

/// The least distance from 0, mod `cycle`, of `turn` times any number from 1 to `most`. The multiples
/// that come closest are the convergents of turn / cycle, so Euclid's algorithm finds them.
fn closest_approach(turn: BigUint, cycle: BigUint, most: &BigUint) -> BigUint {
    let mut earlier_distance = cycle;
    let mut earlier_multiple = BigUint::zero();
    let mut distance = turn;
    let mut multiple = BigUint::one();
    while !distance.is_zero() {
        let (quotient, next_distance) = earlier_distance.div_rem(&distance);
        let next_multiple = &earlier_multiple + quotient * &multiple;
        if next_multiple > *most {
            break;
        }
        earlier_distance = std::mem::replace(&mut distance, next_distance);
        earlier_multiple = std::mem::replace(&mut multiple, next_multiple);
    }
    distance
}

/// One division first, since the library's binary method crawls when `large` is far the larger.
pub(super) fn gcd(large: &BigUint, small: &BigUint) -> BigUint {
    (large % small).gcd(small)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn meetings_agree_with_a_search() {
        for period in (1..=24i64).map(Some).chain([None]) {
            for (streams, spacing, stride) in
                (1..=7).flat_map(|s| (0..=26).flat_map(move |d| [1, 2, 3, 4, 6, 7, 25].map(|k| (s, d, k))))
            {
                let same = |gap: i64| period.map_or(gap, |period| gap % period) == 0;
                let meet = |&i: &i64| {
                    (1..streams).any(|s| same(s * spacing - i * stride) || same(s * spacing + i * stride))
                };
                let big = |n: i64| BigUint::from(n as u64);
                let found =
                    until_meeting(streams as u64, &big(spacing), &big(stride), period.map(big).as_ref());
                assert_eq!(
                    found,
                    (0..200).find(meet).map(big),
                    "{streams} streams {spacing} apart by {stride} mod {period:?}"
                );
            }
        }
    }
}
