//! The degrees of a polynomial's irreducible factors, which fix the periods that it allows.

use super::Polynomial;

impl Polynomial {
    /// Each degree once, rising. z^(2^d) + z is the product of the irreducible polynomials whose
    /// degree divides d, so its common divisor with what is left holds the factors of degree d.
    pub fn factor_degrees(mut self) -> Vec<usize> {
        let z = Self::new([0b10]);
        let mut degrees = Vec::new();
        let mut degree = 1;
        // z^(2^degree), modulo what is left.
        let mut power = z.clone();
        while 2 * degree < self.len() {
            power = power.squared().rem(&self);
            let mut irreducibles = power.clone();
            irreducibles.add_shifted(&z, 0);
            // A repeated factor takes a round for each time that it divides.
            loop {
                let common = irreducibles.clone().gcd(self.clone());
                if common.len() <= 1 {
                    break;
                }
                (self, _) = self.div_rem(&common);
                degrees.push(degree);
            }
            degree += 1;
        }
        // What is left has no factor up to half its degree, so it is irreducible.
        if self.len() > 1 {
            degrees.push(self.len() - 1);
        }
        degrees.dedup();
        degrees
    }

    fn gcd(mut self, mut other: Self) -> Self {
        while other.len() > 0 {
            self = self.rem(&other);
            std::mem::swap(&mut self, &mut other);
        }
        self
    }

    fn div_rem(mut self, divisor: &Self) -> (Self, Self) {
        let mut quotient = vec![0; self.0.len()];
        while let Some(shift) = self.len().checked_sub(divisor.len()) {
            self.add_shifted(divisor, shift);
            quotient[shift / 64] |= 1 << (shift % 64);
        }
        (Self::new(quotient), self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degrees_are_those_that_sympy_finds() {
        for (exponents, degrees) in [
            (&[97, 31, 0][..], &[6, 9, 13, 19, 50][..]),
            (&[97, 33, 0], &[97]),
            (&[8, 4, 0], &[2]),
            (&[5, 1, 0], &[2, 3]),
        ] {
            assert_eq!(Polynomial::new([1]).times(exponents).factor_degrees(), degrees);
        }
    }
}
