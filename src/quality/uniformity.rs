//! Second-level tests: are these numbers, mostly p-values, uniform on [0, 1]?

use libm::{exp, lgamma, log};

use super::tails::{Fit, Tails, factorial, log_choose};

/// Near 0, the limiting law of Anderson and Darling falls as exp(-this / z). It is about pi^2 / 8.
const LOWER_TAIL_RATE: f64 = 1.2337141;

fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The polynomial with these coefficients, the constant first.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The Anderson-Darling statistic, with Diehard's floor under each logarithm, and its tails.
pub(super) fn anderson_darling(values: impl IntoIterator<Item = f64>) -> Fit {
    let u = sorted(values);
    let n = u.len() as f64;
    let mut sum = 0.0;
    for (i, (low, high)) in u.iter().zip(u.iter().rev()).enumerate() {
        let product = (low * (1.0 - high)).max(1e-20);
        sum += (2 * i + 1) as f64 * log(product);
    }
    let statistic = -n - sum / n;
    Fit { statistic, tails: anderson_darling_tails(statistic, n) }
}

/// The fit in [`anderson_darling_cdf`] has an absolute error of some 1e-5, more than the chances
/// that a verdict turns on. Past z = 0.15 and z = 5 it is continued by the leading terms of the
/// limiting law, which fall no faster than the true tails and so raise no false alarm.
fn anderson_darling_tails(z: f64, n: f64) -> Tails {
    const LOW: f64 = 0.15;
    const HIGH: f64 = 5.0;
    if z < LOW {
        let fall = exp(LOWER_TAIL_RATE / LOW - LOWER_TAIL_RATE / z) * (LOW / z).sqrt();
        Tails::from_lower(anderson_darling_cdf(LOW, n) * fall)
    } else if z > HIGH {
        Tails::from_upper((1.0 - anderson_darling_cdf(HIGH, n)) * exp(HIGH - z))
    } else {
        Tails::from_lower(anderson_darling_cdf(z, n))
    }
}

/// The limiting law and its correction for n values, as fitted by Marsaglia and Marsaglia,
/// "Evaluating the Anderson-Darling distribution" (2004).
fn anderson_darling_cdf(z: f64, n: f64) -> f64 {
    let limit = if z < 2.0 {
        let fit = [2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691];
        exp(-LOWER_TAIL_RATE / z) / z.sqrt() * polynomial(&fit, z)
    } else {
        let fit = [1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146];
        exp(-exp(polynomial(&fit, z)))
    };
    let knot = 0.01265 + 0.1757 / n;
    let correction = if limit < knot {
        let t = limit / knot;
        t.sqrt() * (1.0 - t) * (49.0 * t - 102.0) * polynomial(&[0.00006, 0.00078, 0.0037], 1.0 / n)
    } else if limit <= 0.8 {
        let fit = [-0.00022633, 6.54034, -14.6538, 14.458, -8.259, 1.91864];
        polynomial(&fit, (limit - knot) / (0.8 - knot)) * (0.04213 + 0.01365 / n)
    } else {
        polynomial(&[-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844], limit)
    };
    limit + correction / n
}

/// The two-sided Kolmogorov-Smirnov distance of up to a few thousand values, and its tails.
pub(super) fn kolmogorov_smirnov(values: impl IntoIterator<Item = f64>) -> Fit {
    let u = sorted(values);
    let n = u.len() as f64;
    let mut distance = 0.0_f64;
    for (i, &value) in u.iter().enumerate() {
        // The sample's distribution function steps from i / n to (i + 1) / n here.
        let gap_before = value - i as f64 / n;
        let gap_after = (i + 1) as f64 / n - value;
        distance = distance.max(gap_before.max(gap_after));
    }
    Fit { statistic: distance, tails: kolmogorov_tails(distance, u.len()) }
}

