//! The period of Blum, Blum and Shub's generator. Each step doubles the exponent of x, so the period
//! divides the order of 2 mod [`Bbs::order`].

use num_bigint::BigUint;
use num_traits::One;

use super::Bbs;
use crate::generator::cycle::period_of_values;
use crate::generator::jump::moved;
use crate::generator::period::{Period, lcm};
use crate::math::factor::{Factors, cycle_length, factor};
use crate::number::brief;

/// The period of a larger modulus is not sought, as each trial is a modular power.
const MOST_MODULUS_BITS: u64 = 2048;

pub(super) fn period(bbs: &Bbs, state: &[u64]) -> Period {
    if bbs.n.bits() > MOST_MODULUS_BITS {
        return Period::unknown(format!("it is not sought for a modulus of over {MOST_MODULUS_BITS} bits"));
    }
    let Some(multiple) = period_multiple(bbs) else {
        return Period::unknown("p - 1 and q - 1, or their prime factors less 1, are too hard to factor");
    };
    let two = BigUint::from(2u8);
    let longest = cycle_length(&multiple, |steps| two.modpow(steps, &bbs.order).is_one());
    let length = period_of_values(bbs, state, &multiple);
    let full = length == longest;
    Period::known(length, full)
        .on_cycle(moved(bbs, state, &longest) == state)
        .because(format!(
            "with these primes the longest period is the order of 2 mod lcm(p - 1, q - 1) / 2, {}",
            brief(&longest)
        ))
        .given("the bits from this seed reach it", full)
}

/// (p - 3) (q - 3) / 8, which is reached where (p - 1) / 2 and (q - 1) / 2 are well-chosen primes.
pub(super) fn longest_period(bbs: &Bbs) -> BigUint {
    // The prime 3 counts as 1, not 0.
    let quarter = |prime: &BigUint| ((prime - 3u8) / 4u8).max(BigUint::one());
    let [p, q] = &bbs.primes;
    quarter(p) * quarter(q) * 2u8
}

/// A multiple of the order of 2 mod [`Bbs::order`], and so of every period.
fn period_multiple(bbs: &Bbs) -> Option<Factors> {
    let halves = bbs.primes.iter().map(|prime| (prime - 1u8) / 2u8);
    let mut multiple = Factors::new();
    for (prime, exponent) in factor(halves)? {
        // There are (r - 1) r^(e - 1) units mod a prime's power r^e.
        multiple = lcm(multiple, factor([&prime - 1u8])?);
        multiple = lcm(multiple, Factors::from([(prime, exponent - 1)]));
    }
    Some(multiple)
}
