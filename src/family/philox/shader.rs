//! What `philox.wgsl` needs from the host.

use num_bigint::BigUint;

use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work};

const ROUNDS: u32 = 10;

pub(super) fn new() -> Shader {
    let source = Wgsl::default().unrolled_bound("ROUNDS", ROUNDS).file(wgsl!("families/philox"));
    // A round takes two products, and a block gives four values.
    let value = Work { products: 2 * ROUNDS / 4, ..Work::LEAST };
    Shader::single(CounterLayout, source, Advance::BySteps, Cost { value, ..Cost::LEAST })
}

struct CounterLayout;

impl TableLayout for CounterLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        state.to_vec()
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let digit = |n: &BigUint, place| n.iter_u64_digits().nth(place).unwrap_or(0);
        let blocks = distance >> 2;
        vec![digit(&blocks, 0), digit(&blocks, 1), digit(distance, 0) % 4]
    }
}
