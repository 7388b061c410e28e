//! Random points: the parking lot, and the closest pair in a square and in a cube.
//!
//! Coordinates are rounded to single precision, as the original's were. The constants of the laws
//! are Marsaglia's, from simulation.

use super::{each_sample, scaled_uniform, signed, summarised};
use crate::quality::tails::Tails;
use crate::quality::{Outcome, Test};

const PARKING_SAMPLE: usize = 2 * 12_001;
pub(super) const PARKING_WORDS: usize = 10 * PARKING_SAMPLE;
const MIN_DISTANCE_SAMPLE: usize = 2 * 8000;
pub(super) const MIN_DISTANCE_WORDS: usize = 100 * MIN_DISTANCE_SAMPLE;
const SPHERES_SAMPLE: usize = 3 * 4000;
pub(super) const SPHERES_WORDS: usize = 20 * SPHERES_SAMPLE;

/// The normal law of the number of cars parked.
const PARKED_MEAN: f64 = 3523.0;
const PARKED_DEVIATION: f64 = 21.9;
/// The means of the exponential laws of the least distance: squared in the square, cubed in the cube.
const SQUARED_DISTANCE_MEAN: f64 = 0.995;
const CUBED_DISTANCE_MEAN: f64 = 30.0;

/// How many unit squares find room in a lot of side 100, tried one after the other.
fn parked(words: &[u32]) -> usize {
    // A unit cell holds one car at most. Coordinates reach 100, and there is a border all round.
    const SIDE: usize = 103;
    let mut lot = vec![[f32::INFINITY; 2]; SIDE * SIDE];
    let mut parked = 0;
    let coordinate = |word| (100.0 * scaled_uniform(word) as f64 / (1u64 << 32) as f64) as f32;
    let (pairs, _) = words.as_chunks::<2>();
    for pair in pairs {
        let [x, y] = pair.map(coordinate);
        // Only the 3 by 3 cells from this corner can hold a car that is hit. Its own is their middle.
        let corner = x as usize * SIDE + y as usize;
        let mut hit = false;
        for row in 0..3 {
            for car in &lot[corner + row * SIDE..][..3] {
                hit |= ((car[0] - x).abs() <= 1.0) & ((car[1] - y).abs() <= 1.0);
            }
        }
        if !hit {
            lot[corner + SIDE + 1] = [x, y];
            parked += 1;
        }
    }
    parked
}

pub(super) fn parking(words: &[u32]) -> Vec<Outcome> {
    summarised(each_sample(words, PARKING_SAMPLE, |sample, label| {
        let cars = parked(sample) as f64;
        let z = (cars - PARKED_MEAN) / PARKED_DEVIATION;
        Outcome::new(Test::Parking, label, cars, Tails::normal(z))
    }))
}

/// The least squared distance between points that are sorted by their first coordinate.
fn closest<const DIMENSION: usize>(points: &[[f32; DIMENSION]]) -> f64 {
    let square = |a: f32, b: f32| (f64::from(a) - f64::from(b)) * (f64::from(a) - f64::from(b));
    let mut least = f64::INFINITY;
    for (i, point) in points.iter().enumerate() {
        for other in &points[i + 1..] {
            if square(point[0], other[0]) >= least {
                break;
            }
            let squared = point.iter().zip(other).map(|(&a, &b)| square(a, b)).sum();
            least = least.min(squared);
        }
    }
    least
}

fn exponential(statistic: f64, mean: f64) -> Tails {
    Tails::from_upper(libm::exp(-statistic / mean))
}

pub(super) fn min_distance(words: &[u32]) -> Vec<Outcome> {
    // The square has the side 10,000.
    let coordinate = |word| (5000.0 + signed(word) * f64::from(2.328306e-6_f32)) as f32;
    summarised(each_sample(words, MIN_DISTANCE_SAMPLE, |sample, label| {
        let (pairs, _) = sample.as_chunks::<2>();
        let mut pairs = pairs.to_vec();
        pairs.sort_unstable_by_key(|pair| pair[0] as i32);
        let points: Vec<_> = pairs.iter().map(|pair| pair.map(coordinate)).collect();
        let squared = closest(&points);
        Outcome::new(Test::MinDistance, label, squared, exponential(squared, SQUARED_DISTANCE_MEAN))
    }))
}

pub(super) fn spheres(words: &[u32]) -> Vec<Outcome> {
    // The cube has the side 1000.
    let coordinate = |word| (500.0 + signed(word) * f64::from(2.328306e-7_f32)) as f32;
    summarised(each_sample(words, SPHERES_SAMPLE, |sample, label| {
        // The first third gives every x. They are sorted before they meet their y and z.
        let (xs, rest) = sample.split_at(sample.len() / 3);
        let (yzs, _) = rest.as_chunks::<2>();
        let mut xs = xs.to_vec();
        xs.sort_unstable_by_key(|&x| x as i32);
        let points: Vec<_> = xs.iter().zip(yzs).map(|(&x, &[y, z])| [x, y, z].map(coordinate)).collect();
        let squared = closest(&points);
        let cubed = squared * squared.sqrt();
        Outcome::new(Test::Spheres, label, cubed, exponential(cubed, CUBED_DISTANCE_MEAN))
    }))
}
