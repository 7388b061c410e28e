//! The items at any addresses: a stream and a place in it for each.

mod reader;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use self::reader::AddressReader;
use super::Streams;
use crate::backend::Backend;
use crate::encode::coder::Coder;
use crate::encode::coding::{Coding, Emit};
use crate::encode::dist::{Dist, Varying};
use crate::engine::{Engine, Item, bytes_of, pool};
use crate::error::{Result, refuse};
use crate::format::ItemType;

/// Items whose addresses, values and parameters stay in the nearest caches.
const BATCH: usize = 1024;
/// The work, in nanoseconds, that repays a thread.
const THREAD_NANOS: u64 = 200_000;

/// The items at many addresses, from [`Streams::at`]. Each is the item that a [`Request`](crate::Request) gives at that
/// place of that stream.
///
/// ```
/// use leapstream::{Engine, Generator, Streams};
///
/// let streams = Streams::new(&Generator::new("philox")?);
/// let (agents, step, means) = ([7, 1_000_000, 3], [250], [0.5, 4.0, 300.0]);
/// let mut counts = [0u64; 3];
/// streams.at(&agents, &step).varying("poisson", &[("mean", &means)])?.fill(&Engine::default(), &mut counts)?;
///
/// let mut stream = streams.open(3)?;
/// stream.advance(250)?;
/// assert_eq!(counts[2], stream.sample::<u64>(&"poisson:mean=300".parse()?)?);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[must_use]
pub struct Gather<'a> {
    source: &'a Streams,
    streams: &'a [u64],
    positions: &'a [u64],
    signed: Signed,
    items: Items<'a>,
}

/// Which lists hold the bits of signed numbers.
#[derive(Clone, Copy, Default)]
struct Signed {
    streams: bool,
    positions: bool,
}

enum Items<'a> {
    Alike(Coding),
    /// With the number of its draws.
    Varying(Varying<'a>, usize),
}

impl Streams {
    /// The items at these `positions` of these `streams`, by default those of [`Request::new`](crate::Request::new).
    /// Each list has a number for every item, or one for all. A position counts items from the stream's start.
    pub fn at<'a>(&'a self, streams: &'a [u64], positions: &'a [u64]) -> Gather<'a> {
        let items = Items::Alike(Coding::Emit(Emit::default_for(self.generator())));
        Gather { source: self, streams, positions, signed: Signed::default(), items }
    }
}

impl<'a> Gather<'a> {
    /// What is made of the values.
    pub fn emit(self, emit: Emit) -> Self {
        Self { items: Items::Alike(Coding::Emit(emit)), ..self }
    }

    /// Says which of the two lists hold the bits of `i64`s, as arrays from another language often do. A negative one is
    /// then refused with its index.
    pub fn signed(self, streams: bool, positions: bool) -> Self {
        Self { signed: Signed { streams, positions }, ..self }
    }

    /// Makes variates of one distribution.
    pub fn dist(self, dist: Dist) -> Self {
        Self { items: Items::Alike(Coding::Dist(dist)), ..self }
    }

    /// Makes variates whose `parameters` have a number for each item. `dist` is the distribution's name, with any
    /// parameters that stay the same, such as `gamma:scale=2`.
    ///
    /// # Errors
    /// If the distribution needs a table for each set of parameters, or one is bad. The message then has its index.
    pub fn varying(self, dist: &str, parameters: &[(&str, &'a [f64])]) -> Result<Self> {
        let Some(count) = parameters.first().map(|(_, numbers)| numbers.len()) else {
            return Ok(self.dist(dist.parse()?));
        };
        Ok(Self { items: Items::Varying(Varying::new(dist, parameters, count)?, count), ..self })
    }

    /// The type of the items.
    ///
    /// # Errors
    /// If the generator has no such items.
    pub fn item_type(&self) -> Result<ItemType> {
        match &self.items {
            Items::Alike(coding) => Ok(Coder::new(self.source.generator(), coding, None)?.item_type()),
            Items::Varying(varying, _) => Ok(varying.item_type()),
        }
    }

    /// Fills `out` on the engine's threads.
    ///
    /// # Errors
    /// If the lengths or the type of `out` do not suit, the generator cannot jump, the distribution rejects values, an
    /// address lies outside its stream, the engine is a GPU's, or its monitor cancels. Addresses are checked as they are
    /// read, so `out` may then hold some of the items.
    pub fn fill<T: Item>(&self, engine: &Engine, out: &mut [T]) -> Result<()> {
        let count = out.len();
        self.check_lengths(count)?;
        if engine.backend() == Backend::Gpu {
            refuse!(
                Unavailable,
                "addresses are gathered on the CPU; a shader draws by address with the WGSL include"
            );
        }
        let out = bytes_of(self.item_type()?, out)?;
        let reader = AddressReader::new(self.source, engine, self.streams, self.positions, self.signed)?;
        let coder = match &self.items {
            Items::Alike(coding) => Some(reader.coder(coding)?),
            Items::Varying(..) => None,
        };
        let fill_batch = |(batch, out): (usize, &mut [u8])| {
            engine.monitor.check()?;
            let indices = batch * BATCH..batch * BATCH + out.len() / size_of::<T>();
            match (&self.items, &coder) {
                (Items::Varying(varying, _), _) => {
                    fill_varying(&reader, varying, &Vec::from_iter(indices), out)
                }
                (_, coder) => reader.read_run(coder.as_ref().expect("such items have a coder"), indices, out),
            }
        };

        let work = count as u64 * self.source.generator().family().jump_nanos();
        let threads = engine.threads().min(usize::try_from(work / THREAD_NANOS).unwrap_or(usize::MAX));
        let batch_bytes = BATCH * size_of::<T>();
        if threads <= 1 {
            return out.chunks_mut(batch_bytes).enumerate().try_for_each(fill_batch);
        }
        pool::lend(threads, |pool| {
            pool.install(|| out.par_chunks_mut(batch_bytes).enumerate().try_for_each(fill_batch))
        })?
    }

    fn check_lengths(&self, count: usize) -> Result<()> {
        for (name, list) in [("streams", self.streams), ("positions", self.positions)] {
            if list.len() != count && list.len() != 1 {
                refuse!("there are {} {name}, but the buffer holds {count} items", list.len());
            }
        }
        match self.items {
            Items::Varying(_, draws) if draws != count => {
                refuse!("there are parameters for {draws} items, but the buffer holds {count}")
            }
            _ => Ok(()),
        }
    }
}

fn fill_varying(reader: &AddressReader, varying: &Varying, indices: &[usize], out: &mut [u8]) -> Result<()> {
    let mut fetch = |emit, indices: &[usize], out: &mut [u8]| {
        reader.read(&reader.coder(&Coding::Emit(emit))?, indices, out)
    };
    let width = varying.item_type().width();
    for place in varying.fill(reader.level, reader.range(), indices, &mut fetch, out)? {
        reader.monitor.check()?;
        let coder = reader.coder(&Coding::Dist(varying.dist_at(indices[place])))?;
        reader.read(&coder, &indices[place..=place], &mut out[place * width..][..width])?;
    }
    Ok(())
}
