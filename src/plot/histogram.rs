//! Variates against the density that they should have.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::canvas::{Canvas, PALE_BLUE, Point, RED};
use super::frame::Axis;
use super::{Count, Picture};
use crate::encode::dist::{Dist, Input, Sampler};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::quality::Data;
use crate::simd::Level;

const MOST_BINS: usize = 700;
/// Uniforms are taken as values of this range.
const RANGE: u128 = 1 << 64;

impl Picture {
    /// The variates that `dist` makes of the uniforms, in up to `bins` bins, under its density.
    pub fn histogram(subject: &str, data: &Data, count: Count, dist: &Dist, bins: usize) -> Result<Self> {
        let bins = Bins::new(dist, bins)?;
        let (counts, all) = bins.tally(data, count, dist)?;
        let bars: Vec<([f64; 2], f64)> = (0..bins.count)
            .map(|bin| ([bins.edge(bin), bins.edge(bin + 1)], counts[bin] as f64 / all as f64))
            .map(|([from, to], share)| ([from, to], share / (to - from)))
            .collect();
        let curve = bins.curve(dist);
        let highest =
            bars.iter().map(|bar| bar.1).chain(curve.iter().map(|point| point[1])).fold(0.0, f64::max);

        let (axis, density): (fn(_, _, _) -> _, _) =
            if bins.whole { (Axis::whole, "probability") } else { (Axis::new, "density") };
        let (mut canvas, frame) = Canvas::framed(
            [700.0, 420.0],
            &format!("Histogram of {subject}"),
            &format!("{all} variates, {} beyond the axis, against {dist}", counts[bins.count]),
            axis("variate", bins.low, bins.high),
            Axis::new(density, 0.0, 1.1 * highest),
        );
        let gap = if bins.count <= 140 { 1.0 } else { 0.0 };
        let rectangles = bars.iter().map(|&([from, to], height)| {
            let ([left, bottom], [right, top]) = (frame.at([from, 0.0]), frame.at([to, height]));
            [[left.round(), bottom], [right.round() - gap, top]]
        });
        canvas.rectangles(rectangles, PALE_BLUE);
        let curve: Vec<Point> = curve.into_iter().map(|point| frame.at(point)).collect();
        if bins.whole && gap > 0.0 {
            canvas.dots(curve.iter().copied(), 6.0, RED);
        }
        canvas.line(curve, if bins.whole { 1.0 } else { 2.0 }, RED);
        Ok(Self(canvas))
    }
}

/// Bins of one width, but for the last. Those of whole numbers have their edges halfway between.
struct Bins {
    low: f64,
    high: f64,
    width: f64,
    count: usize,
    whole: bool,
}

impl Bins {
    fn new(dist: &Dist, most: usize) -> Result<Self> {
        if !(1..=MOST_BINS).contains(&most) {
            refuse!("a histogram takes 1 to {MOST_BINS} bins, not {most}");
        }
        let (whole, [low, high]) = (dist.is_whole(), dist.extent());
        let [low, high] = if whole { [low - 0.5, high + 0.5] } else { [low, high] };
        let span = high - low;
        if !(1e-290..1e290).contains(&span) || span < 1e-11 * low.abs().max(high.abs()) {
            refuse!("{dist} is too narrow or too wide to draw; shift or scale it");
        }
        let width = if whole { (span / most as f64).ceil() } else { span / most as f64 };
        let count = if whole { (span / width).ceil() as usize } else { most };
        Ok(Self { low, high, width, count, whole })
    }

    fn edge(&self, bin: usize) -> f64 {
        (self.low + bin as f64 * self.width).min(self.high)
    }

    /// The count of each bin and then that of the variates outside; and the sum of those.
    fn tally(&self, data: &Data, count: Count, dist: &Dist) -> Result<(Vec<u64>, u64)> {
        let sampler = Sampler::new(dist, RANGE, Level::best())?;
        let totals: Vec<AtomicU64> = (0..=self.count).map(|_| AtomicU64::new(0)).collect();
        let read = data.visit(count.most(), 0, |_, uniforms| {
            let mut counts = vec![0; totals.len()];
            for variate in variates(&sampler, uniforms) {
                let bin = (((variate - self.low) / self.width) as usize).min(self.count - 1);
                counts[if (self.low..self.high).contains(&variate) { bin } else { self.count }] += 1;
            }
            for (total, count) in totals.iter().zip(counts) {
                total.fetch_add(count, Relaxed);
            }
            Ok(())
        })?;
        count.check(read, 1, data)?;
        let counts: Vec<u64> = totals.into_iter().map(AtomicU64::into_inner).collect();
        match counts.iter().sum() {
            0 => refuse!("method=km rejected every pair of these values"),
            all => Ok((counts, all)),
        }
    }

    /// The density, or the mean probability of each bin's outcomes from up to 16 of them.
    fn curve(&self, dist: &Dist) -> Vec<Point> {
        const STEPS: u32 = 200;
        if !self.whole {
            let place = |step| self.low + (self.high - self.low) * f64::from(step) / f64::from(STEPS);
            return (0..=STEPS).map(place).map(|x| [x, dist.density(x)]).collect();
        }
        let mean = |bin| {
            let (from, width) = (self.edge(bin), self.edge(bin + 1) - self.edge(bin));
            let samples = width.min(16.0);
            let outcomes =
                (0..samples as u32).map(|i| (from + width * (f64::from(i) + 0.5) / samples).round());
            [from + width / 2.0, outcomes.map(|k| dist.density(k)).sum::<f64>() / samples]
        };
        (0..self.count).map(mean).collect()
    }
}

fn variates(sampler: &Sampler, uniforms: &[f64]) -> Vec<f64> {
    let mut items: Vec<u64> = match sampler.input() {
        Input::Uniforms => bytemuck::cast_slice(uniforms).to_vec(),
        Input::Values => uniforms.iter().map(|u| (u * RANGE as f64) as u64).collect(),
        Input::UniformPairs => {
            let mut accepted = vec![0.0; uniforms.len() / 2];
            let count = sampler.accept_pairs(uniforms, &mut accepted);
            accepted.truncate(count);
            return accepted;
        }
    };
    sampler.transform(&mut items);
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
        ] {
            let dist: Dist = text.parse().unwrap();
            let bins = Bins::new(&dist, 100).unwrap();
            let (counts, all) = bins.tally(&data, Count::Exactly(n), &dist).unwrap();
            assert!(all == n && counts[bins.count] < n / 2000, "{text}");
            let curve = bins.curve(&dist);
            for (bin, &count) in counts[..bins.count].iter().enumerate() {
                let density = curve[if bins.whole { bin } else { 2 * bin + 1 }][1];
                let expected = density * (bins.edge(bin + 1) - bins.edge(bin)) * n as f64;
                assert!(
                    (count as f64 - expected).abs() < 2.0 + expected / 500.0,
                    "{text}: {count} for {expected}"
                );
            }
        }
    }
}
