//! Many modular inverses for the price of one, by Montgomery's trick: invert the product of all,
//! and peel the factors off again. That is three multiplications each. The inverse of 0 is 0.
//!
//! A pass forward keeps, for each value, the product of those before it. A pass backward holds the
//! inverse of the product up to and with the value. That times what came before is the value's
//! inverse, and that times the value is what the pass holds next. A 0 counts as 1 in both.
//!
//! The products are Montgomery's too. Their stray powers of two cancel, so values go in and come
//! out as they are.

use crate::math::Modulus;
use crate::simd::*;

/// Vectors of u32s in a row. Each feeds two chains of products, and eight hide their latency.
const ROW: usize = 4;
/// Scalar chains, for the same reason.
const CHAINS: usize = 4;
/// The most values in a last, single chain: the scalar chains and a short row, or a vector's u64s.
const FEW: usize = 8;

/// Inverts modulo one odd prime.
#[derive(Clone, Copy)]
pub(crate) struct Inverter {
    modulus: Modulus,
    m: u64,
    /// 1 / m mod 2^64.
    m_inverse: u64,
}

impl Inverter {
    /// The u32s in a row of the widest vectors. Multiples of this many need no padding.
    pub const GRANULE: usize = ROW * 16;

    /// `None` if the modulus is even.
    pub fn new(modulus: Modulus) -> Option<Self> {
        let m = modulus.get() as u64;
        let m_inverse = Modulus::new(1 << 64).inverse(m)?;
        Some(Self { modulus, m, m_inverse })
    }

    /// a b / 2^64.
    #[inline(always)]
    fn mul(self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        // This multiple of m has the same low half as the product.
        let quotient = (product as u64).wrapping_mul(self.m_inverse);
        let multiple = u128::from(quotient) * u128::from(self.m);
        self.modulus.sub((product >> 64) as u64, (multiple >> 64) as u64)
    }

    /// Replaces each value with its inverse. `before` is scratch for as many.
    pub fn invert_u64s(self, values: &mut [u64], before: &mut [u64]) {
        let (rows, rest) = values.as_chunks_mut::<CHAINS>();
        let (before, _) = before.as_chunks_mut::<CHAINS>();
        let mut products = [1; CHAINS];
        for (row, before) in rows.iter().zip(before.iter_mut()) {
            *before = products;
            products = std::array::from_fn(|chain| self.mul(products[chain], row[chain].max(1)));
        }
        // The chains' products are inverted together with the values that fill no row.
        let mut last = [1; FEW];
        last[..CHAINS].copy_from_slice(&products);
        last[CHAINS..][..rest.len()].copy_from_slice(rest);
        self.invert_few(&mut last[..CHAINS + rest.len()]);
        rest.copy_from_slice(&last[CHAINS..][..rest.len()]);
        for (row, before) in rows.iter_mut().zip(before.iter()).rev() {
            for ((x, &before), inverse) in row.iter_mut().zip(before).zip(&mut last) {
                let own = self.mul(*inverse, before);
                *inverse = self.mul(*inverse, (*x).max(1));
                *x = if *x == 0 { 0 } else { own };
            }
        }
    }

    /// Inverts at most [`FEW`] values, in one chain of products.
    fn invert_few(self, values: &mut [u64]) {
        let mut before = [0; FEW];
        let mut product = 1;
        for (before, &x) in before.iter_mut().zip(&*values) {
            if x != 0 {
                *before = product;
                product = self.mul(product, x);
            }
        }
        let mut inverse = self.modulus.inverse(product).expect("the modulus is prime");
        for (x, before) in values.iter_mut().zip(before).rev() {
            if *x != 0 {
                let own = self.mul(inverse, before);
                inverse = self.mul(inverse, *x);
                *x = own;
            }
        }
    }

    /// Replaces each value with its inverse, for m below 2^32.
    pub fn invert_u32s(self, level: Level, values: &mut [u32]) {
        let len = values.len();
        if len.is_multiple_of(Self::GRANULE) {
            return self.invert_granules(level, values);
        }
        with_scratch(len.next_multiple_of(Self::GRANULE), |padded| {
            padded[..len].copy_from_slice(values);
            padded[len..].fill(0);
            self.invert_granules(level, padded);
            values.copy_from_slice(&padded[..len]);
        });
    }

