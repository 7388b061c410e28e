//! Sample autocorrelations by FFT, a block at a time, and Law and Kelton's A_j.

use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftDirection, Length};

use super::scan::Counter;
use super::tails::Tails;
use super::window::Window;
use super::{Outcome, Test};
use crate::simd::Level;

/// A real sum in two totals. Fixed point makes the order of the additions immaterial.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct FixedSum {
    /// The sum of the terms without their low 32 bits, in two's complement.
    high: u64,
    /// The sum of those low bits.
    low: u64,
}

impl FixedSum {
    const ONE: f64 = (1u64 << 46) as f64;

    /// Adds a term below 2^17. There is room for 2^32 of them.
    fn add(&mut self, term: f64) {
        let fixed = (term * Self::ONE) as i64;
        self.high = self.high.wrapping_add_signed(fixed >> 32);
        self.low += u64::from(fixed as u32);
    }

    fn value(self) -> f64 {
        let fixed = (i128::from(self.high as i64) << 32) + i128::from(self.low);
        fixed as f64 / Self::ONE
    }
}

/// The sum of `count` terms, in several chains so that no addition waits for the last.
fn sum_of(count: usize, term: impl Fn(usize) -> f64) -> f64 {
    const CHAINS: usize = 4;
    let groups = count / CHAINS;
    let mut sums = [0.0; CHAINS];
    for group in 0..groups {
        for (chain, sum) in sums.iter_mut().enumerate() {
            *sum += term(group * CHAINS + chain);
        }
    }
    let left_over = (groups * CHAINS..count).map(term);
    sums.into_iter().chain(left_over).sum()
}

/// The sums kept for each lag j from 0, in which x is u - 1/2.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct LagSums {
    /// The sum of x[i] x[i + j].
    products: FixedSum,
    /// The sum of the first j and the last j of the x; for lag 0, of all.
    ends: FixedSum,
    /// The sum of u[k j] u[(k + 1) j].
    strided: FixedSum,
}

/// For each lag j from 0, the sum of x[i] x[i + j] within each of the pieces, which must be `lags`
/// shorter than the transform. Power spectra add up, so one last transform serves all the pieces,
/// and two of them go in at once as the real and imaginary parts.
fn products_within(pieces: &[&[f64]], lags: usize, fft: &Radix4<f64>) -> Vec<f64> {
    let zeros = |length| vec![Complex::ZERO; length];
    let mut signal = zeros(fft.len());
    let mut spectrum = zeros(fft.len());
    let mut power = zeros(fft.len());
    let mut scratch = zeros(fft.get_outofplace_scratch_len());
    for pair in pieces.chunks(2) {
        signal.fill(Complex::ZERO);
        for (x, u) in signal.iter_mut().zip(pair[0]) {
            x.re = u - 0.5;
        }
        if let Some(&second) = pair.get(1) {
            for (x, u) in signal.iter_mut().zip(second) {
                x.im = u - 0.5;
            }
        }
        fft.process_outofplace_with_scratch(&mut signal, &mut spectrum, &mut scratch);
        for (power, term) in power.iter_mut().zip(&spectrum) {
            power.re += term.norm_sqr();
        }
    }
    fft.process(&mut power);
    power[..=lags].iter().map(|sum| sum.re / fft.len() as f64).collect()
}

pub(super) struct Autocorrelation {
    length: u64,
    lags: usize,
    /// The mean of ideal uniforms. It is below 1/2 where there are only a few values, which start at 0.
    mean: f64,
    block_fft: Radix4<f64>,
    overlap_fft: Radix4<f64>,
}

impl Autocorrelation {
    pub const MOST_LAGS: usize = 4096;

    pub fn new(length: u64, lags: usize, mean: f64) -> Self {
        let fft = |size: usize| Radix4::new(size.next_power_of_two(), FftDirection::Forward);
        Self { length, lags, mean, block_fft: fft((8 * lags).max(1024)), overlap_fft: fft(2 * lags) }
    }

    /// For each lag j from 0, the sum of x[i] x[i - j] over the fresh i. Each block overlaps the
    /// one before by `lags` values, and the products within the overlaps are taken out again.
    fn lagged_products(&self, window: Window) -> impl Iterator<Item = f64> {
        let values = window.values;
        let step = self.block_fft.len() - 2 * self.lags;
        let mut blocks = Vec::new();
        let mut overlaps = Vec::new();
        for start in (window.history..values.len()).step_by(step) {
            let first = start.saturating_sub(self.lags);
            let end = values.len().min(start + step);
            blocks.push(&values[first..end]);
            overlaps.push(&values[first..start]);
        }
        let in_blocks = products_within(&blocks, self.lags, &self.block_fft);
        let in_overlaps = products_within(&overlaps, self.lags, &self.overlap_fft);
        in_blocks.into_iter().zip(in_overlaps).map(|(block, overlap)| block - overlap)
    }

    /// The sum of x over the fresh values at positions `from..to`.
    fn centred_sum(window: Window, from: u64, to: u64) -> f64 {
        if from >= window.end() || to <= window.start {
            return 0.0;
        }
        let values = window.within(from, to).fresh();
        sum_of(values.len(), |i| values[i] - 0.5)
    }

