//! What `lcg.wgsl` needs from the host.

use num_bigint::BigUint;

use super::{Affine, Lcg};
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Cost, Summand, TableLayout};

pub(super) fn summand(lcg: Lcg) -> Summand {
    let layout = Box::new(AffineLayout { map: lcg.map, steps_first: true });
    Summand {
        modulus: lcg.map.m,
        has_increment: lcg.map.c != 0,
        layout,
        source: source(lcg.shift),
        cost: Cost::LEAST,
    }
}

/// For values that start at `lowest_bit` of the state.
pub(in crate::family) fn source(lowest_bit: u32) -> Wgsl {
    Wgsl::default().constant("LOWEST_BIT", lowest_bit).file(wgsl!("families/lcg"))
}

pub(in crate::family) struct AffineLayout {
    pub map: Affine,
    /// Whether the value comes from the state after the step.
    pub steps_first: bool,
}

impl TableLayout for AffineLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        vec![if self.steps_first { self.map.apply(state[0]) } else { state[0] }]
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let power = self.map.power(distance);
        vec![power.a, power.c]
    }
}
