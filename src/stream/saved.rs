//! A stream as stored data.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, Weak};

use num_bigint::{BigInt, BigUint};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::buffer::Buffer;
use super::origin::{Ending, Origin, Place};
use super::shared::Shared;
use super::{Stream, Streams};
use crate::encode::pack::SpareBits;
use crate::error::{Result, refuse};
use crate::generator::{Generator, seed};
use crate::number::{clip, parse_count, parse_integer, parse_natural};

/// Version 1 has no `ending`.
const VERSION: u32 = 2;

/// Integers that can pass 2^53 are decimal strings.
#[derive(Deserialize, Serialize)]
struct Saved {
    version: u32,
    generator: String,
    /// The raw state at the start of stream 0.
    start: Vec<String>,
    spacing: String,
    stream: String,
    substream: String,
    position: String,
    /// The raw state at the position.
    state: Vec<String>,
    /// Bits of the last value that are not yet in a word, as 0s and 1s.
    spare_bits: String,
    antithetic: bool,
    overran: bool,
    /// Its start and end, unless it is the whole stream in substream 0, or else the substream.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    extent: Option<[String; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ending: Option<Ending>,
}

thread_local! {
    /// The streams that were last restored, so that the next of their kind shares their tables.
    static LAST: RefCell<Weak<Shared>> = const { RefCell::new(Weak::new()) };
}

fn decimal(words: &[BigUint]) -> Vec<String> {
    words.iter().map(BigUint::to_string).collect()
}

fn integers(words: &[String]) -> Result<Vec<BigInt>> {
    words.iter().map(|word| parse_integer(word)).collect()
}

/// The extent that a saved stream has unless it says otherwise.
fn usual_extent(stream: &Stream, substream: u64) -> Result<Range<BigUint>> {
    match substream {
        0 => Ok(BigUint::ZERO..stream.length()),
        _ => stream.origin.shared.substream_extent(&stream.number(), substream),
    }
}

impl Saved {
    fn of(stream: &Stream) -> Self {
        let extent = stream.extent();
        let is_usual = usual_extent(stream, stream.substream()).is_ok_and(|usual| usual == extent);
        let spare = stream.buffer.spare(&stream.origin.shared);
        let digit = |place: u32| if spare.bits >> place & 1 == 1 { '1' } else { '0' };
        let ending = Some(stream.origin.place.ending).filter(|&ending| ending != Ending::FillsOnly);
        Self {
            version: if ending.is_some() { VERSION } else { 1 },
            ending,
            generator: stream.generator().name().to_owned(),
            start: decimal(&stream.generator().state()),
            spacing: stream.origin.shared.partition.spacing.to_string(),
            stream: stream.number().to_string(),
            substream: stream.substream().to_string(),
            position: stream.position().to_string(),
            state: decimal(&stream.state()),
            spare_bits: (0..spare.count).rev().map(digit).collect(),
            antithetic: stream.is_antithetic(),
            overran: stream.overran(),
            extent: (!is_usual).then(|| [extent.start.to_string(), extent.end.to_string()]),
        }
    }

    fn shared(&self) -> Result<Arc<Shared>> {
        let spacing = parse_natural(&self.spacing)?;
        let is_same = |shared: &Arc<Shared>| {
            shared.generator.name() == self.generator
                && shared.partition.spacing == spacing
                && decimal(&shared.generator.state()) == self.start
        };
        if let Some(shared) = LAST.with_borrow(Weak::upgrade).filter(is_same) {
            return Ok(shared);
        }
        let generator = Generator::with_stored_state(&self.generator, &integers(&self.start)?)?;
        let shared = Arc::clone(&Streams::new(&generator).with_spacing(spacing)?.0.shared);
        LAST.set(Arc::downgrade(&shared));
        Ok(shared)
    }

    fn restore(&self) -> Result<Stream> {
        let ending = match (self.version, self.ending) {
            (1, _) => Ending::FillsOnly,
            (VERSION, Some(ending)) => ending,
            (VERSION, None) => refuse!("it has no ending"),
            (later, _) => refuse!("it has format version {later}, and this leapstream reads 1 to {VERSION}"),
        };
        // It was opened once, so it is not judged again.
        let streams = Streams(Origin::first(&self.shared()?, Ending::Overlap));
        let generator = streams.generator();
        let number = parse_natural(&self.stream)?;
        let substream = parse_count(&self.substream)?;
        let offset = parse_integer(&self.position)?;
        let mut stream = streams.open(number.clone())?;
        let extent = Some(usual_extent(&stream, substream)?);
        let state = if generator.can_jump() {
            streams.0.shared.state_at(&number, &offset)?
        } else {
            seed::import(&**generator.family(), &integers(&self.state)?)?
        };
        stream.settle(Place { number, substream, offset, extent, ending }, &state);
        if let Some([start, end]) = &self.extent {
            stream.set_extent(parse_natural(start)?..parse_natural(end)?)?;
        }
        if !same_values(generator, &state, &integers(&self.state)?) {
            refuse!("its state is not the one at its position");
        }
        let buffer = Buffer::new(self.spare(&streams.0.shared)?, self.antithetic);
        Ok(Stream { buffer, overran: self.overran, ..stream })
    }

    fn spare(&self, shared: &Shared) -> Result<SpareBits> {
        let most = if shared.has_a_word_a_value() { 0 } else { shared.packer.bits() - 1 };
        let count = self.spare_bits.len();
        if count > most as usize || self.spare_bits.contains(|bit| bit != '0' && bit != '1') {
            refuse!("'{}' are not the spare bits of one value", clip(&self.spare_bits));
        }
        let bits = u64::from_str_radix(&self.spare_bits, 2).unwrap_or(0);
        Ok(SpareBits { bits, count: count as u32 })
    }
}

/// Raw states may differ in bits that no value depends on.
fn same_values(generator: &Generator, state: &[u64], raw: &[BigInt]) -> bool {
    let family = &**generator.family();
    let values =
        |mut state: Vec<u64>| (0..64 + 2 * state.len()).map(|_| family.step(&mut state)).collect::<Vec<_>>();
    family.export(state).into_iter().map(BigInt::from).eq(raw.iter().cloned())
        || seed::import(family, raw).is_ok_and(|given| values(given) == values(state.to_vec()))
}

impl Serialize for Stream {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Saved::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Stream {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let restored = Saved::deserialize(deserializer)?.restore();
        restored.map_err(|cause| serde::de::Error::custom(format_args!("cannot restore the stream: {cause}")))
    }
}
