//! Arithmetic modulo any m from 2 to 2^64, with no division after set-up.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// A modulus with its reciprocal. Operands must be below it unless a method says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Modulus {
    /// m mod 2^64.
    low: u64,
    /// `m << shift` has its top bit set.
    shift: u32,
    /// floor((2^128 - 1) / (m << shift)) - 2^64.
    reciprocal: u64,
    /// floor((2^64 - 1) / m), for Barrett's reduction of one word.
    barrett: u64,
}

impl Modulus {
    pub fn new(m: u128) -> Self {
        assert!((2..=1 << 64).contains(&m), "modulus out of range");
        let low = m as u64;
        if low == 0 {
            return Self { low, shift: 0, reciprocal: 0, barrett: 0 };
        }
        let shift = low.leading_zeros();
        Self { low, shift, reciprocal: (u128::MAX / (m << shift)) as u64, barrett: u64::MAX / low }
    }

    #[inline]
    pub fn get(self) -> u128 {
        u128::from(self.max()) + 1
    }

    /// m - 1.
    #[inline]
    pub fn max(self) -> u64 {
        self.low.wrapping_sub(1)
    }

    #[inline]
    pub fn is_power_of_two(self) -> bool {
        self.low & self.max() == 0
    }

    /// Whether residues fit 32 bits.
    #[inline]
    pub fn is_narrow(self) -> bool {
        self.max() >> 32 == 0
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.sub(a, self.low.wrapping_sub(b))
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        difference.wrapping_add(std::hint::select_unpredictable(borrow, self.low, 0))
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.mul_add(a, b, 0)
    }

    /// a b + c.
    #[inline]
    pub fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        if self.is_power_of_two() {
            a.wrapping_mul(b).wrapping_add(c) & self.max()
        } else if self.is_narrow() {
            self.reduce_word(a * b + c)
        } else {
            let (_, remainder) = self.div_rem(u128::from(a) * u128::from(b) + u128::from(c));
            remainder
        }
    }

    /// The sum of the products of the pairs, of which there are fewer than 2^32.
    #[inline]
    pub fn dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        if self.is_narrow() {
            // Below 2^32 m^2, so below m 2^64.
            let sum = pairs.map(|(a, b)| u128::from(a * b)).sum();
            let (_, remainder) = self.div_rem(sum);
            remainder
        } else {
            pairs.fold(0, |sum, (a, b)| self.add(sum, self.mul(a, b)))
        }
    }

    /// Any word mod m, for m below 2^63.
    #[inline]
    fn reduce_word(self, x: u64) -> u64 {
        let quotient = ((u128::from(x) * u128::from(self.barrett)) >> 64) as u64;
        let rest = x - quotient * self.low;
        rest.min(rest.wrapping_sub(self.low))
    }

    /// Quotient and remainder of x < m 2^64: Möller and Granlund, "Improved division by invariant
    /// integers" (2011).
    #[inline]
    pub fn div_rem(self, x: u128) -> (u64, u64) {
        if self.low == 0 {
            return ((x >> 64) as u64, x as u64);
        }
        let x = x << (self.shift & 63);
        let divisor = self.low << self.shift;
        let estimate = (u128::from(self.reciprocal) * (x >> 64)).wrapping_add(x);
        let mut quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let mut rest = (x as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let too_large = rest > estimate as u64;
        quotient = quotient.wrapping_sub(u64::from(too_large));
        rest = rest.wrapping_add(std::hint::select_unpredictable(too_large, divisor, 0));
        if rest >= divisor {
            quotient += 1;
            rest -= divisor;
        }
        (quotient, rest >> self.shift)
    }

    /// Any integer mod m.
    pub fn reduce(self, x: &BigInt) -> u64 {
        x.mod_floor(&self.get().into()).to_u64().expect("a residue is below 2^64")
    }

    pub fn pow(self, base: u64, exponent: &BigUint) -> u64 {
        let mut power = 1;
        for bit in (0..exponent.bits()).rev() {
            power = self.mul(power, power);
            if exponent.bit(bit) {
                power = self.mul(power, base);
            }
        }
        power
    }

    /// The inverse of a, if it has one, by the extended Euclidean algorithm.
    pub fn inverse(self, a: u64) -> Option<u64> {
        if a <= 1 {
            return (a == 1).then_some(1);
        }
        // The first division is of m - a, since m itself may not fit a word. The cofactors
        // alternate in sign, so only their sizes are kept.
        let rest = self.low.wrapping_sub(a);
        let (mut r0, mut r1) = (a, rest % a);
        let (mut t0, mut t1) = (1u64, rest / a + 1);
        let mut negative = true;
        while r1 > 1 {
            let quotient = r0 / r1;
            (r0, r1) = (r1, r0 % r1);
            (t0, t1) = (t1, t0 + quotient * t1);
            negative = !negative;
        }
        if r1 != 1 {
            return None;
        }
        Some(if negative { self.low.wrapping_sub(t1) } else { t1 })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn moduli() -> impl Strategy<Value = u128> {
        let near_power =
            (1..=64u32, -2..=2i128).prop_map(|(bits, offset)| ((1i128 << bits) + offset) as u128);
        let any_size = (any::<u64>(), 0..63u32).prop_map(|(m, shift)| u128::from(m >> shift));
        prop_oneof![near_power, any_size].prop_map(|m| m.clamp(2, 1 << 64))
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn agrees_with_plain_division(m in moduli(), a: u64, b: u64, extreme: bool) {
            let modulus = Modulus::new(m);
            let pick = |x: u64| if extreme { (m - 1).saturating_sub(u128::from(x % 3)) } else { u128::from(x) % m };
            let a = pick(a);
            let b = pick(b);
            let x = a as u64;
            let y = b as u64;
            prop_assert_eq!(u128::from(modulus.add(x, y)), (a + b) % m);
            prop_assert_eq!(u128::from(modulus.sub(x, y)), (a + m - b) % m);
            prop_assert_eq!(u128::from(modulus.mul_add(x, y, x)), (a * b + a) % m);
            prop_assert_eq!(u128::from(modulus.dot([(x, y); 3].into_iter())), a * b % m * 3 % m);
            let wide = a << 64 | b;
            prop_assert_eq!(modulus.div_rem(wide), ((wide / m) as u64, (wide % m) as u64));
            match modulus.inverse(x) {
                Some(inverse) => prop_assert_eq!(u128::from(inverse) * a % m, 1),
                None => prop_assert_ne!(a.gcd(&m), 1),
            }
        }
    }
}
