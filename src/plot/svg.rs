//! A canvas as SVG.

use std::fmt::{self, Display, Formatter};

use super::canvas::{Anchor, Canvas, Point, Shape, Text};

pub(super) struct Svg<'a>(pub &'a Canvas);

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Canvas { width, height, shapes } = self.0;
        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
        write!(f, r#"viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif" "#)?;
        writeln!(f, r#"stroke-linecap="round" stroke-linejoin="round">"#)?;
        writeln!(f, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        for (shape, [red, green, blue]) in shapes {
            let colour = format!("#{red:02x}{green:02x}{blue:02x}");
            write_shape(f, shape, &colour)?;
        }
        writeln!(f, "</svg>")
    }
}

fn write_shape(f: &mut Formatter<'_>, shape: &Shape, colour: &str) -> fmt::Result {
    match shape {
        Shape::Rectangles(rectangles) => {
            let fill = format!(r#"fill="{colour}""#);
            write_paths(f, &fill, rectangles, |f, _, &[from, to]| {
                let [x0, y0] = rounded(from);
                let [x1, y1] = rounded(to);
                write!(f, "M{x0} {y0}H{x1}V{y1}H{x0}z")
            })
        }
        Shape::Line { points, width } => write_paths(f, &pen(colour, *width), points, |f, index, &point| {
            let command = if index == 0 { 'M' } else { 'L' };
            let [x, y] = rounded(point);
            write!(f, "{command}{x} {y}")
        }),
        Shape::Dots { points, width } => write_paths(f, &pen(colour, *width), points, |f, _, &point| {
            let [x, y] = rounded(point);
            write!(f, "M{x} {y}h0")
        }),
        Shape::Text(text) => write_text(f, text, colour),
    }
}

/// XML readers limit the length of an attribute, so a cloud takes several paths. No line is as long.
const PIECES_PER_PATH: usize = 10_000;

fn write_paths<T>(
    f: &mut Formatter<'_>,
    attributes: &str,
    pieces: &[T],
    write_piece: impl Fn(&mut Formatter<'_>, usize, &T) -> fmt::Result,
) -> fmt::Result {
    for pieces in pieces.chunks(PIECES_PER_PATH) {
        write!(f, r#"<path {attributes} d=""#)?;
        for (index, piece) in pieces.iter().enumerate() {
            write_piece(f, index, piece)?;
        }
        writeln!(f, r#""/>"#)?;
    }
    Ok(())
}

fn pen(colour: &str, width: f64) -> String {
    format!(r#"fill="none" stroke="{colour}" stroke-width="{width:.1}""#)
}

fn write_text(f: &mut Formatter<'_>, Text { words, at, size, anchor }: &Text, colour: &str) -> fmt::Result {
    let [x, y] = rounded(*at);
    write!(f, r#"<text x="{x}" y="{y}" font-size="{size}" fill="{colour}""#)?;
    match anchor {
        Anchor::Start => {}
        Anchor::Middle => write!(f, r#" text-anchor="middle""#)?,
        Anchor::End => write!(f, r#" text-anchor="end""#)?,
        Anchor::Upwards => write!(f, r#" text-anchor="middle" transform="rotate(-90 {x} {y})""#)?,
    }
    let escaped = words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    writeln!(f, ">{escaped}</text>")
}

/// To a tenth of a pixel.
fn rounded(point: Point) -> Point {
    point.map(|x| (x * 10.0).round() / 10.0)
}
