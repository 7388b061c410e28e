//! Random parameters for the law tests.

use crate::generator::splitmix::SplitMix;
use crate::math::factor::is_prime;

/// Draws a name with parameters. The family may refuse it, as long as it takes some.
pub(crate) type RandomName = fn(&mut Dice) -> String;

/// Draws parameters for the families that take them.
pub(crate) struct Dice(SplitMix);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(SplitMix::new(seed))
    }

    pub fn below(&mut self, bound: u128) -> u64 {
        (u128::from(self.0.next()) % bound) as u64
    }

    /// One of the choices, each as likely as any other.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u128) as usize]
    }

    /// From 2 to 2^bits: often tiny, and often on or beside a power of two at which kernels change.
    pub fn modulus(&mut self, bits: u32) -> u128 {
        let any_bits = self.below(bits.into()) as u32 + 1;
        let edge_bits = self.pick(&[31, 32, 53, 62, 63, 64]).min(bits);
        let m = match self.below(5) {
            0 => self.below(40).into(),
            1 => 1 << any_bits,
            2 => self.below(1 << any_bits).into(),
            _ => (1 << edge_bits) + u128::from(self.below(5)) - 2,
        };
        m.clamp(2, 1 << bits)
    }

    /// The largest prime up to a [`Self::modulus`].
    pub fn prime(&mut self, bits: u32) -> u128 {
        (2..=self.modulus(bits)).rev().find(|&n| is_prime(&n.into())).unwrap()
    }

    /// Below m, and often at an extreme of its signed or unsigned range.
    pub fn residue(&mut self, m: u128) -> u64 {
        let near = u128::from(self.below(3));
        let choices = [near, 3 * m - 1 - near, m / 2 + near, self.below(m).into(), self.below(m).into()];
        (self.pick(&choices) % m) as u64
    }

    /// From one to `most` residues, as a list in a name.
    pub fn residues(&mut self, m: u128, most: u128) -> String {
        let count = self.below(most) + 1;
        let residues: Vec<_> = (0..count).map(|_| self.residue(m).to_string()).collect();
        residues.join("/")
    }
}
