//! The kernel of a lagged generator: the table's words, and then a pass that makes items of them.

use bytemuck::cast_slice_mut;

use super::blocks::{Cut, LaneTables};
use super::table::{LagTable, Op};
use super::weyl::Weyl;
use super::window::{BATCH, Window};
use super::{Lagged, ValueRule};
use crate::generator::family::{Family, Kernel};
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
        let window = Window::new::<T>(level, table);
        let blocks = (table.op != Op::Xor && window.is_slow()).then(|| LaneTables::new(level, table, cut));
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
        let window = Window::new::<u32>(level, lagged.table);
        let steps = (1..=BATCH as u64).map(|count| (count * weyl.step % weyl.m) as u32).collect();
        Self { level, lagged, window, weyl, steps, cut }
    }

    /// Takes e from each word, and makes an item of what is left.
    #[inline(always)]
    fn finish(&self, e: &mut u64, words: &mut [u32]) {
        // Either m is 2^32, and 0 here, or it is below 2^31.
        let m = self.weyl.m as u32;
        let mask = self.cut.mask as u32;
        let up = self.cut.up;
        for words in words.chunks_mut(BATCH) {
            let first = self.weyl.add(*e, self.lagged.offset()) as u32;
            for (word, step) in words.iter_mut().zip(&self.steps[..]) {
                let sum = first.wrapping_add(*step);
                let reduced = sum.min(sum.wrapping_sub(m));
                *word = (word.wrapping_sub(reduced) & mask) << up;
            }
            *e = self.weyl.add(*e, self.steps[words.len() - 1].into());
        }
    }
}

impl Kernel for WithWeyl {
    fn granule(&self) -> usize {
        self.window.granule()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        self.lagged.with_plain(state, |state| {
            let (table, e) = state.split_at_mut(self.lagged.weyl_place());
            self.window.fill(table, cast_slice_mut(out), |words| {
                dispatch!(self.level, _simd => self.finish(&mut e[0], words));
            });
        });
    }
}
