//! The frequency and serial tests: non-overlapping tuples, counted in the cells of a grid.

use super::scan::Counter;
use super::tails::{Tails, pearson_of_equal_cells};
use super::window::Window;
use super::{Outcome, Test, vectorised};
use crate::simd::Level;

/// floor(u * sides), below `sides`. A cast would do, but its saturation is not vectorised.
#[inline(always)]
pub(super) fn digit(u: f64, sides: u32) -> u32 {
    // Adding this rounds to the nearest whole number, which then stands in the low bits.
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    let scaled = u * f64::from(sides);
    let nearest = scaled + TWO_TO_52;
    let rounded_up = nearest - TWO_TO_52 > scaled;
    let floor = nearest.to_bits().wrapping_sub(u64::from(rounded_up));
    (floor as u32).min(sides - 1)
}

/// Adds the whole tuples of `values` to `sides`^`DIMENSION` cells; the first value is the highest digit.
fn count_tuples<const DIMENSION: usize>(level: Option<Level>, values: &[f64], sides: u32, cells: &mut [u64]) {
    const BATCH: usize = 768;
    vectorised(
        level,
        #[inline(always)]
        || {
            let mut digits = [0; BATCH];
            let mut places = [0; BATCH];
            for batch in values.chunks(BATCH) {
                for (out, &u) in digits.iter_mut().zip(batch) {
                    *out = digit(u, sides);
                }
                let (tuples, _) = digits[..batch.len()].as_chunks::<DIMENSION>();
                for (place, tuple) in places.iter_mut().zip(tuples) {
                    *place = tuple.iter().fold(0, |place, digit| place * sides + digit);
                }
                for &place in &places[..tuples.len()] {
                    cells[place as usize] += 1;
                }
            }
        },
    );
}

/// The test of one dimension.
pub(super) struct Grid {
    dimension: u32,
    sides: u32,
    length: u64,
}

impl Grid {
    /// The chi-square law needs about this many tuples in a cell.
    pub const LEAST_PER_CELL: u64 = 5;
    const DEFAULT_CELLS: u32 = 4096;

    /// The finest grid of at most `cells` cells, with no more to a side than there are `values`. The default
    /// grid is coarsened to suit a small sample, by halves, so that the cells stay equal for a generator
    /// with few bits.
    pub fn new(dimension: u32, cells: Option<u32>, values: u128, length: u64) -> Self {
        let most = cells.unwrap_or(Self::DEFAULT_CELLS);
        let mut sides = 2u32;
        while (sides + 1).pow(dimension) <= most && u128::from(sides) < values {
            sides += 1;
        }
        let mut grid = Self { dimension, sides, length };
        while cells.is_none() && grid.sides > 2 && length < grid.least_length() {
            grid.sides = (grid.sides / 2).max(2);
        }
        grid
    }

    /// With so many possible values, cells that differ by one of them move the statistic by under a
    /// twentieth of its deviation.
    pub fn values_for_equal_cells(&self) -> f64 {
        let per_side = (4.0 * self.length as f64 / (self.totals() as f64).sqrt()).sqrt();
        f64::from(self.sides) * per_side
    }

    pub fn least_length(&self) -> u64 {
        Self::LEAST_PER_CELL * self.totals() as u64 * u64::from(self.dimension)
    }
}

impl Counter for Grid {
    fn length(&self) -> u64 {
        self.length
    }

    fn totals(&self) -> usize {
        self.sides.pow(self.dimension) as usize
    }

    fn count(&self, level: Option<Level>, window: Window, cells: &mut [u64]) {
        let by_dimension = [count_tuples::<1>, count_tuples::<2>, count_tuples::<3>, count_tuples::<4>];
        let count = by_dimension[self.dimension as usize - 1];
        count(level, window.fresh(), self.sides, cells);
    }

    fn judge(&self, cells: &[u64]) -> Vec<Outcome> {
        let statistic = pearson_of_equal_cells(cells);
        let degrees = cells.len() - 1;
        // The statistic moves in steps, and in a small sample a perfect fit is no rarity. The
        // lower tail takes in half a step.
        let tuples = self.length / u64::from(self.dimension);
        let half_step = cells.len() as f64 / tuples as f64;
        let lower = Tails::chi_square(statistic + half_step, degrees).lower;
        let tails = Tails { lower, ..Tails::chi_square(statistic, degrees) };
        let outcome = match self.dimension {
            1 => Outcome::new(Test::Frequency, format!("{} cells", self.sides), statistic, tails),
            power => Outcome::new(Test::Serial, format!("{}^{power} cells", self.sides), statistic, tails),
        };
        vec![outcome]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::uniforms;

    #[test]
    fn digits_are_floors_on_and_beside_every_border() {
        for sides in [2, 5, 16, 1000, 4096] {
            for border in (0..=sides).map(|cell| f64::from(cell) / f64::from(sides)) {
                for u in [border.next_down(), border, border.next_up()] {
                    if (0.0..1.0).contains(&u) {
                        assert_eq!(digit(u, sides), (u * f64::from(sides)) as u32, "{u} of {sides}");
                    }
                }
            }
        }
    }

    #[test]
    fn triples_are_counted_as_a_plain_loop_counts_them() {
        let values = uniforms(1, 2000);
        let mut plain = [0; 125];
        for triple in values.chunks_exact(3) {
            plain[triple.iter().fold(0, |place, u| place * 5 + (u * 5.0) as usize)] += 1;
        }
        for level in Level::all_and_scalar() {
            let mut fast = [0; 125];
            count_tuples::<3>(level, &values, 5, &mut fast);
            assert_eq!(fast, plain, "{level:?}");
        }
    }

    #[test]
    fn grids_suit_the_sample_unless_they_are_chosen() {
        let sides =
            |cells, length| [1, 2, 3, 4].map(|dimension| Grid::new(dimension, cells, 1 << 32, length).sides);
        assert_eq!(sides(None, 1 << 18), [4096, 64, 16, 8]);
        assert_eq!(sides(None, 1000), [128, 8, 4, 2]);
        assert_eq!(sides(Some(1000), 1000), [1000, 31, 10, 5]);
        assert_eq!([1, 2, 3, 4].map(|dimension| Grid::new(dimension, None, 6, 1000).sides), [6, 6, 3, 2]);
    }
}
