//! Where a stream stands, and its moves other than by drawing.

use std::fmt;
use std::ops::Range;

use num_bigint::{BigInt, BigUint};

use super::Stream;
use super::buffer::Buffer;
use super::origin::{Ending, Origin, Place};
use crate::encode::pack::SpareBits;
use crate::error::{Result, refuse};
use crate::generator::{Generator, jump};

impl Stream {
    /// The generator.
    pub fn generator(&self) -> &Generator {
        &self.origin.shared.generator
    }

    /// The stream's number.
    pub fn number(&self) -> BigUint {
        &self.origin.place.number + self.index
    }

    /// How many values are the stream's own: the spacing, or fewer where the period or a recording ends.
    pub fn length(&self) -> BigUint {
        self.origin.shared.partition.extent(&self.number(), None).positions.end
    }

    /// The positions that are its own, and outside which draws fail: the whole stream, or a
    /// substream once that has been picked.
    pub fn extent(&self) -> Range<BigUint> {
        self.origin.place.extent.clone().unwrap_or_else(|| BigUint::ZERO..self.length())
    }

    /// Takes other positions for its [extent](Self::extent), as when a part of the stream is handed to a
    /// child. The draws since the last move are judged by it too.
    ///
    /// # Errors
    /// If they do not lie in the stream.
    ///
    /// ```
    /// let mut stream = leapstream::Mrg32k3a::default();
    /// stream.set_extent(0u8.into()..1u8.into())?;
    /// assert!(stream.try_f64().is_ok() && stream.try_f64().is_err());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn set_extent(&mut self, positions: Range<BigUint>) -> Result<()> {
        if positions.start > positions.end || positions.end > self.length() {
            refuse!(OutOfReach, "that extent does not lie in the stream");
        }
        let place = Place { extent: Some(positions), ending: self.ending_with_neighbours(), ..self.place() };
        self.origin = Origin::new(&self.origin.shared, place);
        self.index = 0;
        if self.made > self.origin.limits(0).draws {
            (self.state, self.made) = (self.present_state().into(), self.drawn());
            self.buffer = Buffer::new(self.buffer.spare(&self.origin.shared), self.is_antithetic());
        }
        Ok(())
    }

    /// The substream that was last entered; 0 at first.
    pub fn substream(&self) -> u64 {
        self.origin.place.substream
    }

    /// How many values lie between the stream's start and the next one to be drawn.
    pub fn position(&self) -> BigInt {
        &self.origin.place.offset + self.drawn()
    }

    /// The raw state before the next value, as [`Generator::with_state`] takes it.
    pub fn state(&self) -> Vec<BigUint> {
        self.generator().family().export(&self.present_state())
    }

    /// Moves by so many values, backwards too where the generator can. Like every move, it drops
    /// the bits that were left of a value which went into a word.
    ///
    /// # Errors
    /// If the generator cannot go backwards, or has to step and cannot get so far.
    pub fn advance(&mut self, values: impl Into<BigInt>) -> Result<()> {
        let values = values.into();
        let shared = &self.origin.shared;
        let offset = self.position() + &values;
        let state = match values.to_biguint() {
            Some(distance) if !shared.generator.can_jump() => {
                shared.generator.check_steps(&distance)?;
                let mut state = self.present_state();
                jump::forward(shared.generator.family(), shared.level, &distance)(&mut state);
                state
            }
            _ => shared.state_at(&self.number(), &offset)?,
        };
        self.settle(Place { offset, ..self.place() }, &state);
        Ok(())
    }

    /// Goes back to where it was opened: the start of the stream, which is then its extent again, or for `ns3`
    /// that of substream 1.
    pub fn reset_stream(&mut self) {
        let entered =
            self.origin.shared.first_substream.is_some_and(|first| self.set_substream(first).is_ok());
        if !entered {
            self.enter(0, None);
        }
    }

    /// Goes back to the start of the substream.
    pub fn reset_substream(&mut self) {
        self.enter(self.substream(), self.origin.place.extent.clone());
    }

    /// Goes to the start of the next substream, as for the next replication.
    ///
    /// # Errors
    /// As [`Self::set_substream`].
    pub fn next_substream(&mut self) -> Result<()> {
        self.set_substream(self.substream().saturating_add(1))
    }

    /// Goes to the start of a substream, which becomes its extent.
    ///
    /// # Errors
    /// If the stream has no such one.
    pub fn set_substream(&mut self, number: u64) -> Result<()> {
        let extent = self.origin.shared.substream_extent(&self.number(), number)?;
        self.enter(number, Some(extent));
        Ok(())
    }

    fn enter(&mut self, substream: u64, extent: Option<Range<BigUint>>) {
        let shared = &self.origin.shared;
        let number = self.number();
        let mut state = shared.start_of(&number).expect("the stream was opened");
        let mut offset = BigUint::ZERO;
        if let Some((subspacing, jumps)) =
            shared.partition.subspacing.as_ref().zip(shared.substreams.as_ref())
        {
            jumps.advance(&mut state, substream);
            offset = subspacing * substream;
        }
        let is_among_substreams = extent.is_some() && shared.substreams.is_some();
        let ending =
            if is_among_substreams { self.ending_with_neighbours() } else { self.origin.place.ending };
        self.settle(Place { number, substream, offset: offset.into(), extent, ending }, &state);
    }

    /// A sequence ends like any stream once others may own the positions beside its own.
    fn ending_with_neighbours(&self) -> Ending {
        match self.origin.place.ending {
            Ending::Sequence => Ending::Extent,
            ending => ending,
        }
    }

    /// Where the last move left it.
    fn place(&self) -> Place {
        Place { number: self.number(), ..self.origin.place.clone() }
    }

    pub(super) fn settle(&mut self, place: Place, state: &[u64]) {
        let origin = Origin::new(&self.origin.shared, place);
        let buffer = Buffer::new(SpareBits::default(), self.is_antithetic());
        *self = Self { buffer, overran: self.overran(), ..Self::at(origin, 0, state) };
    }

    /// The kept state is that after the buffer, so with values left in it the present one is found
    /// by a jump. A generator that cannot jump has none left.
    fn present_state(&self) -> Vec<u64> {
        let shared = &self.origin.shared;
        if self.buffer.left(shared) == 0 {
            return self.state.to_vec();
        }
        shared.state_at(&self.number(), &self.position()).expect("only values in reach are buffered")
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("generator", self.generator())
            .field("number", &self.number())
            .field("position", &self.position())
            .finish()
    }
}
