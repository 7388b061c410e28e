//! Lenstra, Lenstra and Lovász's reduction, in the form that needs only integers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::dot;

/// A reduced basis b[0], b[1], .., with its Gram-Schmidt data as exact fractions.
pub(super) struct ReducedBasis {
    pub(super) vectors: Vec<Vec<BigInt>>,
    /// The Gram determinant of the first i vectors. Orthogonalised, b[i] has the squared length
    /// `volumes[i + 1] / volumes[i]`.
    pub(super) volumes: Vec<BigInt>,
    /// `lambda[i][j] / volumes[j + 1]` is b[i]'s coefficient along the orthogonalised b[j], j < i.
    pub(super) lambda: Vec<Vec<BigInt>>,
}

impl Default for ReducedBasis {
    fn default() -> Self {
        Self { vectors: Vec::new(), volumes: vec![BigInt::one()], lambda: Vec::new() }
    }
}

impl ReducedBasis {
    pub(super) fn dimension(&self) -> usize {
        self.vectors.len()
    }

    /// Adds a dimension, and a vector whose coordinate in it is not zero.
    pub(super) fn push(&mut self, vector: Vec<BigInt>) {
        let last = self.dimension();
        for older in &mut self.vectors {
            older.push(BigInt::zero());
        }
        self.vectors.push(vector);
        self.lambda.push(Vec::new());
        for j in 0..last {
            let lambda = self.gram_schmidt(last, j);
            self.lambda[last].push(lambda);
        }
        self.volumes.push(self.gram_schmidt(last, last));
        self.reduce_from(last.max(1));
    }

    /// `lambda[k][j]`, from the entries before it. For j = k it is `volumes[k + 1]`.
    fn gram_schmidt(&self, k: usize, j: usize) -> BigInt {
        let mut product = dot(&self.vectors[k], &self.vectors[j]);
        for i in 0..j {
            let along = &self.lambda[k][i] * &self.lambda[j][i];
            product = (product * &self.volumes[i + 1] - along) / &self.volumes[i];
        }
        product
    }

    /// Each swap takes at least 1% off the product of the volumes, a positive integer, so this ends.
    fn reduce_from(&mut self, mut k: usize) {
        while k < self.dimension() {
            self.size_reduce(k, k - 1);
            let lambda = &self.lambda[k][k - 1];
            let swapped_volume =
                (&self.volumes[k - 1] * &self.volumes[k + 1] + lambda * lambda) / &self.volumes[k];
            if &swapped_volume * 100 < &self.volumes[k] * 99 {
                self.swap(k, swapped_volume);
                k = (k - 1).max(1);
            } else {
                for j in (0..k - 1).rev() {
                    self.size_reduce(k, j);
                }
                k += 1;
            }
        }
    }

    /// Takes the nearest multiple of b[j] off b[k].
    fn size_reduce(&mut self, k: usize, j: usize) {
        let volume = &self.volumes[j + 1];
        let twice: BigInt = &self.lambda[k][j] << 1;
        if twice.magnitude() <= volume.magnitude() {
            return;
        }
        let multiple = (twice + volume).div_floor(&(volume << 1));
        self.lambda[k][j] -= &multiple * volume;
        for rows in [&mut self.vectors, &mut self.lambda] {
            let (before, from_k) = rows.split_at_mut(k);
            for (entry, step) in from_k[0].iter_mut().zip(&before[j]) {
                *entry -= &multiple * step;
            }
        }
    }

    /// Exchanges b[k - 1] and b[k], after which the first k vectors have the given volume.
    fn swap(&mut self, k: usize, volume: BigInt) {
        self.vectors.swap(k - 1, k);
        let lambda = self.lambda[k].pop().expect("row k has k entries");
        self.lambda.swap(k - 1, k);
        for row in &mut self.lambda[k + 1..] {
            let old = std::mem::take(&mut row[k]);
            row[k] = (&self.volumes[k + 1] * &row[k - 1] - &lambda * &old) / &self.volumes[k];
            row[k - 1] = (&volume * old + &lambda * &row[k]) / &self.volumes[k + 1];
        }
        self.lambda[k].push(lambda);
        self.volumes[k] = volume;
    }
}