    /// The sum of u[i] u[i - lag] over the fresh i that `lag` divides.
    fn strided_products(window: Window, lag: usize) -> f64 {
        let first_position = window.start.max(1).next_multiple_of(lag as u64);
        let first_index = window.history + (first_position - window.start) as usize;
        let Some(values) = window.values.get(first_index - lag..) else { return 0.0 };
        let pairs = values.len().saturating_sub(1) / lag;
        sum_of(pairs, |k| values[k * lag] * values[(k + 1) * lag])
    }

    /// The sums are about 1/2, and are moved here to the sample mean.
    fn correlation(&self, sums: &[LagSums], lag: usize) -> f64 {
        let n = self.length as f64;
        let total = sums[0].ends.value();
        let mean = total / n;
        let squares = sums[0].products.value() - total * mean;
        if squares < 1e-12 * n {
            // A constant has no variance to divide by, and each value foretells the next.
            return 1.0;
        }
        let paired = 2.0 * total - sums[lag].ends.value();
        let products = sums[lag].products.value() - mean * paired + (n - lag as f64) * mean * mean;
        // The FFT's last bits, near 1e-17, depend on the system's sines. Twelve places do not.
        (products / squares * 1e12).round() / 1e12
    }

    /// A_j: the estimate from h + 1 strided products, over its standard deviation.
    fn law_kelton(&self, sums: &LagSums, lag: usize) -> f64 {
        let h = ((self.length - 1) / lag as u64 - 1) as f64;
        let estimate = 12.0 / (h + 1.0) * sums.strided.value() - 12.0 * self.mean * self.mean;
        let deviation = (13.0 * h + 7.0).sqrt() / (h + 1.0);
        estimate / deviation
    }
}

impl Counter for Autocorrelation {
    fn length(&self) -> u64 {
        self.length
    }

    fn history(&self) -> usize {
        self.lags
    }

    fn totals(&self) -> usize {
        (self.lags + 1) * size_of::<LagSums>() / size_of::<u64>()
    }

    fn count(&self, _: Option<Level>, window: Window, totals: &mut [u64]) {
        let sums: &mut [LagSums] = bytemuck::cast_slice_mut(totals);
        let n = self.length;
        for (sums, products) in sums.iter_mut().zip(self.lagged_products(window)) {
            sums.products.add(products);
        }
        sums[0].ends.add(Self::centred_sum(window, 0, n));
        for (lag, sums) in sums.iter_mut().enumerate().skip(1) {
            sums.ends.add(Self::centred_sum(window, 0, lag as u64));
            sums.ends.add(Self::centred_sum(window, n - lag as u64, n));
            sums.strided.add(Self::strided_products(window, lag));
        }
    }

    fn judge(&self, totals: &[u64]) -> Vec<Outcome> {
        let sums: &[LagSums] = bytemuck::cast_slice(totals);
        let n = self.length as f64;
        let judge = |lag: usize| {
            let correlation = self.correlation(sums, lag);
            let pairs = n - lag as f64;
            // The exact mean for independent values, and Ljung and Box's variance.
            let mean = -pairs / (n * (n - 1.0));
            let variance = pairs / (n * (n + 2.0));
            let z = (correlation - mean) / variance.sqrt();
            Outcome::new(Test::Autocorrelation, format!("lag {lag}"), correlation, Tails::normal(z))
                .with("a_j", self.law_kelton(&sums[lag], lag))
        };
        (1..=self.lags).map(judge).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::{assert_close, uniforms};
    use crate::quality::window::WINDOW;
    use crate::quality::{Battery, Data};

    #[test]
    fn both_statistics_follow_their_definitions_across_windows() {
        for (n, lags) in [(1000, 1), (1000, 16), (WINDOW, 3), (WINDOW + 1, 20), (2 * WINDOW + 7, 300)] {
            // Squares, so that the sample mean is far from 1/2.
            let u: Vec<f64> = uniforms(3, n).iter().map(|u| u * u).collect();
            let battery = Battery::new().tests([Test::Autocorrelation]).count(n as u64).lags(lags);
            let report = battery.run(&Data::from_uniforms(u.clone()).unwrap()).unwrap();
            assert_eq!(report.results.len(), lags);
            let mean = u.iter().sum::<f64>() / n as f64;
            let products = |j: usize| (0..n - j).map(|i| (u[i] - mean) * (u[i + j] - mean)).sum::<f64>();
            for (outcome, j) in report.results.iter().zip(1..) {
                assert_close(outcome.statistic, products(j) / products(0), 2e-12);
                let h = (n - 1) / j - 1;
                let sum: f64 = (0..=h).map(|k| u[k * j] * u[(k + 1) * j]).sum();
                let a_j = (12.0 * sum - 3.0 * (h + 1) as f64) / (13.0 * h as f64 + 7.0).sqrt();
                assert_close(outcome.related["a_j"], a_j, 1e-9);
            }
        }
    }
}
