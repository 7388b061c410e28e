//! Where a stream stands, and its moves other than by drawing.

use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Shared, Stream};
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::generator::jump;

/// The large numbers of a place. Streams that were opened alike share one, and each adds its own
/// index and count of values, so that a million of them stay small.
pub(super) struct Origin {
    pub shared: Arc<Shared>,
    /// What makes a double of a value, kept where a draw finds it at once.
    pub factor: Option<f64>,
    number: BigUint,
    substream: u64,
    /// Values from the stream's start.
    offset: BigInt,
    /// The streams with a lower index end before the limit.
    whole: u64,
    /// The values from the offset to the end of such a stream, and of the one after.
    rooms: [u64; 2],
}

impl Origin {
    pub fn first(shared: Arc<Shared>) -> Arc<Self> {
        Self::new(&shared, BigUint::zero(), 0, BigInt::zero())
    }

    pub fn new(shared: &Arc<Shared>, number: BigUint, substream: u64, offset: BigInt) -> Arc<Self> {
        // No stream is ever drawn from 2^64 times.
        let word = |n: BigInt| n.to_u64().unwrap_or(if n.is_negative() { 0 } else { u64::MAX });
        let room = |end: BigUint| if offset.is_negative() { 0 } else { word(BigInt::from(end) - &offset) };
        let (whole, last) = match shared.limit.as_ref().map(|limit| limit.div_rem(&shared.spacing)) {
            Some((whole, last)) if &whole - &number <= u64::MAX.into() => {
                (word((whole - &number).into()), last)
            }
            _ => (u64::MAX, shared.spacing.clone()),
        };
        let rooms = [room(shared.spacing.clone()), room(last)];
        let factor = shared.uniforms.factor();
        Arc::new(Self { shared: Arc::clone(shared), factor, number, substream, offset, whole, rooms })
    }

    /// The values that the stream at `index` may read from the offset on.
    #[inline]
    pub fn room(&self, index: u64) -> u64 {
        self.rooms[usize::from(index >= self.whole)]
    }
}

impl Stream {
    /// The generator.
    pub fn generator(&self) -> &Generator {
        &self.origin.shared.generator
    }

    /// The stream's number.
    pub fn number(&self) -> BigUint {
        &self.origin.number + self.index
    }

    /// How many values are the stream's own: the spacing, or fewer where the period or a recording ends.
    pub fn length(&self) -> BigUint {
        let Shared { spacing, limit, .. } = &*self.origin.shared;
        limit.as_ref().map_or(spacing.clone(), |limit| (limit - self.number() * spacing).min(spacing.clone()))
    }

    /// The substream that was last entered; 0 at first.
    pub fn substream(&self) -> u64 {
        self.origin.substream
    }

    /// How many values lie between the stream's start and the next one to be drawn.
    pub fn position(&self) -> BigInt {
        &self.origin.offset + self.drawn()
    }

    /// The raw state before the next value, as [`Generator::with_state`] takes it.
    pub fn state(&self) -> Vec<BigUint> {
        self.generator().family().export(&self.present_state())
    }

    /// Moves by so many values, backwards too where the generator can. Like every move, it drops
    /// the bits that were left of a value which went into a word.
    pub fn advance(&mut self, values: impl Into<BigInt>) -> Result<()> {
        let (values, shared) = (values.into(), &self.origin.shared);
        let position = self.position() + &values;
        let state = match values.to_biguint() {
            Some(distance) if !shared.generator.can_jump() => {
                shared.generator.check_steps(&distance)?;
                let mut state = self.present_state();
                jump::forward(shared.generator.family(), shared.level, &distance)(&mut state);
                state
            }
            _ => shared
                .generator
                .state_at(&(BigInt::from(self.number() * &shared.spacing) + &position), shared.level)?,
        };
        self.settle(self.substream(), position, &state);
        Ok(())
    }

    /// Goes back to the start of the stream, and so of substream 0.
    pub fn reset_stream(&mut self) {
        self.enter(0);
    }

    /// Goes back to the start of the substream.
    pub fn reset_substream(&mut self) {
        self.enter(self.substream());
    }

    /// Goes to the start of the next substream, as for the next replication.
    pub fn next_substream(&mut self) -> Result<()> {
        self.set_substream(self.substream().saturating_add(1))
    }

    /// Goes to the start of a substream. It is an error if the stream has no such one.
    pub fn set_substream(&mut self, number: u64) -> Result<()> {
        self.origin.shared.check_substream(number)?;
        self.enter(number);
        Ok(())
    }

    fn enter(&mut self, substream: u64) {
        let (shared, mut offset) = (&self.origin.shared, BigUint::zero());
        let mut state = shared.start_of(&self.number()).expect("the stream was opened");
        if let Some((distance, ladder)) = &shared.substreams {
            ladder.advance(&mut state, substream);
            offset = distance * substream;
        }
        self.settle(substream, offset.into(), &state);
    }

    pub(super) fn settle(&mut self, substream: u64, offset: BigInt, state: &[u64]) {
        let origin = Origin::new(&self.origin.shared, self.number(), substream, offset);
        *self = Self { antithetic: self.antithetic, overran: self.overran(), ..Self::at(origin, 0, state) };
    }

    /// The kept state is that after the buffer, so with values left in it the present one is found
    /// by a jump. A generator that cannot jump has none left.
    fn present_state(&self) -> Vec<u64> {
        if self.buffered() == 0 {
            return self.kept_state().to_vec();
        }
        let (shared, start) = (&self.origin.shared, self.number() * &self.origin.shared.spacing);
        shared
            .generator
            .state_at(&(BigInt::from(start) + self.position()), shared.level)
            .expect("only values in reach are buffered")
    }
}

impl Shared {
    pub(super) fn check_substream(&self, number: u64) -> Result<()> {
        match &self.substreams {
            _ if number == 0 => Ok(()),
            None => refuse!("{} has no substreams, as mrg32k3a has", self.generator.preset().name()),
            Some((distance, _)) if distance * number >= self.spacing || number == u64::MAX => {
                refuse!("substream {number} would start in the next stream")
            }
            Some(_) => Ok(()),
        }
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Stream");
        fields
            .field("generator", self.generator())
            .field("number", &self.number())
            .field("position", &self.position())
            .finish()
    }
}
