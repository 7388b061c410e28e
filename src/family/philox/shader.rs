//! What `philox.wgsl` needs from the host.

use num_bigint::BigUint;

use super::{COUNTER_HIGH, COUNTER_LOW, INDEX, KEY, ROUNDS};
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work};

pub(super) fn new(state: &[u64]) -> Shader {
    let source = Wgsl::default().unrolled_bound("ROUNDS", ROUNDS as u32).file(wgsl!("families/philox"));
    // A round's two products take as long as one that is reduced, and a block gives four values.
    let value = Work { products: (ROUNDS as u32).div_ceil(4), ..Work::LEAST };
    let advance = Advance::ByBlocks { first_word: state[INDEX] };
    Shader::single(CounterLayout, source, advance, Cost { value, ..Cost::LEAST })
}

struct CounterLayout;

impl TableLayout for CounterLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        [COUNTER_LOW, COUNTER_HIGH, INDEX, KEY].map(|place| state[place]).to_vec()
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        let digit = |n: &BigUint, place| n.iter_u64_digits().nth(place).unwrap_or(0);
        let blocks = distance >> 2;
        vec![digit(&blocks, 0), digit(&blocks, 1), digit(distance, 0) % 4]
    }
}
