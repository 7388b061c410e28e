//! Polynomial maps mod 2^k in a form whose size does not grow when they are composed.
//!
//! Write x = r + h, with r below 16 and h a multiple of 16. Then h^j vanishes once 4 j reaches k, so
//! on each class r any polynomial is its Taylor series cut off after k / 4 terms.

use num_bigint::BigUint;

const CLASS_BITS: u32 = 4;
const CLASSES: usize = 1 << CLASS_BITS;
const MOST_TERMS: usize = (u64::BITS / CLASS_BITS) as usize;

/// An orbit mod 2^k is on its cycle after k + 1 steps: where the derivative is even each step
/// settles one more bit, and where it is odd the map permutes the class that one step leads into.
/// The cycle's length is a power of two.
pub(super) const LONGEST_TAIL: u32 = 65;

type Series = [u64; MOST_TERMS];

/// Arithmetic is mod 2^64 until a value is handed out.
#[derive(Clone)]
pub(super) struct Taylor {
    bits: u32,
    /// The coefficients of 1, h, h^2, .. for each class.
    series: [Series; CLASSES],
}

impl Taylor {
    /// x -> d x^2 + a x + c mod 2^bits.
    pub fn quadratic(bits: u32, d: u64, a: u64, c: u64) -> Self {
        let series = std::array::from_fn(|class| {
            let r = class as u64;
            let mut series = [0; MOST_TERMS];
            let inner = d.wrapping_mul(r).wrapping_add(a);
            series[0] = inner.wrapping_mul(r).wrapping_add(c);
            series[1] = inner.wrapping_add(d.wrapping_mul(r));
            series[2] = d;
            series
        });
        Self { bits, series }
    }

    fn identity(bits: u32) -> Self {
        Self::quadratic(bits, 0, 1, 0)
    }

    fn terms(&self) -> usize {
        self.bits.div_ceil(CLASS_BITS) as usize
    }

    /// The series of x's class, and h.
    fn around(&self, x: u64) -> (&[u64], u64) {
        let class = x % CLASSES as u64;
        (&self.series[class as usize][..self.terms()], x - class)
    }

    pub fn apply(&self, x: u64) -> u64 {
        let (series, h) = self.around(x);
        let value = series.iter().rfold(0u64, |sum, &term| sum.wrapping_mul(h).wrapping_add(term));
        value & (u64::MAX >> (u64::BITS - self.bits))
    }

    /// This map, and then `next`: Horner's rule on series.
    pub fn then(&self, next: &Self) -> Self {
        let series = self.series.map(|mut inner| {
            let (outer, h) = next.around(inner[0]);
            inner[0] = h;
            let mut sum = [0; MOST_TERMS];
            // What is still to be multiplied by j factors of 16 needs j terms fewer.
            for (&term, needed) in outer.iter().rev().zip(1..) {
                sum = product(&sum[..needed], &inner);
                sum[0] = sum[0].wrapping_add(term);
            }
            sum
        });
        Self { bits: self.bits, series }
    }

    /// This map `n` times over.
    pub fn power(&self, n: &BigUint) -> Self {
        // Past the tail, the length of every cycle divides 2^bits.
        let tail = n.min(&LONGEST_TAIL.into()).clone();
        let n = (n - &tail) % (1u128 << self.bits) + tail;
        let mut power = Self::identity(self.bits);
        for bit in (0..n.bits()).rev() {
            power = power.then(&power);
            if n.bit(bit) {
                power = power.then(self);
            }
        }
        power
    }
}

/// The first terms of the product, as many as `x` has.
fn product(x: &[u64], y: &Series) -> Series {
    let mut product = [0u64; MOST_TERMS];
    for (degree, &factor) in x.iter().enumerate() {
        for (sum, &term) in product[degree..x.len()].iter_mut().zip(y) {
            *sum = sum.wrapping_add(factor.wrapping_mul(term));
        }
    }
    product
}
