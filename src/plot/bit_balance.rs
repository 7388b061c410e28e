//! The share of ones at each bit position, against the band that it should keep to.

use super::axis::Axis;
use super::canvas::{BLUE, Canvas, GREY, PALE_BLUE, RED};
use super::frame::LEGEND;
use super::{Count, Picture};
use crate::error::Result;
use crate::quality::{BitShare, Data};

/// The normal quantile that holds 99.9% between it and its negative. Of 32 good bits, one leaves so wide
/// a band in one picture of 30.
const BAND: f64 = 3.290527;
/// With fewer values the band, which is the normal law's, is too rough.
const LEAST_SAMPLE: u64 = 100;
/// The bits that the line under the title names.
const MOST_NAMED: usize = 8;

impl Picture {
    /// The share of ones at each bit of the items, where bit 0 is the lowest, with the band that holds
    /// 99.9% of those of ideal random numbers.
    ///
    /// # Errors
    /// If the data is too short or cannot be read.
    pub fn bit_balance(subject: &str, data: &Data, count: Count) -> Result<Self> {
        let available = data.available(count.most())?;
        let count = count.check(available, LEAST_SAMPLE, data)?;
        let shares = data.bit_shares(count)?;
        let band = |chance: f64| BAND * (chance * (1.0 - chance) / count as f64).sqrt();
        let is_outside = |share: &BitShare| (share.found - share.expected).abs() > band(share.expected);
        let outside: Vec<u32> =
            shares.iter().filter(|share| is_outside(share)).map(|share| share.bit).collect();

        let edges = shares.iter().flat_map(|share| {
            let reach = 1.3 * band(share.expected);
            [share.found, share.expected - reach, share.expected + reach]
        });
        let (low, high) = edges.fold((1.0f64, 0.0f64), |(low, high), edge| (low.min(edge), high.max(edge)));
        let margin = 0.05 * (high - low);
        let lowest_bit = f64::from(shares[0].bit);
        let (mut canvas, frame) = Canvas::framed(
            [700.0, 380.0],
            &format!("Balance of the bits of {subject}"),
            &format!("{count} values; {}", finding(&outside)),
            Axis::whole("bit, from the lowest", lowest_bit - 0.5, lowest_bit + shares.len() as f64 - 0.5),
            Axis::new("share of ones", low - margin, high + margin),
        );
        for share in &shares {
            let BitShare { found, expected, .. } = *share;
            let bit = f64::from(share.bit);
            let reach = band(expected);
            let corners = [[bit - 0.45, expected - reach], [bit + 0.45, expected + reach]];
            canvas.rectangles([corners.map(|corner| frame.at(corner))], PALE_BLUE);
            canvas.line([frame.at([bit - 0.45, expected]), frame.at([bit + 0.45, expected])], 1.0, GREY);
            let colour = if is_outside(share) { RED } else { BLUE };
            canvas.line([frame.at([bit, expected]), frame.at([bit, found])], 2.0, colour);
            canvas.dots([frame.at([bit, found])], 7.0, colour);
        }
        canvas.height += LEGEND as usize;
        canvas.legend(&[("99.9% band", PALE_BLUE), ("within it", BLUE), ("outside it", RED)]);
        Ok(Self(canvas))
    }
}

fn finding(outside: &[u32]) -> String {
    let names: Vec<String> = outside.iter().map(u32::to_string).collect();
    match names.len() {
        0 => "every bit lies within the band".into(),
        1 => format!("outside the band: bit {}", names[0]),
        2..=MOST_NAMED => format!("outside the band: bits {}", names.join(", ")),
        count => format!("outside the band: {count} bits"),
    }
}
