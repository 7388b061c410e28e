//! A linear map of 256 bits as 32 by 32 maps of bytes, which GFNI applies to eight states at once.

use std::array::from_fn;

use super::JumpMatrix;
use crate::simd::{Aligned, Level};

type State = [u64; 4];

pub(crate) struct ByteMatrix {
    /// The map from each byte to each byte, both in the order of [`sliced_byte`].
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    blocks: Aligned<[u64; 32]>,
}

impl ByteMatrix {
    /// `None` for a narrower map, narrower lanes, or a CPU without the instruction.
    pub fn new(level: Level, matrix: &JumpMatrix) -> Option<Self> {
        let from_byte = |from: usize| {
            let columns: [State; 8] = from_fn(|bit| matrix.column(8 * sliced_byte(from) + bit));
            from_fn(|to| block(columns.map(|column| bytemuck::cast::<_, [u8; 32]>(column)[sliced_byte(to)])))
        };
        let is_suited = matrix.bits() == 256 && level.lanes() >= 4 && is_available();
        is_suited.then(|| Self { blocks: (0..32).map(from_byte).collect() })
    }

    /// Maps states that lie end to end, and are a multiple of eight.
    pub fn apply(&self, states: &mut [u64]) {
        let _groups: &mut [[State; 8]] = bytemuck::cast_slice_mut(states);
        #[cfg(target_arch = "x86_64")]
        #[allow(unsafe_code)]
        // SAFETY: `new` has made sure that the CPU has the instructions.
        unsafe {
            x86::apply(&self.blocks, _groups);
        }
    }
}

fn is_available() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2") && is_x86_feature_detected!("gfni");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// After slicing, each 64-bit lane of eight vectors holds one byte of eight states. This is that byte's index.
fn sliced_byte(lane: usize) -> usize {
    let (vector, half, word) = (lane / 4, lane / 2 % 2, lane % 2);
    16 * half + 2 * vector + word
}

/// The instruction takes the rows of a matrix, with the first in the highest byte.
fn block(columns: [u8; 8]) -> u64 {
    let row = |bit: usize| (0..8).fold(0, |row, column| row | (columns[column] >> bit & 1) << column);
    u64::from_be_bytes(from_fn(row))
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::State;

    #[target_feature(enable = "avx2,gfni")]
    pub fn apply(blocks: &[[u64; 32]], groups: &mut [[State; 8]]) {
        // Each pass is over all groups, so that none waits for its own stores.
        for group in &mut *groups {
            *group = cast(shuffled::<3>(cast(*group)));
        }
        for group in groups {
            let mut sums = [_mm256_setzero_si256(); 8];
            for (&bytes, blocks) in group.as_flattened().iter().zip(blocks) {
                let bytes = _mm256_set1_epi64x(bytes.cast_signed());
                for (sum, blocks) in sums.iter_mut().zip(cast::<_, [__m256i; 8]>(*blocks)) {
                    *sum = _mm256_xor_si256(*sum, _mm256_gf2p8affine_epi64_epi8::<0>(bytes, blocks));
                }
            }
            *group = cast(shuffled::<4>(sums));
        }
    }

    /// A perfect shuffle of the 128 bytes in each half of the vectors rotates the seven bits of a byte's place. So three
    /// bring the states' bytes together, and four more part them again.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn shuffled<const TIMES: usize>(mut vectors: [__m256i; 8]) -> [__m256i; 8] {
        for _ in 0..TIMES {
            let before = vectors;
            for pair in 0..4 {
                vectors[2 * pair] = _mm256_unpacklo_epi8(before[pair], before[pair + 4]);
                vectors[2 * pair + 1] = _mm256_unpackhi_epi8(before[pair], before[pair + 4]);
            }
        }
        vectors
    }
}
