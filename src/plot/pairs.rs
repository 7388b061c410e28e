//! Successive pairs in the unit square, or in a corner of it.

use num_traits::ToPrimitive;

use super::axis::Axis;
use super::canvas::{Canvas, Point};
use super::cycle::Cycle;
use super::tuples::tuples;
use super::{Count, Picture};
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::quality::Data;

/// The part of the unit square that a picture of pairs shows: a rectangle at the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zoom {
    width: f64,
    height: f64,
}

impl Zoom {
    /// The whole square.
    pub const NONE: Self = Self { width: 1.0, height: 1.0 };

    /// The pairs whose first uniform is below `width`, and the second below `height`.
    ///
    /// # Errors
    /// If a side is out of range.
    pub fn new(width: f64, height: f64) -> Result<Self> {
        for side in [width, height] {
            if !(1e-18..=1.0).contains(&side) {
                refuse!("a zoom is a share of the unit square's side, from 1e-18 to 1, not {side:?}");
            }
        }
        Ok(Self { width, height })
    }

    /// The square that holds about 2000 pairs of the generator's period, if that is not too long.
    pub fn for_period(generator: &Generator) -> Option<Self> {
        const PAIRS: f64 = 2000.0;
        let period = generator.period().length.as_ref()?.to_f64()?;
        let side = (PAIRS / period).sqrt().min(1.0);
        Self::new(side, side).ok()
    }

    /// The share of all pairs that ideal random numbers put inside.
    pub(crate) fn area(self) -> f64 {
        self.width * self.height
    }
}

impl Picture {
    /// The overlapping pairs of successive uniforms. Up to a million may lie inside the zoom.
    ///
    /// # Errors
    /// If there are more, or the data is too short or cannot be read.
    pub fn pairs(subject: &str, data: &Data, count: Count, zoom: Zoom) -> Result<Self> {
        let (points, all) = tuples(data, count, 1, |&[x, y]| (x < zoom.width) & (y < zoom.height))?;
        Ok(draw(subject, &describe(points.len(), all, zoom), points, zoom))
    }

    /// The uniforms of one stream against those of another, at the same places. `data` has the two interleaved, and
    /// `count` is of both.
    ///
    /// # Errors
    /// As [`Self::pairs`].
    pub fn stream_against_stream(
        subject: &str,
        data: &Data,
        count: Count,
        zoom: Zoom,
        names: [&str; 2],
    ) -> Result<Self> {
        let (points, all) = tuples(data, count, 2, |&[x, y]| (x < zoom.width) & (y < zoom.height))?;
        Ok(draw_on_axes(subject, &describe(points.len(), all, zoom), points, zoom, names))
    }

    /// Every pair of the generator's period inside the zoom, found at once however long the period.
    /// This needs an LCG whose cycle fills a lattice, and at most 50,000 pairs inside.
    pub fn pairs_of_period(subject: &str, generator: &Generator, zoom: Zoom) -> Option<Self> {
        const MOST_PAIRS: usize = 50_000;
        let cycle = Cycle::of(generator)?;
        let points: Vec<Point> = cycle.pairs_below([zoom.width, zoom.height]).take(MOST_PAIRS + 1).collect();
        if points.len() > MOST_PAIRS {
            return None;
        }
        let detail = format!("the {} pairs in view, of the whole period's {}", points.len(), cycle.length);
        Some(draw(subject, &detail, points, zoom))
    }
}

fn describe(in_view: usize, all: u64, zoom: Zoom) -> String {
    match zoom {
        Zoom::NONE => format!("{all} pairs"),
        _ => format!("the {in_view} of {all} pairs that fall in view"),
    }
}

fn draw(subject: &str, detail: &str, points: Vec<Point>, zoom: Zoom) -> Picture {
    draw_on_axes(subject, detail, points, zoom, ["u[i]", "u[i+1]"])
}

fn draw_on_axes(subject: &str, detail: &str, points: Vec<Point>, zoom: Zoom, names: [&str; 2]) -> Picture {
    let x = Axis::new(names[0], 0.0, zoom.width);
    let y = Axis::new(names[1], 0.0, zoom.height);
    let (mut canvas, frame) = Canvas::framed([600.0; 2], &format!("Pairs of {subject}"), detail, x, y);
    canvas.scatter(points.into_iter().map(|point| frame.at(point)).collect());
    Picture(canvas)
}
