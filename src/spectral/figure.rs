//! What a shortest dual vector says about a generator.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use crate::math::lattice::{MOST_DIMENSIONS, dot};

/// The spectral test's result in one dimension.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// The length of the tuples.
    pub dimension: usize,
    /// A shortest dual vector h: the product of h and a tuple is the same for all tuples, mod 1.
    pub vector: Vec<BigInt>,
    /// The squared length of that vector.
    pub nu_squared: BigUint,
    /// The distance between neighbouring hyperplanes, 1 / nu.
    pub distance: f64,
    /// How many of the hyperplanes meet the unit cube, if one goes through the origin. Where an
    /// increment shifts them, there can be one more.
    pub planes: BigUint,
    /// nu over the best that a lattice of as many points can have: near 1 is good, below 0.1 is
    /// bad. Past 8 dimensions the best is that of the densest lattice known.
    pub merit: f64,
}

/// 1 / d^2 for the centre density d of the densest lattice packing known in dimensions 1, 2, ..
/// Hermite's constant is 4 d^(2/t). The first eight and the 24th are proved to be the densest.
#[rustfmt::skip]
const SPARSENESS: [f64; MOST_DIMENSIONS] = [
    4.0, 12.0, 32.0, 64.0, 128.0, 192.0, 256.0, 256.0,
    512.0, 768.0, 972.0, 729.0, 972.0, 768.0, 512.0, 256.0,
    256.0, 192.0, 128.0, 64.0, 32.0, 12.0, 4.0, 1.0,
    2.0, 3.0, 3.0, 2.25, 3.0, twos_over_threes(44, 27), twos_over_threes(47, 30), twos_over_threes(48, 32),
];

const fn twos_over_threes(twos: u32, threes: u32) -> f64 {
    2u64.pow(twos) as f64 / 3u64.pow(threes) as f64
}

impl Figure {
    /// For a lattice of at most `points` points, whose coordinates are multiples of 1 / `denominator`.
    pub(super) fn new(vector: Vec<BigInt>, points: &BigUint, denominator: &BigUint) -> Self {
        let dimension = vector.len();
        let (_, nu_squared) = dot(&vector, &vector).into_parts();
        let log_nu = log2(&nu_squared) / 2.0;
        // The best nu is sqrt(Hermite's constant) points^(1/t), which is 2 (d points)^(1/t).
        let log_density = -libm::log2(SPARSENESS[dimension - 1]) / 2.0;
        let by_hermite = 1.0 + (log2(points) + log_density) / dimension as f64;
        // Up to the order of a recurrence, the full grid is the best that there is.
        let log_best = by_hermite.min(log2(denominator));
        let magnitudes: BigUint = vector.iter().map(BigInt::magnitude).sum();
        let both_signs = vector.iter().any(Signed::is_negative);
        Self {
            dimension,
            distance: libm::exp2(-log_nu),
            planes: magnitudes - u8::from(both_signs),
            merit: libm::exp2(log_nu - log_best),
            nu_squared,
            vector,
        }
    }
}

fn log2(number: &BigUint) -> f64 {
    let dropped = number.bits().saturating_sub(64);
    libm::log2((number >> dropped).to_f64().expect("64 bits fit a double")) + dropped as f64
}
