//! floor(x n / R) for values x below R, without a division.

use crate::math::Modulus;
use crate::simd::*;

const LOW_HALF: u64 = 0xffff_ffff;

/// n / R, rounded up at 128 binary places. Times x it errs by less than 2^-64, and a quotient by R is at
/// least that far below the next whole number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rescale {
    range: Modulus,
    whole: u64,
    /// The first 64 places, and the next.
    high: u64,
    low: u64,
}

impl Rescale {
    /// `n` is at most 2^64.
    pub fn new(range: Modulus, n: u128) -> Self {
        let (whole, rest) = range.div_rem(n);
        let (high, rest) = range.div_rem(u128::from(rest) << 64);
        let (low, rest) = range.div_rem(u128::from(rest) << 64);
        Self { range, whole, high, low: low + u64::from(rest != 0) }
    }

    #[inline(always)]
    pub fn of(self, x: u64) -> u64 {
        let wide = u128::from(x);
        let carried = (wide * u128::from(self.low)) >> 64;
        let fraction = (wide * u128::from(self.high) + carried) >> 64;
        x * self.whole + fraction as u64
    }

    /// Whether no value changes, as for n = R, or n = 2^61 and R = 2^61 - 1.
    #[inline]
    pub fn is_identity(self) -> bool {
        self.whole == 1 && self.of(self.range.max()) == self.range.max()
    }

    /// Replaces each value with its result plus `offset`, which may wrap.
    ///
    /// Vectors multiply only 32 bits by 32. That pays where 64 places are enough: if they are all that
    /// there are, or if R is at most 2^32.
    #[inline(always)]
    pub fn apply<S: Isa>(self, simd: S, values: &mut [u64], offset: u64) {
        let places = self.high + u64::from(self.low != 0);
        let lower = S::u64s::splat(simd, places);
        let upper = lower >> 32;
        let rest = match (self.whole, self.low) {
            (0, _) if self.range.is_narrow() => map_vectors(
                simd,
                values,
                #[inline(always)]
                |x| (sum_of_halves(simd, [x, lower], [x, upper]) >> 32) + offset,
            ),
            (0, 0) if places <= LOW_HALF => map_vectors(
                simd,
                values,
                #[inline(always)]
                |x| (sum_of_halves(simd, [x, lower], [x >> 32, lower]) >> 32) + offset,
            ),
            (0, 0) => map_vectors(
                simd,
                values,
                #[inline(always)]
                |x| {
                    let middle = sum_of_halves(simd, [x, lower], [x >> 32, lower]);
                    let carried = simd.mul_wide(x, upper) + (middle & LOW_HALF);
                    simd.mul_wide(x >> 32, upper) + (middle >> 32) + (carried >> 32) + offset
                },
            ),
            _ => values,
        };
        for x in rest {
            *x = self.of(*x).wrapping_add(offset);
        }
    }
}

/// The high half of one product, plus another. It stays below 2^64.
#[inline(always)]
fn sum_of_halves<S: Isa>(simd: S, [a, b]: [S::u64s; 2], [c, d]: [S::u64s; 2]) -> S::u64s {
    (simd.mul_wide(a, b) >> 32) + simd.mul_wide(c, d)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::splitmix::SplitMix;

    #[test]
    fn every_level_agrees_with_division_where_the_quotient_steps() {
        let mut random = SplitMix::new(1);
        let sizes = [1, 2, 15, 31, 32, 33, 48, 61, 63, 64].map(|bits| 1u128 << bits);
        let sizes: Vec<_> = sizes.iter().flat_map(|&size| [size - 1, size, size + 1, size / 3 * 2]).collect();
        for &range in sizes.iter().filter(|range| (2..=1 << 64).contains(*range)) {
            for &n in sizes.iter().filter(|n| (1..=1 << 64).contains(*n)) {
                let mut values = vec![0, range - 1, range - 2];
                for _ in 0..20 {
                    let step = (u128::from(random.next()) % n * range).div_ceil(n).min(range - 1);
                    values.extend([step, step.saturating_sub(1)]);
                }
                let expected: Vec<_> =
                    values.iter().map(|x| ((x * n / range) as u64).wrapping_sub(3)).collect();
                let rescale = Rescale::new(Modulus::new(range), n);
                for &level in Level::available() {
                    let mut items: Vec<_> = values.iter().map(|&x| x as u64).collect();
                    dispatch!(level, simd => rescale.apply(simd, &mut items, 3u64.wrapping_neg()));
                    assert_eq!(items, expected, "{range} to {n} on {level:?}");
                }
            }
        }
    }
}
