//! Poisson and binomial quantiles without a table, after Giles, "Algorithm 955: approximation of the inverse Poisson
//! cumulative distribution function" (2016).
//!
//! - With a small variance, the masses are summed from 0 until they reach u.
//! - Otherwise a series in the normal quantile w gives a real number whose whole part is the variate, unless a whole
//!   number lies within its error. Poisson's series is the binomial's at p = 0.
//! - The few that remain are settled by summing the masses around the mode.

use super::draws::{Draws, Step, partition, picked};
use crate::encode::dist::elementary::exp;
use crate::encode::dist::lanes::Inversion;
use crate::encode::dist::normal::Normal;
use crate::encode::dist::real::Real;

/// Below this variance, the mean of the rarer outcome is below 20.
const LEAST_FOR_SERIES: f64 = 10.0;
/// The series is trusted while |w| is below this many times the standard deviation.
const REACH: f64 = 0.8;
/// More than the error of a sum of masses from 0.
const DOUBT: f64 = 1e-13;

pub(in crate::encode::dist) fn poisson(draws: &mut Draws) {
    let means = draws.parameters[0];
    invert::<false>(draws, means, &vec![0.0; means.len()]);
}

pub(in crate::encode::dist) fn binomial(draws: &mut Draws) {
    invert::<true>(draws, draws.parameters[0], draws.parameters[1]);
}

pub(in crate::encode::dist) fn bernoulli(draws: &mut Draws) {
    invert::<true>(draws, &vec![1.0; draws.items.len()], draws.parameters[0]);
}

/// A binomial has `sizes` for its numbers of trials. For Poisson they are the means, and the chances are 0.
fn invert<const BINOMIAL: bool>(draws: &mut Draws, sizes: &[f64], chances: &[f64]) {
    let uniforms: Vec<_> = draws.items.iter().map(|&uniform| draws.open.of(uniform)).collect();
    let mean = |row: usize, chance: f64| if BINOMIAL { sizes[row] * chance } else { sizes[row] };
    let variance = |row: usize| mean(row, chances[row]) * (1.0 - chances[row]);
    let [small, large] = partition(uniforms.len(), |row| variance(row) < LEAST_FOR_SERIES);

    let columns = [&uniforms, sizes, chances].map(|column| picked(column, &small));
    let [counts, gaps] = FromZero::<BINOMIAL>.on_lanes(draws.level, columns.each_ref().map(Vec::as_slice));
    for ((&row, count), gap) in small.iter().zip(counts).zip(gaps) {
        draws.items[row] = f64::from_bits(count as i64 as u64);
        // With m the mean of the rarer outcome, the chance of other than the commonest count is from m (1 - m) to m.
        let rare_mean = mean(row, chances[row].min(1.0 - chances[row]));
        let least = rare_mean.min(0.5) * (1.0 - rare_mean.min(0.5));
        let may_be_coarse = least < draws.least_chance * (1.0 + 1e-9) && rare_mean > 0.0;
        if may_be_coarse && rare_mean < draws.least_chance * (1.0 - 1e-9) {
            draws.too_coarse.push(row);
        } else if may_be_coarse || gap < DOUBT {
            draws.undecided.push(row);
        }
    }
    if draws.least_chance > 0.25 {
        return draws.undecided.extend(large);
    }

    let mut normals = picked(&uniforms, &large);
    Normal::STANDARD.apply(draws.level, draws.open, bytemuck::cast_slice_mut(&mut normals));
    let means: Vec<_> = large.iter().map(|&row| mean(row, chances[row])).collect();
    let [lows, highs] = Series.on_lanes(draws.level, [&normals, &means, &picked(chances, &large)]);
    for ((&row, low), high) in large.iter().zip(lows).zip(highs) {
        let count = match (low as i64, high as i64) {
            (low, high) if low == high => Some(low as u64),
            _ => around_mode::<BINOMIAL>(uniforms[row], sizes[row], chances[row]),
        };
        match count {
            Some(count) => draws.items[row] = f64::from_bits(count),
            None => draws.undecided.push(row),
        }
    }
}

