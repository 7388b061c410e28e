//! Quadratic forms in the inverse of a covariance matrix.

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A covariance matrix V as L L', where L has one column for each dimension of V's range.
pub(super) struct Covariance {
    columns: Vec<Vec<f64>>,
}

impl Covariance {
    /// Cholesky's method, passing over the variables that the earlier ones determine.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut columns: Vec<Vec<f64>> = Vec::new();
        for pivot in 0..size {
            let unexplained = |row: usize| {
                let explained: f64 = columns.iter().map(|column| column[row] * column[pivot]).sum();
                entry(row, pivot) - explained
            };
            let variance = unexplained(pivot);
            if variance > 1e-9 * entry(pivot, pivot) {
                let mut column = vec![0.0; pivot];
                column.extend((pivot..size).map(|row| unexplained(row) / variance.sqrt()));
                columns.push(column);
            }
        }
        Self { columns }
    }

    pub fn rank(&self) -> usize {
        self.columns.len()
    }

    /// v' V^+ v, with the Moore-Penrose inverse: chi-square on `rank` degrees of freedom for a
    /// normal v. It is the squared length of the least-squares solution of L x = v.
    pub fn quadratic_form(&self, v: &[f64]) -> f64 {
        let x = if self.rank() == v.len() {
            self.solve(v)
        } else {
            // The normal equations: L' L x = L' v.
            let gram = Self::new(self.rank(), |i, j| dot(&self.columns[i], &self.columns[j]));
            let projected: Vec<f64> = self.columns.iter().map(|column| dot(column, v)).collect();
            gram.solve_transposed(&gram.solve(&projected))
        };
        dot(&x, &x)
    }

    /// The x of L x = v, for a square L.
    fn solve(&self, v: &[f64]) -> Vec<f64> {
        let mut x = Vec::new();
        for (row, value) in v.iter().enumerate() {
            let known: f64 = self.columns.iter().zip(&x).map(|(column, x)| column[row] * x).sum();
            x.push((value - known) / self.columns[row][row]);
        }
        x
    }

    /// The x of L' x = v, for a square L.
    fn solve_transposed(&self, v: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; v.len()];
        for (row, column) in self.columns.iter().enumerate().rev() {
            x[row] = (v[row] - dot(column, &x)) / column[row];
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::assert_close;

    #[test]
    fn a_regular_matrix_is_inverted() {
        // The inverse is [[2, -1], [-1, 2]] / 3.
        let covariance = Covariance::new(2, |i, j| if i == j { 2.0 } else { 1.0 });
        assert_close(covariance.quadratic_form(&[1.0, 3.0]), 14.0 / 3.0, 1e-14);
    }

    #[test]
    fn a_singular_matrix_ignores_what_lies_outside_its_range() {
        // Centring is a projection, and so its own pseudo-inverse.
        let centring = Covariance::new(3, |i, j| f64::from(i == j) - 1.0 / 3.0);
        assert_eq!(centring.rank(), 2);
        assert_close(centring.quadratic_form(&[1.0, 2.0, 6.0]), 14.0, 1e-13);
    }
}
