//! What the screen counts in one stream, on SIMD lanes or in a plain loop.

use super::Statistics;
use crate::quality::cells::digit;
use crate::quality::streaks::{Directions, LONGEST, Streaks};
use crate::quality::tails::{pearson, pearson_of_equal_cells};
use crate::quality::vectorised;
use crate::quality::window::Window;
use crate::simd::Level;

/// Runs of 1, 2, 3, 4, and 5 or more steps.
const RUN_CLASSES: usize = 5;

/// The cells of the five tests.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cells {
    singles: [u64; 16],
    pairs: [u64; 64],
    triples: [u64; 125],
    quadruples: [u64; 256],
    runs: [u64; RUN_CLASSES],
}

impl Default for Cells {
    fn default() -> Self {
        Self { singles: [0; _], pairs: [0; _], triples: [0; _], quadruples: [0; _], runs: [0; _] }
    }
}

impl Cells {
    pub fn statistics(&self) -> Statistics {
        let length = self.singles.iter().sum();
        let expected_runs = runs_of(|steps| Directions::UpAndDown.mean(length, steps));
        Statistics {
            frequency: pearson_of_equal_cells(&self.singles),
            serial2: pearson_of_equal_cells(&self.pairs),
            serial3: pearson_of_equal_cells(&self.triples),
            serial4: pearson_of_equal_cells(&self.quadruples),
            runs: pearson(&self.runs, expected_runs),
        }
    }
}

/// The runs in each class, from the number of streaks of each length.
fn runs_of<T: std::ops::Sub<Output = T>>(streaks: impl Fn(usize) -> T) -> [T; RUN_CLASSES] {
    let at_least = |steps| streaks(steps) - streaks(steps + 1);
    std::array::from_fn(|class| match class + 1 {
        RUN_CLASSES => at_least(RUN_CLASSES),
        steps => at_least(steps) - at_least(steps + 1),
    })
}

/// A way to fill the cells.
pub(super) trait Counts {
    /// Takes in a multiple of 12 fresh values, with a history of `LONGEST`.
    fn add(&mut self, window: Window);

    /// The cells, if the stream ended here.
    fn cells(&self) -> Cells;
}

/// The tests as they are defined, a value at a time.
#[derive(Default)]
pub(super) struct PlainCounts {
    cells: Cells,
    last: Option<f64>,
    rising: bool,
    /// The steps of the run that is still open.
    steps: usize,
}

/// Adds the tuples of `values` to `sides`^`dimension` cells; the first value is the highest digit.
#[inline]
fn count_tuples(values: &[f64], dimension: usize, sides: u32, cells: &mut [u64]) {
    for tuple in values.chunks_exact(dimension) {
        let mut place = 0;
        for u in tuple {
            place = place * sides + (u * f64::from(sides)) as u32;
        }
        cells[place as usize] += 1;
    }
}

impl Counts for PlainCounts {
    fn add(&mut self, window: Window) {
        let values = window.fresh();
        count_tuples(values, 1, 16, &mut self.cells.singles);
        count_tuples(values, 2, 8, &mut self.cells.pairs);
        count_tuples(values, 3, 5, &mut self.cells.triples);
        count_tuples(values, 4, 4, &mut self.cells.quadruples);
        for &value in values {
            let Some(last) = self.last.replace(value) else { continue };
            let rising = value > last;
            if self.steps > 0 && rising != self.rising {
                self.cells.runs[self.steps.min(RUN_CLASSES) - 1] += 1;
                self.steps = 0;
            }
            self.rising = rising;
            self.steps += 1;
        }
    }

    fn cells(&self) -> Cells {
        let mut cells = self.cells.clone();
        cells.runs[self.steps.min(RUN_CLASSES) - 1] += 1;
        cells
    }
}

/// The counts, made on SIMD lanes. Only the increments are scalar, so there are as few as can be: pairs in
/// 16^2 cells serve both the singles and the pairs. A byte indexes each table without a check.
pub(super) struct VectorCounts {
    level: Level,
    fine_pairs: [u32; 256],
    triples: [u32; 256],
    quadruples: [u32; 256],
    streaks: Streaks,
}

/// The values that are turned into digits at a time: a multiple of 12 and of every vector's length.
const BATCH: usize = 768;

impl VectorCounts {
    pub fn new(level: Level) -> Self {
        Self { level, fine_pairs: [0; _], triples: [0; _], quadruples: [0; _], streaks: [0; LONGEST] }
    }

