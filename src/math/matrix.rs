//! Small square matrices over Z/m: the moves of linear generators.

use super::Modulus;

/// A square matrix of at most [`Self::MAX_ORDER`] rows.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    modulus: Modulus,
    order: usize,
    /// Row after row.
    entries: Vec<u64>,
}

impl Matrix {
    pub const MAX_ORDER: usize = 64;

    pub fn from_rows(modulus: Modulus, rows: &[Vec<u64>]) -> Self {
        assert!(rows.len() <= Self::MAX_ORDER && rows.iter().all(|row| row.len() == rows.len()));
        Self { modulus, order: rows.len(), entries: rows.concat() }
    }

    pub fn modulus(&self) -> Modulus {
        self.modulus
    }

    pub fn order(&self) -> usize {
        self.order
    }

    pub fn rows(&self) -> impl Iterator<Item = &[u64]> {
        self.entries.chunks_exact(self.order)
    }

    /// Replaces `column` with this matrix times it.
    #[inline]
    pub fn apply(&self, column: &mut [u64]) {
        // Clearing room for the largest order would cost more than a small product.
        if self.order <= 4 {
            self.apply_in(column, [0; 4])
        } else {
            self.apply_in(column, [0; Self::MAX_ORDER])
        }
    }

    #[inline]
    fn apply_in<const CAPACITY: usize>(&self, column: &mut [u64], mut old: [u64; CAPACITY]) {
        for (old, &word) in old.iter_mut().zip(&*column) {
            *old = word;
        }
        for (word, row) in column.iter_mut().zip(self.rows()) {
            *word = self.modulus.dot(row.iter().copied().zip(old));
        }
    }

    /// `row` times this matrix.
    pub fn after(&self, row: &[u64]) -> Vec<u64> {
        let column = |index| self.rows().map(move |entries: &[u64]| entries[index]);
        (0..self.order).map(|index| self.modulus.dot(row.iter().copied().zip(column(index)))).collect()
    }

    pub fn squared(&self) -> Self {
        Self { entries: self.rows().flat_map(|row| self.after(row)).collect(), ..*self }
    }
}
