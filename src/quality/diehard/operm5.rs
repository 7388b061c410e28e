//! OPERM5: how often each of the 120 orderings occurs among overlapping 5-tuples.
//!
//! The original's table of weights is faulty, so the exact covariance of the counts is derived here.

use std::sync::LazyLock;

use crate::quality::linear::Covariance;
use crate::quality::tails::{Tails, factorial};
use crate::quality::{Outcome, Test};

const TUPLES: usize = 1_000_000;
const PATTERNS: usize = 120;
pub(super) const WORDS: usize = TUPLES + 5;

/// Numbers a tuple's ordering by the moves of a selection sort. Ties fall as in the original.
fn pattern(mut tuple: [i32; 5]) -> usize {
    let mut number = 0;
    for length in (2..=5).rev() {
        let mut place = 0;
        let mut largest = tuple[0];
        for (i, &value) in tuple[..length].iter().enumerate().skip(1) {
            (place, largest) =
                std::hint::select_unpredictable(value >= largest, (i, value), (place, largest));
        }
        number = number * length + place;
        tuple[place] = tuple[length - 1];
    }
    number
}

/// Every ordering of 0..N.
pub(in crate::quality) fn orderings<const N: usize>() -> Vec<[i32; N]> {
    let unrank = |mut number: usize| {
        let mut ordering = std::array::from_fn(|i| i as i32);
        for length in 2..=N {
            ordering.swap(length - 1, number % length);
            number /= length;
        }
        ordering
    };
    (0..(1..=N).product()).map(unrank).collect()
}

/// The chance that a tuple is ordered as `early`, and the one `shift` places on as `late`.
fn joint_chance(early: &[i32; 5], late: &[i32; 5], shift: usize) -> f64 {
    let (only_early, shared_early) = early.split_at(shift);
    let (shared_late, only_late) = late.split_at(5 - shift);
    let rank = |value: &i32, shared: &[i32]| shared.iter().filter(|other| *other < value).count();
    let mut shared = shared_early.iter().zip(shared_late);
    let agree = shared.all(|(a, b)| rank(a, shared_early) == rank(b, shared_late));
    if !agree {
        return 0.0;
    }
    // In each gap between the shared values, the two tuples' own values interleave freely.
    let interleavings = |gap: usize| {
        let a = only_early.iter().filter(|value| rank(value, shared_early) == gap).count();
        let b = only_late.iter().filter(|value| rank(value, shared_late) == gap).count();
        factorial(a + b) / (factorial(a) * factorial(b))
    };
    (0..=5 - shift).map(interleavings).product::<f64>() / factorial(5 + shift)
}

/// The covariance of the counts, per tuple. Its rank is 5! - 4!.
static COVARIANCE: LazyLock<Covariance> = LazyLock::new(|| {
    let mut tuples = orderings::<5>();
    tuples.sort_by_key(|&tuple| pattern(tuple));
    let chance = 1.0 / PATTERNS as f64;
    Covariance::new(PATTERNS, |i, j| {
        let a = &tuples[i];
        let b = &tuples[j];
        let overlapping: f64 =
            (1..5).map(|shift| joint_chance(a, b, shift) + joint_chance(b, a, shift)).sum();
        // A tuple shares values with nine: itself, and four on either side.
        f64::from(i == j) * chance + overlapping - 9.0 * chance * chance
    })
});

pub(super) fn run(words: &[u32]) -> Vec<Outcome> {
    let mut counts = [0u32; PATTERNS];
    for tuple in words.array_windows::<5>().take(TUPLES) {
        counts[pattern(tuple.map(|word| word as i32))] += 1;
    }
    let deviations = counts.map(|count| f64::from(count) - TUPLES as f64 / PATTERNS as f64);
    let statistic = COVARIANCE.quadratic_form(&deviations) / TUPLES as f64;
    vec![Outcome::new(Test::Operm5, "orderings", statistic, Tails::chi_square(statistic, COVARIANCE.rank()))]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::assert_close;

    #[test]
    fn the_covariance_has_rank_96() {
        assert_eq!(COVARIANCE.rank(), 96);
    }

    #[test]
    fn joint_chances_are_shares_of_all_orderings() {
        let mut counts = vec![[0.0; PATTERNS]; PATTERNS];
        for [a, b, c, d, e, f, g, h] in orderings::<8>() {
            counts[pattern([a, b, c, d, e])][pattern([d, e, f, g, h])] += 1.0;
        }
        for early in orderings::<5>() {
            for late in orderings::<5>() {
                let count = counts[pattern(early)][pattern(late)];
                assert_close(joint_chance(&early, &late, 3) * 40320.0, count, 1e-9);
            }
        }
    }
}
