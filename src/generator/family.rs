//! What a family of generators must say about itself. Everything else is built on this.

use std::path::Path;

use num_bigint::{BigInt, BigUint};

use super::linear::{Linear, Symmetry};
use super::period::Period;
#[cfg(feature = "gpu")]
use super::shader::{Shader, Summand};
use super::source::StateSource;
use super::value_type::{UniformRule, ValueType};
use crate::error::{Error, Result};
use crate::sample_kind::SampleKind;
use crate::simd::{Aligned, Level};

/// The words that fix all values from one position on. Their number never changes.
pub(crate) type State = Vec<u64>;

/// Moves any state by one fixed distance. The costly part of a jump is done when this is made.
pub(crate) type Jump = Box<dyn Fn(&mut [u64]) + Send + Sync>;

/// A recurrence with its parameters.
pub(crate) trait Family: Send + Sync {
    /// The recurrence in one line, with its numbers filled in.
    fn recurrence(&self) -> String;

    /// Values lie in [0, range), and the range is from 2 to 2^64.
    fn range(&self) -> u128;

    /// No value is less than this.
    fn least_value(&self) -> u64 {
        0
    }

    /// The value at the state's position; the state moves on by one. This is the definition that
    /// all else is tested against, so it reads like the paper.
    fn step(&self, state: &mut [u64]) -> u64;

    /// A step for each item: the scalar backend. Long states override it so as not to shift each time.
    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        out.fill_with(|| self.step(state));
    }

    /// A fast path that makes every `stride`-th value in `value_type`. Where a family has none for a value type
    /// or a stride, the one for [`ValueType::raw`] and stride 1 is asked for and its output reworked.
    fn kernel(&self, _level: Level, _stride: &BigUint, _value_type: ValueType) -> Option<Box<dyn Kernel>> {
        None
    }

    /// A fast path for the raw values at any positions of any streams, which lie `spacing` apart from `start` on.
    fn by_address(&self, _level: Level, _start: &[u64], _spacing: &BigUint) -> Option<Box<dyn ByAddress>> {
        None
    }

    /// The move by `distance` steps in scalar code, or `None` for a family that can only step.
    fn jump(&self, distance: &BigUint) -> Option<Jump>;

    /// The move back, where there is a better way than on round the cycle.
    fn jump_back(&self, _distance: &BigUint) -> Option<Jump> {
        None
    }

    /// A fast path for the two moves above, by a distance of either sign.
    fn fast_jump(&self, _level: Level, _distance: &BigInt) -> Option<Jump> {
        None
    }

    /// A fast path for the move of a batch of states, which lie end to end, and are a multiple of eight.
    fn jump_of_each(&self, _level: Level, _distance: &BigUint) -> Option<Jump> {
        None
    }

    /// Roughly how many nanoseconds it takes to apply a jump. It steers choices of method only.
    fn jump_nanos(&self) -> u64 {
        10
    }

    /// How a jump is done and what it costs, in a few words.
    fn jump_method(&self) -> String;

    /// Each word of the raw state, which is what users see, lies below its bound.
    fn bounds(&self) -> Vec<BigUint>;

    /// How many of the last raw words may be left out, and are then 0.
    fn optional_words(&self) -> usize {
        0
    }

    /// The state for raw words within their bounds. Refuses one that is degenerate, with the reason.
    fn import(&self, raw: &[BigUint]) -> Result<State>;

    /// Raw words that `import` turns into a state with the same values.
    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        state.iter().map(|&word| word.into()).collect()
    }

    /// A random state. Families of several components draw each by itself.
    fn draw(&self, source: &mut StateSource) -> Result<State> {
        source.draw(&self.bounds(), |raw| self.import(raw))
    }

    /// The period of the values from this state, found with bounded work.
    fn period(&self, state: &[u64]) -> Period;

    /// The longest period that the family allows at this size. It fixes the default spacing.
    fn longest_period(&self) -> BigUint;

    /// Where the values run out, counted from this state.
    fn end(&self, _state: &[u64]) -> Option<End> {
        None
    }

    /// Whether its streams are the dimensions of points that are meant to be even, and not random.
    fn is_quasi_random(&self) -> bool {
        false
    }

    /// The file that holds the values, if they are a fixed stock, of [`Self::longest_period`] in all,
    /// for streams to divide.
    fn recording(&self) -> Option<&Path> {
        None
    }

    /// What the words of that file are made of.
    fn sample_kind(&self) -> Option<SampleKind> {
        None
    }

    /// Whether all values given so far were good. Only a family that reads a file can fail.
    fn status(&self) -> Result<()> {
        Ok(())
    }

    /// What the user should hear about the parameters, such as how a file was read.
    fn notices(&self) -> &[String] {
        &[]
    }

    /// What spoils the values of a state from which the recurrence still runs. Only stored data may have it.
    fn flaw(&self, _state: &[u64]) -> Option<String> {
        None
    }

    /// Refuses a state that has a [flaw](Self::flaw).
    fn check_flaws(&self, state: &[u64]) -> Result<()> {
        self.flaw(state).map_or(Ok(()), |flaw| Err(Error::request(flaw)))
    }

    /// Why a state that the generator's own program takes has a shorter period than others.
    fn doubt(&self, _state: &[u64]) -> Option<String> {
        None
    }

    /// How a value becomes a double.
    fn uniform_rule(&self) -> UniformRule {
        UniformRule::Ratio
    }

    /// The linear recurrences that it is made of; none if it is not linear over the integers mod m.
    fn linear(&self) -> Vec<Linear> {
        Vec::new()
    }

    /// What can relate the streams from this state, if anything is known to.
    fn symmetry(&self, _state: &[u64]) -> Option<Symmetry> {
        None
    }

    /// Its shader, for states on the orbit of this one.
    #[cfg(feature = "gpu")]
    fn shader(&self, state: &[u64]) -> Option<Shader> {
        Some(Shader::sum(vec![self.summand(state)?]))
    }

    /// Its shader as a term of a sum, for a family of which compounds are made.
    #[cfg(feature = "gpu")]
    fn summand(&self, _state: &[u64]) -> Option<Summand> {
        None
    }
}

