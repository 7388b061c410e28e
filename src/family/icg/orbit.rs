//! Exact moves along an ICG's orbit.
//!
//! The generator is the projective map y -> a / y + b, except that it goes from 0 straight to b and
//! leaves out infinity. So a move is a power of the map, one higher if it passes 0, and each state
//! carries a countdown to 0 that tells which.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::math::field::Field;
use crate::math::projective::{Element, Logarithm, Mobius};

/// A value, and the steps from it to 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub y: u64,
    pub zero: Logarithm,
    /// Steps still to be taken from y, more than are known to be clear of 0. Requests stop short of
    /// that, but the move after their last item need not, so the search waits until a value is wanted.
    owed: u64,
}

impl Place {
    /// y, the countdown, which kind it is, and the steps owed.
    pub const WORDS: usize = 4;

    // The kinds of countdown.
    const EXACTLY: u64 = 0;
    const AT_LEAST: u64 = 1;
    pub const NEVER: u64 = 2;

    fn new(y: u64, zero: Logarithm) -> Self {
        Self { y, zero, owed: 0 }
    }

    pub fn read(state: &[u64]) -> Self {
        let steps = state[1];
        let zero = match state[2] {
            Self::EXACTLY => Logarithm::Exactly(steps),
            Self::AT_LEAST => Logarithm::AtLeast(steps),
            _ => Logarithm::Never,
        };
        Self { y: state[0], zero, owed: state[3] }
    }

    pub fn write(self, state: &mut [u64]) {
        let (steps, kind) = match self.zero {
            Logarithm::Exactly(steps) => (steps, Self::EXACTLY),
            Logarithm::AtLeast(steps) => (steps, Self::AT_LEAST),
            Logarithm::Never => (0, Self::NEVER),
        };
        state.copy_from_slice(&[self.y, steps, kind, self.owed]);
    }

    /// The place of y, by a discrete logarithm.
    pub fn locate<F: Field>(map: &Mobius<F>, y: u64) -> Self {
        Self::new(y, map.logarithm(map.point(y)))
    }

    /// The same place with no steps owed, however long the search takes.
    pub fn settled<F: Field>(mut self, map: &Mobius<F>) -> Self {
        while self.owed > 0
            && let Logarithm::AtLeast(clear) = self.zero
        {
            let steps = clear.min(self.owed);
            let horizon = Self::locate(map, self.image(map, map.power(steps)));
            let rest = Move::forward(map, &(self.owed - steps).into());
            self = rest.apply(map, horizon);
        }
        self
    }

    pub fn step<F: Field>(self, map: &Mobius<F>) -> Self {
        let field = &map.field;
        let from = self.settled(map);
        let y = field.add(field.mul(map.a, field.inv(from.y)), map.b);
        // From b, the rest of the orbit comes before the next 0.
        if from.y == 0 { Self::new(y, Logarithm::Exactly(map.order - 2)) } else { from.reach(y, 1) }
    }

    /// For how many steps the generator is known to follow the projective map.
    pub fn clear_steps(self) -> u64 {
        match self.zero {
            _ if self.owed > 0 => 0,
            Logarithm::Exactly(steps) | Logarithm::AtLeast(steps) => steps,
            Logarithm::Never => u64::MAX,
        }
    }

    /// The place of y, which comes so many steps on, with no 0 passed.
    pub fn reach(self, y: u64, steps: u64) -> Self {
        let zero = match self.zero {
            Logarithm::Exactly(before) => Logarithm::Exactly(before - steps),
            Logarithm::AtLeast(before) => Logarithm::AtLeast(before.saturating_sub(steps)),
            Logarithm::Never => Logarithm::Never,
        };
        Self::new(y, zero)
    }

    /// The place so many steps earlier, fewer than the horizon, by a search of that stretch.
    pub fn search_back<F: Field>(self, map: &Mobius<F>, steps: u64) -> Self {
        // If the stretch passes 0, the map takes one step more than the generator does.
        let point = map.point(self.settled(map).y);
        let earlier = map.mul(point, map.power(map.order - steps - 1));
        match map.logarithm(earlier) {
            zero @ Logarithm::Exactly(ahead) if ahead < steps => Self::new(map.coordinate(earlier), zero),
            _ => Self::locate(map, map.coordinate(map.mul(earlier, Element::T))),
        }
    }

    /// Where a power of the map takes y.
    fn image<F: Field>(self, map: &Mobius<F>, power: Element) -> u64 {
        map.coordinate(map.mul(map.point(self.y), power))
    }
}

/// A move by one distance, ready for every orbit.
#[derive(Clone, Copy)]
pub(super) struct Move {
    /// The distance on the orbit of 0, which is one shorter than the others.
    steps: u64,
    /// The map's power by `steps`.
    power: Element,
    /// The step's power, for the orbits that do not pass 0.
    elsewhere: Element,
}

impl Move {
    pub fn forward<F: Field>(map: &Mobius<F>, distance: &BigUint) -> Self {
        Self::new(map, |length| residue(distance, length))
    }

    pub fn back<F: Field>(map: &Mobius<F>, distance: &BigUint) -> Self {
        Self::new(map, |length| (length - residue(distance, length)) % length)
    }

    /// `distance_on` gives the steps forward on an orbit of some length.
    fn new<F: Field>(map: &Mobius<F>, distance_on: impl Fn(u64) -> u64) -> Self {
        let steps = distance_on(map.order - 1);
        let steps_elsewhere = distance_on(map.order);
        let power = map.power(steps);
        let elsewhere = if steps_elsewhere == steps { power } else { map.power(steps_elsewhere) };
        Self { steps, power, elsewhere }
    }

    pub fn apply<F: Field>(self, map: &Mobius<F>, from: Place) -> Place {
        let period = map.order - 1;
        match from.zero {
            Logarithm::Never => from.reach(from.image(map, self.elsewhere), 0),
            _ if self.steps == 0 => from,
            _ if self.steps <= from.clear_steps() => from.reach(from.image(map, self.power), self.steps),
            // The jump passes 0.
            Logarithm::Exactly(ahead) => {
                let y = from.image(map, map.mul(self.power, Element::T));
                Place::new(y, Logarithm::Exactly(ahead + (period - self.steps)))
            }
            // The jump may pass 0.
            Logarithm::AtLeast(_) => {
                let owed = BigUint::from(from.owed) + self.steps;
                Place { owed: residue(&owed, period), ..from }
            }
        }
    }
}

pub(super) fn residue(distance: &BigUint, length: u64) -> u64 {
    (distance % length).to_u64().expect("it is below a word")
}
