//! The bins of a histogram: what falls in them, and what should.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Count;
use super::canvas::Point;
use crate::encode::dist::{Dist, Input, Sampler};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::quality::Data;

const MOST_BINS: usize = 700;
/// Uniforms are taken as values of this range.
const RANGE: u128 = 1 << 64;

/// Bins of one width, but for the last. Those of whole numbers have their edges halfway between.
pub(super) struct Bins {
    pub low: f64,
    pub high: f64,
    width: f64,
    pub count: usize,
    pub whole: bool,
}

impl Bins {
    pub fn new(dist: &Dist, most: usize) -> Result<Self> {
        if !(1..=MOST_BINS).contains(&most) {
            refuse!("a histogram takes 1 to {MOST_BINS} bins, not {most}");
        }
        let whole = !dist.is_continuous();
        let [mut low, mut high] = dist.extent();
        if whole {
            low -= 0.5;
            high += 0.5;
        }
        let span = high - low;
        if !(1e-290..1e290).contains(&span) || span < 1e-11 * low.abs().max(high.abs()) {
            refuse!("{dist} is too narrow or too wide to draw; shift or scale it");
        }
        let width = if whole { (span / most as f64).ceil() } else { span / most as f64 };
        let count = if whole { (span / width).ceil() as usize } else { most };
        Ok(Self { low, high, width, count, whole })
    }

    pub fn edge(&self, bin: usize) -> f64 {
        (self.low + bin as f64 * self.width).min(self.high)
    }

    /// The variate's bin, or one past the last if it lies outside.
    fn bin_of(&self, variate: f64) -> usize {
        if !(self.low..=self.high).contains(&variate) {
            return self.count;
        }
        let bin = ((variate - self.low) / self.width) as usize;
        bin.min(self.count - 1)
    }

    /// The count of each bin and then that of the variates outside; and the sum of those.
    pub fn tally(&self, data: &Data, count: Count, dist: &Dist) -> Result<(Vec<u64>, u64)> {
        let sampler = Sampler::new(&dist.clone().of_one_value(), RANGE, data.level)?;
        let totals: Vec<AtomicU64> = (0..=self.count).map(|_| AtomicU64::new(0)).collect();
        let read = data.visit(count.most(), 0, |_, uniforms| {
            let mut counts = vec![0; totals.len()];
            for variate in variates(&sampler, uniforms) {
                counts[self.bin_of(variate)] += 1;
            }
            for (total, count) in totals.iter().zip(counts) {
                total.fetch_add(count, Relaxed);
            }
            Ok(())
        })?;
        count.check(read, 1, data)?;
        let counts: Vec<u64> = totals.into_iter().map(AtomicU64::into_inner).collect();
        let all = counts.iter().sum();
        if all == 0 {
            refuse!("method=km rejected every pair of these values");
        }
        Ok((counts, all))
    }

    /// The density, or for whole numbers the mean probability in each bin.
    pub fn curve(&self, dist: &Dist) -> Vec<Point> {
        const STEPS: u32 = 200;
        if self.whole {
            return (0..self.count).map(|bin| self.mean_probability(dist, bin)).collect();
        }
        let place = |step| self.low + (self.high - self.low) * f64::from(step) / f64::from(STEPS);
        (0..=STEPS).map(place).map(|x| [x, dist.density(x)]).collect()
    }

    /// The middle of a bin, and the mean probability of a few outcomes spread evenly over it.
    fn mean_probability(&self, dist: &Dist, bin: usize) -> Point {
        const MOST_SAMPLES: f64 = 16.0;
        let from = self.edge(bin);
        let width = self.edge(bin + 1) - from;
        let samples = width.min(MOST_SAMPLES);
        let outcome = |i: u32| (from + width * (f64::from(i) + 0.5) / samples).round();
        let sum: f64 = (0..samples as u32).map(|i| dist.density(outcome(i))).sum();
        [from + width / 2.0, sum / samples]
    }
}

