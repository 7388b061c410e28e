//! A bar chart.

use super::Picture;
use super::axis::Axis;
use super::canvas::{Anchor, BLUE, Canvas, INK};
use super::font::{LABEL_DROP, LABEL_SIZE, shortened};
use super::frame::{BOTTOM, Frame, RIGHT, TOP};
use crate::error::{Result, refuse};

const MOST_BARS: usize = 1000;
const ROW_HEIGHT: f64 = 22.0;
const HALF_BAR_HEIGHT: f64 = 7.0;
const MOST_NAME_WIDTH: f64 = 320.0;
const WIDTH: f64 = 560.0;

impl Picture {
    /// A horizontal bar for each name, from the top down, with its value in `unit` beside it.
    ///
    /// # Errors
    /// If the bars are too many, or a value cannot be drawn.
    pub fn bars(title: &str, detail: &str, unit: &str, bars: &[(String, f64)]) -> Result<Self> {
        if bars.len() > MOST_BARS {
            refuse!("a chart takes up to {MOST_BARS} bars, not {}", bars.len());
        }
        if let Some((_, value)) = bars.iter().find(|(_, value)| !(0.0..1e300).contains(value)) {
            refuse!("a bar cannot have the length {value:?}");
        }
        let longest = bars.iter().map(|&(_, value)| value).fold(1e-9, f64::max);
        let x = Axis::new(unit, 0.0, 1.15 * longest);
        let y = Axis::rows(bars.iter().map(|(name, _)| shortened(name, LABEL_SIZE, MOST_NAME_WIDTH)));
        let left = y.label_width() + 24.0;
        let right = left + WIDTH;
        let bottom = TOP + ROW_HEIGHT * bars.len().max(1) as f64;
        let mut canvas = Canvas::titled(right + RIGHT, bottom + BOTTOM, title, detail);
        let frame = Frame { area: [[left, TOP], [right, bottom]], x, y };
        frame.draw(&mut canvas);
        for (row, &(_, value)) in bars.iter().enumerate() {
            let [x, y] = frame.at([value, row as f64]);
            canvas.rectangles([[[left, y - HALF_BAR_HEIGHT], [x, y + HALF_BAR_HEIGHT]]], BLUE);
            // Three significant digits, but no more than four decimals.
            let decimals = (2.0 - libm::log10(value).floor()).clamp(0.0, 4.0) as usize;
            let label = format!("{value:.decimals$}");
            canvas.text(&label, [x + 6.0, y + LABEL_DROP], LABEL_SIZE, Anchor::Start, INK);
        }
        Ok(Self(canvas))
    }
}
