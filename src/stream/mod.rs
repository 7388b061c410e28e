//! Streams for simulations: cheap local objects, addressed by number.

mod draw;
mod origin;
mod place;
mod saved;
mod shared;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use draw::Stream;
use num_bigint::BigUint;
use num_traits::Zero;
use rayon::prelude::*;

use self::origin::{Origin, Place};
use self::shared::Shared;
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::family::State;
use crate::simd::Level;

/// The numbered streams of a generator. Stream k starts k spacings after the seed, whoever opens it
/// and whenever, so results do not change with the number of workers.
///
/// ```
/// use leapstream::{Generator, Streams};
/// use rayon::prelude::*;
///
/// let streams = Streams::new(&Generator::new("mrg32k3a")?);
/// let firsts: Vec<f64> = streams.par_iter(0..1000)?.map(|mut stream| stream.next_f64()).collect();
/// assert_eq!(firsts[0], 0.12701112204657714);
/// assert_eq!(firsts[999], streams.open(999u32)?.next_f64());
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Streams(Arc<Origin>);

impl Streams {
    /// The streams at the generator's own spacing.
    pub fn new(generator: &Generator) -> Self {
        Self::spaced(generator, generator.spacing())
    }

    /// The streams of the same generator at another spacing.
    pub fn with_spacing(&self, spacing: impl Into<BigUint>) -> Result<Self> {
        let spacing = spacing.into();
        if spacing.is_zero() {
            refuse!(Number, "the spacing must be 1 or more");
        }
        Ok(Self::spaced(self.generator(), spacing))
    }

    fn spaced(generator: &Generator, spacing: BigUint) -> Self {
        Self(Origin::first(&Arc::new(Shared::new(generator, spacing, Level::best()))))
    }

    /// The generator.
    pub fn generator(&self) -> &Generator {
        &self.0.shared.generator
    }

    /// The distance between the starts of streams.
    pub fn spacing(&self) -> &BigUint {
        &self.0.shared.partition.spacing
    }

    /// How many whole streams fit in the period, or before the values end; `None` if that is unknown.
    pub fn capacity(&self) -> Option<BigUint> {
        self.0.shared.partition.whole_streams()
    }

    /// Stream `number`, at its start. It is an error if that lies past the period.
    pub fn open(&self, number: impl Into<BigUint>) -> Result<Stream> {
        let number = number.into();
        let shared = &self.0.shared;
        shared.check_stream(&number)?;
        let start = shared.start_of(&number)?;
        Ok(match u64::try_from(&number) {
            Ok(index) => Stream::at(Arc::clone(&self.0), index, &start),
            Err(_) => Stream::at(Origin::new(shared, Place { number, ..Place::default() }), 0, &start),
        })
    }

    /// The streams with these numbers. Each after the first costs one jump.
    pub fn iter(&self, numbers: Range<u64>) -> Result<impl Iterator<Item = Stream> + Send + use<>> {
        let mut opener = self.opener(&numbers)?;
        Ok(numbers.map(move |number| opener.open(number)))
    }

    /// The streams with these numbers, for rayon.
    pub fn par_iter(
        &self,
        numbers: Range<u64>,
    ) -> Result<impl IndexedParallelIterator<Item = Stream> + use<>> {
        let opener = self.opener(&numbers)?;
        let first = numbers.start;
        let Ok(count) = usize::try_from(numbers.end.saturating_sub(first)) else {
            refuse!("this machine cannot count so many streams");
        };
        Ok((0..count)
            .into_par_iter()
            .map_with(opener, move |opener, index| opener.open(first + index as u64)))
    }

    fn opener(&self, numbers: &Range<u64>) -> Result<Opener> {
        if !numbers.is_empty() {
            self.0.shared.check_stream(&(numbers.end - 1).into())?;
        }
        Ok(Opener { origin: Arc::clone(&self.0), number: 0, start: self.generator().start().to_vec() })
    }
}

/// Opens streams that have been checked, each from the one before.
#[derive(Clone)]
struct Opener {
    origin: Arc<Origin>,
    number: u64,
    start: State,
}

impl Opener {
    fn open(&mut self, number: u64) -> Stream {
        let shared = &self.origin.shared;
        if number < self.number {
            self.number = 0;
            self.start.copy_from_slice(shared.generator.start());
        }
        shared.streams.advance(&mut self.start, number - self.number);
        self.number = number;
        Stream::at(Arc::clone(&self.origin), number, &self.start)
    }
}

impl fmt::Debug for Streams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streams")
            .field("generator", self.generator())
            .field("spacing", self.spacing())
            .finish()
    }
}