fn variates(sampler: &Sampler, uniforms: &[f64]) -> Vec<f64> {
    let mut items: Vec<u64> = match sampler.input() {
        Input::Uniforms => bytemuck::cast_slice(uniforms).to_vec(),
        Input::Values => uniforms.iter().map(|u| (u * RANGE as f64) as u64).collect(),
        Input::Words => {
            let mut words: Vec<u32> = uniforms.iter().map(|u| (u * (1u64 << 32) as f64) as u32).collect();
            sampler.transform(bytemuck::cast_slice_mut(&mut words));
            return words.into_iter().map(|bits| f32::from_bits(bits).into()).collect();
        }
        Input::F53 | Input::Packed { .. } => unreachable!("each variate is of one value"),
        Input::UniformPairs => {
            let mut accepted = vec![0.0; uniforms.len() / 2];
            let count = sampler.accept_pairs(uniforms, &mut accepted);
            accepted.truncate(count);
            return accepted;
        }
    };
    sampler.transform(bytemuck::cast_slice_mut(&mut items));
    let number = |item: u64| match sampler.item_type() {
        ItemType::F64 => f64::from_bits(item),
        _ => item.cast_signed() as f64,
    };
    items.into_iter().map(number).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_spread_of_uniforms_fills_the_bins_as_the_density_says() {
        let n = 200_000;
        let data = Data::from_uniforms((0..n).map(|i| (i as f64 + 0.5) / n as f64).collect()).unwrap();
        for text in [
            "uniform:low=-3,high=5",
            "exponential:rate=4",
            "normal:mean=10,sd=0.1",
            "binomial:n=20,p=0.3",
            "binomial:n=1e9,p=0.3",
            "binomial:n=7,p=0",
            "binomial:n=7,p=1",
            "integer:low=-500,high=506",
            "normal:mean=10,sd=0.1,type=f32",
            "exponential:rate=4,type=f32",
            "normal:mean=1,sd=2,low=0,high=3",
            "normal:low=40",
            "lognormal:mu=1,sigma=0.3",
            "gumbel:loc=1,scale=2",
            "logistic:loc=1,scale=2",
            "laplace:loc=1,scale=2",
            "cauchy:loc=1,scale=2",
            "weibull:shape=3,scale=2",
            "pareto:shape=5,scale=2",
            "log-logistic:shape=5,scale=2",
            "rayleigh:scale=2",
            "triangular:low=1,mode=1,high=4",
            "triangular:low=1,mode=2,high=4",
            "gamma:shape=5,scale=2",
            "gamma:shape=1e9",
            "inverse-gamma:shape=9,scale=2",
            "chi-square:df=9",
            "maxwell:scale=2",
            "beta:a=3,b=5",
            "t:df=2.5",
            "f:df1=20,df2=30",
            "bernoulli:p=0.3",
            "geometric:p=0.3",
            "poisson:mean=0",
            "poisson:mean=30",
            "negative-binomial:n=2.5,p=0.2",
            "hypergeometric:good=100,bad=70,draws=30",
            "discrete:weights=1/0/2.5",
        ] {
            let dist: Dist = text.parse().unwrap();
            let bins = Bins::new(&dist, 100).unwrap();
            let (counts, all) = bins.tally(&data, Count::Exactly(n), &dist).unwrap();
            let is_heavy =
                ["cauchy", "t:", "pareto", "log", "gumbel", "laplace", "inverse", "f:", "normal:low"];
            let most_beyond =
                if is_heavy.iter().any(|name| text.starts_with(name)) { n / 20 } else { n / 2000 };
            assert!(all == n && counts[bins.count] < most_beyond, "{text}: {} of {all}", counts[bins.count]);
            let curve = bins.curve(&dist);
            for (bin, &count) in counts[..bins.count].iter().enumerate() {
                let height = |point: usize| curve[point][1];
                // By Simpson's rule.
                let simpson = || (height(2 * bin) + 4.0 * height(2 * bin + 1) + height(2 * bin + 2)) / 6.0;
                let density = if bins.whole { height(bin) } else { simpson() };
                let expected = density * (bins.edge(bin + 1) - bins.edge(bin)) * n as f64;
                assert!(
                    (count as f64 - expected).abs() < 2.0 + expected / 500.0,
                    "{text}: {count} for {expected}"
                );
            }
        }
    }
}
