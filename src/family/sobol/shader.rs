//! What `sobol.wgsl` needs from the host.

use num_bigint::BigUint;

use super::directions::{self, DIMENSIONS};
use super::{POSITION, scramble, within_values};
use crate::generator::shader::wgsl::{Wgsl, wgsl};
use crate::generator::shader::{Advance, Cost, Shader, TableLayout, Work};

/// A dimension's direction numbers and its keys, in words of 64 bits.
const DIMENSION_WORDS: usize = 16 + 2;

pub(super) fn new(key: Option<u64>) -> Shader {
    let source = Wgsl::default()
        .constant("IS_SCRAMBLED", key.is_some())
        .constant("DIMENSIONS", DIMENSIONS as u32)
        .constant("DIMENSION_WORDS", DIMENSION_WORDS as u32)
        .file(wgsl!("families/sobol"));
    Shader::single(
        Layout { key },
        source,
        Advance::ByJumps,
        Cost { value: Work { trips: 33, products: 8 }, ..Cost::LEAST },
    )
}

struct Layout {
    key: Option<u64>,
}

impl TableLayout for Layout {
    fn state(&self, state: &[u64]) -> Vec<u64> {
        vec![state[POSITION]]
    }

    fn jump(&self, distance: &BigUint) -> Vec<u64> {
        vec![within_values(distance)]
    }

    fn own_table_len(&self) -> usize {
        DIMENSIONS * DIMENSION_WORDS
    }

    fn own_table(&self) -> Vec<u64> {
        let keys = |dimension| self.key.map_or([0; 4], |key| scramble::keys(key, dimension));
        let words = (0..DIMENSIONS)
            .flat_map(|dimension| directions::of(dimension).iter().copied().chain(keys(dimension)));
        bytemuck::pod_collect_to_vec(&Vec::from_iter(words))
    }
}
