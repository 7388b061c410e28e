//! Many modular inverses for the price of one, by Montgomery's trick: invert the product of all,
//! and peel the factors off again. That is three multiplications each. The inverse of 0 is 0.
//!
//! The products are Montgomery's too. Their stray powers of two cancel, so values go in and come
//! out as they are.

use crate::math::Modulus;
use crate::simd::*;

/// Vectors of words in a row. Each feeds two chains of products, and eight hide their latency.
const ROW: usize = 4;
/// Scalar chains, for the same reason.
const CHAINS: usize = 4;

/// Inverts modulo one odd prime.
#[derive(Clone, Copy)]
pub(crate) struct Inverter {
    modulus: Modulus,
    m: u64,
    /// 1 / m mod 2^64.
    m_inverse: u64,
}

impl Inverter {
    /// [`Self::invert_words`] takes multiples of this many.
    pub const GRANULE: usize = ROW * 16;

    pub fn new(modulus: Modulus) -> Option<Self> {
        let m = modulus.get() as u64;
        Some(Self { modulus, m, m_inverse: Modulus::new(1 << 64).inverse(m)? })
    }

    /// a b / 2^64.
    #[inline(always)]
    fn mul(self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let multiple = u128::from((product as u64).wrapping_mul(self.m_inverse)) * u128::from(self.m);
        self.modulus.sub((product >> 64) as u64, (multiple >> 64) as u64)
    }

