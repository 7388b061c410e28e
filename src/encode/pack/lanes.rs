//! Packing on lanes.
//!
//! Any 32 values of b bits make b whole words, so all such groups are cut alike, by one small table. A
//! lane holds a value, and makes the word that begins in it, if one does: the rest of that value, then as
//! much of the next two as fits. One permutation closes the gaps, and the next vector's store covers what
//! is left over.
//!
//! Values of over 32 bits take 64-bit lanes, which make two words each. Those of under 16 bits are first
//! joined in pairs, until no word spans more than three.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::simd::word::Word;
use crate::simd::*;

/// The values of a group, once they are joined.
const GROUP: usize = 32;
/// A word reads so many values past its first.
const READ_AHEAD: usize = 2;
const NARROWEST: u32 = 16;
/// In a group, with two lanes each.
const MOST_VECTORS: usize = GROUP / 2;

/// How a group is cut, for one width and instruction set.
#[derive(Clone, Debug)]
pub(in crate::encode) struct Cuts {
    level: Level,
    /// How often values are joined in pairs, and their bits after that.
    joins: u32,
    bits: u32,
    /// For each lane, the bits of its value that lie before its word. A 64-bit lane has two entries.
    used: [u32; 2 * GROUP],
    /// For each vector, the 32-bit lanes that hold its words, in order.
    order: [u32; 2 * GROUP],
    /// For each vector, the place of its first word in the group.
    starts: [u8; MOST_VECTORS],
}

impl Cuts {
    /// `None` for whole words, and where the lanes cannot shift by different amounts.
    pub fn new(level: Level, value_bits: u32) -> Option<Self> {
        if value_bits == 32 || !level.shifts_each_lane() {
            return None;
        }
        let joins = NARROWEST.div_ceil(value_bits).next_power_of_two().ilog2();
        let bits = (value_bits << joins) as usize;
        let words_a_lane = bits.div_ceil(32);
        let lanes = 2 * level.lanes() / words_a_lane;
        let mut cuts = Self { level, joins, bits: bits as u32, used: [0; _], order: [0; _], starts: [0; _] };
        for (vector, first) in (0..GROUP).step_by(lanes).enumerate() {
            let start = (first * bits).div_ceil(32);
            cuts.starts[vector] = start as u8;
            let beginnings = (32 * start..(first + lanes) * bits).step_by(32 * words_a_lane);
            let places = cuts.order[first * words_a_lane..].chunks_exact_mut(words_a_lane);
            for (beginning, places) in beginnings.zip(places) {
                let value = beginning / bits;
                cuts.used[value * words_a_lane] = (beginning % bits) as u32;
                // The high half of a 64-bit lane is the earlier word.
                for (half, place) in places.iter_mut().rev().enumerate() {
                    *place = ((value - first) * words_a_lane + half) as u32;
                }
            }
        }
        Some(cuts)
    }

    /// Cuts as many groups as `values` and `out` have room for, and returns the values taken and the
    /// words made. It spoils those values, and some words after those.
    ///
    /// A u32 has its bits at the top, with any others below. A u64 has them at the bottom, and no others.
    pub fn cut<T: Word>(&self, values: &mut [T], out: &mut [u32]) -> (usize, usize) {
        let group_values = GROUP << self.joins;
        let overhang = GROUP * size_of::<T>() / 4 + 2 * self.level.lanes() - self.bits as usize;
        let groups_given = values.len().saturating_sub(READ_AHEAD) / group_values;
        let groups = groups_given.min(out.len().saturating_sub(overhang) / self.bits as usize);
        if groups > 0 {
            dispatch!(self.level, simd => match size_of::<T>() {
                4 => self.cut_narrow(simd, groups, cast_slice_mut(values), out),
                _ => self.cut_wide(simd, groups, cast_slice(values), out),
            });
        }
        (groups * group_values, groups * self.bits as usize)
    }

    #[inline(always)]
    fn cut_narrow<S: Isa>(&self, simd: S, groups: usize, values: &mut [u32], out: &mut [u32]) {
        for left in (1..=self.joins).rev() {
            join_pairs(simd, &mut values[..(groups * GROUP) << left], self.bits >> left);
        }
        let top = top_mask(self.bits);
        self.cut_groups(
            simd,
            groups,
            values,
            out,
            #[inline(always)]
            |values: S::u32s| values & top,
        );
    }

