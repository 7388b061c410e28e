//! Streams for simulations: cheap local objects, addressed by number.

mod draw;
mod place;
mod saved;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use draw::Stream;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};
use rayon::prelude::*;

use self::place::Origin;
use crate::encode::pack::Packer;
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::family::State;
use crate::generator::form::{Converter, Form, UniformRule};
use crate::generator::jump::JumpTable;
use crate::generator::sequence::Sequence;
use crate::number::brief;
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

/// What all streams of a generator have in common. Tables are made on first use.
struct Shared {
    generator: Generator,
    spacing: BigUint,
    /// The position before which every stream must end: the period, or the end of the values.
    limit: Option<BigUint>,
    /// Whether values past the limit may not exist.
    ends: bool,
    jumps: bool,
    fine_doubles: bool,
    between: JumpTable,
    substreams: Option<(BigUint, JumpTable)>,
    level: Option<Level>,
    /// One for each form.
    sequences: [OnceLock<Sequence>; 4],
    uniforms: Converter,
    packer: Packer,
}

impl Shared {
    fn sequence(&self, form: Form) -> &Sequence {
        self.sequences[form as usize]
            .get_or_init(|| Sequence::new(&self.generator, self.level, &BigUint::one(), form))
    }

    /// The state at the start of a stream.
    fn start_of(&self, number: &BigUint) -> Result<State> {
        match u64::try_from(number) {
            Ok(number) if self.jumps => Ok(self.start_after(self.generator.start().to_vec(), number)),
            _ => self.generator.state_at(&BigInt::from(number * &self.spacing), self.level),
        }
    }

    fn start_after(&self, mut start: State, streams: u64) -> State {
        self.between.advance(&mut start, streams);
        start
    }

    /// Refuses a stream that starts past the limit, or out of reach.
    fn check(&self, number: &BigUint) -> Result<()> {
        let start = number * &self.spacing;
        if let Some(limit) = self.limit.as_ref().filter(|&limit| start >= *limit && !start.is_zero()) {
            let (name, last) = (
                self.generator.preset().name(),
                brief(&((limit.max(&BigUint::one()) - 1u8) / &self.spacing)),
            );
            refuse!(
                "{name} has no stream {}: at a spacing of {} the last is {last}",
                brief(number),
                brief(&self.spacing)
            );
        }
        self.generator.check_steps(&start)
    }
}

impl Streams {
    /// The streams at the generator's own spacing.
    pub fn new(generator: &Generator) -> Self {
        Self::spaced(generator, generator.spacing())
    }

    /// The streams of the same generator at another spacing.
    pub fn with_spacing(&self, spacing: impl Into<BigUint>) -> Result<Self> {
        let spacing = spacing.into();
        if spacing.is_zero() {
            refuse!("the spacing must be 1 or more");
        }
        Ok(Self::spaced(self.generator(), spacing))
    }

    fn spaced(generator: &Generator, spacing: BigUint) -> Self {
        let (family, range) = (generator.family(), generator.range());
        let level = Level::best();
        let end = family.end(generator.start()).map(|end| end.values);
        Self(Origin::first(Arc::new(Shared {
            ends: end.is_some(),
            jumps: generator.can_jump(),
            fine_doubles: range > 1 << 53
                || matches!(generator.uniform_rule(), UniformRule::Product | UniformRule::Sum(_)),
            generator: generator.clone(),
            limit: end.into_iter().chain(generator.period().length.clone()).min(),
            between: JumpTable::new(family, level, spacing.clone()),
            substreams: generator
                .subspacing()
                .map(|distance| (distance.clone(), JumpTable::new(family, level, distance))),
            spacing,
            level,
            sequences: Default::default(),
            uniforms: Converter::new(range, generator.uniform_rule().clone(), Form::Uniform, None),
            packer: Packer::new(range),
        })))
    }

    /// The generator.
    pub fn generator(&self) -> &Generator {
        &self.0.shared.generator
    }

    /// The distance between the starts of streams.
    pub fn spacing(&self) -> &BigUint {
        &self.0.shared.spacing
    }

    /// How many whole streams fit in the period, or before the values end; `None` if that is unknown.
    pub fn capacity(&self) -> Option<BigUint> {
        self.0.shared.limit.as_ref().map(|limit| limit / self.spacing())
    }

    /// Stream `number`, at its start. It is an error if that lies past the period.
    pub fn open(&self, number: impl Into<BigUint>) -> Result<Stream> {
        let (number, shared) = (number.into(), &self.0.shared);
        shared.check(&number)?;
        let start = shared.start_of(&number)?;
        Ok(match u64::try_from(&number) {
            Ok(index) => Stream::at(Arc::clone(&self.0), index, &start),
            Err(_) => Stream::at(Origin::new(shared, number, 0, BigInt::zero()), 0, &start),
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
        let (opener, first) = (self.opener(&numbers)?, numbers.start);
        let Ok(count) = usize::try_from(numbers.end.saturating_sub(first)) else {
            refuse!("this machine cannot count so many streams");
        };
        Ok((0..count)
            .into_par_iter()
            .map_with(opener, move |opener, index| opener.open(first + index as u64)))
    }

    fn opener(&self, numbers: &Range<u64>) -> Result<Opener> {
        if !numbers.is_empty() {
            self.0.shared.check(&(numbers.end - 1).into())?;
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
        self.start = shared.start_after(std::mem::take(&mut self.start), number - self.number);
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