    /// Replaces each value with its inverse. `before` is room for as many.
    pub fn invert(self, values: &mut [u64], before: &mut [u64]) {
        let (rows, rest) = values.as_chunks_mut::<CHAINS>();
        let before = before.as_chunks_mut::<CHAINS>().0;
        let mut products = [1; CHAINS];
        for (row, before) in rows.iter().zip(before.iter_mut()) {
            *before = products;
            products = std::array::from_fn(|chain| self.mul(products[chain], row[chain].max(1)));
        }
        let mut last = [1; 2 * CHAINS];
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

    /// The same in one chain, for at most 8 values.
    fn invert_few(self, values: &mut [u64]) {
        let (mut before, mut product) = ([0; 8], 1);
        for (before, &x) in before.iter_mut().zip(&*values).filter(|(_, x)| **x != 0) {
            (*before, product) = (product, self.mul(product, x));
        }
        let mut inverse = self.modulus.inverse(product).expect("the modulus is prime");
        for (x, before) in values.iter_mut().zip(before).rev().filter(|(x, _)| **x != 0) {
            (*x, inverse) = (self.mul(inverse, before), self.mul(inverse, *x));
        }
    }

    /// Replaces each word with its inverse, for m below 2^32.
    pub fn invert_words(self, level: Level, words: &mut [u32]) {
        with_scratch(words.len(), |before| match self.m >> 31 {
            0 => dispatch!(level, simd => self.lanes::<_, true>(simd, words, before)),
            _ => dispatch!(level, simd => self.lanes::<_, false>(simd, words, before)),
        });
    }

    /// Writes x times each factor over 2^32, for m below 2^32. `out` is whole granules.
    pub fn scale_words(self, level: Level, x: u32, factors: &[u32], out: &mut [u32]) {
        dispatch!(level, simd => self.scale_lanes(simd, x, factors, out));
    }

    #[inline(always)]
    fn scale_lanes<S: Isa>(self, simd: S, x: u32, factors: &[u32], out: &mut [u32]) {
        let splat = |word: u64| S::u64s::splat(simd, word);
        let (m, quotient, x) = (splat(self.m), splat(self.m_inverse.wrapping_mul(x.into())), splat(x.into()));
        for (out, factors) in out.chunks_exact_mut(S::u32s::LEN).zip(factors.chunks_exact(S::u32s::LEN)) {
            let even: S::u64s = S::u32s::from_slice(simd, factors).bitcast();
            let odd = even >> 32;
            let product = high_halves::<S>(simd.mul_wide(even, x), simd.mul_wide(odd, x));
            let (even, odd) = (simd.mul_wide(even, quotient), simd.mul_wide(odd, quotient));
            let multiple = high_halves::<S>(simd.mul_wide(even, m), simd.mul_wide(odd, m));
            let difference = product - multiple;
            product.simd_lt(multiple).select(difference + self.m as u32, difference).store_slice(out);
        }
    }

    /// a b / 2^32, in the high halves. Below 2^31, signed residues stay within (-m, m) unaided.
    #[inline(always)]
    fn mul_lanes<S: Isa, const SIGNED: bool>(self, simd: S, a: S::u64s, b: S::u64s) -> S::u64s {
        let (m, m_inverse) = (S::u64s::splat(simd, self.m), S::u64s::splat(simd, self.m_inverse));
        if SIGNED {
            let product = simd.mul_wide_signed(a, b);
            product - simd.mul_wide_signed(simd.mul_wide(product, m_inverse), m)
        } else {
            let product = simd.mul_wide(a, b);
            let multiple = simd.mul_wide(simd.mul_wide(product, m_inverse), m);
            let difference = product - multiple;
            product.simd_lt(multiple).select(difference + (m << 32), difference)
        }
    }

    #[inline(always)]
    fn lanes<S: Isa, const SIGNED: bool>(self, simd: S, words: &mut [u32], before: &mut [u64]) {
        let (lanes, per_vector) = (S::u64s::LEN, S::u32s::LEN);
        let mut products = [S::u64s::splat(simd, 1); 2 * ROW];
        for (row, before) in
            words.chunks_exact(ROW * per_vector).zip(before.chunks_exact_mut(ROW * per_vector))
        {
            for index in 0..ROW {
                let even: S::u64s =
                    S::u32s::from_slice(simd, &row[index * per_vector..][..per_vector]).max(1).bitcast();
                for (chain, x) in [(2 * index, even), (2 * index + 1, even >> 32)] {
                    products[chain].store_slice(&mut before[chain * lanes..][..lanes]);
                    products[chain] = self.mul_lanes::<S, SIGNED>(simd, products[chain], x) >> 32;
                }
            }
        }
        let mut inverses = self.invert_chains::<S, SIGNED>(simd, products);
        let rows = words.chunks_exact_mut(ROW * per_vector).zip(before.chunks_exact(ROW * per_vector));
        for (row, before) in rows.rev() {
            for index in 0..ROW {
                let place = &mut row[index * per_vector..][..per_vector];
                let given = S::u32s::from_slice(simd, place);
                let even: S::u64s = given.max(1).bitcast();
                let mut halves = [even, even >> 32];
                for (chain, x) in (2 * index..).zip(&mut halves) {
                    let before = S::u64s::from_slice(simd, &before[chain * lanes..][..lanes]);
                    let own = self.mul_lanes::<S, SIGNED>(simd, inverses[chain], before);
                    inverses[chain] = self.mul_lanes::<S, SIGNED>(simd, inverses[chain], *x) >> 32;
                    *x = own;
                }
                let own = high_halves::<S>(halves[0], halves[1]);
                let own = if SIGNED { own.min(own + self.m as u32) } else { own };
                given.simd_eq(0).select(given, own).store_slice(place);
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
        let (mut before, mut product) = (chains, chains[0]);
        for index in 1..2 * ROW {
            before[index] = product;
            product = self.mul_lanes::<S, SIGNED>(simd, product, chains[index]) >> 32;
        }
        let mut inverse = product;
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

    #[test]
    fn a_zero_at_any_place_spoils_nothing() {
        for m in [3, (1 << 31) - 1, (1 << 32) - 5, (1 << 61) - 1, u64::MAX - 58] {
            let inverter = Inverter::new(Modulus::new(m.into())).unwrap();
            let check = |given: &[u64], inverses: &[u64]| {
                let product =
                    |(&x, &y): (&u64, &u64)| (u128::from(x) * u128::from(y) % u128::from(m), y == 0);
                assert!(
                    given
                        .iter()
                        .zip(inverses)
                        .map(product)
                        .eq(given.iter().map(|&x| ((x != 0).into(), x == 0))),
                    "{given:?}"
                );
            };
            for (len, zero) in (1..20).chain([128]).flat_map(|len| (0..len).map(move |zero| (len, zero))) {
                let given: Vec<_> =
                    (0..len).map(|at| if at == zero { 0 } else { m - 1 - at % (m - 1) }).collect();
                let mut longs = given.clone();
                inverter.invert(&mut longs, &mut [0; 128]);
                check(&given, &longs);
                for level in Level::available().iter().copied().filter(|_| len == 128 && m >> 32 == 0) {
                    let mut words: Vec<_> = given.iter().map(|&x| x as u32).collect();
                    inverter.invert_words(level, &mut words);
                    check(&given, &words.into_iter().map(u64::from).collect::<Vec<_>>());
                }
            }
        }
    }
}
