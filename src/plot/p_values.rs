//! The p-values of a report.

use super::Picture;
use super::axis::Axis;
use super::canvas::{BLUE, Canvas, Colour, GREY, RED, Rectangle};
use super::frame::{BOTTOM, Frame, LEFT, LEGEND, RIGHT, TOP};
use crate::quality::{Outcome, Report};

const WIDTH: f64 = 560.0;
const DISTRIBUTION_HEIGHT: f64 = 280.0;
/// Between the distribution and the rows.
const GAP: f64 = 40.0;
const ROW_HEIGHT: f64 = 18.0;
/// In the order of drawing, so that failures lie on top.
const KINDS: [(&str, Colour); 3] = [("not in the verdict", GREY), ("passes", BLUE), ("fails", RED)];

impl Picture {
    /// A report's p-values: their distribution against the ideal diagonal, and a row for each test.
    pub fn p_values(subject: &str, report: &Report) -> Self {
        let rows = Axis::rows(report.by_test().map(|outcomes| outcomes[0].test.to_string()));
        let left = LEFT.max(rows.label_width() + 24.0);
        let right = left + WIDTH;
        let middle = TOP + DISTRIBUTION_HEIGHT;
        let bottom = middle + GAP + ROW_HEIGHT * report.by_test().count() as f64;

        let failed = report.results.iter().filter(|outcome| outcome.failed).count();
        let title = format!("p-values of {subject}");
        let detail = format!("{failed} of {} fail at alpha {}", report.results.len(), report.alpha);
        let mut canvas = Canvas::titled(right + RIGHT, bottom + BOTTOM + LEGEND, &title, &detail);
        draw_distribution(&mut canvas, [[left, TOP], [right, middle]], report);
        draw_rows(&mut canvas, [[left, middle + GAP], [right, bottom]], rows, report);
        canvas.legend(&KINDS);
        Self(canvas)
    }
}

/// A staircase that rises by one step at each p-value.
fn draw_distribution(canvas: &mut Canvas, area: Rectangle, report: &Report) {
    let x = Axis::new("", 0.0, 1.0);
    let y = Axis::new("share of the p-values up to p", 0.0, 1.0);
    let frame = Frame { area, x, y };
    frame.draw(canvas);
    let start = frame.at([0.0, 0.0]);
    let end = frame.at([1.0, 1.0]);
    canvas.line([start, end], 1.0, GREY);

    let mut sorted: Vec<f64> = report.results.iter().map(|outcome| outcome.p).collect();
    sorted.sort_by(f64::total_cmp);
    let share = |rank: usize| rank as f64 / sorted.len() as f64;
    let mut staircase = vec![start];
    for (rank, &p) in sorted.iter().enumerate() {
        staircase.push(frame.at([p, share(rank)]));
        staircase.push(frame.at([p, share(rank + 1)]));
    }
    staircase.push(end);
    canvas.line(staircase, 2.0, BLUE);
}

/// A dot for each outcome, in the row of its test.
fn draw_rows(canvas: &mut Canvas, area: Rectangle, rows: Axis, report: &Report) {
    let frame = Frame { area, x: Axis::new("p", 0.0, 1.0), y: rows };
    frame.draw(canvas);
    for (kind, (_, colour)) in KINDS.into_iter().enumerate() {
        for (row, outcomes) in report.by_test().enumerate() {
            let of_kind = outcomes.iter().filter(|outcome| kind_of(outcome) == kind);
            canvas.dots(of_kind.map(|outcome| frame.at([outcome.p, row as f64])), 6.0, colour);
        }
    }
}

/// Its place in [`KINDS`]. Only an outcome in the verdict can fail.
fn kind_of(outcome: &Outcome) -> usize {
    usize::from(outcome.in_verdict) + usize::from(outcome.failed)
}
