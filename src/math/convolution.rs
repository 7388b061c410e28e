//! Products of long polynomials mod a power of two, where overflow is the reduction.

use super::Modulus;
use crate::simd::word::Word;
use crate::simd::*;

/// The longest operands that are multiplied term by term.
const DIRECT: usize = 128;
/// Zeros on each side of an operand: two lines of the narrower words.
const MARGIN: usize = 32;

/// The product of two polynomials of one length, lowest coefficient first.
pub(super) fn product(level: Option<Level>, m: Modulus, p: &[u64], q: &[u64]) -> Vec<u64> {
    debug_assert!(m.is_power_of_two() && p.len() == q.len());
    if m.is_narrow() {
        let narrow = |p: &[u64]| p.iter().map(|&word| word as u32).collect::<Vec<_>>();
        reduced(m, &karatsuba(level, &narrow(p), &narrow(q)))
    } else {
        reduced(m, &karatsuba(level, p, q))
    }
}

fn reduced<T: Word>(m: Modulus, p: &[T]) -> Vec<u64> {
    p.iter().map(|&word| word.into() & m.max()).collect()
}

/// Three products of half the length: of the low halves, of the high halves, and of the halves' sums.
/// The last, less the other two, is the middle of the whole product.
fn karatsuba<T: Word>(level: Option<Level>, p: &[T], q: &[T]) -> Vec<T> {
    if p.len() <= DIRECT {
        return match level {
            Some(level) => dispatch!(level, simd => direct(simd, p, q)),
            None => plain(p, q),
        };
    }
    let half = p.len().div_ceil(2);
    let sum_of_halves = |p: &[T]| {
        let mut sum = p[..half].to_vec();
        combine(&mut sum, &p[half..], T::wrapping_add);
        sum
    };
    let low = karatsuba(level, &p[..half], &q[..half]);
    let high = karatsuba(level, &p[half..], &q[half..]);
    let mut middle = karatsuba(level, &sum_of_halves(p), &sum_of_halves(q));
    combine(&mut middle, &low, T::wrapping_sub);
    combine(&mut middle, &high, T::wrapping_sub);
    let mut product = [&low[..], &[T::zeroed()], &high].concat();
    combine(&mut product[half..], &middle, T::wrapping_add);
    product
}

fn combine<T>(p: &mut [T], q: &[T], op: impl Fn(&T, &T) -> T) {
    for (p, q) in p.iter_mut().zip(q) {
        *p = op(p, q);
    }
}

fn plain<T: Word>(p: &[T], q: &[T]) -> Vec<T> {
    let mut product = vec![T::zeroed(); 2 * p.len() - 1];
    for (i, p) in p.iter().enumerate() {
        combine(&mut product[i..], q, |sum, q| sum.wrapping_add(&q.wrapping_mul(p)));
    }
    product
}

/// The product term by term, a strip of two cache lines at a time.
///
/// Term i of p adds to the strip that starts at `first` a window on q that starts at `first - i`.
/// The zeros around q stand for the terms that it lacks.
#[inline(always)]
fn direct<S: Isa, T: Word>(simd: S, p: &[T], q: &[T]) -> Vec<T> {
    let n = p.len();
    let strip = 2 * T::LINE;
    let mut padded = [T::zeroed(); DIRECT + 2 * MARGIN];
    padded[MARGIN..][..n].copy_from_slice(q);
    let mut product = vec![T::zeroed(); (2 * n - 1).next_multiple_of(strip)];
    for (first, out) in (0..).step_by(strip).zip(product.chunks_exact_mut(strip)) {
        let mut low = T::Line::<S>::splat(simd, T::zeroed());
        let mut high = T::Line::<S>::splat(simd, T::zeroed());
        // The terms of p that reach this strip.
        let from = usize::saturating_sub(first + 1, n);
        let to = n.min(first + strip);
        let windows = padded[..MARGIN + first + strip - from].windows(strip).rev();
        for (&p, q) in p[from..to].iter().zip(windows) {
            low += load::<S, T::Line<S>>(simd, q, 0) * p;
            high += load::<S, T::Line<S>>(simd, q, T::LINE) * p;
        }
        low.store_slice(&mut out[..T::LINE]);
        high.store_slice(&mut out[T::LINE..]);
    }
    product.truncate(2 * n - 1);
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_agree_with_the_sum_of_all_terms() {
        for (n, bits) in [(1, 32), (31, 24), (32, 64), (97, 32), (128, 1), (129, 48), (607, 32), (1030, 64)] {
            let m = Modulus::new(1 << bits);
            let words = |a: u64| (1..=n as u64).map(|i| (a.wrapping_mul(i * i)) >> (64 - bits)).collect();
            let p: Vec<_> = words(0x9e37_79b9_7f4a_7c15);
            let q: Vec<_> = words(0xbf58_476d_1ce4_e5b9);
            let mut expected = vec![0; 2 * n - 1];
            for i in 0..n {
                for j in 0..n {
                    expected[i + j] = m.mul_add(p[i], q[j], expected[i + j]);
                }
            }
            assert!(product(Level::best(), m, &p, &q) == expected, "{n} words of {bits} bits");
            for level in Level::all_and_scalar() {
                assert!(reduced(m, &karatsuba(level, &p, &q)) == expected, "{n} words on {level:?}");
            }
        }
    }
}
