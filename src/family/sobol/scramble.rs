//! Owen's nested scrambling (1995), by a hash in place of his tree of coins, as Laine and Karras (2011) and
//! Burley (2020) do it.
//!
//! Each digit is flipped or not by a function of the key and of the digits before it. So two points share as many leading
//! digits as they did, and every stratum keeps its count. With the digits reversed, such a map is one in which each bit
//! depends only on lower ones: a sum, a product by an odd number, or an xor with a product by an even one.

use crate::inline::philox;

/// The fractions of the square roots of 2, 3 and 5, made even.
const EVEN: [u32; 3] = [0x6a09_e666, 0xbb67_ae84, 0x3c6e_f372];

/// One dimension's words. They are a block of Philox, so those of all dimensions and seeds are independent.
pub(super) type Keys = [u32; 4];

pub(super) fn keys(seed: u64, dimension: usize) -> Keys {
    philox::block(seed, dimension as u128)
}

#[inline(always)]
pub(super) fn scrambled(coordinate: u32, keys: Keys) -> u32 {
    of_reversed(coordinate.reverse_bits(), keys)
}

/// As [`scrambled`], from a coordinate whose digits are reversed. The last key is added last, so each point is exactly uniform.
#[inline(always)]
pub(super) fn of_reversed(digits: u32, keys: Keys) -> u32 {
    let mut x = digits.wrapping_add(keys[0]);
    x ^= x.wrapping_mul(EVEN[0]);
    x = x.wrapping_mul(keys[1] | 1);
    x ^= x.wrapping_mul(EVEN[1]);
    x = x.wrapping_add(keys[2]);
    x ^= x.wrapping_mul(EVEN[2]);
    x.wrapping_add(keys[3]).reverse_bits()
}
