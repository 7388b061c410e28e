//! Successive triples in the unit cube, turned so that planes are seen on edge.

mod planes;
mod vector;
mod view;

use num_traits::ToPrimitive;

use self::planes::find_planes;
use self::vector::Vector;
use self::view::{SCALE, SIDE, View};
use super::canvas::Canvas;
use super::frame::TOP;
use super::tuples::tuples;
use super::{Count, Picture};
use crate::error::Result;
use crate::quality::Data;
use crate::spectral::{Figure, Lattice};

/// Sets the view of triples that show no planes.
const DEFAULT_NORMAL: Vector = [3.0, -2.0, 0.0];

impl Picture {
    /// Up to a million overlapping triples, seen along the planes of the lattice's shortest dual
    /// vector. Without a lattice, the triples themselves are searched for such planes.
    ///
    /// # Errors
    /// If there are more, or the data is too short or cannot be read.
    pub fn triples(subject: &str, data: &Data, count: Count, lattice: Option<&Lattice>) -> Result<Self> {
        let (points, all) = tuples(data, count, 1, |_| true)?;
        let sight = match lattice {
            Some(lattice) => Sight::of_lattice(lattice)?,
            None => Sight::of_points(&points),
        };
        let detail = format!("{all} triples, {}", sight.caption);
        let view = View::along_planes(sight.normal);
        let mut canvas = Canvas::titled(SIDE, TOP + SIDE - 48.0, &format!("Triples of {subject}"), &detail);
        canvas.scatter(points.into_iter().map(|point| view.at(point)).collect());
        view.draw_cube(&mut canvas);
        Ok(Self(canvas))
    }
}

/// The planes to look along, and what to say of them.
struct Sight {
    normal: Vector,
    caption: String,
}

impl Sight {
    fn of_lattice(lattice: &Lattice) -> Result<Self> {
        let Figure { distance, vector, planes, .. } = lattice.figures(3..=3)?.remove(0);
        let pixels_apart = distance * SCALE;
        if pixels_apart < 1.0 {
            let caption = format!("on planes {distance:.1e} apart, too close to show");
            return Ok(Self { normal: DEFAULT_NORMAL, caption });
        }
        let normal = [0, 1, 2].map(|i| vector[i].to_f64().expect("it is short"));
        Ok(Self::along(&format!("{planes} planes"), normal))
    }

    fn of_points(points: &[Vector]) -> Self {
        match find_planes(points) {
            Some(normal) => Self::along("planes", normal),
            None => Self { normal: DEFAULT_NORMAL, caption: "in which no planes were found".into() },
        }
    }

    fn along(planes: &str, normal: Vector) -> Self {
        let [a, b, c] = normal;
        Self { normal, caption: format!("seen along {planes} with the normal ({a}, {b}, {c})") }
    }
}
