//! The twist on lanes. No word depends on the n - m before it, so a vector holds consecutive ones.
//!
//! The window is a ring in which each new word replaces the oldest, so it is never moved and takes little of
//! the nearest cache. The ring's first words are repeated after its end, for the loads that cross it.

use std::marker::PhantomData;

use bytemuck::cast_slice_mut;

use super::variant::{TwistWord, Variant};
use super::{LOW_BITS, temper};
use crate::generator::family::Kernel;
use crate::simd::word::Word;
use crate::simd::*;

/// Vectors twisted before any is tempered, which keeps the tempering's long chain from stalling loads. Both
/// windows are 39 cache lines, and so whole groups on any instruction set.
const GROUP: usize = 3;
/// The most words in a vector.
pub(super) const GRANULE: usize = 16;

type Vector<S, V> = <<V as Variant>::Word as Word>::Vector<S>;

pub(super) struct TwistKernel<V> {
    pub level: Level,
    pub variant: PhantomData<V>,
}

impl<V: Variant> Kernel for TwistKernel<V> {
    fn granule(&self) -> usize {
        GRANULE
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let window: &mut [V::Word] = cast_slice_mut(state);
        let out: &mut [V::Word] = cast_slice_mut(out);
        with_scratch(V::N + GROUP * GRANULE, |ring| {
            ring[..V::N].copy_from_slice(window);
            dispatch!(self.level, simd => for out in out.chunks_mut(V::N) {
                go_round::<_, V>(simd, ring, out);
            });
            let (newest, oldest) = ring[..V::N].split_at(out.len() % V::N);
            window[..oldest.len()].copy_from_slice(oldest);
            window[oldest.len()..].copy_from_slice(newest);
        });
    }
}

/// Replaces a word of the ring for each item, from its start on. The item is that word, tempered.
#[inline(always)]
fn go_round<S: Isa, V: Variant>(simd: S, ring: &mut [V::Word], out: &mut [V::Word]) {
    let lanes = Vector::<S, V>::LEN;
    let words = GROUP * lanes;
    let ring = &mut ring[..V::N + words];
    let low = low_mask::<V>();
    let mut middle = V::M;
    let mut at = 0;
    let mut groups = out.chunks_exact_mut(words);
    for out in &mut groups {
        let mut group = [Vector::<S, V>::splat(simd, low); GROUP];
        let (oldest, middles) = (&ring[at..][..words + 1], &ring[middle..][..words]);
        for (index, word) in group.iter_mut().enumerate() {
            *word = twist::<S, V>(simd, low, &oldest[index * lanes..], &middles[index * lanes..]);
        }
        for (word, place) in group.iter().zip(ring[at..][..words].chunks_exact_mut(lanes)) {
            word.store_slice(place);
        }
        if at == 0 {
            ring.copy_within(..words, V::N);
        }
        for (word, out) in group.into_iter().zip(out.chunks_exact_mut(lanes)) {
            temper::<V, _>(word).store_slice(out);
        }
        at += words;
        middle += words;
        if middle >= V::N {
            middle -= V::N;
        }
    }
    for out in groups.into_remainder().chunks_exact_mut(lanes) {
        let word = twist::<S, V>(simd, low, &ring[at..], &ring[middle..]);
        word.store_slice(&mut ring[at..][..lanes]);
        temper::<V, _>(word).store_slice(out);
        at += lanes;
        middle += lanes;
    }
}

/// Fills in the words after the first window, of which there is a multiple of [`GRANULE`].
#[inline(always)]
pub(super) fn extend<S: Isa, V: Variant>(simd: S, words: &mut [V::Word]) {
    let lanes = Vector::<S, V>::LEN;
    let low = low_mask::<V>();
    for at in (0..words.len() - V::N).step_by(lanes) {
        let (window, next) = words[at..][..V::N + lanes].split_at_mut(V::N);
        twist::<S, V>(simd, low, window, &window[V::M..]).store_slice(next);
    }
}

/// [`extend`] by 64 words for each of `bits`, which takes their lowest bits. A vector has at least four words.
#[inline(always)]
pub(super) fn extend_for_lowest_bits<S: Isa, V: Variant>(simd: S, words: &mut [V::Word], bits: &mut [u64]) {
    let lanes = Vector::<S, V>::LEN;
    let low = low_mask::<V>();
    let one = V::Word::low(1);
    for (index, bits) in bits.iter_mut().enumerate() {
        let (window, next) = words[64 * index..][..V::N + 64].split_at_mut(V::N);
        let mut lowest = 0;
        // Spelt out, so that each place is a constant.
        unrolled!(vector in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] => {
            let at = vector * lanes;
            if at < 64 {
                let word = twist::<S, V>(simd, low, &window[at..], &window[V::M + at..]);
                word.store_slice(&mut next[at..][..lanes]);
                lowest |= (word & one).simd_eq(one).to_bitmask() << at;
            }
        });
        *bits = lowest;
    }
}

/// Hidden from the compiler, which makes one bit-select of a variable mask but two operations of a
/// constant one.
#[inline(always)]
fn low_mask<V: Variant>() -> V::Word {
    std::hint::black_box(V::Word::low((1 << LOW_BITS) - 1))
}

/// The vector that follows a window, from the words at its start and at its middle.
#[inline(always)]
fn twist<S: Isa, V: Variant>(simd: S, low: V::Word, start: &[V::Word], middle: &[V::Word]) -> Vector<S, V> {
    let oldest: Vector<S, V> = load(simd, start, 0);
    let second: Vector<S, V> = load(simd, start, 1);
    let middle: Vector<S, V> = load(simd, middle, 0);
    let y = oldest ^ ((oldest ^ second) & low);
    middle ^ (y >> 1) ^ V::Word::low(V::A).where_odd(simd, second)
}
