//! The unit cube on the canvas.

use super::vector::{Vector, cross, dot, normalised};
use crate::plot::canvas::{Anchor, Canvas, GREY, INK, Point};
use crate::plot::font::{LABEL_DROP, LABEL_SIZE};
use crate::plot::frame::TOP;

/// The width of the picture.
pub(super) const SIDE: f64 = 728.0;
/// The pixels to an edge of the cube; its diagonal fits from every side.
pub(super) const SCALE: f64 = 370.0;
const NAMES: [&str; 3] = ["u[i]", "u[i+1]", "u[i+2]"];

/// An edge that is parallel to an axis, by its other two coordinates.
type Edge = [f64; 2];
const EDGES: [Edge; 4] = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];

/// A parallel projection that keeps the third axis upright.
pub(super) struct View {
    right: Vector,
    up: Vector,
}

impl View {
    /// Looks along the planes, and from 20 degrees above their level direction, to show some depth.
    pub fn along_planes(normal: Vector) -> Self {
        const UPRIGHT: Vector = [0.0, 0.0, 1.0];
        // Horizontal planes are level in every direction, so any will do.
        let horizontal = normal[..2] == [0.0; 2];
        let level = if horizontal { [0.6, 0.8, 0.0] } else { normalised(cross(UPRIGHT, normal)) };
        let steep = cross(normalised(normal), level);
        let (sine, cosine) = libm::sincos(20f64.to_radians());
        let eye = [0, 1, 2].map(|i| cosine * level[i] + sine * steep[i]);
        let right = normalised(cross(UPRIGHT, eye));
        Self { right, up: cross(eye, right) }
    }

    /// Where a point of the cube lies on the canvas.
    pub fn at(&self, point: Vector) -> Point {
        let from_centre = point.map(|x| (x - 0.5) * SCALE);
        let x = SIDE / 2.0 + dot(from_centre, self.right);
        let y = TOP + SIDE / 2.0 - 32.0 - dot(from_centre, self.up);
        [x, y]
    }

    /// The place in the picture of the point of an edge whose coordinate on `axis` is `along`.
    fn on_edge(&self, axis: usize, [a, b]: Edge, along: f64) -> Point {
        let mut point = [along, a, b];
        point.rotate_right(axis);
        self.at(point)
    }

    pub fn draw_cube(&self, canvas: &mut Canvas) {
        for axis in 0..NAMES.len() {
            for edge in EDGES {
                canvas.line([self.on_edge(axis, edge, 0.0), self.on_edge(axis, edge, 1.0)], 1.0, GREY);
            }
            self.label_axis(canvas, axis);
        }
    }

    /// Marks an axis along the one of its four edges that lies farthest out, unless it is seen end on.
    fn label_axis(&self, canvas: &mut Canvas, axis: usize) {
        let from = self.on_edge(axis, EDGES[0], 0.0);
        let to = self.on_edge(axis, EDGES[0], 1.0);
        let dx = to[0] - from[0];
        let dy = to[1] - from[1];
        let length = (dx * dx + dy * dy).sqrt();
        if length < 1.0 {
            return;
        }
        // At right angles to the axis: downwards, or to the left of an upright one.
        let sign = if dx.abs() < 1.0 { dy.signum() } else { dx.signum() };
        let out = [-dy * sign / length, dx * sign / length];
        let centre = self.at([0.5; 3]);
        let reach = |edge| {
            let [x, y] = self.on_edge(axis, edge, 0.5);
            (x - centre[0]) * out[0] + (y - centre[1]) * out[1]
        };
        let outermost = EDGES.into_iter().max_by(|&a, &b| reach(a).total_cmp(&reach(b))).unwrap_or_default();
        let inset = (12.0 / length).min(0.5);
        for (words, along, gap) in [("0", inset, 13.0), ("1", 1.0 - inset, 13.0), (NAMES[axis], 0.5, 34.0)] {
            let [x, y] = self.on_edge(axis, outermost, along);
            let at = [x + gap * out[0], y + gap * out[1] + LABEL_DROP];
            canvas.text(words, at, LABEL_SIZE, Anchor::Middle, INK);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_eye_looks_along_the_planes() {
        for normal in [[9.0, -6.0, 1.0], [0.0, 0.0, 5.0], [1.0, 0.0, 0.0], [-1.0, 1.0, 1e9]] {
            let View { right, up } = View::along_planes(normal);
            assert!(dot(cross(right, up), normalised(normal)).abs() < 1e-12, "{normal:?}");
        }
    }
}
