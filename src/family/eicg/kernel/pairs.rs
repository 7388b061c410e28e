//! Inverses of an arithmetic progression at two products each, instead of three.
//!
//! Pair each argument x of a batch's first half with the one y = x + D in its second half. Then
//! w = 1 / x - 1 / y is the inverse of x y / D, which is a quadratic in the place, and so comes from sums.
//! The shared inversion gives each w for three products. One more gives 1 / x = w y / D, and 1 / y is
//! 1 / x - w.

use std::iter::{repeat, successors};

use crate::generator::kernel::inverse::Inverter;
use crate::math::Modulus;
use crate::simd::*;

/// Terms that move on side by side: two of the widest vectors.
const WIDTH: usize = 32;

/// Tables for arguments that step by `difference` mod m.
pub(super) struct Pairs {
    m: Modulus,
    inverter: Inverter,
    difference: u64,
    over_difference: u64,
}

impl Pairs {
    /// Shorter batches do not repay the first terms.
    pub const SHORTEST: usize = 1024;

    /// `None` unless the arguments change, and a sum of two residues fits a lane.
    pub fn new(m: Modulus, inverter: Inverter, difference: u64) -> Option<Self> {
        let over_difference = m.inverse(difference).filter(|_| m.get() < 1 << 31)?;
        Some(Self { m, inverter, difference, over_difference })
    }

    /// Writes the inverses of the arguments from `first` on, unless one of them is 0, and says if it did.
    /// Their number is a power of two.
    pub fn invert(&self, level: Level, first: u64, out: &mut [u32]) -> bool {
        let m = self.m;
        // The arguments are j, j + 1, .. times the difference.
        let j = m.mul(first, self.over_difference);
        if j == 0 || j + out.len() as u64 > m.get() as u64 {
            return false;
        }
        let half = out.len() as u64 / 2;
        let one_half = m.max() / 2 + 1;
        let over_half = (0..half.ilog2()).fold(1, |power, _| m.mul(power, one_half));
        let (front, back) = out.split_at_mut(half as usize);

        // x y / D = scale j (j + half).
        let scale = m.mul(self.difference, over_half);
        let times_scale = |n: u64| m.mul(scale, n % m.get() as u64);
        let rise = |step: u64| times_scale(step * (2 * j + half + step));
        let rises_by_one = successors(Some(rise(1)), |&rise| Some(m.add(rise, m.add(scale, scale))));
        let products = self.terms(times_scale(j * (j + half)), rises_by_one);
        let width = WIDTH as u64;
        let rises = self.terms(rise(width), repeat(times_scale(2 * width)));
        let rise_of_rises = times_scale(2 * width * width) as u32;
        dispatch!(level, _simd => self.write_products(products, rises, rise_of_rises, front));

        self.inverter.invert_nonzero_u31s(level, front);

        // y / D, times the 2^32 that a product on lanes divides by.
        let factor_step = m.mul(over_half, (1 << 32) % m.get() as u64);
        let factors = self.terms(m.mul(factor_step, j + half), repeat(factor_step));
        let factor_rise = m.mul(factor_step, width) as u32;
        dispatch!(level, simd => self.separate(simd, factors, factor_rise, front, back));
        true
    }

    fn terms(&self, first: u64, rises: impl Iterator<Item = u64>) -> [u32; WIDTH] {
        let mut terms = [0; WIDTH];
        let mut next = first;
        for (term, rise) in terms.iter_mut().zip(rises) {
            *term = next as u32;
            next = self.m.add(next, rise);
        }
        terms
    }

    /// A plain loop, which the compiler spreads over the lanes.
    #[inline(always)]
    fn write_products(
        &self,
        mut products: [u32; WIDTH],
        mut rises: [u32; WIDTH],
        rise_of_rises: u32,
        out: &mut [u32],
    ) {
        let m = self.m.get() as u32;
        let add = |a: u32, b: u32| (a + b).min((a + b).wrapping_sub(m));
        for out in out.as_chunks_mut().0 {
            *out = products;
            for (product, rise) in products.iter_mut().zip(&mut rises) {
                *product = add(*product, *rise);
                *rise = add(*rise, rise_of_rises);
            }
        }
    }

    /// From each w in `front` to 1 / x there, and 1 / y in `back`.
    #[inline(always)]
    fn separate<S: Isa>(
        &self,
        simd: S,
        mut factors: [u32; WIDTH],
        factor_rise: u32,
        front: &mut [u32],
        back: &mut [u32],
    ) {
        let m = self.m.get() as u32;
        let inverter = self.inverter;
        let lanes = S::u32s::LEN;
        for (front, back) in front.chunks_exact_mut(WIDTH).zip(back.chunks_exact_mut(WIDTH)) {
            for at in (0..WIDTH).step_by(lanes) {
                let w: S::u32s = load(simd, front, at);
                let factor: S::u32s = load(simd, &factors, at);
                let over_x = inverter.mul_u31s(simd, w, factor);
                over_x.store_slice(&mut front[at..][..lanes]);
                let over_y = over_x - w;
                over_y.min(over_y + m).store_slice(&mut back[at..][..lanes]);
                let next = factor + factor_rise;
                next.min(next - m).store_slice(&mut factors[at..][..lanes]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_invert_up_to_either_side_of_zero_and_decline_it() {
        for m in [1031, 65537, (1u64 << 31) - 1] {
            let modulus = Modulus::new(m.into());
            let len = Pairs::SHORTEST as u64;
            for difference in [1, 7, m - 1] {
                let pairs = Pairs::new(modulus, Inverter::new(modulus).unwrap(), difference).unwrap();
                for &level in Level::available() {
                    for (j, has_zero) in [(0, true), (1, false), (m - len, false), (m - len + 1, true)] {
                        let mut out = vec![0; Pairs::SHORTEST];
                        assert_eq!(pairs.invert(level, j * difference % m, &mut out), !has_zero);
                        let is_inverse = |(j, &inverse)| j * difference % m * u64::from(inverse) % m == 1;
                        let is_right =
                            (j..).zip(&out).all(is_inverse) && out.iter().all(|&x| u64::from(x) < m);
                        assert!(has_zero || is_right, "from {j} times {difference} mod {m} on {level:?}");
                    }
                }
            }
        }
    }
}
