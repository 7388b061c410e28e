//! Lanes of doubles that step two sparse recurrences, and the tables that start them.
//!
//! The words of a lane's state are kept less the middle of the residues, so that a reduction gives
//! them at once.

use crate::generator::kernel::linear::StridedRecurrence;
use crate::generator::kernel::linear::finish::Finish;
use crate::generator::kernel::linear::table::{Digits, ONE_VECTOR, StateSpace, move_table, signed, table};
use crate::simd::*;

pub(super) const ORDER: usize = 3;
/// The word that each step reads besides the oldest, which is word 0.
pub(super) const X_TAP: usize = 1;
pub(super) const Y_TAP: usize = 2;
/// Doubles hold every integer below this.
const EXACT_LIMIT: f64 = (1u64 << 53) as f64;
/// A half, less a margin for the rounding of the test itself.
const NEARLY_HALF: f64 = 0.499;

pub(super) type StateDigits = Digits<ONE_VECTOR>;

/// One recurrence's state in all lanes, oldest word first.
type LaneWords<S, const VECTORS: usize> = [[<S as Simd>::f64s; VECTORS]; ORDER];

#[derive(Clone, Copy)]
pub(super) struct Step {
    space: StateSpace,
    middle: f64,
    oldest_coefficient: f64,
    tap_coefficient: f64,
    /// The amount that the middles add to the sum.
    constant: f64,
}

impl Step {
    /// `None` unless the recurrence reads just its oldest word and `tap`, and doubles step it exactly.
    fn new(recurrence: &StridedRecurrence, tap: usize) -> Option<Self> {
        let m = recurrence.modulus();
        let a = &recurrence.value;
        let unread = ORDER - tap;
        // With m even, the middle is no integer.
        if a.len() != ORDER || a[unread] != 0 || m.get().is_multiple_of(2) {
            return None;
        }
        let middle = recurrence.middle();
        // Each word that is read lacks a middle, and so must the new word.
        let middles = m.sub(m.add(a[0], a[tap]), 1);
        let step = Self {
            space: StateSpace::new(m, ORDER),
            middle,
            oldest_coefficient: signed(m, a[0]),
            tap_coefficient: signed(m, a[tap]),
            constant: signed(m, m.mul(middles, middle as u64)),
        };
        step.is_exact().then_some(step)
    }

    /// Sums must be exact, and the inverse's error must move a quotient by less than 1 / (2 m).
    fn is_exact(self) -> bool {
        let StateSpace { modulus, inverse, .. } = self.space;
        let weight = self.oldest_coefficient.abs() + self.tap_coefficient.abs() + 1.0;
        let largest_sum = weight * (self.middle + 1.0);
        let inverse_error = inverse.mul_add(modulus, -1.0).abs();
        largest_sum + modulus < EXACT_LIMIT && largest_sum * inverse_error < NEARLY_HALF
    }

    /// The word that follows from these two.
    #[inline(always)]
    pub fn word<S: Isa>(self, oldest: S::f64s, tapped: S::f64s) -> S::f64s {
        let sum = oldest.mul_add(self.oldest_coefficient, self.constant);
        let sum = tapped.mul_add(self.tap_coefficient, sum);
        let word = self.space.reduce::<S>(sum);
        // A rounded product may have put the quotient one off.
        if S::FUSED { word } else { self.space.reduce::<S>(word) }
    }

    /// Steps all lanes, and returns their new words.
    #[inline(always)]
    fn next<S: Isa, const VECTORS: usize>(
        self,
        words: &mut LaneWords<S, VECTORS>,
        tap: usize,
    ) -> [S::f64s; VECTORS] {
        let mut newest = words[0];
        for (word, tapped) in newest.iter_mut().zip(words[tap]) {
            *word = self.word::<S>(*word, tapped);
        }
        *words = [words[1], words[2], newest];
        newest
    }
}

/// The item of a word of x and one of y. Its value is x - y, plus m1 unless that is positive.
#[inline(always)]
pub(super) fn item<S: Isa>(
    simd: S,
    [x_step, y_step]: [Step; 2],
    finish: Finish,
    x: S::f64s,
    y: S::f64s,
) -> S::u64s {
    let middles = x_step.middle - y_step.middle;
    // A u32's rounder goes in with the middles, which saves an addition.
    let is_u32 = matches!(finish, Finish::U32);
    let offset = if is_u32 { middles + ROUNDER } else { middles };
    let plain = S::f64s::splat(simd, offset);
    let wrapped = S::f64s::splat(simd, offset + x_step.space.modulus);
    let difference = x - y;
    let value = difference + difference.simd_le(-middles).select(wrapped, plain);
    if is_u32 { value.to_bits() } else { finish.item::<S>(value) }
}

