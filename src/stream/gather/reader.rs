//! From addresses to values, and from those to items.

use std::borrow::Cow;
use std::ops::Range;

use bytemuck::try_cast_slice_mut;
use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::Signed;
use crate::encode::coder::{Carry, Coder};
use crate::encode::coding::Coding;
use crate::encode::pack::SpareBits;
use crate::engine::{Engine, Monitor};
use crate::error::{Error, Reason, Result, refuse};
use crate::generator::family::{ByAddress, State};
use crate::message::{message, option};
use crate::simd::{Level, vectorised};
use crate::stream::Streams;
use crate::stream::origin::Ending;
use crate::stream::shared::Shared;

pub(super) struct AddressReader<'a> {
    shared: &'a Shared,
    pub level: Option<Level>,
    pub monitor: &'a Monitor,
    streams: &'a [u64],
    positions: &'a [u64],
    /// The lists whose signs are still to be checked.
    signed: Signed,
    /// The state at the first item of stream 0.
    start: State,
    kernel: Option<Box<dyn ByAddress>>,
    last_stream: u64,
    /// The values of each stream before the last, and of the last, which may have fewer.
    lengths: [u64; 2],
}

impl<'a> AddressReader<'a> {
    pub fn new(
        source: &'a Streams,
        engine: &'a Engine,
        streams: &'a [u64],
        positions: &'a [u64],
        signed: Signed,
    ) -> Result<Self> {
        let shared = &*source.0.shared;
        let generator = &shared.generator;
        if !generator.can_jump() {
            refuse!(
                OutOfReach,
                "{} can only step with these parameters, so it has no addresses",
                generator.name()
            );
        }
        // Where every number names a stream, the list needs no pass of its own.
        let last_stream = match source.check(&u64::MAX.into()) {
            Ok(_) => u64::MAX,
            Err(_) => {
                let last_stream = greatest(engine.level, streams);
                if signed.streams && last_stream.cast_signed() < 0 {
                    return Err(first_negative("stream", streams, 0..));
                }
                source.check(&last_stream.into())?;
                last_stream
            }
        };

        let partition = &shared.partition;
        let substream = shared.first_substream.map(BigUint::from);
        let extent = |stream: u64| partition.extent(&stream.into(), substream.as_ref()).positions;
        let runs_on = source.0.place.ending == Ending::Overlap && partition.last_value.is_none();
        let length = |stream: u64| {
            let own = extent(stream);
            (own.end.max(own.start.clone()) - own.start).to_u64().filter(|_| !runs_on).unwrap_or(u64::MAX)
        };
        let start = shared.state_at(&BigUint::ZERO, &BigInt::from(extent(0).start))?;
        let level = engine.level;
        let kernel = level.and_then(|level| generator.family().by_address(level, &start, &partition.spacing));
        let lengths = [last_stream.saturating_sub(1), last_stream].map(length);
        let signed = Signed { streams: signed.streams && last_stream.cast_signed() < 0, ..signed };
        Ok(Self {
            shared,
            level,
            monitor: &engine.monitor,
            streams,
            positions,
            signed,
            start,
            kernel,
            last_stream,
            lengths,
        })
    }

    pub fn range(&self) -> u128 {
        self.shared.generator.range()
    }

    pub fn coder(&self, coding: &Coding) -> Result<Coder> {
        if let Coding::Dist(dist) = coding {
            dist.check_no_rejection()?;
        }
        Coder::new(&self.shared.generator, coding, self.level)
    }

    /// Writes the items of the addresses with these indices.
    pub fn read(&self, coder: &Coder, indices: &[usize], out: &mut [u8]) -> Result<()> {
        let picked = |list: &[u64]| match *list {
            [only] => vec![only; indices.len()],
            _ => indices.iter().map(|&index| list[index]).collect(),
        };
        let (streams, items) = (picked(self.streams), picked(self.positions));
        self.check_ends(coder, indices.iter().copied(), &streams, &items)?;
        self.items_at(coder, &streams, &items, out)
    }

    /// The same for indices that follow each other, whose addresses need no copy.
    pub fn read_run(&self, coder: &Coder, indices: Range<usize>, out: &mut [u8]) -> Result<()> {
        let [streams, items] = [self.streams, self.positions].map(|list| match *list {
            [only] => Cow::from(vec![only; indices.len()]),
            _ => Cow::from(&list[indices.clone()]),
        });
        self.check_ends(coder, indices, &streams, &items)?;
        self.items_at(coder, &streams, &items, out)
    }

