//! The search of a reduced basis for a shortest vector.
//!
//! Doubles only decide which branches cannot hold one, with a wide margin. Every candidate that is
//! left is measured in integers.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::dot;
use super::reduce::ReducedBasis;

/// A few seconds of work.
pub(super) const MOST_STEPS: u64 = 200_000_000;

/// Coefficients of a reduced basis are at most 1/2 and its lengths fall slowly, so in 32
/// dimensions the rounding errors stay far below this.
const MARGIN: f64 = 1e-6;

/// A shortest vector, or `None` if it takes more than this many steps.
pub(super) fn shortest(basis: &ReducedBasis, steps: u64) -> Option<Vec<BigInt>> {
    let ReducedBasis { vectors, volumes, lambda } = basis;
    let mut lengths = Vec::new();
    let mut mu = Vec::new();
    for (i, row) in lambda.iter().enumerate() {
        lengths.push(ratio(&volumes[i + 1], &(&volumes[i] * &volumes[1])));
        mu.push(row.iter().zip(&volumes[1..]).map(|(lambda, volume)| ratio(lambda, volume)).collect());
    }
    let mut search = Search {
        basis,
        lengths,
        mu,
        multiples: vec![0.0; vectors.len()],
        best: Candidate::new(vectors[0].clone()),
        bound: 1.0 + MARGIN,
        steps,
    };
    search.descend(vectors.len() - 1, 0.0)?;
    Some(search.best.vector)
}

/// a / b to within 2^-100, and capped at 2^100, which only makes the search wider.
fn ratio(a: &BigInt, b: &BigInt) -> f64 {
    const SCALE: f64 = (1u128 << 100) as f64;
    let scaled: BigInt = (a << 100) / b;
    scaled.to_f64().map_or(SCALE, |scaled| (scaled / SCALE).min(SCALE))
}

/// Ordered by preference.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    squared_length: BigInt,
    magnitudes: BigInt,
    vector: Vec<BigInt>,
}

impl Candidate {
    fn new(mut vector: Vec<BigInt>) -> Self {
        let last_nonzero = vector.iter().rfind(|x| !x.is_zero());
        if last_nonzero.is_some_and(Signed::is_negative) {
            for x in &mut vector {
                *x = -&*x;
            }
        }
        Self {
            squared_length: dot(&vector, &vector),
            magnitudes: vector.iter().map(Signed::abs).sum(),
            vector,
        }
    }
}

/// Squared lengths are in units of the first basis vector's.
struct Search<'a> {
    basis: &'a ReducedBasis,
    /// The squared lengths of the orthogonalised basis.
    lengths: Vec<f64>,
    /// The Gram-Schmidt coefficients: `mu[i][j]` is that of b[i] along the orthogonalised b[j].
    mu: Vec<Vec<f64>>,
    /// The whole multiple of each basis vector on the present branch.
    multiples: Vec<f64>,
    best: Candidate,
    bound: f64,
    steps: u64,
}

impl Search<'_> {
    /// Tries each multiple of vector `level`, nearest the centre first. The multiples of the later
    /// vectors are fixed, and have used up `spent` of the bound.
    fn descend(&mut self, level: usize, spent: f64) -> Option<()> {
        let later = level + 1..self.multiples.len();
        let centre = -later.map(|i| self.multiples[i] * self.mu[i][level]).sum::<f64>();
        let mut multiple = centre.round();
        let mut stride = 1f64.copysign(centre - multiple);
        loop {
            self.steps = self.steps.checked_sub(1)?;
            let length = spent + (multiple - centre).powi(2) * self.lengths[level];
            if length > self.bound {
                return Some(());
            }
            self.multiples[level] = multiple;
            if level > 0 {
                self.descend(level - 1, length)?;
            } else if length > 0.0 {
                self.measure(length);
            }
            if spent == 0.0 {
                // All later multiples are zero, and of v and -v one is enough.
                multiple += 1.0;
            } else {
                // Schnorr and Euchner's zigzag, ever further from the centre.
                multiple += stride;
                stride = -stride - stride.signum();
            }
        }
    }

    fn measure(&mut self, length: f64) {
        let mut vector = vec![BigInt::zero(); self.multiples.len()];
        for (&multiple, step) in self.multiples.iter().zip(&self.basis.vectors) {
            for (sum, x) in vector.iter_mut().zip(step) {
                *sum += x * multiple as i64;
            }
        }
        let candidate = Candidate::new(vector);
        if candidate < self.best {
            self.best = candidate;
            self.bound = self.bound.min(length + MARGIN);
        }
    }
}
