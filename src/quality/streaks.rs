//! What all the tests of runs count, and its exact law.
//!
//! A step from one value to the next goes up, or else down. A *streak* of k is k successive steps
//! the same way; streaks overlap. A run of r steps holds r - k + 1 of them, so the runs of k or
//! more steps number the streaks of k less those of k + 1. Streaks thus say all that runs do,
//! and they can be counted piece by piece, 64 steps at a time.

use super::linear::Covariance;
use super::tails::{Fit, Tails, factorial};
use super::vectorised;
use super::window::Window;
use crate::simd::Level;

/// The longest streak counted.
pub(super) const LONGEST: usize = 6;

/// The numbers of streaks of 1, 2, .. `LONGEST` steps.
pub(super) type Streaks = [u64; LONGEST];

/// A bit for each of up to 64 steps, the first lowest, that is set if the step goes up.
#[inline(always)]
fn rises<T: PartialOrd>(from: &[T], to: &[T]) -> u64 {
    let steps = from.iter().zip(to).enumerate();
    steps.fold(0, |bits, (step, (from, to))| bits | u64::from(to > from) << step)
}

/// The streaks up, and the streaks down.
pub(super) fn streaks<T: PartialOrd + Copy>(level: Option<Level>, values: &[T]) -> [Streaks; 2] {
    let Some(steps) = values.len().checked_sub(1) else { return Default::default() };
    let (from, last_from) = values[..steps].as_chunks::<64>();
    let (to, last_to) = values[1..].as_chunks::<64>();
    vectorised(
        level,
        #[inline(always)]
        || {
            let mut up = Tally::default();
            let mut down = Tally::default();
            for (from, to) in from.iter().zip(to) {
                let bits = rises(from, to);
                up.add(bits);
                down.add(!bits);
            }
            let bits = rises(last_from, last_to);
            let last_steps = (1 << last_to.len()) - 1;
            up.add(bits);
            down.add(!bits & last_steps);
            [up.streaks, down.streaks]
        },
    )
}

/// Counts streaks of ones in a string of bits that comes 64 at a time, the lowest first.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// The 64 bits that came last.
    before: u64,
    streaks: Streaks,
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, bits: u64) {
        let both = u128::from(bits) << 64 | u128::from(self.before);
        // After a round, a bit is set where a streak of `back + 1` ones ends.
        let mut ends = u64::MAX;
        for (back, streaks) in self.streaks.iter_mut().enumerate() {
            ends &= (both >> (64 - back)) as u64;
            *streaks += u64::from(ends.count_ones());
        }
        self.before = bits;
    }
}

/// Which streaks a test counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Directions {
    Up,
    UpAndDown,
}

impl Directions {
    /// Adds the streaks that end on a fresh value. The window needs a history of `LONGEST`.
    pub fn count(self, level: Option<Level>, window: Window, totals: &mut [u64]) {
        let all = streaks(level, window.values);
        let old = streaks(level, &window.values[..window.history]);
        for direction in 0..self.number() {
            for (k, total) in totals.iter_mut().enumerate() {
                *total += all[direction][k] - old[direction][k];
            }
        }
    }

    fn number(self) -> usize {
        match self {
            Self::Up => 1,
            Self::UpAndDown => 2,
        }
    }

    /// The mean number of streaks of k steps among n independent values, n > k.
    pub fn mean(self, n: u64, k: usize) -> f64 {
        self.number() as f64 * (n - k as u64) as f64 / factorial(k + 1)
    }