    fn invert_granules(self, level: Level, values: &mut [u32]) {
        with_scratch(values.len(), |before| {
            if self.m < 1 << 31 {
                dispatch!(level, simd => self.invert_rows::<_, true, true>(simd, values, before));
            } else {
                dispatch!(level, simd => self.invert_rows::<_, false, true>(simd, values, before));
            }
        });
    }

    /// [`Self::invert_u32s`] for m below 2^31, and whole granules without a 0.
    pub fn invert_nonzero_u31s(self, level: Level, values: &mut [u32]) {
        with_scratch(values.len(), |before| {
            dispatch!(level, simd => self.invert_rows::<_, true, false>(simd, values, before));
        });
    }

    /// Writes x times each factor over 2^32, for m below 2^32. `out` is whole granules.
    pub fn scale_u32s(self, level: Level, x: u32, factors: &[u32], out: &mut [u32]) {
        dispatch!(level, simd => self.scale_lanes(simd, x, factors, out));
    }

    #[inline(always)]
    fn scale_lanes<S: Isa>(self, simd: S, x: u32, factors: &[u32], out: &mut [u32]) {
        let m = S::u64s::splat(simd, self.m);
        let x_over_m = S::u64s::splat(simd, self.m_inverse.wrapping_mul(x.into()));
        let x = S::u64s::splat(simd, u64::from(x));
        for (out, factors) in out.chunks_exact_mut(S::u32s::LEN).zip(factors.chunks_exact(S::u32s::LEN)) {
            let even: S::u64s = S::u32s::from_slice(simd, factors).bitcast();
            let odd = even >> 32;
            let product = high_halves::<S>(simd.mul_wide(even, x), simd.mul_wide(odd, x));
            let even_quotient = simd.mul_wide(even, x_over_m);
            let odd_quotient = simd.mul_wide(odd, x_over_m);
            let multiple = high_halves::<S>(simd.mul_wide(even_quotient, m), simd.mul_wide(odd_quotient, m));
            let difference = product - multiple;
            let residue = product.simd_lt(multiple).select(difference + self.m as u32, difference);
            residue.store_slice(out);
        }
    }

    /// a b / 2^32, for m below 2^31.
    #[inline(always)]
    pub fn mul_u31s<S: Isa>(self, simd: S, a: S::u32s, b: S::u32s) -> S::u32s {
        let a: S::u64s = a.bitcast();
        let b: S::u64s = b.bitcast();
        let even = self.mul_lanes::<S, true>(simd, a, b);
        let odd = self.mul_lanes::<S, true>(simd, a >> 32, b >> 32);
        let signed = high_halves::<S>(even, odd);
        signed.min(signed + self.m as u32)
    }

    /// a b / 2^32, in the high halves. Below 2^31, signed residues stay within (-m, m) unaided.
    #[inline(always)]
    fn mul_lanes<S: Isa, const SIGNED: bool>(self, simd: S, a: S::u64s, b: S::u64s) -> S::u64s {
        let m = S::u64s::splat(simd, self.m);
        let m_inverse = S::u64s::splat(simd, self.m_inverse);
        if SIGNED {
            let product = simd.mul_wide_signed(a, b);
            let multiple = simd.mul_wide_signed(simd.mul_wide(product, m_inverse), m);
            product - multiple
        } else {
            let product = simd.mul_wide(a, b);
            let multiple = simd.mul_wide(simd.mul_wide(product, m_inverse), m);
            let difference = product - multiple;
            product.simd_lt(multiple).select(difference + (m << 32), difference)
        }
    }

