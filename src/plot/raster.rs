//! A canvas as pixels, with smooth edges, and those as PNG.

use ab_glyph::{ScaleFont, point};

use super::canvas::{Anchor, Canvas, Colour, Point, Rectangle, Shape, Text, WHITE};
use super::font::{font, text_width};

/// So many shades of an edge look smooth, and compress far better than 256.
const SHADES: f64 = 16.0;

pub(super) struct Raster {
    width: usize,
    height: usize,
    pixels: Vec<Colour>,
}

impl Raster {
    pub fn new(canvas: &Canvas) -> Self {
        let pixels = vec![WHITE; canvas.width * canvas.height];
        let mut raster = Self { width: canvas.width, height: canvas.height, pixels };
        for (shape, colour) in &canvas.shapes {
            raster.draw(shape, *colour);
        }
        raster
    }

    fn draw(&mut self, shape: &Shape, colour: Colour) {
        match shape {
            Shape::Rectangles(rectangles) => {
                for &corners in rectangles {
                    self.fill(corners, colour);
                }
            }
            Shape::Line { points, width } => {
                for &[from, to] in points.array_windows() {
                    self.segment(from, to, *width, colour);
                }
            }
            Shape::Dots { points, width } => {
                for &point in points {
                    self.segment(point, point, *width, colour);
                }
            }
            Shape::Text(text) => self.text(text, colour),
        }
    }

    pub fn to_png(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        // Predicting a pixel from its neighbours only spreads each dot over more bytes.
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }

    /// Blends a colour into the pixel that holds a point.
    fn blend(&mut self, [x, y]: Point, cover: f64, colour: Colour) {
        let on_canvas = (0.0..self.width as f64).contains(&x) && (0.0..self.height as f64).contains(&y);
        if cover > 0.0 && on_canvas {
            let cover = (cover.min(1.0) * SHADES).round() / SHADES;
            let pixel = &mut self.pixels[y as usize * self.width + x as usize];
            for (old, new) in pixel.iter_mut().zip(colour) {
                *old = (f64::from(*old) * (1.0 - cover) + f64::from(new) * cover).round() as u8;
            }
        }
    }

    /// Paints the pixels within `reach` of a rectangle, each as far as `cover` says of its centre.
    fn paint(&mut self, [a, b]: Rectangle, reach: f64, colour: Colour, cover: impl Fn(Point) -> f64) {
        let span = |axis: usize, size: usize| {
            let low = a[axis].min(b[axis]) - reach;
            let high = a[axis].max(b[axis]) + reach;
            low as usize..size.min(high.ceil() as usize)
        };
        for y in span(1, self.height) {
            for x in span(0, self.width) {
                let centre = [x as f64 + 0.5, y as f64 + 0.5];
                self.blend(centre, cover(centre), colour);
            }
        }
    }

    fn fill(&mut self, [a, b]: Rectangle, colour: Colour) {
        // How much of a pixel's side lies within the rectangle.
        let overlap = |axis: usize, centre: f64| {
            let low = a[axis].min(b[axis]).max(centre - 0.5);
            let high = a[axis].max(b[axis]).min(centre + 0.5);
            high - low
        };
        self.paint([a, b], 0.0, colour, |[x, y]| overlap(0, x) * overlap(1, y));
    }

    /// A stroke with round ends.
    fn segment(&mut self, from: Point, to: Point, width: f64, colour: Colour) {
        let dx = to[0] - from[0];
        let dy = to[1] - from[1];
        let reach = (width + 1.0) / 2.0;
        let squared_length = (dx * dx + dy * dy).max(f64::MIN_POSITIVE);
        self.paint([from, to], reach, colour, |[x, y]| {
            let x = x - from[0];
            let y = y - from[1];
            // The nearest point of the segment, as a share of its length.
            let along = ((x * dx + y * dy) / squared_length).clamp(0.0, 1.0);
            let off_x = x - along * dx;
            let off_y = y - along * dy;
            reach - (off_x * off_x + off_y * off_y).sqrt()
        });
    }

    fn text(&mut self, &Text { ref words, at, size, anchor }: &Text, colour: Colour) {
        let font = font(size);
        let [x, y] = at.map(f64::round);
        let mut pen = match anchor {
            Anchor::Start => 0.0,
            Anchor::Middle | Anchor::Upwards => -text_width(words, size) as f32 / 2.0,
            Anchor::End => -text_width(words, size) as f32,
        };
        for letter in words.chars() {
            let mut glyph = font.scaled_glyph(letter);
            glyph.position = point(pen, 0.0);
            pen += font.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|column, row, cover| {
                let along = f64::from(corner.x + column as f32);
                let down = f64::from(corner.y + row as f32);
                let pixel = match anchor {
                    Anchor::Upwards => [x + down, y - along],
                    _ => [x + along, y + down],
                };
                self.blend(pixel, cover.into(), colour);
            });
        }
    }
}
