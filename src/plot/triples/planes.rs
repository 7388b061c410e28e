//! A search for parallel planes that hold all the triples.

use super::vector::{Vector, dot};

/// The largest coordinate of a normal. Closer planes than these would not show.
const REACH: i32 = 64;
/// Room for values that were cut to 15 bits. Ideal triples pass each with chance 1/50.
const SLACK: f64 = 0.01;
/// How many triples are held against the first.
const LEAST_COMPARED: usize = 16;
const MOST_COMPARED: usize = 1000;

/// The shortest whole vector whose product with the first triples stays the same, mod 1.
pub(super) fn find_planes(points: &[Vector]) -> Option<Vector> {
    let (&first, others) = points.split_first()?;
    if others.len() < LEAST_COMPARED {
        return None;
    }
    let mut best = None;
    for c in 0..=REACH {
        for b in -REACH..=REACH {
            for a in -REACH..=REACH {
                // Of a vector and its negative, try the one whose last nonzero coordinate is positive.
                if [c, b, a] <= [0; 3] {
                    continue;
                }
                let normal = [a, b, c].map(f64::from);
                // Length first: constant data lies on every plane.
                let shorter = best.is_none_or(|best| dot(normal, normal) < dot(best, best));
                if shorter && lie_on_planes(normal, first, others) {
                    best = Some(normal);
                }
            }
        }
    }
    best
}

fn lie_on_planes(normal: Vector, first: Vector, others: &[Vector]) -> bool {
    others.iter().take(MOST_COMPARED).all(|&point| {
        let offset = dot(normal, point) - dot(normal, first);
        (offset - offset.round()).abs() < SLACK
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn triples_of(multiplier: u64, modulus: u64) -> Vec<Vector> {
        let values = std::iter::successors(Some(1), |x| Some(x * multiplier % modulus));
        let uniforms: Vec<f64> = values.take(3000).map(|x| x as f64 / modulus as f64).collect();
        uniforms.array_windows().copied().collect()
    }

    #[test]
    fn the_search_finds_randus_planes_and_none_in_minstd() {
        assert_eq!(find_planes(&triples_of(65539, 1 << 31)), Some([9.0, -6.0, 1.0]));
        assert_eq!(find_planes(&triples_of(16807, (1 << 31) - 1)), None);
    }
}
