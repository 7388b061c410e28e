//! The jump of a table: a power of z modulo the polynomial of its recurrence.

use num_bigint::BigInt;
use num_traits::Signed;

use super::logarithm::Exponents;
use super::table::{LagTable, Op};
use crate::generator::family::Jump;
use crate::math::polynomial::Ring;
use crate::math::{Modulus, gf2};
use crate::simd::Level;

impl LagTable {
    /// The linear recurrence behind the table: for products, that of their logarithms.
    pub fn linear(self) -> Self {
        if self.op == Op::Mul { Self { op: Op::Add, ..self } } else { self }
    }

    /// The ring of [`Self::linear`], for any operation but xor.
    pub fn ring(self) -> Ring {
        let m = Modulus::new(1 << self.bits);
        let mut a = vec![0; self.r];
        a[self.r - 1] = 1;
        a[self.s - 1] = if self.op == Op::Sub { m.max() } else { 1 };
        Ring::new(m, &a)
    }

    /// The move by a distance of either sign.
    pub fn jump(self, level: Option<Level>, distance: &BigInt) -> Jump {
        if self.op == Op::Xor {
            return self.xor_jump(distance);
        }
        let ring = self.ring().on(level);
        let power = ring.signed_z_power(distance).expect("the oldest word's coefficient is 1");
        Box::new(move |state| {
            let words = self.words(state);
            let moved = self.map_linearly(words, |words| {
                let mut words = words.to_vec();
                ring.advance(&power, &mut words);
                words
            });
            words.copy_from_slice(&moved);
        })
    }

    /// Each bit of the words is a sequence over GF(2), and one power of z moves them all.
    fn xor_jump(self, distance: &BigInt) -> Jump {
        let ring = gf2::Ring::new(gf2::Polynomial::new([1]).times(&[self.r, self.r - self.s, 0]));
        let power = if distance.is_negative() {
            ring.inverse_z_power(distance.magnitude())
        } else {
            ring.z_power(distance.magnitude())
        };
        let windows = gf2::Windows::new(&power, 1);
        Box::new(move |state| {
            let mut history = self.words(state).to_vec();
            history.resize(self.r + windows.reach(), 0);
            self.fill(state, &mut history[self.r..]);
            windows.sum(&history, self.words(state));
        })
    }

    pub fn jump_nanos(self) -> u64 {
        let r = self.r as u64;
        let width_cost = if self.bits > 32 { 3 } else { 1 };
        let product = 200 + 20 * r + 3 * r * r.isqrt() * width_cost;
        match self.op {
            Op::Add | Op::Sub => product,
            Op::Mul => 2 * product + 3 * r * u64::from(self.bits),
            Op::Xor => (r + 16) * (r / 8 + 256) / 4,
        }
    }

    /// Applies a map that is linear over [`Self::ring`]: for products, to the exponents of the words.
    pub fn map_linearly(self, words: &[u64], map: impl Fn(&[u64]) -> Vec<u64>) -> Vec<u64> {
        if self.op != Op::Mul {
            return map(words);
        }
        let Exponents { signs, logarithms } = Exponents::of(self, words);
        Exponents { signs: map(&signs), logarithms: map(&logarithms) }.words(self)
    }
}