/// One recurrence's step, and the tables that lead from a state to those of all lanes.
pub(super) struct LaneStarts {
    pub step: Step,
    /// Each lane's start, a batch for each word.
    starts: Aligned<f64>,
    /// The move past all lanes.
    past: Aligned<f64>,
}

impl LaneStarts {
    /// For so many `vectors` of so many `lanes`, which start `apart` items apart. All are powers of two.
    pub fn new(
        recurrence: &StridedRecurrence,
        tap: usize,
        vectors: usize,
        lanes: usize,
        apart: usize,
    ) -> Option<Self> {
        let step = Step::new(recurrence, tap)?;
        let lane_count = vectors * lanes;
        let to_next_lane = recurrence.moves(apart).last()?;
        let past_all_lanes = recurrence.moves(apart * lane_count).last()?;
        let mut rows = Vec::new();
        for word in 0..ORDER {
            let mut unit_row = vec![0; ORDER];
            unit_row[word] = 1;
            let at_each_lane = std::iter::successors(Some(unit_row), |row| Some(to_next_lane.after(row)));
            rows.extend(at_each_lane.take(lane_count));
        }
        let starts = table(recurrence.modulus(), &rows, lane_count, 1.0);
        let past = move_table(&past_all_lanes, lanes);
        Some(Self { step, starts, past })
    }

    /// With the order as a constant, which unrolls the sums.
    #[inline(always)]
    pub fn space(&self) -> StateSpace {
        StateSpace { order: ORDER, ..self.step.space }
    }

    /// The lanes' states from `digits`, which then moves past them.
    #[inline(always)]
    fn start<S: Isa, const VECTORS: usize>(
        &self,
        simd: S,
        digits: &mut StateDigits,
    ) -> LaneWords<S, VECTORS> {
        let space = self.space();
        let from = *digits;
        let mut words = [[S::f64s::splat(simd, -self.step.middle); VECTORS]; ORDER];
        for (batch, sums) in words.iter_mut().enumerate() {
            space.accumulate(simd, &self.starts, batch, &from, sums);
        }
        space.advance(simd, &self.past, &from, digits);
        words
    }
}

/// Both recurrences in all lanes, held in registers.
pub(super) struct LaneStates<S: Isa, const VECTORS: usize> {
    steps: [Step; 2],
    pub x: LaneWords<S, VECTORS>,
    pub y: LaneWords<S, VECTORS>,
}

impl<S: Isa, const VECTORS: usize> LaneStates<S, VECTORS> {
    /// From the digits of x and of y, which then move past all lanes.
    #[inline(always)]
    pub fn start(
        simd: S,
        x: &LaneStarts,
        y: &LaneStarts,
        [x_digits, y_digits]: &mut [StateDigits; 2],
    ) -> Self {
        Self { steps: [x.step, y.step], x: x.start(simd, x_digits), y: y.start(simd, y_digits) }
    }

    /// Each lane's next item.
    #[inline(always)]
    pub fn next(&mut self, simd: S, finish: Finish) -> [S::u64s; VECTORS] {
        let [x_step, y_step] = self.steps;
        let x = x_step.next::<S, VECTORS>(&mut self.x, X_TAP);
        let y = y_step.next::<S, VECTORS>(&mut self.y, Y_TAP);
        let mut items = [S::u64s::splat(simd, 0); VECTORS];
        for (index, slot) in items.iter_mut().enumerate() {
            *slot = item(simd, self.steps, finish, x[index], y[index]);
        }
        items
    }

    /// Each lane's next 64 bits of output: a double, or two u32s.
    #[inline(always)]
    pub fn cells(&mut self, simd: S, finish: Finish) -> [S::u64s; VECTORS] {
        let mut cells = self.next(simd, finish);
        if finish.width() == size_of::<u32>() {
            for (cell, second) in cells.iter_mut().zip(self.next(simd, finish)) {
                *cell = cell_of::<S>(*cell, second);
            }
        }
        cells
    }
}

/// The cell of two u32 items.
#[inline(always)]
pub(super) fn cell_of<S: Isa>(first: S::u64s, second: S::u64s) -> S::u64s {
    (first & 0xffff_ffff) | (second << 32)
}