/// From u, the size and the chance to the count, and the least distance from u to a step of the CDF.
struct FromZero<const BINOMIAL: bool>;

impl<const BINOMIAL: bool> Step<3, 2> for FromZero<BINOMIAL> {
    #[inline(always)]
    fn apply<R: Real>(&self, [u, size, chance]: [R; 3]) -> [R; 2] {
        /// The masses past this count are far below the doubt.
        const MOST: u32 = 100;
        let [zero, half, one] = [u.constant(0.0), u.constant(0.5), u.constant(1.0)];
        // Where success is likelier, the failures are counted, from the other tail.
        let goal = if BINOMIAL { half.if_below(chance, u.complement(), u) } else { u };
        let rarer = chance.tail();
        let odds = if BINOMIAL { rarer / rarer.complement() } else { one };
        let mut mass = exp(-if BINOMIAL { size * rarer.minus_ln_complement() } else { size });
        let (mut sum, mut count, mut gap) = (mass, zero, one);
        for k in 0..MOST {
            let distance = (sum - goal).abs();
            gap = distance.if_below(gap, distance, gap);
            count = count + sum.if_below(goal, one, zero);
            if !(sum + DOUBT / 2.0).any_below(goal) {
                break;
            }
            let rise = if BINOMIAL { (size - f64::from(k)) * odds } else { size };
            mass = mass * (rise * (1.0 / f64::from(k + 1)));
            sum = sum + mass;
        }
        [if BINOMIAL { half.if_below(chance, size - count, count) } else { count }, gap]
    }
}

/// From w, the mean and the chance to two numbers between which lies the one whose whole part is the variate.
struct Series;

impl Step<3, 2> for Series {
    #[inline(always)]
    fn apply<R: Real>(&self, [w, mean, p]: [R; 3]) -> [R; 2] {
        let q = p.complement();
        let deviation = (mean * q).sqrt();
        let inverse = w.constant(1.0) / deviation;
        let square = w * w;
        let skew = ((q - p) * square + p * 2.0 + 2.0) * (1.0 / 6.0);
        let third = w * (p * q * 14.0 - 2.0 - (p * q * 2.0 + 1.0) * square) * inverse * (1.0 / 72.0);
        let estimate = mean + (deviation * w + skew + third);
        // Twice Giles's bound, and the rounding of the sum.
        let error = (square * (square + 2.0) + 4.0) * inverse * inverse * (1.0 / 80.0) + mean * 1e-15;
        let error = w.abs().if_below(deviation * REACH, error, w.constant(1e12));
        [estimate - error, estimate + error]
    }
}

/// The variate by the masses relative to the mode's, unless their rounding leaves it in doubt.
#[cold]
fn around_mode<const BINOMIAL: bool>(u: f64, size: f64, p: f64) -> Option<u64> {
    const NEGLIGIBLE: f64 = 1e-18;
    let odds = p / (1.0 - p);
    // The mass of k + 1 over that of k.
    let ratio = |k: f64| if BINOMIAL { (size - k) * odds / (k + 1.0) } else { size / (k + 1.0) };
    let mode = if BINOMIAL { (size + 1.0) * p } else { size }.floor();

    let (mut lowest, mut lowest_mass, mut total) = (mode, 1.0, 1.0);
    while lowest > 0.0 && lowest_mass > NEGLIGIBLE {
        lowest -= 1.0;
        lowest_mass /= ratio(lowest);
        total += lowest_mass;
    }
    let (mut highest, mut mass) = (mode, 1.0);
    while mass > NEGLIGIBLE {
        mass *= ratio(highest);
        highest += 1.0;
        total += mass;
    }

    let doubt = total * 2e-15 * (highest - lowest);
    let goal = u * total;
    let (mut count, mut mass, mut sum) = (lowest, lowest_mass, lowest_mass);
    while sum < goal - doubt && count < highest {
        mass *= ratio(count);
        count += 1.0;
        sum += mass;
    }
    (sum > goal + doubt && goal > doubt).then_some(count as u64)
}
