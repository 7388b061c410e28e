//! What `threefry.wgsl` needs from the host.

use num_bigint::BigUint;

use super::{POSITION, low_word};
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work};

pub(super) fn new() -> Shader {
    let source = Wgsl::default().file(wgsl!("families/counter")).file(wgsl!("families/threefry"));
    // Its 70 sums, rotations and xors take about as long as so many products.
    Shader::single(
        CounterLayout,
        source,
        Advance::ByJumps,
        Cost { value: Work { products: 6, ..Work::LEAST }, ..Cost::LEAST },
    )
}

struct CounterLayout;

impl TableLayout for CounterLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        vec![state[POSITION], state[0] | state[1] << 32]
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        vec![low_word(distance)]
    }
}
