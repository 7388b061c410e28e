//! Variates against the density that they should have.

use super::axis::Axis;
use super::bins::Bins;
use super::canvas::{Canvas, PALE_BLUE, Point, RED};
use super::{Count, Picture};
use crate::encode::dist::Dist;
use crate::error::Result;
use crate::quality::Data;

/// More bars than this are too thin to have gaps between them.
const MOST_PARTED_BARS: usize = 140;

/// However the variates fall, the density is drawn up to so many times its mean.
const MOST_PEAK: f64 = 10.0;

/// A bin's edges, and its share of the variates over its width.
struct Bar {
    from: f64,
    to: f64,
    height: f64,
}

impl Picture {
    /// The variates that `dist` makes of the uniforms, in up to `bins` bins, under its density.
    ///
    /// # Errors
    /// If `bins` or `dist` does not suit, or the data is too short or cannot be read.
    pub fn histogram(subject: &str, data: &Data, count: Count, dist: &Dist, bins: usize) -> Result<Self> {
        let bins = Bins::new(dist, bins)?;
        let (counts, all) = bins.tally(data, count, dist)?;
        let mut bars = Vec::new();
        for (bin, &inside) in counts[..bins.count].iter().enumerate() {
            let from = bins.edge(bin);
            let to = bins.edge(bin + 1);
            let share = inside as f64 / all as f64;
            bars.push(Bar { from, to, height: share / (to - from) });
        }
        let highest_bar = bars.iter().map(|bar| bar.height).fold(0.0, f64::max);
        let mut curve = bins.curve(dist);
        // A density may have no bound at an end.
        let ceiling =
            if bins.whole { 1.0 } else { (2.0 * highest_bar).max(MOST_PEAK / (bins.high - bins.low)) };
        curve.retain(|&[_, height]| height <= ceiling);
        let highest = curve.iter().map(|&[_, height]| height).fold(highest_bar, f64::max);

        let x_axis = if bins.whole { Axis::whole } else { Axis::new };
        let y_name = if bins.whole { "probability" } else { "density" };
        let (mut canvas, frame) = Canvas::framed(
            [700.0, 420.0],
            &format!("Histogram of {subject}"),
            &format!("{all} variates, {} beyond the axis, against {dist}", counts[bins.count]),
            x_axis("variate", bins.low, bins.high),
            Axis::new(y_name, 0.0, 1.1 * highest),
        );
        let parted = bins.count <= MOST_PARTED_BARS;
        let gap = if parted { 1.0 } else { 0.0 };
        let rectangles = bars.iter().map(|bar| {
            let [left, bottom] = frame.at([bar.from, 0.0]);
            let [right, top] = frame.at([bar.to, bar.height]);
            [[left.round(), bottom], [right.round() - gap, top]]
        });
        canvas.rectangles(rectangles, PALE_BLUE);
        let curve: Vec<Point> = curve.into_iter().map(|point| frame.at(point)).collect();
        if bins.whole && parted {
            canvas.dots(curve.iter().copied(), 6.0, RED);
        }
        canvas.line(curve, if bins.whole { 1.0 } else { 2.0 }, RED);
        Ok(Self(canvas))
    }
}
