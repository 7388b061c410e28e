//! A table's words on lanes, as a window that slides along the output itself.
//!
//! Words are made mod 2^32 or 2^64. No operation carries downwards, so the table's bits are right.

use std::cell::Cell;

use super::table::{Op, Table};
use crate::simd::word::Word;
use crate::simd::*;

/// Words that are made and finished while they are in the nearest cache.
pub(super) const BATCH: usize = 2048;

/// The recurrence with its short lag put into itself, so that it is `terms` times as long. For sums
/// that is x[n] = x[n-r] + x[n-r-s] + .. + x[n-r-(terms-1)s] + x[n - terms s].
#[derive(Clone, Copy)]
pub(super) struct Taps {
    op: Op,
    r: usize,
    s: usize,
    /// Odd, which keeps the signs of a difference as they are.
    terms: usize,
}

impl Taps {
    /// The recurrence with both lags `scale` times as long. So many tables in turn keep it; for
    /// xor and a power of two, so does one table, since squaring is linear over GF(2).
    pub fn scaled(table: Table, scale: usize) -> Self {
        Self { op: table.op, r: table.r * scale, s: table.s * scale, terms: 1 }
    }

    /// The best for lines of so many words, and its cost.
    fn fastest(table: Table, line: usize) -> (Self, usize) {
        let scales = (0..if table.op == Op::Xor { 8 } else { 1 }).map(|doublings| 1 << doublings);
        let choices = scales.flat_map(|scale| {
            (1..50).step_by(2).map(move |terms| Self { terms, ..Self::scaled(table, scale) })
        });
        // Half cycles a line. A load that straddles two recent stores waits until both are in the
        // cache, and the words that reach further back than the table are first made slowly.
        let cost = |taps: &Self| {
            let wait = 48usize.checked_div(taps.nearest() / line).unwrap_or(1000);
            wait.max(3 * (taps.terms + 1)) + (taps.reach() - table.r) / 256
        };
        choices.map(|taps| (taps, cost(&taps))).min_by_key(|choice| choice.1).expect("there are choices")
    }

    fn nearest(self) -> usize {
        self.r.min(self.terms * self.s)
    }

    fn reach(self) -> usize {
        self.r + (self.terms - 1) * self.s
    }

    /// Makes the words from `first` on of those before them.
    pub fn extend<T: Word>(self, level: Level, words: &mut [T], mut first: usize) {
        if self.nearest() >= T::LINE && first + T::LINE <= words.len() {
            dispatch!(level, simd => self.lines(simd, words, first));
            first = words.len() - (words.len() - first) % T::LINE;
        }
        for at in first..words.len() {
            words[at] = T::low(self.next(at, |at| words[at].into(), |far, near| self.op.apply(far, near)));
        }
    }

    #[inline(always)]
    fn next<V>(self, at: usize, word: impl Fn(usize) -> V, op: impl Fn(V, V) -> V) -> V {
        let mut far = word(at - self.reach());
        for term in (0..self.terms - 1).rev() {
            far = op(word(at - self.r - term * self.s), far);
        }
        op(far, word(at - self.terms * self.s))
    }