/// The limit of a sequence that does not go on for ever.
#[derive(Clone, Debug)]
pub(crate) struct End {
    pub values: BigUint,
    /// A clause such as "noise.bin holds 1000 words".
    pub reason: String,
}

/// A family's fast path for one instruction set, stride and value type.
pub(crate) trait Kernel: Send + Sync {
    /// [`Self::fill`] is given a multiple of this many items, and the rest are stepped. Best is a
    /// power of two up to 4096.
    fn granule(&self) -> usize {
        1
    }

    /// Writes items, the first from the state's position, and moves the state a stride for each.
    /// `out` is aligned for the value type, and not empty.
    fn fill(&self, state: &mut [u64], out: &mut [u8]);

    /// Writes whole rows of `columns` items, where that beats a row at a time, and says if it did. The
    /// first row is from the state's position, and each starts one value after the one before.
    fn fill_rows(&self, _state: &[u64], _columns: usize, _out: &mut [u8]) -> bool {
        false
    }

    /// Its way to make the raw values of streams `spacing` apart side by side, if that beats a kernel whose
    /// stride is the spacing.
    fn stream_lanes(&self, _spacing: &BigUint) -> Option<Box<dyn StreamLanes>> {
        None
    }

    /// For a kernel of scaled values: its way to make packed words without writing the values out.
    fn packing(&self) -> Option<&dyn Packing> {
        None
    }

    /// Whether a fill costs so little to start that short ones, which stay in the nearest cache, are the quickest.
    fn starts_at_once(&self) -> bool {
        false
    }
}

/// A kernel that gives each lane an address of its own.
pub(crate) trait ByAddress: Send + Sync {
    /// Writes the value at each position of each stream. All three have one length.
    fn gather(&self, streams: &[u64], positions: &[u64], out: &mut [u64]);
}

/// A kernel that packs its own values.
pub(crate) trait Packing {
    /// Writes the first words of `out`, from a state whose value begins a word, and returns their number. They
    /// end with a whole value, and the state moves past that. The rest of `out` may be spoilt.
    fn pack(&self, state: &mut [u64], out: &mut [u32]) -> usize;
}

/// A kernel that gives each lane a stream. It makes *bands*: a few rows of neighbouring streams.
pub(crate) trait StreamLanes: Send + Sync {
    fn shape(&self) -> BandShape;

    /// Sets `lanes` to the place of so many `streams`, of which the first has the state `first`.
    fn start(&self, first: &[u64], _streams: usize, lanes: &mut Aligned<u64>) {
        lanes.reset(first.len());
        lanes.copy_from_slice(first);
    }

    /// Writes whole rows of the next values of the streams, and moves `lanes` past them.
    fn fill_rows(&self, lanes: &mut [u64], streams: usize, out: &mut [u8]);
}

/// The bands that a [`StreamLanes`] makes at its full speed.
#[derive(Clone, Copy)]
pub(crate) struct BandShape {
    pub least_rows: usize,
    pub least_streams: usize,
    /// The streams that are made together. A band of any other multiple pays for lanes that it leaves idle.
    pub group: usize,
    /// A stream of more values is quicker to make by itself than to transpose out of a band.
    pub longest_block: usize,
}
