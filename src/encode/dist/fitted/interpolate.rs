//! Polynomials through a function's values at Chebyshev's nodes.

use std::array::from_fn;

use crate::encode::dist::elementary::sin_pi;

/// The nodes in [-1, 1], rising.
pub(in crate::encode::dist) struct Nodes<const N: usize>([f64; N]);

impl<const N: usize> Nodes<N> {
    pub fn new() -> Self {
        Self(from_fn(|index| sin_pi((index as f64 + 0.5) / N as f64 - 0.5)))
    }

    /// The coefficients, the constant first, by Björck and Pereyra's algorithm: Newton's divided differences,
    /// and then his form multiplied out.
    pub fn interpolate(&self, function: impl Fn(f64) -> f64) -> [f64; N] {
        let nodes = &self.0;
        let mut terms = nodes.map(function);
        for order in 1..N {
            for index in (order..N).rev() {
                terms[index] = (terms[index] - terms[index - 1]) / (nodes[index] - nodes[index - order]);
            }
        }
        for order in (0..N - 1).rev() {
            for index in order..N - 1 {
                terms[index] -= nodes[order] * terms[index + 1];
            }
        }
        terms
    }
}
