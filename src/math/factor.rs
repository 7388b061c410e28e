//! Primes, factoring with bounded work, and the length of a cycle.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Pow, Zero};

/// Primes with their exponents.
pub(crate) type Factors = BTreeMap<BigUint, u32>;

/// The first 13 decide every number below 3 * 10^24 (Sorenson and Webster).
const WITNESSES: [u32; 20] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71];
const TRIAL_LIMIT: u32 = 1000;
/// Steps of Pollard's rho, weighted by operand size: a few tenths of a second, and enough for
/// factors of some 38 bits.
const RHO_BUDGET: u64 = 1 << 21;

/// Miller and Rabin's test.
pub(crate) fn is_prime(n: &BigUint) -> bool {
    if let Some(&small) = WITNESSES.iter().find(|&&p| (n % p).is_zero()) {
        return *n == small.into();
    }
    WITNESSES.iter().all(|&witness| is_strong_probable_prime(n, witness))
}

/// With n - 1 = odd 2^twos, a prime n makes base^odd either 1, or -1 after fewer than `twos` squarings.
fn is_strong_probable_prime(n: &BigUint, base: u32) -> bool {
    let minus_one = n - 1u8;
    let Some(twos) = minus_one.trailing_zeros() else { return false };
    let odd = &minus_one >> twos;
    let mut power = BigUint::from(base).modpow(&odd, n);
    if power.is_one() {
        return true;
    }
    for _ in 0..twos {
        if power == minus_one {
            return true;
        }
        power = &power * &power % n;
    }
    false
}

/// The factors of the product of `pieces`, each at least 1, or `None` if they are too hard to
/// find. Pieces up to 2^64 never are.
pub(crate) fn factor(pieces: impl IntoIterator<Item = BigUint>) -> Option<Factors> {
    let mut factors = Factors::new();
    let mut pending = Vec::new();
    for mut n in pieces {
        for p in 2..TRIAL_LIMIT {
            while (&n % p).is_zero() {
                n /= p;
                *factors.entry(p.into()).or_default() += 1;
            }
        }
        pending.push(n);
    }
    let mut budget = RHO_BUDGET;
    while let Some(n) = pending.pop() {
        if is_prime(&n) {
            *factors.entry(n).or_default() += 1;
        } else if !n.is_one() {
            let divisor = rho(&n, &mut budget)?;
            pending.extend([n / &divisor, divisor]);
        }
    }
    Some(factors)
}

/// The factors of a number from 1 to 2^64.
pub(crate) fn factor_word(n: u128) -> Factors {
    assert!((1..=1 << 64).contains(&n), "out of range");
    factor([n.into()]).expect("no budget applies to one word")
}

/// A proper divisor of a composite n, by Brent's form of Pollard's rho.
///
/// Modulo a prime factor p, the walk x -> x^2 + increment soon meets a point that it has passed, and
/// then p divides their distance. The distances are multiplied up, to spare most of the gcds. A walk
/// that closes modulo all factors at once has failed, and the next increment is tried.
fn rho(n: &BigUint, budget: &mut u64) -> Option<BigUint> {
    let limbs = n.bits().div_ceil(64);
    let weight = if limbs == 1 { 0 } else { 1 + limbs * limbs / 4 };
    for increment in 1u32.. {
        let mut x = BigUint::from(2u8);
        let mut anchor = x.clone();
        let mut product = BigUint::one();
        for step in 1u64.. {
            *budget = budget.checked_sub(weight)?;
            x = (&x * &x + increment) % n;
            let distance = if x > anchor { &x - &anchor } else { &anchor - &x };
            product = product * distance % n;
            // Early on every step is looked at, or two small factors would hide each other.
            if step < 256 || step % 64 == 0 {
                let divisor = product.gcd(n);
                if divisor == *n {
                    break;
                }
                if !divisor.is_one() {
                    return Some(divisor);
                }
            }
            if step.is_power_of_two() {
                anchor.clone_from(&x);
            }
        }
    }
    None
}

pub(crate) fn product(factors: &Factors) -> BigUint {
    factors.iter().map(|(prime, &exponent)| Pow::pow(prime, exponent)).product()
}

/// The least n for which `returns(n)` holds, given the factors of one for which it does.
pub(crate) fn cycle_length(multiple: &Factors, returns: impl Fn(&BigUint) -> bool) -> BigUint {
    let mut length = product(multiple);
    for (prime, &exponent) in multiple {
        for _ in 0..exponent {
            let shorter = &length / prime;
            if !returns(&shorter) {
                break;
            }
            length = shorter;
        }
    }
    length
}

/// The cyclotomic values of p, for d from 1 to `degree`. Those with d dividing k multiply to p^k - 1,
/// which is far easier to factor in these pieces.
pub(crate) fn cyclotomic_pieces(p: &BigUint, degree: usize) -> Vec<BigUint> {
    let mut pieces: Vec<BigUint> = Vec::new();
    for d in 1..=degree {
        let lower: BigUint = (1..d).filter(|&e| d % e == 0).map(|e| &pieces[e - 1]).product();
        pieces.push((Pow::pow(p, d) - 1u8) / lower);
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_agree_with_trial_division() {
        for n in 0..3000u32 {
            assert_eq!(is_prime(&n.into()), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
        }
        // 149491 * 747451 * 34233211 passes every prime base up to 23.
        assert!(!is_prime(&3_825_123_056_546_413_051u64.into()));
    }

    #[test]
    fn words_are_always_factored() {
        for primes in
            [&[1009u64, 1009][..], &[1009, 1013, 1019], &[4_294_967_279, 4_294_967_291], &[2; 64], &[]]
        {
            let factors = factor_word(primes.iter().map(|&p| u128::from(p)).product());
            let listed = factors.iter().flat_map(|(p, &e)| std::iter::repeat_n(p.clone(), e as usize));
            assert!(listed.eq(primes.iter().map(|&p| BigUint::from(p))), "{primes:?}");
        }
    }

    #[test]
    fn a_hard_number_is_given_up() {
        let mersenne = |bits: u32| (BigUint::one() << bits) - 1u8;
        assert_eq!(factor([mersenne(127) * mersenne(521)]), None);
    }
}
