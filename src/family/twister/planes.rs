//! The jump by way of the words' lowest bits, of which 19,938 in a row fix the state.
//!
//! *Plane* i is bit i of each word in turn. Only plane 0 is moved by the jump's polynomial, which is one long
//! carry-less product. Bit i of the twist, solved for bit i + 1 of y, then gives each plane from the one below:
//!
//! ```text
//! y[k] bit i + 1  =  x[k + n] bit i  +  x[k + m] bit i  +  (a bit i) (x[k + 1] bit 0)
//! ```
//!
//! There y[k] is x[k + 1] in its low 31 bits, and x[k] above them.

use bytemuck::cast_slice_mut;

use super::variant::Variant;
use super::{LOW_BITS, kernel};
use crate::math::gf2::Correlation;
use crate::simd::word::Word;
use crate::simd::*;

/// Words that are twisted before the window moves back to the start of its buffer.
const ROUND: usize = 5120;
/// The lowest bits of twice 19,938 words, 64 to a word.
const NEEDED_WORDS: usize = 624;
/// The longest plane, and room for a shifted read of its end.
type Plane = [u64; Correlation::WORDS + 16];
/// The words of a plane that belong to the state, in whole vectors.
const STATE_WORDS: usize = 12;

/// Moves the window by n + 1 steps and the power of the step that `correlation` was made of.
#[inline(always)]
pub(super) fn jump<S: Isa, V: Variant>(simd: S, correlation: &Correlation, state: &mut [u64]) {
    let window: &mut [V::Word] = cast_slice_mut(state);
    let mut lowest_bits = [0; Correlation::SEQUENCE_WORDS];
    with_scratch(
        V::N + ROUND,
        #[inline(always)]
        |words| {
            words[ROUND..].copy_from_slice(window);
            for bits in lowest_bits[..NEEDED_WORDS].chunks_mut(ROUND / 64) {
                words.copy_within(ROUND.., 0);
                kernel::extend_for_lowest_bits::<S, V>(simd, words, bits);
            }
        },
    );
    let mut lowest_plane = [0; _];
    correlation.apply(&lowest_bits, &mut lowest_plane);
    let mut planes = [[0; STATE_WORDS]; 64];
    write_planes::<V>(&lowest_plane, &mut planes);
    transpose_bits::<V>(&mut planes);
    for (column, words) in window.chunks_mut(V::BITS as usize).enumerate() {
        let at = column * V::BITS as usize;
        for (word, row) in words.iter_mut().zip(&planes) {
            *word = V::Word::low(row[at / 64] >> (at % 64));
        }
    }
}

/// Writes the start of each plane. Each is known for n bits fewer than the one below, or for n - 1.
#[inline(always)]
fn write_planes<V: Variant>(lowest: &Plane, starts: &mut [[u64; STATE_WORDS]; 64]) {
    let (mut below, mut plane) = (&mut lowest.clone(), &mut [0; _]);
    starts[0].copy_from_slice(&lowest[..STATE_WORDS]);
    for bit in 1..V::BITS {
        let words = ((V::BITS - bit) as usize * V::N).div_ceil(64).next_multiple_of(4);
        let a_mask = ((V::A >> (bit - 1)) & 1).wrapping_neg();
        if bit < LOW_BITS {
            next_plane(below, [V::N - 1, V::M - 1], lowest, 0, a_mask, &mut plane[..words]);
        } else {
            next_plane(below, [V::N, V::M], lowest, 1, a_mask, &mut plane[..words]);
        }
        starts[bit as usize].copy_from_slice(&plane[..STATE_WORDS]);
        (below, plane) = (plane, below);
    }
}

#[inline(always)]
fn next_plane(
    below: &Plane,
    [far, near]: [usize; 2],
    lowest: &Plane,
    lag: usize,
    a_mask: u64,
    out: &mut [u64],
) {
    let from = |plane: &Plane, bit: usize, index: usize| {
        let at = index + bit / 64;
        (plane[at] >> (bit % 64)) | (plane[at + 1] << 1 << (63 - bit % 64))
    };
    for (index, out) in out.iter_mut().enumerate().take(Correlation::WORDS) {
        *out = from(below, far, index) ^ from(below, near, index) ^ (from(lowest, lag, index) & a_mask);
    }
}

/// Transposes each square of as many bits as a word has, by exchanging ever smaller corners.
#[inline(always)]
fn transpose_bits<V: Variant>(rows: &mut [[u64; STATE_WORDS]; 64]) {
    for side in (0..V::BITS.ilog2()).rev().map(|log| 1 << log) {
        let low_corners = u64::MAX / ((1 << side) + 1);
        for square in rows[..V::BITS as usize].chunks_exact_mut(2 * side) {
            let (upper, lower) = square.split_at_mut(side);
            for (upper, lower) in upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut()) {
                let difference = ((*upper >> side) ^ *lower) & low_corners;
                *lower ^= difference;
                *upper ^= difference << side;
            }
        }
    }
}
