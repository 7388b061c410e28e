//! Lags too short for a window. Each lane jumps to a block of the output and runs its own table.

use num_bigint::BigUint;

use super::table::LagTable;
use super::window::Taps;
use crate::math::polynomial::Ring;
use crate::simd::word::Word;
use crate::simd::*;

/// The words of a block. Long ones spread the cost of the jump, and short ones serve what is left.
const LENGTHS: [usize; 4] = [4096, 1024, 256, 64];
/// Steps of all lanes between two transpositions.
const ROWS: usize = 256;

/// An item is a word masked, shifted down, and shifted up.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub mask: u64,
    pub down: u32,
    pub up: u32,
}

pub(super) struct LaneTables<T> {
    level: Level,
    table: LagTable,
    cut: Cut,
    /// The longest blocks first.
    jumps: Vec<BlockJumps<T>>,
}

/// The powers of z that lead to the lanes' blocks, for blocks of one length.
struct BlockJumps<T> {
    length: usize,
    /// Line i holds coefficient i of each lane's power.
    powers: Aligned<T>,
}

impl<T: Word> BlockJumps<T> {
    fn new(ring: &Ring, r: usize, length: usize) -> Self {
        let block = ring.z_power(&BigUint::from(length));
        let lanes = std::iter::successors(Some(ring.one()), |power| Some(ring.mul(power, &block)));
        let lanes: Vec<_> = lanes.take(T::LINE).collect();
        let line = |i: usize| lanes.iter().map(move |power| T::low(power[i]));
        Self { length, powers: (0..r).flat_map(line).collect() }
    }
}

impl<T: Word> LaneTables<T> {
    /// For any operation but xor.
    pub fn new(level: Level, table: LagTable, cut: Cut) -> Self {
        let ring = table.ring().on(Some(level));
        // The jump takes r^2 products of lines.
        let worthwhile = LENGTHS.into_iter().filter(|length| table.r * table.r <= 16 * length);
        let jumps = worthwhile.map(|length| BlockJumps::new(&ring, table.r, length)).collect();
        Self { level, table, cut, jumps }
    }

    /// Writes items while a block for each lane fits, and returns the rest of `out`.
    pub fn fill<'a>(&self, state: &mut [u64], mut out: &'a mut [T]) -> &'a mut [T] {
        for BlockJumps { length, powers } in &self.jumps {
            while let Some(blocks) = out.split_off_mut(..length * T::LINE) {
                self.run(powers, self.table.words(state), blocks);
            }
        }
        out
    }

    /// Fills a block for each lane, and leaves `words` where the last lane ends.
    ///
    /// The lanes' tables are interleaved, so a line holds one word of each. Rows of new words are made
    /// after them and written out, and then the newest lines move to the front as the tables.
    fn run(&self, powers: &[T], words: &mut [u64], out: &mut [T]) {
        let Self { level, table, .. } = *self;
        let length = out.len() / T::LINE;
        let table_words = table.r * T::LINE;
        let rows = length.min(ROWS);
        let starts = table.map_linearly(words, |words| self.starts(powers, words));
        with_scratch(table_words + rows * T::LINE, |lanes: &mut [T]| {
            for (lane, word) in lanes.iter_mut().zip(starts) {
                *lane = T::low(word);
            }
            for first in (0..length).step_by(rows) {
                Taps::scaled(table, T::LINE).extend(level, lanes, table_words);
                let made = &lanes[table_words..];
                dispatch!(level, simd => spread(simd, self.cut, made, &mut out[first..], length));
                lanes.copy_within(rows * T::LINE.., 0);
            }
            for (word, line) in words.iter_mut().zip(lanes.chunks_exact(T::LINE)) {
                *word = line[T::LINE - 1].into() & table.mask();
            }
        });
    }

    /// Every lane's table, a word of each in turn, for words that keep the linear recurrence.
    fn starts(&self, powers: &[T], words: &[u64]) -> Vec<u64> {
        let r = self.table.r;
        let mut history: Vec<_> = words.iter().map(|&word| T::low(word)).collect();
        history.resize(2 * r - 1, T::zeroed());
        Taps::scaled(self.table.linear(), 1).extend(self.level, &mut history, r);
        let mut starts = vec![T::zeroed(); r * T::LINE];
        dispatch!(self.level, simd => combine(simd, powers, &history, &mut starts));
        starts.into_iter().map(Into::into).collect()
    }
}

/// Line t is the sum of line i of `powers` times word t + i of `history`.
#[inline(always)]
fn combine<S: Isa, T: Word>(simd: S, powers: &[T], history: &[T], out: &mut [T]) {
    for (t, out) in out.chunks_exact_mut(T::LINE).enumerate() {
        let mut sum = T::Line::<S>::splat(simd, T::zeroed());
        for (power, &word) in powers.chunks_exact(T::LINE).zip(&history[t..]) {
            sum += T::Line::<S>::from_slice(simd, power) * word;
        }
        sum.store_slice(out);
    }
}

/// Writes the items of column j of `rows` from place j `length` on.
#[inline(always)]
fn spread<S: Isa, T: Word>(simd: S, cut: Cut, rows: &[T], out: &mut [T], length: usize) {
    let side = T::Vector::<S>::LEN;
    for column in (0..T::LINE).step_by(side) {
        for (index, rows) in rows.chunks_exact(side * T::LINE).enumerate() {
            let mut square = [T::Vector::<S>::splat(simd, T::zeroed()); 16];
            for (row, vector) in square[..side].iter_mut().enumerate() {
                let words: T::Vector<S> = load(simd, rows, row * T::LINE + column);
                *vector = (words & T::low(cut.mask)) >> cut.down << cut.up;
            }
            transpose::<S, _>(&mut square);
            for (lane, vector) in square[..side].iter().enumerate() {
                vector.store_slice(&mut out[(column + lane) * length + index * side..][..side]);
            }
        }
    }
}
