//! Draws for your own loop, with no tables to set up and nothing that can fail. Their bits are those of a
//! [`Request`](crate::Request), and of the same functions in [C](C_HEADER) and in [WGSL].
//!
//! ```
//! use leapstream::inline::{normal_f32, philox_u32};
//!
//! let (seed, agent, step) = (0, 0, 1);
//! assert_eq!(philox_u32(seed, agent, step), 3781805453);
//! assert!(normal_f32(philox_u32(seed, agent, step)) > 1.0);
//! ```

mod mrg32k3a;
pub(crate) mod philox;

pub use mrg32k3a::Mrg32k3aState;

use crate::encode::dist::Single;
use crate::encode::pack::f53;
use crate::generator::value_type::F53_FIRST_BITS;

/// The text of `leapstream_kernel.h`, for C, C++, CUDA, HIP and OpenCL C.
pub const C_HEADER: &str = include_str!("../../include/leapstream_kernel.h");

/// WGSL to put before a shader of your own.
pub const WGSL: &str = concat!(
    include_str!("../../shaders/philox.wgsl"),
    "\n",
    include_str!("../../shaders/mrg32k3a.wgsl"),
    "\n",
    include_str!("../../shaders/variates.wgsl"),
    "\n",
    include_str!("../../shaders/cubics.wgsl"),
);

/// The values of `philox` at the positions from 4 `block` to 4 `block` + 3 of a stream.
#[inline]
pub fn philox_block(seed: u64, stream: u64, block: u64) -> [u32; 4] {
    philox::block(seed, u128::from(stream) << 64 | u128::from(block))
}

/// The value of `philox` at a position of a stream.
#[inline]
pub fn philox_u32(seed: u64, stream: u64, position: u64) -> u32 {
    philox_block(seed, stream, position / 4)[position as usize % 4]
}

/// That value as [`Emit::F32`](crate::Emit::F32).
#[inline]
pub fn philox_f32(seed: u64, stream: u64, position: u64) -> f32 {
    uniform_f32(philox_u32(seed, stream, position))
}

/// That value as [`Emit::F64`](crate::Emit::F64), which has 32 bits.
#[inline]
pub fn philox_f64(seed: u64, stream: u64, position: u64) -> f64 {
    f64::from(philox_u32(seed, stream, position)) / (1u64 << 32) as f64
}

/// Item number `item` of a stream as [`Emit::F53`](crate::Emit::F53), from the positions 2 `item` and 2 `item` + 1.
#[inline]
pub fn philox_f53(seed: u64, stream: u64, item: u64) -> f64 {
    let words = philox_block(seed, stream, item / 2);
    let first = 2 * (item % 2) as usize;
    uniform_f53(words[first], words[first + 1])
}

/// The top 24 bits of a scaled word, over 2^24.
#[inline]
pub fn uniform_f32(word: u32) -> f32 {
    (word >> 8) as f32 / (1 << 24) as f32
}

/// A double of 53 bits from two packed words.
#[inline]
pub fn uniform_f53(first: u32, second: u32) -> f64 {
    f53(first, second, F53_FIRST_BITS)
}

/// The variate of `normal:type=f32` of a scaled word.
#[inline]
pub fn normal_f32(word: u32) -> f32 {
    Single::standard(true).of(word)
}

/// The variate of `exponential:type=f32` of a scaled word.
#[inline]
pub fn exponential_f32(word: u32) -> f32 {
    Single::standard(false).of(word)
}
