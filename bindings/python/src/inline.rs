//! The draws of `leapstream_kernel.h` as C functions, for numba to call.

use std::collections::BTreeMap;

use leapstream::inline::{self, Mrg32k3aState};
use pyo3::prelude::*;

/// The address of each function, by its name.
macro_rules! addresses {
    ($($name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)? $body:block)*) => {
        BTreeMap::from([$({
            extern "C" fn $name($($argument: $type),*) $(-> $result)? $body
            (stringify!($name), $name as *const () as usize)
        }),*])
    };
}

/// `inline.py` declares the same types.
#[pyfunction]
pub fn inline_addresses() -> BTreeMap<&'static str, usize> {
    addresses! {
        philox_u32(seed: u64, stream: u64, position: u64) -> u32 { inline::philox_u32(seed, stream, position) }
        philox_f32(seed: u64, stream: u64, position: u64) -> f32 { inline::philox_f32(seed, stream, position) }
        philox_f64(seed: u64, stream: u64, position: u64) -> f64 { inline::philox_f64(seed, stream, position) }
        philox_f53(seed: u64, stream: u64, item: u64) -> f64 { inline::philox_f53(seed, stream, item) }
        uniform_f32(word: u32) -> f32 { inline::uniform_f32(word) }
        normal_f32(word: u32) -> f32 { inline::normal_f32(word) }
        exponential_f32(word: u32) -> f32 { inline::exponential_f32(word) }
        mrg32k3a_default(state: &mut Mrg32k3aState) { *state = Mrg32k3aState::default() }
        mrg32k3a_seed(state: &mut Mrg32k3aState, seed: u64) { *state = Mrg32k3aState::from_seed(seed) }
        mrg32k3a_stream(state: &mut Mrg32k3aState, count: u64) { *state = state.stream(count) }
        mrg32k3a_substream(state: &mut Mrg32k3aState, count: u64) { *state = state.substream(count) }
        mrg32k3a_jump(state: &mut Mrg32k3aState, count: u64) { *state = state.jump(count) }
        mrg32k3a_raw(state: &mut Mrg32k3aState) -> u32 { state.next_raw() }
        mrg32k3a_u32(state: &mut Mrg32k3aState) -> u32 { state.next_u32() }
        mrg32k3a_f32(state: &mut Mrg32k3aState) -> f32 { state.next_f32() }
        mrg32k3a_f64(state: &mut Mrg32k3aState) -> f64 { state.next_f64() }
    }
}
