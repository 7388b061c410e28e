//! The recurrence on lanes, which start a whole number of blocks apart, and so discard at the same time.
//!
//! A row is a cache line with a digit of each lane. Rows of a stretch are made one after the other, and those
//! that are values are transposed into place.

use bytemuck::cast_slice_mut;

use super::lcg::Multiplier;
use super::{Ranlux, Stretch};
use crate::generator::family::Kernel;
use crate::simd::word::Word;
use crate::simd::*;

pub(super) struct Blocks {
    ranlux: Ranlux,
    level: Level,
    /// The move by one block.
    block: Multiplier,
}

impl Blocks {
    pub fn new(ranlux: Ranlux, level: Level) -> Self {
        // Each row waits for the borrows of the last, and on a Zen 4 the widest vectors take a tenth longer over that.
        let level = level.at_most_256_bits();
        Self { ranlux, level, block: Multiplier::of_step(ranlux.bits).power(&ranlux.block.into()) }
    }

    fn fill_as<T: Word>(&self, state: &mut [u64], out: &mut [T]) {
        let ranlux = self.ranlux;
        let long = ranlux.long_lag();
        let to_next_lane = self.block.power(&(out.len() / self.granule()).into());
        with_scratch((1 + long + ranlux.block) * T::LINE, |rows: &mut [T]| {
            let (borrows, rows) = rows.split_at_mut(T::LINE);
            for lane in 0..T::LINE {
                if lane > 0 {
                    to_next_lane.apply(ranlux.bits, state);
                }
                for (row, &digit) in rows.chunks_exact_mut(T::LINE).zip(&state[..long]) {
                    row[lane] = T::low(digit);
                }
                borrows[lane] = T::low(state[long]);
            }
            self.run(state[long + 1], borrows, rows, out);

            // The last lane ends where the next values start.
            for (digit, row) in state[..long].iter_mut().zip(rows.chunks_exact(T::LINE)) {
                *digit = row[T::LINE - 1].into();
            }
            state[long] = borrows[T::LINE - 1].into();
        });
    }

    /// Steps each lane through its share of `out`. The first rows hold the lanes' digits, before and after.
    fn run<T: Word>(&self, mut used: u64, borrows: &mut [T], rows: &mut [T], out: &mut [T]) {
        let window = self.ranlux.long_lag() * T::LINE;
        let share = out.len() / T::LINE;
        let mut done = 0;
        while done < share {
            let Stretch { values, steps } = self.ranlux.stretch(&mut used, share - done);
            let rows = &mut rows[..window + steps * T::LINE];
            // Compiled as one, the transposition would push the borrows out of their registers.
            dispatch!(self.level, simd => extend(simd, self.ranlux, borrows, rows));
            dispatch!(self.level, simd => spread(simd, &rows[window..][..values * T::LINE], &mut out[done..], share));
            rows.copy_within(steps * T::LINE.., 0);
            done += values;
        }
    }
}

impl Kernel for Blocks {
    fn granule(&self) -> usize {
        self.ranlux.kept * if self.ranlux.bits <= 32 { u32::LINE } else { u64::LINE }
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        if self.ranlux.bits <= 32 {
            self.fill_as::<u32>(state, cast_slice_mut(out));
        } else {
            self.fill_as::<u64>(state, cast_slice_mut(out));
        }
    }
}

/// Fills in the rows after the first window.
#[inline(always)]
fn extend<S: Isa, T: Word>(simd: S, ranlux: Ranlux, borrows: &mut [T], rows: &mut [T]) {
    let long = ranlux.long_lag() * T::LINE;
    let short = ranlux.short_lag() * T::LINE;
    let mask = T::low(ranlux.digit_mask());
    let sign = 8 * size_of::<T>() as u32 - 1;
    let mut borrow: T::Line<S> = load(simd, borrows, 0);
    for at in (0..rows.len() - long).step_by(T::LINE) {
        let (window, next) = rows[at..][..long + T::LINE].split_at_mut(long);
        let short_back: T::Line<S> = load(simd, window, long - short);
        let long_back: T::Line<S> = load(simd, window, 0);
        let difference = short_back - long_back - borrow;
        borrow = difference >> sign;
        (difference & mask).store_slice(next);
    }
    borrow.store_slice(borrows);
}

/// Writes each lane's digits of `rows` in a row, `share` items after those of the lane before.
#[inline(always)]
fn spread<S: Isa, T: Word>(simd: S, rows: &[T], out: &mut [T], share: usize) {
    let width = T::Vector::<S>::LEN;
    let count = rows.len() / T::LINE;
    let Some(last_square) = count.checked_sub(width) else {
        for (index, &digit) in rows.iter().enumerate() {
            out[index % T::LINE * share + index / T::LINE] = digit;
        }
        return;
    };
    // The last square may cover some of the one before.
    for first_row in (0..count).step_by(width).map(|row| row.min(last_square)) {
        for first_lane in (0..T::LINE).step_by(width) {
            let mut square = [T::Vector::<S>::splat(simd, T::zeroed()); u32::LINE];
            for (row, vector) in square[..width].iter_mut().enumerate() {
                *vector = load(simd, rows, (first_row + row) * T::LINE + first_lane);
            }
            transpose(&mut square);
            for (lane, vector) in square[..width].iter().enumerate() {
                vector.store_slice(&mut out[(first_lane + lane) * share + first_row..][..width]);
            }
        }
    }
}
