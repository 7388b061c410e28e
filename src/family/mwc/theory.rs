//! Multiply-with-carry as an LCG, which gives its jump and its period.
//!
//! Let h be the carry plus all that the state's digits will add to later sums, each at its place in
//! base b. The values depend on h alone: x = h mod b and h' = (h + x m) / b, where m = sum(a[i] b^i) - 1.
//! So h' = h / b mod m. An h below m is on a cycle, and any excess over m shrinks by a digit a step.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::{MOST_LAGS, Mwc};
use crate::generator::family::{Family, Jump};
use crate::generator::period::{Period, lcm};
use crate::math::factor::{Factors, cycle_length, factor};

/// Past this size even a test for a prime takes too long to make at each start.
const MOST_FACTORED_BITS: u64 = 1100;
/// The product in a jump has a limb for each lag, one more for m, two for the sum of the words, and a
/// zero above them.
const MOST_LIMBS: usize = MOST_LAGS + 4;

/// What each word of the state is worth in h.
fn weights(mwc: &Mwc) -> Vec<BigUint> {
    let mut weights = Vec::new();
    let mut weight = BigUint::ZERO;
    for &a in mwc.a.iter().rev() {
        weight = (weight << mwc.bits) + a;
        weights.push(weight.clone());
    }
    // The carry's.
    weights.push(BigUint::one());
    weights
}

/// h, the state of the LCG.
fn lcg_state(mwc: &Mwc, state: &[u64]) -> BigUint {
    weights(mwc).into_iter().zip(state).map(|(weight, &word)| weight * word).sum()
}

/// m, the modulus of the LCG.
pub(super) fn modulus(mwc: &Mwc) -> BigUint {
    (&weights(mwc)[mwc.a.len() - 1] << mwc.bits) - 1u8
}

/// Whether the values end in one digit. They do where h = b h mod m.
pub(super) fn gets_stuck(mwc: &Mwc, state: &[u64]) -> bool {
    (lcg_state(mwc, state) * mwc.digit_mask() % modulus(mwc)).is_zero()
}

/// A table times the state gives a number in the class of the h that is wanted a few steps before
/// the goal. Fed digit by digit into a state of zeros, it is reduced by the recurrence itself, as in
/// Montgomery's method. Then r more steps make the digits those of the cycle.
pub(super) fn jump(mwc: Mwc, distance: &BigUint) -> Jump {
    let lag = mwc.a.len();
    // Until then the state holds digits from before its start, or from just off the cycle.
    if let Some(steps) = distance.to_usize().filter(|&steps| steps <= lag) {
        return Box::new(move |state| {
            for _ in 0..steps {
                mwc.step(state);
            }
        });
    }
    let m = modulus(&mwc);
    let weights = weights(&mwc);
    let product_bound = mwc.bounds().into_iter().sum::<BigUint>() * &m;
    let most_bits = product_bound.bits() as usize;
    let bits = mwc.bits as usize;
    let limbs = most_bits.div_ceil(64);
    let digits = most_bits.div_ceil(bits);
    // The newest digit's weight is the inverse of b.
    let factor = (weights[lag - 1].modpow(distance, &m) << (bits * (digits + lag))) % &m;
    let mut table = vec![0; limbs * (lag + 1)];
    for (word, weight) in weights.iter().enumerate() {
        for (place, limb) in (weight * &factor % &m).iter_u64_digits().enumerate() {
            table[place * (lag + 1) + word] = limb;
        }
    }
    Box::new(move |state| {
        mwc.unrolled(
            #[inline(always)]
            |a| {
                let state = &mut state[..=a.len()];
                let mut product = [0; MOST_LIMBS];
                multiply(&table, state, &mut product[..limbs]);
                state.fill(0);
                for place in 0..digits {
                    let at = place * bits;
                    let pair = u128::from(product[at / 64 + 1]) << 64 | u128::from(product[at / 64]);
                    let digit = (pair >> (at % 64)) as u64 & mwc.digit_mask();
                    mwc.step_with(a, state, digit);
                }
                for _ in a {
                    mwc.step_with(a, state, 0);
                }
            },
        );
    })
}

/// The sum of each word times its number. `table` has the lowest limb of each number, then the next.
#[inline(always)]
fn multiply(table: &[u64], words: &[u64], product: &mut [u64]) {
    let mut carried = 0u128;
    for (limb, row) in product.iter_mut().zip(table.chunks_exact(words.len())) {
        let mut low = carried;
        let mut high = 0;
        for (&entry, &word) in row.iter().zip(words) {
            let term = u128::from(entry) * u128::from(word);
            low += u128::from(term as u64);
            high += term >> 64;
        }
        *limb = low as u64;
        carried = high + (low >> 64);
    }
}

/// The values are the digits of -h / m in base b, so their period is the order of b modulo that
/// fraction's denominator.
pub(super) fn period(mwc: &Mwc, state: &[u64]) -> Period {
    let m = modulus(mwc);
    let h = lcg_state(mwc, state);
    let Some((primes, multiple)) = unit_orders(&m) else {
        let reason = format!("a modulus of {} bits needs a factoring that is out of reach", m.bits());
        return Period::unknown(reason).on_cycle(h < m);
    };
    let base = BigUint::from(mwc.range());
    let denominator = &m / h.gcd(&m);
    let length = cycle_length(&multiple, |n| base.modpow(n, &denominator).is_one());
    let full = length == mwc.longest_period();
    let longest_order = if mwc.bits > 1 { "(m - 1) / 2" } else { "m - 1" };
    Period::known(length, full)
        .on_cycle(h < m)
        .given("m = sum(a[i] b^i) - 1 is prime", primes.contains_key(&m))
        .given(format!("b has order {longest_order} modulo m"), full)
}

/// The factors of m, and those of a number that the order of every unit divides.
fn unit_orders(m: &BigUint) -> Option<(Factors, Factors)> {
    if m.bits() > MOST_FACTORED_BITS {
        return None;
    }
    let primes = factor([m.clone()])?;
    // Modulo p^e there are (p - 1) p^(e-1) units.
    let of_primes_less_one = factor(primes.keys().map(|p| p - 1u8))?;
    let lowered_powers = primes.iter().map(|(p, &exponent)| (p.clone(), exponent - 1)).collect();
    Some((primes, lcm(of_primes_less_one, lowered_powers)))
}
