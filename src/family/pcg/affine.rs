//! Affine maps mod 2^128. Their low halves are those mod 2^64.

use num_bigint::BigUint;

/// The map x -> a x + c.
#[derive(Clone, Copy)]
pub(super) struct Affine128 {
    pub a: u128,
    pub c: u128,
}

impl Affine128 {
    #[inline(always)]
    pub fn apply(self, x: u128) -> u128 {
        self.a.wrapping_mul(x).wrapping_add(self.c)
    }

    /// Turns a power of the step whose increment is 1 into the same power of the step with this increment.
    #[inline(always)]
    pub fn with_increment(self, increment: u128) -> Self {
        Self { c: self.c.wrapping_mul(increment), ..self }
    }

    /// This map, and then `next`.
    fn then(self, next: Self) -> Self {
        Self { a: next.a.wrapping_mul(self.a), c: next.apply(self.c) }
    }

    /// This map `n` times over. With an odd a, 2^128 times are none.
    pub fn power(self, n: &BigUint) -> Self {
        let mut power = Self { a: 1, c: 0 };
        for bit in (0..n.bits().min(128)).rev() {
            power = power.then(power);
            if n.bit(bit) {
                power = power.then(self);
            }
        }
        power
    }
}

/// The low word and the high one.
#[inline(always)]
pub(super) fn halves(number: u128) -> [u64; 2] {
    [number as u64, (number >> 64) as u64]
}
