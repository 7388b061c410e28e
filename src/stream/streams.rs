//! Opening streams by their numbers.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::Zero;
use rayon::prelude::*;

use super::Stream;
use super::origin::{Ending, Origin, Place};
use super::shared::Shared;
use crate::backend::Backend;
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::family::State;
use crate::generator::value_type::ValueType;
use crate::number::natural;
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
/// assert_eq!(firsts[999], streams.open(999)?.next_f64());
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Streams(pub(super) Arc<Origin>);

impl Streams {
    /// The streams at the generator's own spacing.
    pub fn new(generator: &Generator) -> Self {
        Self::of(generator, generator.spacing(), Level::best(), Ending::Extent)
    }

    /// The streams of the same generator at another spacing.
    ///
    /// # Errors
    /// If it is not positive.
    pub fn with_spacing(&self, spacing: impl TryInto<BigUint>) -> Result<Self> {
        let spacing = natural("the spacing", spacing)?;
        if spacing.is_zero() {
            refuse!(Number, "the spacing must be 1 or more");
        }
        Ok(Self::of(self.generator(), spacing, self.0.shared.level, self.0.place.ending))
    }

    /// The same streams, computed with another instruction set. It changes the speed, and never a number.
    ///
    /// # Errors
    /// If this machine lacks it, or it is the GPU.
    pub fn with_backend(&self, backend: Backend) -> Result<Self> {
        if backend == Backend::Gpu {
            refuse!(Unavailable, "a stream draws on the CPU; an engine runs plans on the GPU");
        }
        Ok(Self::of(self.generator(), self.spacing().clone(), backend.level()?, self.0.place.ending))
    }

    /// The same streams, whose draws may go on into their neighbours, and which may be related to each other.
    /// [`Stream::overran`] tells if one has left its own values.
    #[must_use]
    pub fn allow_overlap(&self, allow: bool) -> Self {
        Self(Origin::first(&self.0.shared, if allow { Ending::Overlap } else { Ending::Extent }))
    }

    fn of(generator: &Generator, spacing: BigUint, level: Option<Level>, ending: Ending) -> Self {
        Self(Origin::first(&Arc::new(Shared::new(generator, spacing, level)), ending))
    }

    /// The generator's own double of a value, or `None` if that is not below its range.
    #[inline]
    pub fn uniform_of(&self, value: u64) -> Option<f64> {
        let shared = &self.0.shared;
        (value <= shared.largest_value).then(|| shared.converter(ValueType::Uniform).uniform_of(value))
    }

    /// The generator.
    pub fn generator(&self) -> &Generator {
        &self.0.shared.generator
    }

    /// Whether any stream and any place in it are reached in microseconds.
    pub fn open_at_once(&self) -> bool {
        const SLOWEST_JUMP_NANOS: u64 = 10_000;
        self.generator().can_jump() && self.generator().family().jump_nanos() <= SLOWEST_JUMP_NANOS
    }

    /// The distance between the starts of streams.
    pub fn spacing(&self) -> &BigUint {
        &self.0.shared.partition.spacing
    }

    /// How many whole streams fit in the period, or before the values end; `None` if that is unknown.
    pub fn capacity(&self) -> Option<BigUint> {
        self.0.shared.partition.whole_streams()
    }

    /// Stream `number`, at its start. The number has any integer type, or is a [`BigUint`].
    ///
    /// # Errors
    /// If the number is negative, or the stream would start past the period or out of reach, or is related
    /// to one with a lower number; or if the generator is quasi-random.
    pub fn open(&self, number: impl TryInto<BigUint>) -> Result<Stream> {
        self.0.shared.check_draws()?;
        let number = natural("a stream's number", number)?;
        self.check(&number)?;
        let start = self.0.shared.start_of(&number)?;
        Ok(Stream::opened(self.0.of_stream(number), &start))
    }

    /// The generator's one sequence, for a program that numbers no streams. It starts as stream 0 does, and runs on.
    pub fn sequence(&self) -> Stream {
        let ending =
            if self.0.place.ending == Ending::Extent { Ending::Sequence } else { self.0.place.ending };
        Stream::opened(
            (Origin::new(&self.0.shared, Place { ending, ..Place::default() }), 0),
            self.generator().start(),
        )
    }

    pub(super) fn check(&self, number: &BigUint) -> Result<()> {
        self.0.shared.check_stream(number)?;
        if self.0.place.ending == Ending::Extent { self.0.shared.check_unrelated(number) } else { Ok(()) }
    }

    /// The streams with these numbers. Each after the first costs one jump.
    ///
    /// # Errors
    /// If the last of them cannot be [opened](Self::open).
    pub fn iter(&self, numbers: Range<u64>) -> Result<impl Iterator<Item = Stream> + Send + use<>> {
        let mut opener = self.opener(&numbers)?;
        Ok(numbers.map(move |number| opener.open(number)))
    }

    /// The streams with these numbers, for rayon.
    ///
    /// # Errors
    /// As [`Self::iter`].
    ///
    /// ```
    /// # use rayon::prelude::*;
    /// # use leapstream::{Generator, Streams};
    /// let streams = Streams::new(&Generator::new("lcgrand")?);
    /// let firsts: Vec<_> = streams.par_iter(0..100)?.map(|mut stream| stream.next_f64()).collect();
    /// assert_eq!(firsts[7], streams.open(7)?.next_f64());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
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
        self.0.shared.check_draws()?;
        if !numbers.is_empty() {
            self.check(&(numbers.end - 1).into())?;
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
        Stream::opened(self.origin.of_stream(number), &self.start)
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
