//! Polynomials over Z/m, modulo the characteristic polynomial of a linear recurrence.
//!
//! If z^n = r[0] + r[1] z + .. + r[k-1] z^(k-1) there, then x[i+n] = r[0] x[i] + .. + r[k-1] x[i+k-1]
//! for every sequence x of the recurrence. That is the jump.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::{Modulus, convolution};
use crate::simd::Level;

/// The ring (Z/m)[z] / (z^k - a1 z^(k-1) - .. - ak). An element is its k coefficients, lowest first.
#[derive(Clone, Debug)]
pub(crate) struct Ring {
    modulus: Modulus,
    order: usize,
    /// (lag, coefficient) of the recurrence's terms that are not zero.
    taps: Vec<(usize, u64)>,
    /// The instruction set for long products.
    level: Option<Level>,
}

impl Ring {
    /// For x[n] = a[0] x[n-1] + .. + a[k-1] x[n-k].
    pub fn new(modulus: Modulus, a: &[u64]) -> Self {
        let taps = (1..).zip(a.iter().copied()).filter(|&(_, coefficient)| coefficient != 0).collect();
        Self { modulus, order: a.len(), taps, level: None }
    }

    /// The same ring, with its long products in vector code.
    pub fn on(self, level: Option<Level>) -> Self {
        Self { level, ..self }
    }

    #[inline]
    pub fn modulus(&self) -> Modulus {
        self.modulus
    }

    #[inline]
    pub fn order(&self) -> usize {
        self.order
    }

    /// The value that follows `history`, which ends with at least k values of the recurrence.
    #[inline]
    pub fn next(&self, history: &[u64]) -> u64 {
        self.modulus.dot(self.taps.iter().map(|&(lag, a)| (a, history[history.len() - lag])))
    }

    pub fn one(&self) -> Vec<u64> {
        self.reduce(vec![1])
    }

    pub fn mul(&self, p: &[u64], q: &[u64]) -> Vec<u64> {
        if self.has_fast_product() {
            return self.reduce(convolution::product(self.level, self.modulus, p, q));
        }
        let coefficient = |degree: usize| {
            let lowest = degree.saturating_sub(self.order - 1);
            let highest = degree.min(self.order - 1);
            let rising = p[lowest..highest + 1].iter().copied();
            let falling = q[lowest..highest + 1].iter().rev().copied();
            self.modulus.dot(rising.zip(falling))
        };
        self.reduce((0..2 * self.order - 1).map(coefficient).collect())
    }

    pub fn times_z(&self, p: &[u64]) -> Vec<u64> {
        self.reduce([&[0], p].concat())
    }

    /// The matrix of the jump by `power`: row i gives word i of the new state, the oldest first.
    pub fn jump_rows(&self, power: Vec<u64>) -> Vec<Vec<u64>> {
        std::iter::successors(Some(power), |row| Some(self.times_z(row))).take(self.order).collect()
    }

    pub fn pow(&self, base: &[u64], n: &BigUint) -> Vec<u64> {
        self.power_by(n, |p| self.mul(p, base))
    }

    /// z^n.
    pub fn z_power(&self, n: &BigUint) -> Vec<u64> {
        self.power_by(n, |p| self.times_z(p))
    }

    /// z^n for n of either sign; `None` if the recurrence cannot run backwards.
    pub fn signed_z_power(&self, n: &BigInt) -> Option<Vec<u64>> {
        if !n.is_negative() {
            return Some(self.z_power(n.magnitude()));
        }
        // z (z^(k-1) - a1 z^(k-2) - .. - a(k-1)) = ak.
        let (&(last_lag, last), others) = self.taps.split_last()?;
        if last_lag != self.order {
            return None;
        }
        let scale = self.modulus.inverse(last)?;
        let mut inverse = vec![0; self.order];
        inverse[self.order - 1] = scale;
        for &(lag, a) in others {
            inverse[self.order - 1 - lag] = self.modulus.sub(0, self.modulus.mul(a, scale));
        }
        Some(self.pow(&inverse, n.magnitude()))
    }

    /// Moves `state`, k values with the oldest first, by the n for which `power` is z^n.
    pub fn advance(&self, power: &[u64], state: &mut [u64]) {
        if self.has_fast_product() {
            return self.advance_by_product(power, state);
        }
        let mut history = state.to_vec();
        for _ in 1..self.order {
            history.push(self.next(&history));
        }
        for (word, window) in state.iter_mut().zip(history.windows(self.order)) {
            *word = self.modulus.dot(power.iter().copied().zip(window.iter().copied()));
        }
    }

    fn has_fast_product(&self) -> bool {
        self.order >= 16 && self.modulus.is_power_of_two()
    }

    /// Every sequence is the top coefficient of u, u z, u z^2, .. for one element u. From the top
    /// down, u holds what the first k values exceed the recurrence by, were it started from zeros.
    fn advance_by_product(&self, power: &[u64], state: &mut [u64]) {
        let m = self.modulus;
        let u: Vec<_> = (0..self.order).rev().map(|i| m.sub(state[i], self.predicted(state, i))).collect();
        let moved = self.mul(power, &u);
        for (i, &excess) in moved.iter().rev().enumerate() {
            state[i] = m.add(excess, self.predicted(state, i));
        }
    }

    /// The value that the recurrence gives for x[i], with zeros before x[0].
    #[inline]
    fn predicted(&self, x: &[u64], i: usize) -> u64 {
        let mut sum = 0;
        for &(lag, a) in &self.taps {
            if lag <= i {
                sum = self.modulus.mul_add(a, x[i - lag], sum);
            }
        }
        sum
    }

    /// The n-th power of the base that `times_base` multiplies by, from the top bit of n down.
    fn power_by(&self, n: &BigUint, times_base: impl Fn(&[u64]) -> Vec<u64>) -> Vec<u64> {
        let mut power = self.one();
        for bit in (0..n.bits()).rev() {
            power = self.mul(&power, &power);
            if n.bit(bit) {
                power = times_base(&power);
            }
        }
        power
    }

    fn reduce(&self, mut p: Vec<u64>) -> Vec<u64> {
        for degree in (self.order..p.len()).rev() {
            for &(lag, a) in &self.taps {
                p[degree - lag] = self.modulus.mul_add(a, p[degree], p[degree - lag]);
            }
        }
        p.resize(self.order, 0);
        p
    }
}