fn kolmogorov_tails(distance: f64, n: usize) -> Tails {
    // This far out, straying on both sides is 1e-10 times as likely as straying at all.
    if n as f64 * distance * distance > 4.0 {
        Tails::from_upper(2.0 * one_sided_tail(distance, n))
    } else {
        Tails::from_lower(two_sided_cdf(distance, n))
    }
}

/// Birnbaum and Tingey's exact sum.
fn one_sided_tail(distance: f64, n: usize) -> f64 {
    let n = n as f64;
    let mut sum = 0.0;
    let mut j = 0.0;
    while 1.0 - distance - j / n > 0.0 {
        let log_term =
            log_choose(n, j) + (n - j) * log(1.0 - distance - j / n) + (j - 1.0) * log(distance + j / n);
        sum += exp(log_term);
        j += 1.0;
    }
    distance * sum
}

/// Durbin's exact formula: n! / n^n times the middle entry of the n-th power of a band matrix.
fn two_sided_cdf(distance: f64, n: usize) -> f64 {
    let middle = (n as f64 * distance) as usize;
    let size = 2 * middle + 1;
    let h = (middle + 1) as f64 - n as f64 * distance;
    let power = |base: f64, exponent: usize| libm::pow(base, exponent as f64);
    let entry = |row: usize, column: usize| {
        let Some(band) = (row + 1).checked_sub(column) else { return 0.0 };
        let first_column = column == 0;
        let last_row = row == size - 1;
        let edges = f64::from(u8::from(first_column) + u8::from(last_row)) * power(h, band);
        let corner = if first_column && last_row { power((2.0 * h - 1.0).max(0.0), size) } else { 0.0 };
        (1.0 - edges + corner) / factorial(band)
    };
    let matrix: Vec<f64> = (0..size * size).map(|at| entry(at / size, at % size)).collect();
    let mut vector = vec![0.0; size];
    vector[middle] = 1.0;
    // e^-1 a step keeps the entries near 1; the last line takes it out again.
    for _ in 0..n {
        let product =
            |row: &[f64]| row.iter().zip(&vector).map(|(a, b)| a * b).sum::<f64>() / std::f64::consts::E;
        vector = matrix.chunks(size).map(product).collect();
    }
    let n = n as f64;
    (vector[middle] * exp(lgamma(n + 1.0) + n - n * log(n))).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::assert_close;

    #[test]
    fn kolmogorov_tails_are_scipys() {
        for (distance, n, upper) in [
            (0.274, 10, 3.71520384543e-01),
            (0.03, 100, 9.99969247903e-01),
            (0.0837, 100, 4.60539195256e-01),
            (0.19, 100, 1.23399263827e-03),
            (0.21, 100, 2.39473452147e-04),
            (0.5, 100, 1.21314343718e-23),
        ] {
            assert_close(kolmogorov_tails(distance, n).upper / upper, 1.0, 1e-7);
        }
        assert_eq!(kolmogorov_smirnov([0.0; 100]), Fit { statistic: 1.0, tails: Tails::from_upper(0.0) });
        assert_close(kolmogorov_smirnov([0.9, 0.1, 0.8, 0.7]).statistic, 0.45, 1e-15);
    }

    /// The chances are shares of 5e7 samples of ten uniforms, drawn with NumPy.
    #[test]
    fn anderson_darling_tails_match_a_simulation() {
        for (z, upper) in [(0.2, 0.99097), (0.5, 0.74280), (1.0, 0.35498), (2.5, 0.05074), (4.5, 0.00527)] {
            assert_close(anderson_darling_tails(z, 10.0).upper, upper, 3e-4);
        }
        let far_out = [
            anderson_darling_tails(9.0, 10.0).upper / 4.38e-05,
            anderson_darling_tails(0.11, 10.0).lower / 2.45e-05,
        ];
        assert!(far_out.iter().all(|ratio| (1.0..20.0).contains(ratio)), "{far_out:?}");
    }
}
