//! What `eicg.wgsl` needs from the host.

use num_bigint::BigUint;

use super::Eicg;
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Batch, Cost, Summand, TableLayout, Work};

/// The trips that share an inversion. Each takes a register until then.
const BATCH_TRIPS: u32 = 16;

pub(super) fn summand(eicg: Eicg) -> Summand {
    let batch = |trip_values: u32| Batch { trips: BATCH_TRIPS, depth: trip_values.max(BATCH_TRIPS) };
    Summand {
        modulus: eicg.m,
        has_increment: false,
        layout: Box::new(ArgumentLayout(eicg)),
        source: Wgsl::default().file(wgsl!("families/eicg")),
        cost: Cost { value: Work { trips: 6, products: 5 }, jump: Work::LEAST, batch: Some(batch) },
    }
}

/// The shader keeps a n + b, the argument of the inversion.
struct ArgumentLayout(Eicg);

impl TableLayout for ArgumentLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        vec![self.0.argument(state[0])]
    }

    /// What the argument gains in one jump, and in as many as a batch has trips.
    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let gain = distance * self.0.a;
        [1, BATCH_TRIPS].map(|jumps| self.0.residue(&(&gain * jumps))).to_vec()
    }
}