    #[inline(always)]
    #[rustfmt::skip]
    fn lines<S: Isa, T: Word>(self, simd: S, words: &mut [T], first: usize) {
        match self.op {
            Op::Add => self.lines_by(simd, words, first, #[inline(always)] |far, near| far + near),
            Op::Sub => self.lines_by(simd, words, first, #[inline(always)] |far, near| far - near),
            Op::Mul => self.lines_by(simd, words, first, #[inline(always)] |far, near| far * near),
            Op::Xor => self.lines_by(simd, words, first, #[inline(always)] |far, near| far ^ near),
        }
    }

    #[inline(always)]
    #[rustfmt::skip]
    fn lines_by<S: Isa, T: Word>(
        self,
        simd: S,
        words: &mut [T],
        first: usize,
        op: impl Fn(T::Line<S>, T::Line<S>) -> T::Line<S> + Copy,
    ) {
        // Cells let the runs overlap, and runs that are zipped need no bounds checks.
        let (count, cells) = (words.len() - first, Cell::from_mut(words).as_slice_of_cells());
        let behind = |lag: usize| cells[first - lag..][..count].chunks_exact(T::LINE);
        let (r, s) = (self.r, self.s);
        let lines = behind(0).zip(behind(r)).zip(behind(self.terms * s));
        match self.terms {
            1 => {
                for ((out, far), near) in lines {
                    write::<S, T>(out, op(read(simd, far), read(simd, near)));
                }
            }
            3 => {
                for ((((out, far), near), older), oldest) in lines.zip(behind(r + s)).zip(behind(r + 2 * s)) {
                    let far = op(read(simd, far), op(read(simd, older), read(simd, oldest)));
                    write::<S, T>(out, op(far, read(simd, near)));
                }
            }
            _ => {
                for (line, out) in behind(0).enumerate() {
                    let at = first + line * T::LINE;
                    write::<S, T>(out, self.next(at, #[inline(always)] |at| read(simd, &cells[at..]), op));
                }
            }
        }
    }
}

#[inline(always)]
fn read<S: Isa, T: Word>(simd: S, cells: &[Cell<T>]) -> T::Line<S> {
    let mut words = [T::zeroed(); 16];
    words.iter_mut().zip(&cells[..T::LINE]).for_each(|(word, cell)| *word = cell.get());
    load(simd, &words, 0)
}

#[inline(always)]
fn write<S: Isa, T: Word>(cells: &[Cell<T>], line: T::Line<S>) {
    cells[..T::LINE].iter().zip(line.as_slice()).for_each(|(cell, &word)| cell.set(word));
}

#[derive(Clone, Copy)]
pub(super) struct Window {
    level: Level,
    table: Table,
    fast: Taps,
    cost: usize,
}

impl Window {
    pub fn new<T: Word>(level: Level, table: Table) -> Self {
        let (fast, cost) = Taps::fastest(table, T::LINE);
        Self { level, table, fast, cost }
    }

    /// Whether a transposition costs less.
    pub fn is_slow(&self) -> bool {
        self.cost > 18
    }

    /// Fewer words than this do not repay copying the table in and out.
    pub fn granule(&self) -> usize {
        (self.table.r / 2).next_power_of_two().clamp(128, 4096)
    }

    /// Writes the table's next words. `finish` is given them in order, as the window leaves them.
    pub fn fill<T: Word>(&self, state: &mut [u64], out: &mut [T], mut finish: impl FnMut(&mut [T])) {
        let (Self { level, table, fast, .. }, reach) = (*self, self.fast.reach());
        let words = table.words(state);
        let keep = |words: &mut [u64], last: &[T]| {
            let last = &last[last.len() - table.r..];
            words.iter_mut().zip(last).for_each(|(word, &last)| *word = last.into() & table.mask());
        };
        // Until the window lies within the output, it slides along a copy that starts with the table.
        let mut made = out.len().min(reach.next_multiple_of(T::LINE));
        with_scratch(table.r + made, |joined: &mut [T]| {
            joined.iter_mut().zip(&*words).for_each(|(joined, &word)| *joined = T::low(word));
            Taps::scaled(table, 1).extend(level, &mut joined[..reach.min(table.r + made)], table.r);
            fast.extend(level, joined, reach);
            out[..made].copy_from_slice(&joined[table.r..]);
            if made == out.len() {
                keep(words, joined);
            }
        });
        let mut finished = 0;
        while made < out.len() {
            let left = (made - reach) / T::LINE * T::LINE;
            finish(&mut out[finished..left]);
            let end = out.len().min(made + BATCH);
            fast.extend(level, &mut out[..end], made);
            (finished, made) = (left, end);
            if made == out.len() {
                keep(words, out);
            }
        }
        finish(&mut out[finished..]);
    }
}
