//! The twist on lanes. No word depends on the n - m before it, so a vector holds consecutive ones.

use std::marker::PhantomData;

use bytemuck::cast_slice_mut;

use super::variant::{TwistWord, Variant};
use super::{LOW_BITS, temper};
use crate::generator::family::Kernel;
use crate::simd::word::Word;
use crate::simd::*;

/// Vectors twisted before any is tempered, which keeps the tempering's long chain from stalling loads.
const LONG_GROUP: usize = 4;
const SHORT_GROUP: usize = 2;
/// The most words in a short group.
pub(super) const GRANULE: usize = 16 * SHORT_GROUP;
/// Bytes made before the window is moved back to the start, so that all stays in the nearest cache.
const SPAN: usize = 16384;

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
        let span = SPAN / size_of::<V::Word>();
        with_scratch(V::N + span, |words| {
            words[..V::N].copy_from_slice(window);
            let mut made = 0;
            for out in cast_slice_mut(out).chunks_mut(span) {
                if made != 0 {
                    words.copy_within(made.., 0);
                }
                dispatch!(self.level, simd => {
                    let done = values::<_, V, LONG_GROUP>(simd, words, out);
                    values::<_, V, SHORT_GROUP>(simd, &mut words[done..], &mut out[done..]);
                });
                made = out.len();
            }
            window.copy_from_slice(&words[made..][..V::N]);
        });
    }
}

/// Makes a word after the first window for each item, which is that word tempered. Returns the number of
/// items, which make whole groups.
#[inline(always)]
fn values<S: Isa, V: Variant, const GROUP: usize>(
    simd: S,
    words: &mut [V::Word],
    out: &mut [V::Word],
) -> usize {
    let lanes = Vector::<S, V>::LEN;
    let low = low_mask::<V>();
    for (index, out) in out.chunks_exact_mut(GROUP * lanes).enumerate() {
        let group = twist::<S, V, GROUP>(simd, low, &mut words[index * out.len()..]);
        for (word, out) in group.into_iter().zip(out.chunks_exact_mut(lanes)) {
            temper::<V, _>(word).store_slice(out);
        }
    }
    out.len() - out.len() % (GROUP * lanes)
}

/// Fills in the words after the first window, of which there is a multiple of [`GRANULE`].
#[inline(always)]
pub(super) fn extend<S: Isa, V: Variant>(simd: S, words: &mut [V::Word]) {
    let low = low_mask::<V>();
    for at in (0..words.len() - V::N).step_by(SHORT_GROUP * Vector::<S, V>::LEN) {
        twist::<S, V, SHORT_GROUP>(simd, low, &mut words[at..]);
    }
}

/// Hidden from the compiler, which makes one bit-select of a variable mask but two operations of a
/// constant one.
#[inline(always)]
fn low_mask<V: Variant>() -> V::Word {
    std::hint::black_box(V::Word::low((1 << LOW_BITS) - 1))
}

/// Writes and returns the vectors that follow the first window.
#[inline(always)]
fn twist<S: Isa, V: Variant, const GROUP: usize>(
    simd: S,
    low: V::Word,
    words: &mut [V::Word],
) -> [Vector<S, V>; GROUP] {
    let lanes = Vector::<S, V>::LEN;
    let (window, next) = words[..V::N + GROUP * lanes].split_at_mut(V::N);
    let mut group = [Vector::<S, V>::splat(simd, low); GROUP];
    for (index, word) in group.iter_mut().enumerate() {
        let at = index * lanes;
        let oldest: Vector<S, V> = load(simd, window, at);
        let second: Vector<S, V> = load(simd, window, at + 1);
        let middle: Vector<S, V> = load(simd, window, at + V::M);
        let y = oldest ^ ((oldest ^ second) & low);
        *word = middle ^ (y >> 1) ^ V::Word::low(V::A).where_odd(simd, second);
    }
    for (word, next) in group.iter().zip(next.chunks_exact_mut(lanes)) {
        word.store_slice(next);
    }
    group
}
