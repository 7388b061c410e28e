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

/// The values whose far terms are made together. Their middle words were stored long enough ago to be loaded at once.
const RUN: usize = 64;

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
    let mut far = [S::u32s::splat(simd, 0); RUN / WORD];

    let mut at = 0;
    while let Some(stretch) = values.get_mut(at..at + WINDOW + RUN) {
        for (index, far) in far[..RUN / lanes].iter_mut().enumerate() {
            let oldest: S::u32s = load(simd, stretch, index * lanes);
            let middle: S::u32s = load(simd, stretch, MIDDLE + index * lanes);
            let byte_up = S::u8s::splat(simd, 0).slide_within_blocks::<15>(oldest.bitcast::<S::u8s>());
            *far = oldest ^ byte_up.bitcast::<S::u32s>() ^ ((middle >> MIDDLE_SHIFT) & mask);
        }
        // The far terms wait in memory, since a load is cheaper than taking a word out of a vector.
        let far = &*std::hint::black_box(&mut far);
        for word in (0..RUN).step_by(WORD) {
            let byte_down = second_newest.bitcast::<u8x16<S>>().slide::<1>(0);
            let partial = load::<S, u32x4<S>>(simd, far[word / lanes].as_slice(), word % lanes)
                ^ byte_down.bitcast::<u32x4<S>>();
            second_newest = newest;
            newest = partial ^ newest_term;
            newest_term = partial << NEWEST_SHIFT;
            newest.store_slice(&mut stretch[WINDOW + word..][..WORD]);
        }
        at += RUN;
    }
    super::extend(&mut values[at..]);
}
