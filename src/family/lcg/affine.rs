//! Affine maps mod m. An LCG's step is one, and so is each of its jumps.

use num_bigint::BigUint;

use crate::math::Modulus;

/// The map x -> a x + c mod m.
#[derive(Clone, Copy, Debug)]
pub(in crate::family) struct Affine {
    pub m: Modulus,
    pub a: u64,
    pub c: u64,
}

impl Affine {
    #[inline(always)]
    pub fn apply(self, x: u64) -> u64 {
        self.m.mul_add(self.a, x, self.c)
    }

    pub fn identity(m: Modulus) -> Self {
        Self { m, a: 1, c: 0 }
    }

    /// This map, and then `next`.
    pub fn then(self, next: Self) -> Self {
        Self { m: self.m, a: self.m.mul(next.a, self.a), c: next.apply(self.c) }
    }

    /// This map `n` times over.
    pub fn power(self, n: &BigUint) -> Self {
        let mut power = Self::identity(self.m);
        for bit in (0..n.bits()).rev() {
            power = power.then(power);
            if n.bit(bit) {
                power = power.then(self);
            }
        }
        power
    }

    pub fn inverse(self) -> Option<Self> {
        let m = self.m;
        let a = m.inverse(self.a)?;
        Some(Self { m, a, c: m.sub(0, m.mul(a, self.c)) })
    }

    /// A point of the cycle that x leads into. No prime divides m more than 64 times.
    pub(super) fn settled(self, x: u64) -> u64 {
        (0..64).fold(x, |x, _| self.apply(x))
    }
}