    /// A wide multiply reads only even places. So each vector of a row feeds one chain with its even
    /// values, and another with its odd ones.
    #[inline(always)]
    fn invert_rows<S: Isa, const SIGNED: bool, const ZEROS: bool>(
        self,
        simd: S,
        values: &mut [u32],
        before: &mut [u64],
    ) {
        let lanes = S::u64s::LEN;
        let per_vector = S::u32s::LEN;
        let per_row = ROW * per_vector;
        let mut products = [S::u64s::splat(simd, 1); 2 * ROW];
        for (row, before) in values.chunks_exact(per_row).zip(before.chunks_exact_mut(per_row)) {
            for index in 0..ROW {
                let given: S::u32s = load(simd, row, index * per_vector);
                let even: S::u64s = if ZEROS { given.max(1) } else { given }.bitcast();
                for (chain, x) in [(2 * index, even), (2 * index + 1, even >> 32)] {
                    products[chain].store_slice(&mut before[chain * lanes..][..lanes]);
                    products[chain] = self.mul_lanes::<S, SIGNED>(simd, products[chain], x) >> 32;
                }
            }
        }
        let mut inverses = self.invert_chains::<S, SIGNED>(simd, products);
        let rows = values.chunks_exact_mut(per_row).zip(before.chunks_exact(per_row));
        for (row, before) in rows.rev() {
            for index in 0..ROW {
                let place = &mut row[index * per_vector..][..per_vector];
                let given = S::u32s::from_slice(simd, place);
                let even: S::u64s = if ZEROS { given.max(1) } else { given }.bitcast();
                let mut halves = [even, even >> 32];
                for (chain, x) in (2 * index..).zip(&mut halves) {
                    let before: S::u64s = load(simd, before, chain * lanes);
                    let own = self.mul_lanes::<S, SIGNED>(simd, inverses[chain], before);
                    inverses[chain] = self.mul_lanes::<S, SIGNED>(simd, inverses[chain], *x) >> 32;
                    *x = own;
                }
                let own = high_halves::<S>(halves[0], halves[1]);
                let own = if SIGNED { own.min(own + self.m as u32) } else { own };
                let own = if ZEROS { given.simd_eq(0).select(given, own) } else { own };
                own.store_slice(place);
            }
        }
    }

    /// The trick once more across the chains, and then across the lanes.
    #[inline(always)]
    fn invert_chains<S: Isa, const SIGNED: bool>(
        self,
        simd: S,
        mut chains: [S::u64s; 2 * ROW],
    ) -> [S::u64s; 2 * ROW] {
        let mut before = chains;
        let mut product = chains[0];
        for index in 1..2 * ROW {
            before[index] = product;
            product = self.mul_lanes::<S, SIGNED>(simd, product, chains[index]) >> 32;
        }
        let mut inverse = product;
        // The scalar code takes no negative residues.
        for lane in inverse.as_mut_slice() {
            if SIGNED && *lane >> 31 != 0 {
                *lane = (*lane + self.m) & 0xffff_ffff;
            }
        }
        self.invert_few(inverse.as_mut_slice());
        for index in (1..2 * ROW).rev() {
            let own = self.mul_lanes::<S, SIGNED>(simd, inverse, before[index]) >> 32;
            inverse = self.mul_lanes::<S, SIGNED>(simd, inverse, chains[index]) >> 32;
            chains[index] = own;
        }
        chains[0] = inverse;
        chains
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_inverses(m: u64, given: &[u64], inverses: &[u64]) {
        assert_eq!(given.len(), inverses.len());
        for (&x, &inverse) in given.iter().zip(inverses) {
            if x == 0 {
                assert_eq!(inverse, 0, "{given:?} mod {m}");
            } else {
                assert_eq!(u128::from(x) * u128::from(inverse) % u128::from(m), 1, "{given:?} mod {m}");
            }
        }
    }

    /// At every width and on every instruction set that takes this modulus.
    fn check(m: u64, given: &[u64]) {
        let modulus = Modulus::new(m.into());
        let inverter = Inverter::new(modulus).unwrap();
        let mut inverses = given.to_vec();
        inverter.invert_u64s(&mut inverses, &mut vec![0; given.len()]);
        assert_inverses(m, given, &inverses);
        if !modulus.is_narrow() {
            return;
        }
        for &level in Level::available() {
            let mut narrow: Vec<_> = given.iter().map(|&x| x as u32).collect();
            inverter.invert_u32s(level, &mut narrow);
            let inverses: Vec<_> = narrow.into_iter().map(u64::from).collect();
            assert_inverses(m, given, &inverses);
        }
    }

    #[test]
    fn a_zero_at_any_place_spoils_nothing() {
        for m in [3, (1 << 31) - 1, (1 << 32) - 5, (1 << 61) - 1, u64::MAX - 58] {
            for len in (1..20).chain([128]) {
                let nonzero: Vec<_> = (0..len).map(|at| m - 1 - at % (m - 1)).collect();
                for place in 0..nonzero.len() {
                    let mut given = nonzero.clone();
                    given[place] = 0;
                    check(m, &given);
                }
            }
        }
    }
}
