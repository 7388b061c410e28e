//! Tail probabilities of the chi-square, normal, binomial and Poisson laws.
//!
//! These rest on `libm` alone, since the last bits of the system's `exp` and `ln` vary.

use std::f64::consts::SQRT_2;

use libm::{erfc, exp, lgamma, log, log1p};

/// The chances of a statistic at least, and at most, as large as the one seen. Both are kept, as
/// one minus a small chance loses its digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tails {
    pub upper: f64,
    pub lower: f64,
}

impl Tails {
    pub fn from_upper(upper: f64) -> Self {
        Self { upper, lower: 1.0 - upper }
    }

    pub fn from_lower(lower: f64) -> Self {
        Self { upper: 1.0 - lower, lower }
    }

    pub fn normal(z: f64) -> Self {
        Self { upper: normal_cdf(-z), lower: normal_cdf(z) }
    }

    /// The tails of `hits` in `trials`. Each tail includes the count itself.
    pub fn binomial(hits: u64, trials: u64, chance: f64) -> Self {
        /// From here on the normal law is within 1% down to tails of 1e-9.
        const LARGE_VARIANCE: f64 = 1e7;
        let [k, n] = [hits, trials].map(|count| count as f64);
        let excess = k - n * chance;
        let variance = n * chance * (1.0 - chance);
        if variance > LARGE_VARIANCE {
            let tail = |excess: f64| normal_cdf((0.5 + excess) / variance.sqrt());
            return Self { upper: tail(-excess), lower: tail(excess) };
        }
        if excess >= 0.0 {
            let (at, upper) = binomial_tail(k, n, chance);
            Self { upper, lower: (1.0 - upper + at).min(1.0) }
        } else {
            let (at, lower) = binomial_tail(n - k, n, 1.0 - chance);
            Self { upper: (1.0 - lower + at).min(1.0), lower }
        }
    }

    /// The tails of a count. Each includes the count itself.
    pub fn poisson(count: u64, mean: f64) -> Self {
        let of_fewer_than = |count: u64| Self::chi_square(2.0 * mean, 2 * count as usize);
        Self {
            upper: if count == 0 { 1.0 } else { of_fewer_than(count).lower },
            lower: of_fewer_than(count + 1).upper,
        }
    }

    /// The regularised incomplete gamma function (DLMF 8.7.1 and 8.9.2).
    pub fn chi_square(statistic: f64, degrees: usize) -> Self {
        if statistic <= 0.0 {
            return Self::from_lower(0.0);
        }
        let a = degrees as f64 / 2.0;
        let x = statistic / 2.0;
        let scale = exp(a * log(x) - x - lgamma(a));
        if x < a + 1.0 {
            Self::from_lower(scale * gamma_series(a, x))
        } else {
            Self::from_upper(scale * gamma_fraction(a, x))
        }
    }
}

/// How well some numbers fit a law.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fit {
    pub statistic: f64,
    pub tails: Tails,
}

pub(super) fn normal_cdf(z: f64) -> f64 {
    0.5 * erfc(-z / SQRT_2)
}

/// The chances of `k` hits, and of `k` or more, for a `k` from the mean up, where the terms fall.
fn binomial_tail(mut k: f64, n: f64, chance: f64) -> (f64, f64) {
    let at = exp(log_choose(n, k) + k * log(chance) + (n - k) * log1p(-chance));
    let mut term = at;
    let mut sum = 0.0;
    while term > sum * f64::EPSILON {
        sum += term;
        term *= (n - k) / (k + 1.0) * chance / (1.0 - chance);
        k += 1.0;
    }
    (at, sum.min(1.0))
}

/// The sum of x^k / (a (a + 1) .. (a + k)), whose terms fall when x < a + 1.
fn gamma_series(a: f64, x: f64) -> f64 {
    let mut factor = a;
    let mut term = 1.0 / a;
    let mut sum = term;
    while term > sum * f64::EPSILON {
        factor += 1.0;
        term *= x / factor;
        sum += term;
    }
    sum
}

/// Legendre's continued fraction, from the bottom up. For x >= a + 1 it has converged at a depth
/// of order sqrt(a).
fn gamma_fraction(a: f64, x: f64) -> f64 {
    let depth = 100 + 4 * a.sqrt() as u32;
    let mut rest = 0.0;
    for k in (1..=depth).rev().map(f64::from) {
        rest = k * (a - k) / (x - a + 2.0 * k + 1.0 + rest);
    }
    1.0 / (x - a + 1.0 + rest)
}

