//! Sample autocorrelations, against the bands that they should keep to.

use super::axis::Axis;
use super::canvas::{BLUE, Canvas, Colour, GREY, PALE_BLUE, RED};
use super::frame::LEGEND;
use super::{Count, Picture};
use crate::error::Result;
use crate::quality::{Data, autocorrelations};

/// The normal quantiles that hold 95% and 99% between them and their negatives.
const BANDS: [f64; 2] = [1.959964, 2.575829];
const OUTER_BAND: Colour = [0xe0, 0xee, 0xf6];
/// The smallest sample that the tests take.
const LEAST_SAMPLE: u64 = 1000;

impl Picture {
    /// The sample autocorrelations of the uniforms, with the bands that hold 95% and 99%
    /// of those of ideal random numbers.
    ///
    /// # Errors
    /// If `lags` is out of range, or the data is too short or cannot be read.
    pub fn autocorrelation(subject: &str, data: &Data, count: Count, lags: usize) -> Result<Self> {
        let count = match count {
            Count::Exactly(count) => count,
            Count::AtMost(most) => {
                let available = data.visit(most, 0, |_, _| Ok(()))?;
                count.check(available, LEAST_SAMPLE, data)?
            }
        };
        let correlations = autocorrelations(data, count, lags)?;
        let [inner, outer] = BANDS.map(|quantile| quantile / (count as f64).sqrt());
        let beyond = |band: f64| correlations.iter().filter(|r| r.abs() > band).count();
        let detail = format!(
            "{count} values; of {lags} lags, {} leave the 95% band and {} the 99% band",
            beyond(inner),
            beyond(outer)
        );

        let largest = correlations.iter().map(|r| r.abs()).fold(0.0, f64::max);
        let reach = 1.15 * largest.max(1.3 * outer);
        let left = 0.5;
        let right = lags as f64 + 0.5;
        let (mut canvas, frame) = Canvas::framed(
            [700.0, 380.0],
            &format!("Autocorrelation of {subject}"),
            &detail,
            Axis::whole("lag", left, right),
            Axis::new("sample autocorrelation", -reach, reach),
        );
        for (band, colour) in [(outer, OUTER_BAND), (inner, PALE_BLUE)] {
            canvas.rectangles([[frame.at([left, -band]), frame.at([right, band])]], colour);
        }
        canvas.line([frame.at([left, 0.0]), frame.at([right, 0.0])], 1.0, GREY);

        let dot_width = (400.0 / lags as f64).clamp(2.0, 7.0);
        let stem_width = (dot_width / 3.5).max(1.0);
        for (&correlation, lag) in correlations.iter().zip(1..) {
            let colour = if correlation.abs() > outer { RED } else { BLUE };
            let foot = frame.at([f64::from(lag), 0.0]);
            let tip = frame.at([f64::from(lag), correlation]);
            canvas.line([foot, tip], stem_width, colour);
            canvas.dots([tip], dot_width, colour);
        }
        canvas.height += LEGEND as usize;
        canvas.legend(&[("95% band", PALE_BLUE), ("99% band", OUTER_BAND)]);
        Ok(Self(canvas))
    }
}
