//! Powers of z modulo a polynomial over GF(2).

use bytemuck::cast_slice_mut;
use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::Polynomial;
use super::dense::Multiples;

/// Coefficients that a sparse reduction settles at a time.
const CHUNK: usize = 256;

/// The ring GF(2)[z] / p.
#[derive(Clone, Debug)]
pub(crate) struct Ring {
    modulus: Polynomial,
    degree: usize,
    /// How far each lower term of p lies below the top one, rising.
    gaps: Vec<usize>,
    multiples: Option<Multiples>,
}

impl Ring {
    /// For a modulus of degree 1 or more.
    pub fn new(modulus: Polynomial) -> Self {
        let degree = modulus.len() - 1;
        let mut gaps: Vec<_> = modulus.terms().map(|exponent| degree - exponent).collect();
        gaps.pop();
        gaps.reverse();
        Self { modulus, degree, gaps, multiples: None }
    }

    /// For a long modulus of many terms. Its table takes 32 bytes for each degree.
    pub fn dense(modulus: Polynomial) -> Self {
        Self { multiples: Some(Multiples::new(&modulus)), ..Self::new(modulus) }
    }

    /// z^n, for a modulus with a constant term if n is negative.
    pub fn signed_z_power(&self, n: &BigInt) -> Polynomial {
        if n.is_negative() { self.inverse_z_power(n.magnitude()) } else { self.z_power(n.magnitude()) }
    }

    /// z^n.
    pub fn z_power(&self, n: &BigUint) -> Polynomial {
        self.power_by(n, |power| self.times_z(&power))
    }

    pub(super) fn times_z(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.times(&[1]).rem(&self.modulus)
    }

    /// z^-n, for a modulus with a constant term.
    pub fn inverse_z_power(&self, n: &BigUint) -> Polynomial {
        assert!(self.modulus.has(0), "z has no inverse");
        self.power_by(n, |mut power| {
            if power.has(0) {
                power.add_shifted(&self.modulus, 0);
            }
            power.over_z()
        })
    }

    /// The n-th power of the base that `times_base` multiplies by, from the top bit of n down.
    fn power_by(&self, n: &BigUint, times_base: impl Fn(Polynomial) -> Polynomial) -> Polynomial {
        let sparse = self.gaps.first().is_some_and(|&gap| gap >= CHUNK);
        let mut power = Polynomial::new([1]);
        for bit in (0..n.bits()).rev() {
            let square = power.squared();
            power = match &self.multiples {
                Some(multiples) => multiples.shorten(&square).rem(&self.modulus),
                None if sparse => self.fold(square),
                None => square.rem(&self.modulus),
            };
            if n.bit(bit) {
                power = times_base(power);
            }
        }
        power
    }

    /// The remainder, where no gap is less than a chunk.
    ///
    /// Long division adds each coefficient at or above the degree to those a gap below it. Here each
    /// chunk, from the top down, gathers what is due to it. The settled high part is kept at all
    /// eight bit offsets, so that a gap costs one load.
    fn fold(&self, dividend: Polynomial) -> Polynomial {
        const WORDS: usize = CHUNK / 64;
        if dividend.len() <= self.degree {
            return dividend;
        }
        let mut words = dividend.0;
        words.resize(words.len().next_multiple_of(WORDS), 0);
        let top = 64 * words.len();
        // Eight rows: row s holds the settled high part, shifted down by s bits.
        let row = words.len() + WORDS;
        let mut high = vec![0u64; 8 * row];
        // For each gap, the byte of `high` at which the bits that far up begin.
        let offsets: Vec<_> = self.gaps.iter().map(|gap| gap % 8 * 8 * row + gap / 8).collect();
        let mut above = 0;
        for (index, chunk) in words.as_chunks_mut::<WORDS>().0.iter_mut().enumerate().rev() {
            let start = index * CHUNK;

            // Gather by the gaps that lead from this chunk to between the degree and the top.
            let first = self.gaps.partition_point(|gap| start + gap + CHUNK <= self.degree);
            let last = self.gaps.partition_point(|gap| start + gap < top);
            let bytes: &[u8] = &cast_slice_mut(&mut high)[start / 8..];
            let mut due = [0u8; CHUNK / 8];
            for &offset in &offsets[first..last] {
                let source =
                    bytes.windows(due.len()).nth(offset).expect("a row is a chunk longer than the top");
                for (due, byte) in due.iter_mut().zip(source) {
                    *due ^= byte;
                }
            }
            // Seen through, the sum would be made in words rather than in vectors.
            let due: [u64; WORDS] = bytemuck::cast(std::hint::black_box(due));

            // Bits below the degree stay in the chunk, and the others move to `high`.
            for word in (0..WORDS).rev() {
                let sum = chunk[word] ^ u64::from_le(due[word]);
                let low_bits = self.degree.saturating_sub(start + 64 * word).min(64);
                let settled = sum & u64::MAX.unbounded_shl(low_bits as u32);
                chunk[word] = sum ^ settled;
                let pair = u128::from(above) << 64 | u128::from(settled);
                if pair != 0 {
                    for shift in 0..8 {
                        high[shift * row + index * WORDS + word] = ((pair >> shift) as u64).to_le();
                    }
                }
                above = settled;
            }
        }
        Polynomial::new(words)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn sum_of_powers(exponents: &[usize]) -> Polynomial {
        Polynomial::new([1]).times(exponents)
    }

    #[test]
    fn z_has_the_full_order_modulo_primitive_trinomials() {
        // From Zierler and Brillhart's table. The second is reduced by chunks.
        for (degree, middle) in [(127, 1), (607, 273)] {
            let ring = Ring::new(sum_of_powers(&[degree, middle, 0]));
            let order = (BigUint::from(1u8) << degree) - 1u8;
            assert_eq!(ring.z_power(&order), sum_of_powers(&[0]));
            assert_eq!(ring.z_power(&degree.into()), sum_of_powers(&[middle, 0]));
            assert_eq!(ring.inverse_z_power(&12345u32.into()), ring.z_power(&(order - 12345u32)));
        }
    }

    proptest! {
        #[test]
        fn a_table_of_multiples_gives_the_same_powers(
            modulus in prop::collection::vec(2..u64::MAX, 1..6).prop_map(Polynomial::new),
            n in any::<u64>().prop_map(BigUint::from),
        ) {
            prop_assert_eq!(Ring::dense(modulus.clone()).z_power(&n), Ring::new(modulus).z_power(&n));
        }

        #[test]
        fn folding_is_long_division(
            mut terms in prop::collection::btree_set(0..700usize, 1..30).prop_map(Vec::from_iter),
            gap in CHUNK..CHUNK + 70,
            dividend in prop::collection::vec(any::<u64>(), 0..40).prop_map(Polynomial::new),
        ) {
            terms.push(terms[terms.len() - 1] + gap);
            let ring = Ring::new(sum_of_powers(&terms));
            prop_assert_eq!(ring.fold(dividend.clone()), dividend.rem(&ring.modulus));
        }
    }
}