    /// The covariance of the numbers of streaks of j and of k steps, n > j + k: a sum over all
    /// the ways in which two streaks can share a value.
    pub fn covariance(self, n: u64, j: usize, k: usize) -> f64 {
        let independent = 1.0 / (factorial(j + 1) * factorial(k + 1));
        let term = |lead: usize| {
            // The second streak ends `lead` steps after the first begins.
            let span = j.max(lead) + k.saturating_sub(lead);
            let same_way = 1.0 / factorial(span + 1) - independent;
            // Opposite streaks can share no step, but can meet at a peak.
            let peak =
                if span == j + k { 1.0 / ((span + 1) as f64 * factorial(j) * factorial(k)) } else { 0.0 };
            let excess = if self == Self::Up { same_way } else { 2.0 * (same_way + peak - independent) };
            (n - span as u64) as f64 * excess
        };
        (0..=j + k).map(term).sum()
    }
}

/// The joint law of the streaks in a sample.
pub(super) struct Law {
    shortest: usize,
    means: Vec<f64>,
    covariance: Covariance,
}

impl Law {
    /// For runs in `classes` classes of length, the last of them open.
    pub fn new(directions: Directions, n: u64, classes: usize) -> Self {
        // Single steps up and down always add up to n - 1.
        let shortest = directions.number();
        Self {
            shortest,
            means: (0..classes).map(|i| directions.mean(n, shortest + i)).collect(),
            covariance: Covariance::new(classes, |i, j| directions.covariance(n, shortest + i, shortest + j)),
        }
    }

    /// The quadratic form in the inverse covariance. An invertible linear map leaves such a form as
    /// it is, so this equals the one made of the numbers of runs (Knuth, TAOCP 3.3.2).
    pub fn judge(&self, streaks: &[u64]) -> Fit {
        let counted = streaks[self.shortest - 1..].iter().zip(&self.means);
        let deviations: Vec<f64> = counted.map(|(&count, mean)| count as f64 - mean).collect();
        let statistic = self.covariance.quadratic_form(&deviations);
        Fit { statistic, tails: Tails::chi_square(statistic, self.means.len()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::{assert_close, uniforms};

    fn plain_streaks<T: PartialOrd>(values: &[T]) -> [Streaks; 2] {
        [true, false].map(|up| {
            std::array::from_fn(|k| {
                let is_streak = |span: &&[T]| span.windows(2).all(|step| (step[1] > step[0]) == up);
                values.windows(k + 2).filter(is_streak).count() as u64
            })
        })
    }

    #[test]
    fn streaks_are_counted_as_a_plain_loop_counts_them() {
        // A random walk with ties and a drift, so that long streaks are common.
        let mut walk = Vec::new();
        let mut place = 0;
        for (i, u) in uniforms(2, 700).into_iter().enumerate() {
            place += (u * 5.0) as i32 - (i / 175) as i32;
            walk.push(place);
        }
        for level in Level::all_and_scalar() {
            for length in [0, 1, 2, 7, 63, 64, 65, 66, 128, 129, 130, 700] {
                let values = &walk[..length];
                assert_eq!(streaks(level, values), plain_streaks(values), "{length} values on {level:?}");
            }
        }
    }

    #[test]
    fn moments_are_those_of_all_orderings_of_eight_values() {
        let orderings = crate::quality::diehard::orderings::<8>();
        let counts: Vec<_> = orderings.iter().map(|ordering| plain_streaks(ordering)).collect();
        for directions in [Directions::Up, Directions::UpAndDown] {
            let count = |both: &[Streaks; 2], k: usize| {
                both[..directions.number()].iter().map(|streaks| streaks[k - 1]).sum::<u64>()
            };
            for (j, k) in [(1, 1), (1, 6), (2, 2), (2, 5), (3, 2), (3, 4)] {
                let products: u64 = counts.iter().map(|both| count(both, j) * count(both, k)).sum();
                let sum: u64 = counts.iter().map(|both| count(both, k)).sum();
                assert_close(directions.mean(8, k), sum as f64 / 40320.0, 1e-12);
                let covariance = products as f64 / 40320.0 - directions.mean(8, j) * directions.mean(8, k);
                assert_close(directions.covariance(8, j, k), covariance, 1e-12);
            }
        }
    }
}
