//! The kernel of a lagged generator: the table's words, and then a pass that makes items of them.

use bytemuck::cast_slice_mut;

use super::blocks::{Blocks, Cut};
use super::table::{Op, Table};
use super::window::{BATCH, Window};
use super::{Lagged, Output, Weyl};
use crate::generator::family::{Family, Kernel};
use crate::generator::form::Form;
use crate::simd::word::Word;
use crate::simd::*;

pub(super) fn choose(lagged: Lagged, level: Level, form: Form) -> Option<Box<dyn Kernel>> {
    let (table, bits) = (lagged.table, lagged.range().ilog2());
    let up = match form {
        _ if form == Form::raw(lagged.range()) => 0,
        Form::Scaled if bits <= 32 => 32 - bits,
        _ => return None,
    };
    let cut = Cut { down: table.bits - bits, mask: table.mask(), up };
    Some(match lagged.output {
        Output::Less(weyl) | Output::FedBack(weyl) => {
            let steps = (1..=BATCH as u64).map(|count| (count * weyl.step % weyl.m) as u32).collect();
            Box::new(WithWeyl { level, lagged, window: Window::new::<u32>(level, table), weyl, steps, cut })
        }
        Output::Shifted(_) if table.bits <= 32 => Box::new(Alone::<u32>::new(level, table, cut)),
        Output::Shifted(_) => Box::new(Alone::<u64>::new(level, table, cut)),
    })
}

struct Alone<T> {
    level: Level,
    blocks: Option<Blocks<T>>,
    window: Window,
    cut: Cut,
}

impl<T: Word> Alone<T> {
    fn new(level: Level, table: Table, cut: Cut) -> Self {
        let window = Window::new::<T>(level, table);
        let blocks = (table.op != Op::Xor && window.is_slow()).then(|| Blocks::new(level, table, cut));
        Self { level, blocks, window, cut }
    }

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
    /// What e gains in 1, 2, .. steps.
    steps: Aligned<u32>,
    cut: Cut,
}

impl WithWeyl {
    #[inline(always)]
    fn finish(&self, e: &mut u64, words: &mut [u32]) {
        // Either m is 2^32, and 0 here, or it is below 2^31.
        let (m, mask, up) = (self.weyl.m as u32, self.cut.mask as u32, self.cut.up);
        for words in words.chunks_mut(BATCH) {
            let first = self.weyl.add(*e, self.lagged.offset()) as u32;
            for (word, step) in words.iter_mut().zip(&self.steps[..]) {
                let sum = first.wrapping_add(*step);
                *word = (word.wrapping_sub(sum.min(sum.wrapping_sub(m))) & mask) << up;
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
            let (table, e) = state.split_at_mut(self.lagged.table.r + 1);
            self.window.fill(table, cast_slice_mut(out), |words| {
                dispatch!(self.level, _simd => self.finish(&mut e[0], words));
            });
        });
    }
}
