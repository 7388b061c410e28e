//! What surrounds the numbers of a picture: titles, a frame with its axes, and a legend.

use super::axis::{Axis, Tick};
use super::canvas::{Anchor, Canvas, Colour, FAINT, GREY, INK, Point, Rectangle};
use super::font::{LABEL_DROP, LABEL_SIZE, shortened, text_width};

/// The room for the titles, above the first frame.
pub(super) const TOP: f64 = 72.0;
/// The room for an axis, to the left of a frame and below it.
pub(super) const LEFT: f64 = 92.0;
pub(super) const BOTTOM: f64 = 56.0;
pub(super) const RIGHT: f64 = 36.0;
/// The room for a legend, below all else.
pub(super) const LEGEND: f64 = 24.0;

const TITLE_SIZE: f64 = 18.0;

impl Canvas {
    /// A canvas with a title, and a line of detail below that.
    pub fn titled(width: f64, height: f64, title: &str, detail: &str) -> Self {
        let mut canvas = Self { width: width as usize, height: height as usize, shapes: Vec::new() };
        for (words, y, size, colour) in [(title, 30.0, TITLE_SIZE, INK), (detail, 53.0, LABEL_SIZE, GREY)] {
            let words = shortened(words, size, width - 24.0);
            canvas.text(&words, [width / 2.0, y], size, Anchor::Middle, colour);
        }
        canvas
    }

    /// A titled canvas around one frame of this size, with both its axes drawn.
    pub fn framed([width, height]: Point, title: &str, detail: &str, x: Axis, y: Axis) -> (Self, Frame) {
        let mut canvas = Self::titled(LEFT + width + RIGHT, TOP + height + BOTTOM, title, detail);
        let frame = Frame { area: [[LEFT, TOP], [LEFT + width, TOP + height]], x, y };
        frame.draw(&mut canvas);
        (canvas, frame)
    }

    /// A row of colours with their meanings, centred at the foot of the canvas.
    pub fn legend(&mut self, entries: &[(&str, Colour)]) {
        let entry_width = |words| text_width(words, LABEL_SIZE) + 36.0;
        let row_width: f64 = entries.iter().map(|&(words, _)| entry_width(words)).sum();
        let mut x = ((self.width as f64 - row_width) / 2.0).round();
        let y = self.height as f64 - 14.0;
        for &(words, colour) in entries {
            self.rectangles([[[x + 10.0, y - 10.0], [x + 20.0, y]]], colour);
            self.text(words, [x + 26.0, y], LABEL_SIZE, Anchor::Start, INK);
            x += entry_width(words).round();
        }
    }
}

/// A part of the canvas, and the numbers that it shows.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    /// The top left and the bottom right corner.
    pub area: Rectangle,
    pub x: Axis,
    pub y: Axis,
}

impl Frame {
    /// Where a pair of numbers lies on the canvas.
    pub fn at(&self, [x, y]: Point) -> Point {
        let [[left, top], [right, bottom]] = self.area;
        [left + self.x.share(x) * (right - left), bottom - self.y.share(y) * (bottom - top)]
    }

    /// The grid, the border and the axes.
    pub fn draw(&self, canvas: &mut Canvas) {
        self.draw_x_ticks(canvas);
        self.draw_y_ticks(canvas);
        self.draw_border(canvas);
        self.draw_names(canvas);
    }

    /// A label is left out if it would crowd the one before, or leave the canvas.
    fn draw_x_ticks(&self, canvas: &mut Canvas) {
        let [[_, top], [_, bottom]] = self.area;
        let mut free_from = 0.0;
        for Tick { number, label } in &self.x.ticks {
            let [x, _] = self.at([*number, 0.0]).map(pixel_centre);
            canvas.line([[x, top], [x, bottom]], 1.0, FAINT);
            canvas.line([[x, bottom + 0.5], [x, bottom + 4.5]], 1.0, GREY);
            let half_width = text_width(label, LABEL_SIZE) / 2.0;
            if x - half_width >= free_from && x + half_width <= canvas.width as f64 {
                canvas.text(label, [x, bottom + 20.0], LABEL_SIZE, Anchor::Middle, INK);
                free_from = x + half_width + 8.0;
            }
        }
    }

    fn draw_y_ticks(&self, canvas: &mut Canvas) {
        let [[left, _], [right, _]] = self.area;
        for Tick { number, label } in &self.y.ticks {
            let [_, y] = self.at([0.0, *number]).map(pixel_centre);
            canvas.line([[left, y], [right, y]], 1.0, FAINT);
            canvas.line([[left - 4.5, y], [left - 0.5, y]], 1.0, GREY);
            canvas.text(label, [left - 9.0, y + LABEL_DROP], LABEL_SIZE, Anchor::End, INK);
        }
    }

    /// It runs through the pixels just outside the area.
    fn draw_border(&self, canvas: &mut Canvas) {
        let [top_left, bottom_right] = self.area;
        let [left, top] = top_left.map(|place| place - 0.5);
        let [right, bottom] = bottom_right.map(|place| place + 0.5);
        canvas.line([[left, top], [right, top], [right, bottom], [left, bottom], [left, top]], 1.0, GREY);
    }

    fn draw_names(&self, canvas: &mut Canvas) {
        let [[left, top], [right, bottom]] = self.area;
        canvas.text(&self.x.name, [(left + right) / 2.0, bottom + 42.0], LABEL_SIZE, Anchor::Middle, INK);
        if !self.y.name.is_empty() {
            let x = (left - self.y.label_width() - 22.0).max(LABEL_SIZE);
            canvas.text(&self.y.name, [x, (top + bottom) / 2.0], LABEL_SIZE, Anchor::Upwards, INK);
        }
    }
}

/// A thin line is crisp only through the centres of pixels.
fn pixel_centre(place: f64) -> f64 {
    place.floor() + 0.5
}
