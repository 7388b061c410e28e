//! The shortest integer vector that satisfies a set of congruences, exactly.

mod enumerate;
mod reduce;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use self::reduce::ReducedBasis;
use crate::error::{Result, refuse};

/// The search grows faster than exponentially; here it still takes a fraction of a second.
pub(crate) const MOST_DIMENSIONS: usize = 32;

/// The integer vectors h with sum(h[j] r[j][i]) = 0 mod m[i] for every i. It grows by one
/// coordinate j at a time, so that each dimension starts from the reduced basis of the last.
pub(crate) struct DualLattice {
    moduli: Vec<BigInt>,
    /// A multiple of every modulus, so this times any vector is in the lattice.
    common_multiple: BigInt,
    /// An echelon form of the sums that can be reached: pivot i's first non-zero sum is its i-th.
    pivots: Vec<Combination>,
    basis: ReducedBasis,
}

/// A vector h, and its sum for each congruence.
struct Combination {
    weights: Vec<BigInt>,
    sums: Vec<BigInt>,
}

impl DualLattice {
    /// The lattice of dimension 0, for congruences with these positive moduli.
    pub(crate) fn new(moduli: Vec<BigInt>) -> Self {
        let pivot = |(i, modulus): (usize, &BigInt)| {
            let mut sums = vec![BigInt::zero(); moduli.len()];
            sums[i] = modulus.clone();
            Combination { weights: Vec::new(), sums }
        };
        Self {
            common_multiple: moduli.iter().fold(BigInt::one(), |multiple, modulus| multiple.lcm(modulus)),
            pivots: moduli.iter().enumerate().map(pivot).collect(),
            basis: ReducedBasis::default(),
            moduli,
        }
    }

    /// Adds a coordinate, given its coefficient in each congruence.
    pub(crate) fn push(&mut self, residues: Vec<BigInt>) {
        assert_eq!(residues.len(), self.moduli.len(), "a residue for each modulus");
        let older = self.basis.dimension();
        let mut weights = vec![BigInt::zero(); older];
        weights.push(BigInt::one());
        let mut row = Combination { weights, sums: residues };

        // Unimodular steps clear the sums one by one, and leave the new basis vector.
        for (i, pivot) in self.pivots.iter_mut().enumerate() {
            pivot.weights.push(BigInt::zero());
            if row.sums[i].is_zero() {
                continue;
            }
            let euclid = pivot.sums[i].extended_gcd(&row.sums[i]);
            let row_factor = &pivot.sums[i] / &euclid.gcd;
            let pivot_factor = -(&row.sums[i] / &euclid.gcd);
            let cleared = row.mix(&row_factor, pivot, &pivot_factor);
            *pivot = pivot.mix(&euclid.x, &row, &euclid.y);
            row = cleared;
            // Keep the numbers small.
            for combination in [&mut row, pivot] {
                for (sum, modulus) in combination.sums.iter_mut().zip(&self.moduli).skip(i + 1) {
                    *sum %= modulus;
                }
                for weight in &mut combination.weights[..older] {
                    *weight %= &self.common_multiple;
                }
            }
        }
        self.basis.push(row.weights);
    }

    /// A shortest non-zero vector. Of several, it is the one with the least sum of magnitudes,
    /// then the first in lexical order; its last non-zero coordinate is positive.
    pub(crate) fn shortest(&self) -> Result<Vec<BigInt>> {
        let dimension = self.basis.dimension();
        match enumerate::shortest(&self.basis, enumerate::MOST_STEPS) {
            Some(vector) => Ok(vector),
            None => refuse!("the search in {dimension} dimensions is too long; ask for fewer dimensions"),
        }
    }
}

impl Combination {
    /// `a` times this plus `b` times the other.
    fn mix(&self, a: &BigInt, other: &Self, b: &BigInt) -> Self {
        let mix = |ours: &[BigInt], theirs: &[BigInt]| {
            ours.iter().zip(theirs).map(|(x, y)| a * x + b * y).collect()
        };
        Self { weights: mix(&self.weights, &other.weights), sums: mix(&self.sums, &other.sums) }
    }
}

/// The inner product.
pub(crate) fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn lattice(moduli: &[i64], columns: &[Vec<i64>]) -> DualLattice {
        let big = |numbers: &[i64]| numbers.iter().copied().map(BigInt::from).collect();
        let mut lattice = DualLattice::new(big(moduli));
        for column in columns {
            lattice.push(big(column));
        }
        lattice
    }

    /// The documented choice among all solutions in the cube of this radius.
    fn by_trying_all(moduli: &[i64], columns: &[Vec<i64>], radius: i64) -> Option<Vec<i64>> {
        let side = 2 * radius + 1;
        let sum = |h: &[i64], i: usize| h.iter().zip(columns).map(|(h, r)| h * r[i]).sum::<i64>();
        let dimension = columns.len() as u32;
        let mut solutions = Vec::new();
        for code in 0..side.pow(dimension) {
            let h: Vec<i64> = (0..dimension).map(|j| code / side.pow(j) % side - radius).collect();
            let ends_positive = h.iter().rfind(|&&x| x != 0).is_some_and(|&x| x > 0);
            if ends_positive && moduli.iter().enumerate().all(|(i, m)| sum(&h, i) % m == 0) {
                solutions.push(h);
            }
        }
        solutions.into_iter().min_by_key(|h| {
            let squared_length: i64 = h.iter().map(|x| x * x).sum();
            let magnitudes: i64 = h.iter().map(|x| x.abs()).sum();
            (squared_length, magnitudes, h.clone())
        })
    }

    proptest! {
        #[test]
        fn finds_what_trying_every_vector_finds(
            moduli in prop::array::uniform3(1..13i64),
            columns in prop::collection::vec(prop::collection::vec(-20..20i64, 3), 1..=5),
        ) {
            let found = lattice(&moduli, &columns).shortest().unwrap();
            let found: Vec<i64> = found.iter().map(|x| x.try_into().unwrap()).collect();
            let radius = found.iter().map(|x| x * x).sum::<i64>().isqrt();
            prop_assert_eq!(Some(found), by_trying_all(&moduli, &columns, radius));
        }
    }

    #[test]
    fn the_search_gives_up_after_its_steps() {
        let m = (1 << 31) - 1;
        let powers: Vec<_> =
            std::iter::successors(Some(vec![1]), |x| Some(vec![x[0] * 16807 % m])).take(20).collect();
        let basis = lattice(&[m], &powers).basis;
        assert_eq!(enumerate::shortest(&basis, 30), None);
        assert!(enumerate::shortest(&basis, 1_000_000).is_some());
    }
}
