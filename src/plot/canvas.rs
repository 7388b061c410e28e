//! The few shapes that pictures are made of. Units are pixels, from the top left corner.

pub(super) type Point = [f64; 2];
pub(super) type Colour = [u8; 3];

pub(super) const WHITE: Colour = [0xff; 3];
pub(super) const INK: Colour = [0x22; 3];
pub(super) const GREY: Colour = [0x77; 3];
pub(super) const FAINT: Colour = [0xe4; 3];
// From Okabe and Ito's palette, which colour-blind readers can tell apart.
pub(super) const BLUE: Colour = [0x00, 0x72, 0xb2];
pub(super) const RED: Colour = [0xd5, 0x5e, 0x00];
pub(super) const PALE_BLUE: Colour = [0xb3, 0xd5, 0xe8];

/// Two opposite corners, in either order.
pub(super) type Rectangle = [Point; 2];

/// Which part of a text lies at its point.
#[derive(Clone, Copy, Debug)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, with the text running upwards.
    Upwards,
}

/// One line of text, whose point is on its baseline.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub words: String,
    pub at: Point,
    pub size: f64,
    pub anchor: Anchor,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Rectangles(Vec<Rectangle>),
    Line { points: Vec<Point>, width: f64 },
    Dots { points: Vec<Point>, width: f64 },
    Text(Text),
}

/// Shapes on white, the later ones on top.
#[derive(Clone, Debug)]
pub(super) struct Canvas {
    pub width: usize,
    pub height: usize,
    pub shapes: Vec<(Shape, Colour)>,
}

impl Canvas {
    pub fn rectangles(&mut self, rectangles: impl IntoIterator<Item = Rectangle>, colour: Colour) {
        self.shapes.push((Shape::Rectangles(rectangles.into_iter().collect()), colour));
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, width: f64, colour: Colour) {
        self.shapes.push((Shape::Line { points: points.into_iter().collect(), width }, colour));
    }

    pub fn dots(&mut self, points: impl IntoIterator<Item = Point>, width: f64, colour: Colour) {
        self.shapes.push((Shape::Dots { points: points.into_iter().collect(), width }, colour));
    }

    /// A cloud of points, whose dots are the finer the more there are.
    pub fn scatter(&mut self, points: Vec<Point>) {
        let width = (200.0 / (points.len() as f64).sqrt()).clamp(1.0, 5.0);
        self.dots(points, width, BLUE);
    }

    /// Characters that XML forbids, or that would break the line, become `?`.
    pub fn text(&mut self, words: &str, at: Point, size: f64, anchor: Anchor, colour: Colour) {
        let words = words.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "?");
        self.shapes.push((Shape::Text(Text { words, at, size, anchor }), colour));
    }
}
