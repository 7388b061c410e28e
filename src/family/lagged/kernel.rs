//! The kernel of a lagged generator: the table's words, and then a pass that makes items of them.

use bytemuck::cast_slice_mut;
use fearless_simd::u8x16;

use super::blocks::{Cut, LaneTables};
use super::table::{LagTable, Op};
use super::weyl::Weyl;
use super::window::{BATCH, Window};
use super::{Lagged, ValueRule};
use crate::generator::family::{Family, Kernel, Packing};
use crate::generator::value_type::ValueType;
use crate::simd::word::Word;
use crate::simd::*;

pub(super) fn choose(lagged: Lagged, level: Level, value_type: ValueType) -> Option<Box<dyn Kernel>> {
    let table = lagged.table;
    let bits = lagged.range().ilog2();
    let up = if value_type == ValueType::raw(lagged.range()) {
        0
    } else if value_type == ValueType::Scaled && bits <= 32 {
        32 - bits
    } else {
        return None;
    };
    let cut = Cut { down: table.bits - bits, mask: table.mask(), up };
    Some(match lagged.rule {
        ValueRule::Less(weyl) | ValueRule::FedBack(weyl) => Box::new(WithWeyl::new(level, lagged, weyl, cut)),
        ValueRule::Shifted(_) if table.bits <= 32 => Box::new(Alone::<u32>::new(level, table, cut)),
        ValueRule::Shifted(_) => Box::new(Alone::<u64>::new(level, table, cut)),
    })
}

/// A table with no second sequence.
struct Alone<T> {
    level: Level,
    blocks: Option<LaneTables<T>>,
    window: Window,
    cut: Cut,
}

impl<T: Word> Alone<T> {
    fn new(level: Level, table: LagTable, cut: Cut) -> Self {
        // Each load of a wider vector would cross a cache line, and squares of 16 by 16 words are slow to transpose.
        let level = level.at_most_256_bits();
        let window = Window::new::<T>(level, table);
        let lane_tables = || LaneTables::new(level, table, cut);
        let blocks = (table.op != Op::Xor && window.is_slow()).then(lane_tables);
        Self { level, blocks, window, cut }
    }

    /// Makes items of the words, unless they already are.
    fn finish(&self, words: &mut [T]) {
        let Cut { mask, down, up } = self.cut;
        if down > 0 || mask.count_ones() < 8 * size_of::<T>() as u32 {
            dispatch!(self.level, _simd => for word in words {
                *word = (*word & T::low(mask)) >> (down as usize) << (up as usize);
            });
        }
    }
}

impl<T: Word> Kernel for Alone<T> {
    fn granule(&self) -> usize {
        self.window.granule()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let mut out = cast_slice_mut(out);
        if let Some(blocks) = &self.blocks {
            out = blocks.fill(state, out);
        }
        if !out.is_empty() {
            self.window.fill(state, out, |words| self.finish(words));
        }
    }
}

struct WithWeyl {
    level: Level,
    lagged: Lagged,
    window: Window,
    weyl: Weyl,
    /// The amounts by which e grows in 1, 2, .. steps.
    steps: Aligned<u32>,
    cut: Cut,
}

impl WithWeyl {
    fn new(level: Level, lagged: Lagged, weyl: Weyl, cut: Cut) -> Self {
        let level = level.at_most_256_bits();
        let window = Window::new::<u32>(level, lagged.table);
        let steps = (1..=BATCH as u64).map(|count| (count * weyl.step % weyl.m) as u32).collect();
        Self { level, lagged, window, weyl, steps, cut }
    }

    /// Takes e from each word, and gives `put` each vector of items, with the words that it was made of.
    #[inline(always)]
    fn finish<S: Isa>(
        &self,
        simd: S,
        e: &mut u64,
        words: &mut [u32],
        mut put: impl FnMut(S::u32s, &mut [u32]),
    ) {
        // Either m is 2^32, and 0 here, or it is below 2^31.
        let m = self.weyl.m as u32;
        let mask = self.cut.mask as u32;
        let up = self.cut.up;
        let lanes = S::u32s::LEN;
        for words in words.chunks_mut(BATCH) {
            let first = self.weyl.add(*e, self.lagged.offset()) as u32;
            for (words, steps) in words.chunks_exact_mut(lanes).zip(self.steps.chunks_exact(lanes)) {
                let sum = S::u32s::from_slice(simd, steps) + first;
                let values = S::u32s::from_slice(simd, words) - sum.min(sum - m);
                put((values & mask) << up, words);
            }
            *e = self.weyl.add(*e, self.steps[words.len() - 1].into());
        }
    }

    /// Makes the table's words. `finish` is given e, and the words in order and in whole cache lines.
    fn fill_words(&self, state: &mut [u64], out: &mut [u32], mut finish: impl FnMut(&mut u64, &mut [u32])) {
        self.lagged.with_plain(state, |state| {
            let (table, e) = state.split_at_mut(self.lagged.weyl_place());
            self.window.fill(table, out, |words| finish(&mut e[0], words));
        });
    }

    /// Four values of 24 bits make three words. Each store runs on by a quarter of a vector.
    #[inline(always)]
    fn finish_packed<S: Isa>(&self, simd: S, e: &mut u64, words: &mut [u32], out: &mut [u32]) {
        const BYTES_OF_WORDS: [u8; 16] = [7, 1, 2, 3, 10, 11, 5, 6, 13, 14, 15, 9, 0, 0, 0, 0];
        let lanes = S::u32s::LEN;
        let bytes = S::u8s::block_splat(u8x16::load_array(simd, BYTES_OF_WORDS));
        let without_gaps = S::u32s::from_fn(simd, |word| ((word / 3 * 4 + word % 3) % lanes) as u32);
        let mut made = 0;
        self.finish(
            simd,
            e,
            words,
            #[inline(always)]
            |items, _| {
                let words = simd.permute(items.swizzle_dyn_within_blocks(bytes), without_gaps);
                words.store_slice(&mut out[made..made + lanes]);
                made += lanes / 4 * 3;
            },
        );
    }
}

impl Kernel for WithWeyl {
    fn granule(&self) -> usize {
        self.window.granule()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        self.fill_words(state, cast_slice_mut(out), |e, words| {
            dispatch!(self.level, simd => self.finish(simd, e, words, #[inline(always)] |items, place| items.store_slice(place)));
        });
    }

    fn packing(&self) -> Option<&dyn Packing> {
        (self.cut.up == 8).then_some(self)
    }
}

/// For values of 24 bits, as RANMAR's.
impl Packing for WithWeyl {
    fn pack(&self, state: &mut [u64], out: &mut [u32]) -> usize {
        let fitting = out.len().saturating_sub(u32::LINE) / 3 * 4;
        let mut made = 0;
        if let count @ 1.. = fitting - fitting % self.granule() {
            with_scratch(count, |words| {
                self.fill_words(state, words, |e, words| {
                    dispatch!(self.level, simd => self.finish_packed(simd, e, words, &mut out[made..]));
                    made += words.len() / 4 * 3;
                });
            });
        }
        made
    }
}
