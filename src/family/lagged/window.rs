//! A table's words on lanes, as a window that slides along the output itself.
//!
//! Words are made mod 2^32 or 2^64. No operation carries downwards, so the table's bits are right.

use std::cell::Cell;

use super::table::{LagTable, Op};
use crate::simd::word::Word;
use crate::simd::*;

/// Words that are made and finished while they are in the nearest cache.
pub(super) const BATCH: usize = 2048;
/// The longest lags that are tried for xor are 2^7 times the table's.
const MOST_DOUBLINGS: u32 = 7;
const MOST_TERMS: usize = 49;

// Costs, in half cycles for each line.
const TERM_COST: usize = 3;
/// A load that straddles two recent stores waits until both are in the cache.
const STORE_WAIT: usize = 48;
/// Lags shorter than a line leave the words to be made one at a time.
const SCALAR_COST: usize = 1000;
const TRANSPOSITION_COST: usize = 18;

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
    pub fn scaled(table: LagTable, scale: usize) -> Self {
        Self { op: table.op, r: table.r * scale, s: table.s * scale, terms: 1 }
    }

    /// The best for lines of so many words.
    fn fastest(table: LagTable, line: usize) -> Self {
        let most_doublings = if table.op == Op::Xor { MOST_DOUBLINGS } else { 0 };
        let mut choices = Vec::new();
        for doublings in 0..=most_doublings {
            for terms in (1..=MOST_TERMS).step_by(2) {
                choices.push(Self { terms, ..Self::scaled(table, 1 << doublings) });
            }
        }
        choices.into_iter().min_by_key(|taps| taps.cost(table, line)).expect("there are choices")
    }

    fn cost(self, table: LagTable, line: usize) -> usize {
        let lines_behind = self.nearest() / line;
        let waiting = STORE_WAIT.checked_div(lines_behind).unwrap_or(SCALAR_COST);
        let working = TERM_COST * (self.terms + 1);
        // The words that reach further back than the table are first made slowly.
        let starting = (self.reach() - table.r) / 256;
        waiting.max(working) + starting
    }

    /// The shortest lag.
    fn nearest(self) -> usize {
        self.r.min(self.terms * self.s)
    }

    /// The longest lag.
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
            let word = self.next(at, |at| words[at].into(), |far, near| self.op.apply(far, near));
            words[at] = T::low(word);
        }
    }

    /// The word or the line at `at`, from those that `word` reads.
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
        let count = words.len() - first;
        let cells = Cell::from_mut(words).as_slice_of_cells();
        let behind = |lag: usize| cells[first - lag..][..count].chunks_exact(T::LINE);
        let Self { r, s, .. } = self;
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
    table: LagTable,
    fast: Taps,
    cost: usize,
}

impl Window {
    pub fn new<T: Word>(level: Level, table: LagTable) -> Self {
        let fast = Taps::fastest(table, T::LINE);
        let cost = fast.cost(table, T::LINE);
        Self { level, table, fast, cost }
    }

    /// Whether a transposition costs less.
    pub fn is_slow(&self) -> bool {
        self.cost > TRANSPOSITION_COST
    }

    /// Fewer words than this do not repay copying the table in and out.
    pub fn granule(&self) -> usize {
        (self.table.r / 2).next_power_of_two().clamp(128, 4096)
    }

    /// Writes the table's next words. `finish` is given them in order, as the window leaves them.
    pub fn fill<T: Word>(&self, state: &mut [u64], out: &mut [T], mut finish: impl FnMut(&mut [T])) {
        let Self { level, table, fast, .. } = *self;
        let reach = fast.reach();
        let words = table.words(state);

        // Until the window lies within the output, it slides along a copy that starts with the table.
        let mut made = out.len().min(reach.next_multiple_of(T::LINE));
        with_scratch(table.r + made, |joined: &mut [T]| {
            for (joined, &word) in joined.iter_mut().zip(&*words) {
                *joined = T::low(word);
            }
            // The fast taps need `reach` words behind them. The plain ones make what the table lacks.
            Taps::scaled(table, 1).extend(level, &mut joined[..reach.min(table.r + made)], table.r);
            fast.extend(level, joined, reach);
            out[..made].copy_from_slice(&joined[table.r..]);
            if made == out.len() {
                self.keep_newest(words, joined);
            }
        });

        // A word is finished only once the window has left it, since `finish` may change it.
        let mut finished = 0;
        while made < out.len() {
            let passed = (made - reach) / T::LINE * T::LINE;
            finish(&mut out[finished..passed]);
            let end = out.len().min(made + BATCH);
            fast.extend(level, &mut out[..end], made);
            finished = passed;
            made = end;
            if made == out.len() {
                self.keep_newest(words, out);
            }
        }
        finish(&mut out[finished..]);
    }

    /// Makes a table of the last words that were made.
    fn keep_newest<T: Word>(&self, words: &mut [u64], made: &[T]) {
        let mask = self.table.mask();
        let newest = &made[made.len() - self.table.r..];
        for (word, &new) in words.iter_mut().zip(newest) {
            *word = new.into() & mask;
        }
    }
}
