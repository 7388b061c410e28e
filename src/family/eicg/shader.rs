//! What `eicg.wgsl` needs from the host.

use num_bigint::BigUint;

use super::Eicg;
use crate::generator::shader::wgsl::wgsl;
use crate::generator::shader::{Cost, Summand, TableLayout, Work, inverting};

/// The values in a block, and the blocks in a batch.
const BLOCK: u32 = 8;

pub(super) fn summand(eicg: Eicg) -> Summand {
    Summand {
        modulus: eicg.m,
        layout: Box::new(ArgumentLayout(eicg)),
        source: inverting(BLOCK).file(wgsl!("families/eicg")),
        cost: Cost { value: Work { trips: 5, products: 5 }, jump: Work::LEAST, batch: BLOCK * BLOCK },
    }
}

/// The shader keeps a n + b, the argument of the inversion.
struct ArgumentLayout(Eicg);

impl TableLayout for ArgumentLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        vec![self.0.argument(state[0])]
    }

    /// What the argument gains in one jump, in a block of them, and in a batch.
    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let gain = distance * self.0.a;
        [1, BLOCK, BLOCK * BLOCK].map(|jumps| self.0.residue(&(&gain * jumps))).to_vec()
    }
}
