//! Moves by any distance, each by the cheaper of stepping and jumping.
//!
//! Without a level they use scalar code alone.

use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use super::family::{Family, Jump};
use crate::simd::{Level, with_scratch};

/// The most values that a family which can only step is asked to pass over: a minute's work or so.
pub(crate) const MOST_STEPS: u64 = 1 << 34;
const STEP_NANOS: u64 = 4;

/// The family's own jump by a distance of either sign, if it has one.
pub(crate) fn signed(family: &dyn Family, level: Option<Level>, distance: &BigInt) -> Option<Jump> {
    if let Some(jump) = level.and_then(|level| family.fast_jump(level, distance)) {
        return Some(jump);
    }
    if distance.is_negative() {
        family.jump_back(distance.magnitude())
    } else {
        family.jump(distance.magnitude())
    }
}

/// The move by `distance`. Callers keep it within [`MOST_STEPS`] where the family can only step.
pub(crate) fn forward(family: &Arc<dyn Family>, level: Option<Level>, distance: &BigUint) -> Jump {
    let steps = distance.to_u64().unwrap_or(u64::MAX);
    let repays_a_jump = steps > family.jump_nanos() / STEP_NANOS;
    if repays_a_jump && let Some(jump) = signed(&**family, level, &distance.clone().into()) {
        return jump;
    }
    let family = Arc::clone(family);
    Box::new(move |state| discard(&*family, state, steps))
}

/// The state `distance` on, by the scalar jump of a family that has one.
pub(crate) fn moved(family: &dyn Family, state: &[u64], distance: &BigUint) -> Vec<u64> {
    let jump = family.jump(distance).expect("the family can jump");
    let mut state = state.to_vec();
    jump(&mut state);
    state
}

fn discard(family: &dyn Family, state: &mut [u64], mut steps: u64) {
    if steps <= 2 {
        for _ in 0..steps {
            family.step(state);
        }
        return;
    }
    with_scratch(steps.min(4096) as usize, |values| {
        while steps > 0 {
            let count = steps.min(values.len() as u64);
            family.fill(state, &mut values[..count as usize]);
            steps -= count;
        }
    });
}

/// Moves by any multiple of one distance. The jump by 2^i of it is made on first use.
pub(crate) struct JumpTable {
    family: Arc<dyn Family>,
    level: Option<Level>,
    distance: BigUint,
    doublings: [OnceLock<Jump>; u64::BITS as usize],
}

impl JumpTable {
    /// Past this cost of a jump, one that is made for the occasion beats several that are at hand.
    const CHEAP_NANOS: u64 = 2000;

    pub fn new(family: &Arc<dyn Family>, level: Option<Level>, distance: BigUint) -> Self {
        let doublings = std::array::from_fn(|_| OnceLock::new());
        Self { family: Arc::clone(family), level, distance, doublings }
    }

    /// Whether [`Self::advance`] needs no jumps but its own.
    pub fn is_cheap(&self) -> bool {
        self.family.jump_nanos() <= Self::CHEAP_NANOS
    }

    /// The move by 2^`doublings` times the distance.
    fn doubled(&self, doublings: u32) -> &Jump {
        self.doublings[doublings as usize]
            .get_or_init(|| forward(&self.family, self.level, &(&self.distance << doublings)))
    }

    /// Moves `state` by `times` the distance.
    pub fn advance(&self, state: &mut [u64], mut times: u64) {
        if times.count_ones() > 2 && !self.is_cheap() {
            return forward(&self.family, self.level, &(&self.distance * times))(state);
        }
        while times != 0 {
            self.doubled(times.trailing_zeros())(state);
            times &= times - 1;
        }
    }
}
