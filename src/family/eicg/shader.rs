//! What `eicg.wgsl` needs from the host.

use num_bigint::BigUint;

use super::Eicg;
use crate::generator::shader::wgsl::wgsl;
use crate::generator::shader::{Cost, Summand, TableLayout, inversion_batch, inverting};

pub(super) fn summand(eicg: Eicg, terms: usize) -> Summand {
    Summand {
        modulus: eicg.m,
        layout: Box::new(ArgumentLayout { eicg, batch: inversion_batch(terms) }),
        source: inverting(terms).file(wgsl!("families/eicg")),
        cost: Cost { value: 5, ..Cost::LEAST },
    }
}

/// The shader keeps a n + b, the argument of the inversion.
struct ArgumentLayout {
    eicg: Eicg,
    batch: u32,
}

impl TableLayout for ArgumentLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        vec![self.eicg.argument(state[0])]
    }

    /// What the argument gains in one jump, and in a batch of them.
    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let gain = distance * self.eicg.a;
        let batch_gain = &gain * self.batch;
        vec![self.eicg.residue(&gain), self.eicg.residue(&batch_gain)]
    }
}