    /// A batch goes through loops that the compiler vectorises: values to digits, and digits to the
    /// places of their tuples. Then the cells at those places are incremented.
    #[inline(always)]
    fn add_tuples(&mut self, values: &[f64]) {
        let mut sixteenths = [0u8; BATCH];
        let mut fifths = [0u8; BATCH + 2];
        let mut pairs = [0u8; BATCH / 2];
        let mut triples = [0u8; BATCH];
        let mut quadruples = [0u8; BATCH / 4];
        for batch in values.chunks(BATCH) {
            for ((sixteenth, fifth), &u) in sixteenths.iter_mut().zip(&mut fifths).zip(batch) {
                *sixteenth = digit(u, 16) as u8;
                *fifth = digit(u, 5) as u8;
            }
            for (place, &pair) in pairs.iter_mut().zip(sixteenths.as_chunks().0) {
                let both = u16::from_le_bytes(pair);
                *place = (both << 4 | both >> 8) as u8;
            }
            for (place, &quadruple) in quadruples.iter_mut().zip(sixteenths.as_chunks().0) {
                // The high two bits of each digit, which the product gathers in its top byte.
                let quarters = u32::from_le_bytes(quadruple) >> 2 & 0x0303_0303;
                *place = (quarters.wrapping_mul(0x4010_0401) >> 24) as u8;
            }
            // Numbering the overlapping triples too is cheaper than a stride of three.
            for (i, place) in triples.iter_mut().enumerate() {
                let first = fifths[i].wrapping_mul(25);
                let second = fifths[i + 1].wrapping_mul(5);
                *place = first.wrapping_add(second).wrapping_add(fifths[i + 2]);
            }
            // A dozen values hold whole tuples of every size.
            let (pairs_by_dozen, _) = pairs.as_chunks::<6>();
            let (triples_by_dozen, _) = triples.as_chunks::<12>();
            let (quadruples_by_dozen, _) = quadruples.as_chunks::<3>();
            let dozens = pairs_by_dozen.iter().zip(triples_by_dozen).zip(quadruples_by_dozen);
            for ((pairs, triples), quadruples) in dozens.take(batch.len() / 12) {
                for &place in pairs {
                    self.fine_pairs[usize::from(place)] += 1;
                }
                for place in [triples[0], triples[3], triples[6], triples[9]] {
                    self.triples[usize::from(place)] += 1;
                }
                for &place in quadruples {
                    self.quadruples[usize::from(place)] += 1;
                }
            }
        }
    }
}

impl Counts for VectorCounts {
    fn add(&mut self, window: Window) {
        let level = Some(self.level);
        vectorised(
            level,
            #[inline(always)]
            || self.add_tuples(window.fresh()),
        );
        Directions::UpAndDown.count(level, window, &mut self.streaks);
    }

    fn cells(&self) -> Cells {
        let mut cells = Cells {
            triples: std::array::from_fn(|place| self.triples[place].into()),
            quadruples: self.quadruples.map(u64::from),
            runs: runs_of(|steps| self.streaks[steps - 1]),
            ..Cells::default()
        };
        for (place, count) in self.fine_pairs.map(u64::from).into_iter().enumerate() {
            let first = place / 16;
            let second = place % 16;
            cells.singles[first] += count;
            cells.singles[second] += count;
            cells.pairs[first / 2 * 8 + second / 2] += count;
        }
        cells
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::{assert_close, uniforms};
    use crate::quality::window::Windows;

    fn cells_along(mut counts: impl Counts, values: &[f64]) -> Vec<Cells> {
        let mut windows = Windows::new(Box::new(values), LONGEST);
        let mut buffer = vec![0.0; LONGEST + 2 * BATCH];
        let count_to = |end: usize| {
            while let Some(window) = windows.next(end as u64, &mut buffer).unwrap() {
                counts.add(window);
            }
            counts.cells()
        };
        [12, 24, 600, 600 + BATCH, 612 + 2 * BATCH, values.len()].map(count_to).into()
    }

    #[test]
    fn lanes_count_as_the_plain_loop_does() {
        let random = uniforms(5, 6000);
        let on_borders = random.iter().map(|u| (u * 80.0).floor() / 80.0).collect();
        let long_runs = (0..6000).map(|i| f64::from(i * i % 997) / 997.0).collect();
        for values in [random, on_borders, long_runs, vec![0.0; 6000], vec![1f64.next_down(); 6000]] {
            let plain = cells_along(PlainCounts::default(), &values);
            for &level in Level::available() {
                assert_eq!(cells_along(VectorCounts::new(level), &values), plain, "{level:?}");
            }
        }
    }

    #[test]
    fn the_expected_runs_are_levene_and_wolfowitzs() {
        let n = 600.0;
        let expected = runs_of(|steps| Directions::UpAndDown.mean(600, steps));
        assert_close(expected[0], (5.0 * n + 1.0) / 12.0, 1e-10);
        assert_close(expected[1], (11.0 * n - 14.0) / 60.0, 1e-10);
        assert_close(expected.iter().sum(), (2.0 * n - 1.0) / 3.0, 1e-10);
    }
}