/// Pearson's sum of (observed - expected)^2 / expected.
pub(super) fn pearson(observed: &[u64], expected: impl IntoIterator<Item = f64>) -> f64 {
    let term = |(&count, mean): (&u64, f64)| (count as f64 - mean) * (count as f64 - mean) / mean;
    observed.iter().zip(expected).map(term).sum()
}

/// [`pearson`] for cells of the given chances.
pub(super) fn pearson_of_chances(observed: &[u64], chances: &[f64]) -> f64 {
    let total = observed.iter().sum::<u64>() as f64;
    pearson(observed, chances.iter().map(|chance| chance * total))
}

/// [`pearson`] for equally likely cells.
pub(super) fn pearson_of_equal_cells(observed: &[u64]) -> f64 {
    let mean = observed.iter().sum::<u64>() as f64 / observed.len() as f64;
    pearson(observed, std::iter::repeat(mean))
}

/// The logarithm of the binomial coefficient.
pub(super) fn log_choose(n: f64, k: f64) -> f64 {
    lgamma(n + 1.0) - lgamma(k + 1.0) - lgamma(n - k + 1.0)
}

/// n!, exact up to n = 22.
pub(super) fn factorial(n: usize) -> f64 {
    (1..=n).map(|factor| factor as f64).product()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::assert_close;

    #[test]
    fn chi_square_tails_are_scipys() {
        for (statistic, degrees, upper, lower) in [
            (0.001, 1, 9.74772879370e-01, 2.52271206300e-02),
            (3.1, 1, 7.82922941464e-02, 9.21707705854e-01),
            (1.884, 3, 5.96828340410e-01, 4.03171659590e-01),
            (8.0, 6, 2.38103305554e-01, 7.61896694446e-01),
            (200.0, 6, 1.89761075537e-40, 1.00000000000e+00),
            (3500.0, 4095, 9.99999999998e-01, 2.32755118724e-12),
            (4097.5, 4095, 4.86045684168e-01, 5.13954315832e-01),
            (5000.0, 4095, 4.25288411096e-21, 1.00000000000e+00),
            (1048578.0, 1048575, 4.98989896372e-01, 5.01010103628e-01),
        ] {
            let tails = Tails::chi_square(statistic, degrees);
            assert_close(tails.upper / upper, 1.0, 1e-8);
            assert_close(tails.lower / lower, 1.0, 1e-8);
        }
    }

    /// The tails are exact sums of Python's integers.
    #[test]
    fn binomial_tails_are_exact() {
        for (hits, trials, chance, upper, lower) in [
            (0, 32, 1.0 / 2.0, 1.00000000000e+00, 2.32830643654e-10),
            (16, 32, 1.0 / 2.0, 5.69974967046e-01, 5.69974967046e-01),
            (30, 60, 1.0 / 3.0, 5.55302329716e-03, 9.97442545418e-01),
            (2, 1000, 1.0 / 100.0, 9.99520755546e-01, 2.67943199379e-03),
            (5200, 10000, 1.0 / 2.0, 3.29675779934e-05, 9.99969705391e-01),
        ] {
            let tails = Tails::binomial(hits, trials, chance);
            assert_close(tails.upper / upper, 1.0, 1e-9);
            assert_close(tails.lower / lower, 1.0, 1e-9);
        }
        // Six deviations out, on either side of the change to the normal law.
        let [summed, normal] =
            [39_999_998, 40_000_002].map(|n| Tails::binomial(n / 2 + 18_974, n, 0.5).upper);
        assert_close(summed / normal, 1.0, 1e-3);
    }

    #[test]
    fn poisson_tails_are_scipys() {
        for (count, mean, upper, lower) in [
            (0, 4.0, 1.00000000000e+00, 1.83156388887e-02),
            (4, 4.0, 5.66529879633e-01, 6.28836935180e-01),
            (25, 4.0, 1.56931378144e-12, 1.00000000000e+00),
            (1, 1e-06, 9.99999500000e-07, 9.99999999999e-01),
            (9000, 10000.0, 1.00000000000e+00, 1.38963509066e-24),
        ] {
            let tails = Tails::poisson(count, mean);
            assert_close(tails.upper / upper, 1.0, 1e-8);
            assert_close(tails.lower / lower, 1.0, 1e-8);
        }
    }

    #[test]
    fn extreme_statistics_give_certain_tails() {
        assert_eq!(Tails::chi_square(0.0, 3), Tails { upper: 1.0, lower: 0.0 });
        assert_eq!(Tails::chi_square(1e18, 4095), Tails { upper: 0.0, lower: 1.0 });
        assert_eq!(Tails::normal(1e9), Tails { upper: 0.0, lower: 1.0 });
    }
}
