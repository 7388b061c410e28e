//! The recurrence on lanes.
//!
//! The terms of the oldest and the middle word lie far back, so a whole vector of words gets them at once.
//! The other two chain each word to the last, and are added a word at a time. The newest word's term is a shift
//! by 18 of 32 bits, and two such leave nothing. So it can be taken from that word before it has its own such
//! term, which shortens the chain from two operations a word to one and a half.

use bytemuck::cast_slice_mut;
use fearless_simd::{u8x16, u32x4};

use super::{MASK, MIDDLE, MIDDLE_SHIFT, NEWEST_SHIFT, WINDOW, WORD, fill_by};
use crate::generator::family::Kernel;
use crate::simd::*;

pub(super) struct Words(pub Level);

impl Kernel for Words {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        fill_by(|values| dispatch!(self.0, simd => extend(simd, values)), state, cast_slice_mut(out));
    }
}

/// Fills in the words after the first window.
#[inline(always)]
pub(super) fn extend<S: Isa>(simd: S, values: &mut [u32]) {
    let lanes = S::u32s::LEN;
    let mask = S::u32s::from_fn(simd, |lane| MASK[lane % WORD]);
    let mut second_newest: u32x4<S> = load(simd, values, WINDOW - 2 * WORD);
    let mut newest: u32x4<S> = load(simd, values, WINDOW - WORD);
    let mut newest_term = newest << NEWEST_SHIFT;

    let mut at = 0;
    while let Some(stretch) = values.get_mut(at..at + WINDOW + lanes) {
        let oldest: S::u32s = load(simd, stretch, 0);
        let middle: S::u32s = load(simd, stretch, MIDDLE);
        let byte_up = S::u8s::splat(simd, 0).slide_within_blocks::<15>(oldest.bitcast::<S::u8s>());
        let far_terms = oldest ^ byte_up.bitcast::<S::u32s>() ^ ((middle >> MIDDLE_SHIFT) & mask);
        for word in (0..lanes).step_by(WORD) {
            let byte_down = second_newest.bitcast::<u8x16<S>>().slide::<1>(0);
            let partial =
                load::<S, u32x4<S>>(simd, far_terms.as_slice(), word) ^ byte_down.bitcast::<u32x4<S>>();
            second_newest = newest;
            newest = partial ^ newest_term;
            newest_term = partial << NEWEST_SHIFT;
            newest.store_slice(&mut stretch[WINDOW + word..][..WORD]);
        }
        at += lanes;
    }
    super::extend(&mut values[at..]);
}