    fn items_at(&self, coder: &Coder, streams: &[u64], items: &[u64], out: &mut [u8]) -> Result<()> {
        let Some((packer, words)) = coder.packing() else {
            // Values that are made in the items' place bring it into the cache meanwhile.
            let values = match (&self.kernel, try_cast_slice_mut(out)) {
                (Some(kernel), Ok(room)) if room.len() == items.len() => {
                    kernel.gather(streams, items, room);
                    room.to_vec()
                }
                _ => self.values(streams, items)?,
            };
            return self.code(coder, Carry::default(), &values, out);
        };

        // An item's bits begin within one value, and may run on through several.
        let bits = u128::from(packer.bits());
        let first_bit = |item: u64| 32 * words * u128::from(item);
        let span = |item: u64| (first_bit(item) / bits) as u64..coder.values_for(item + 1) as u64;
        let addresses =
            streams.iter().zip(items).flat_map(|(&stream, &item)| span(item).map(move |at| (stream, at)));
        let (streams, positions): (Vec<_>, Vec<_>) = addresses.unzip();
        let values = self.values(&streams, &positions)?;
        if (32 * words).is_multiple_of(bits) {
            return self.code(coder, Carry::default(), &values, out);
        }
        let mut rest = &values[..];
        for (&item, out) in items.iter().zip(out.chunks_exact_mut(coder.item_type().width())) {
            let mut own = rest.split_off(..span(item).count()).expect("each item has its values");
            let mut carry = Carry::default();
            if let spent @ 1.. = (first_bit(item) % bits) as u32 {
                carry.spare = SpareBits { bits: packer.top_bits(own[0]), count: packer.bits() - spent };
                own = &own[1..];
            }
            self.code(coder, carry, own, out)?;
        }
        Ok(())
    }

    fn code(&self, coder: &Coder, mut carry: Carry, mut values: &[u64], out: &mut [u8]) -> Result<()> {
        let value_type = coder.value_type();
        coder.fill(&mut carry, out, |batch| {
            let own =
                values.split_off(..batch.len() / value_type.width()).expect("the items have their values");
            self.shared.converter(value_type).convert(own, batch);
        })
    }

    fn check_ends(
        &self,
        coder: &Coder,
        indices: impl Iterator<Item = usize>,
        streams: &[u64],
        items: &[u64],
    ) -> Result<()> {
        let counts = self.lengths.map(|values| coder.items_within(values.into()));
        if self.signed.streams && greatest(self.level, streams).cast_signed() < 0 {
            return Err(first_negative("stream", streams, indices));
        }
        let last_item = greatest(self.level, items);
        if self.signed.positions && last_item.cast_signed() < 0 {
            return Err(first_negative("position", items, indices));
        }
        if last_item < counts[1] {
            return Ok(());
        }
        for ((index, &stream), &item) in indices.zip(streams).zip(items) {
            let most = counts[usize::from(stream == self.last_stream)];
            if item >= most {
                let name = self.shared.generator.preset().name();
                let text = message!(
                    "at index {index}: stream {stream} of {name} has {most} items within reach, and so no position \
                     {item}; a wider {} may give it more",
                    option("spacing")
                );
                return Err(Error::request(text).because(Reason::TooLong { most }));
            }
        }
        Ok(())
    }

    /// Without a kernel, each address is reached from the one before if it lies ahead of that, and else from the start.
    fn values(&self, streams: &[u64], positions: &[u64]) -> Result<Vec<u64>> {
        let mut values = vec![0; streams.len()];
        if let Some(kernel) = &self.kernel {
            kernel.gather(streams, positions, &mut values);
            return Ok(values);
        }
        let shared = self.shared;
        let family = shared.generator.family();
        let (mut state, mut stepped) = (self.start.clone(), self.start.clone());
        let mut place = (0, 0);
        for (value, (&stream, &position)) in values.iter_mut().zip(streams.iter().zip(positions)) {
            self.monitor.check()?;
            if stream < place.0 || position < place.1 {
                state.copy_from_slice(&self.start);
                place = (0, 0);
            }
            shared.streams.advance(&mut state, stream - place.0);
            shared.values.advance(&mut state, position - place.1);
            place = (stream, position);
            stepped.copy_from_slice(&state);
            *value = family.step(&mut stepped);
        }
        family.status().map(|()| values)
    }
}

/// The bits of a negative number are greater than any other's.
fn greatest(level: Option<Level>, numbers: &[u64]) -> u64 {
    vectorised!(level, numbers.iter().fold(0, |most, &number| most.max(number)))
}

fn first_negative(noun: &str, numbers: &[u64], indices: impl Iterator<Item = usize>) -> Error {
    let negative = indices.zip(numbers).find(|(_, number)| number.cast_signed() < 0);
    let (index, _) = negative.expect("the greatest was negative");
    Error::request(format!("at index {index}: a {noun} cannot be negative"))
}
