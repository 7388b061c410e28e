//! What `splitmix64.wgsl` needs from the host.

use num_bigint::BigUint;

use super::rise;
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work};
use crate::generator::splitmix::SplitMix;

pub(super) fn new() -> Shader {
    let source = Wgsl::default().file(wgsl!("families/counter")).file(wgsl!("families/splitmix64"));
    let value = Work { products: 2, ..Work::LEAST };
    Shader::single(CounterLayout, source, Advance::ByJumps, Cost { value, ..Cost::LEAST })
}

struct CounterLayout;

impl TableLayout for CounterLayout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        vec![state[0].wrapping_add(SplitMix::GAMMA)]
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        vec![rise(distance)]
    }
}