    #[inline(always)]
    fn cut_wide<S: Isa>(&self, simd: S, groups: usize, values: &[u64], out: &mut [u32]) {
        if self.bits == 64 {
            let values = &values[..groups * GROUP];
            for (pair, value) in out.as_chunks_mut::<2>().0.iter_mut().zip(values) {
                *pair = bytemuck::cast(value.rotate_left(32));
            }
            return;
        }
        let up = S::u64s::splat(simd, u64::from((64 - self.bits) % 64));
        self.cut_groups(
            simd,
            groups,
            values,
            out,
            #[inline(always)]
            |values: S::u64s| values << up,
        );
    }

    /// `at_top` leaves each value's bits at the top of its lane, with zeros below.
    #[inline(always)]
    fn cut_groups<S: Isa, V: SimdInt<S, Element: Word, ByteVector = S::u8s>>(
        &self,
        simd: S,
        groups: usize,
        values: &[V::Element],
        out: &mut [u32],
        at_top: impl Fn(V) -> V,
    ) {
        // The least that a value gives to a word.
        let least_bits = 1 << self.bits.trailing_zeros().min(5);
        if least_bits + self.bits >= 8 * size_of::<V::Element>() as u32 {
            self.cut_spans::<S, V, false>(simd, groups, values, out, at_top);
        } else {
            self.cut_spans::<S, V, true>(simd, groups, values, out, at_top);
        }
    }

    #[inline(always)]
    fn cut_spans<S: Isa, V: SimdInt<S, Element: Word, ByteVector = S::u8s>, const SPANS_THREE: bool>(
        &self,
        simd: S,
        groups: usize,
        values: &[V::Element],
        out: &mut [u32],
        at_top: impl Fn(V) -> V,
    ) {
        let words = S::u32s::LEN;
        let bits = V::splat(simd, Word::low(self.bits.into()));
        let vectors = GROUP / V::LEN;
        let most_words = vectors * words;
        // In locals, and masked to their bounds, they stay in registers and need no checks.
        let below_width = V::splat(simd, Word::low(8 * size_of::<V::Element>() as u64 - 1));
        let mut cuts = [(bits, bits, S::u32s::splat(simd, 0), 0); MOST_VECTORS];
        for (vector, cut) in cuts[..vectors].iter_mut().enumerate() {
            let used: V = load::<S, S::u32s>(simd, &self.used, vector * words).bitcast();
            let order = load(simd, &self.order, vector * words);
            let start = usize::from(self.starts[vector]) % most_words;
            *cut = (used & below_width, (bits - used) & below_width, order, start);
        }
        let bits = bits & below_width;
        let group_words = self.bits as usize;
        for group in 0..groups {
            let values = &values[group * GROUP..][..GROUP + READ_AHEAD];
            let out = &mut out[group * group_words..][..most_words + words];
            for (vector, &(used, unused, order, start)) in cuts[..vectors].iter().enumerate() {
                let at = vector * V::LEN;
                let second = load(simd, values, at + 1);
                // The stray bits of the last u32 lie past the word's end.
                let following = match (SPANS_THREE, V::LEN == words) {
                    (false, true) => second,
                    (false, false) => at_top(second),
                    (true, true) => at_top(second) | (load::<S, V>(simd, values, at + 2) >> bits),
                    (true, false) => at_top(second) | (at_top(load(simd, values, at + 2)) >> bits),
                };
                let cut = (at_top(load(simd, values, at)) << used) | (following >> unused);
                simd.permute(cut.bitcast(), order).store_slice(&mut out[start..][..words]);
            }
        }
    }
}

#[inline(always)]
fn top_mask(bits: u32) -> u32 {
    !(u32::MAX >> bits)
}

/// Joins the top `bits` of each two neighbours into one value, in the first half of `values`, which are
/// whole pairs of vectors.
#[inline(always)]
fn join_pairs<S: Isa>(simd: S, values: &mut [u32], bits: u32) {
    let lanes = S::u32s::LEN;
    let top = top_mask(bits);
    let down = S::u32s::splat(simd, bits);
    for at in (0..values.len() / 2).step_by(lanes) {
        let front: S::u32s = load(simd, values, 2 * at);
        let back: S::u32s = load(simd, values, 2 * at + lanes);
        let (first, second) = front.deinterleave(back);
        let joined = (first & top) | (second >> down);
        joined.store_slice(&mut values[at..][..lanes]);
    }
}
