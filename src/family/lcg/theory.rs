//! The period of an LCG, and the theorems that explain it.

use num_traits::{ToPrimitive, Zero};

use super::{Affine, Lcg};
use crate::generator::period::{Period, lcm};
use crate::math::factor::{Factors, cycle_length, factor_word, product};

pub(super) fn period(lcg: Lcg, x: u64) -> Period {
    // The bits above the value's never reach down into it.
    let m = lcg.visible;
    let reduce = |word: u64| m.div_rem(word.into()).1;
    let map = Affine { m, a: reduce(lcg.map.a), c: reduce(lcg.map.c) };
    let seed = reduce(x);

    let primes = factor_word(m.get());
    let lambda = carmichael(&primes);
    let multiple = lcm(primes.clone(), lambda.clone());
    let start = map.settled(seed);
    let length = cycle_length(&multiple, |n| map.power(n).apply(start) == start);

    let on_cycle = lcg.map.power(&length).apply(x) == x;
    let longest = if map.c == 0 { product(&lambda) } else { m.get().into() };
    let full = length == longest;
    let mut period = Period::known(length, full).on_cycle(on_cycle);
    if m != lcg.map.m {
        let bits = m.get().ilog2();
        period = period.because(format!("the values see only the state mod 2^{bits}, here called m"));
    }
    if map.c == 0 { multiplicative(period, map, seed, &lambda) } else { hull_dobell(period, map, &primes) }
}

/// With c = 0, the period is Carmichael's function of m, whose factors are `lambda`, when these hold.
fn multiplicative(period: Period, Affine { m, a, .. }: Affine, seed: u64, lambda: &Factors) -> Period {
    let longest = product(lambda);
    let is_primitive = m.inverse(a).is_some() && cycle_length(lambda, |n| m.pow(a, n) == 1) == longest;
    if longest == m.max().into() {
        return period.given("m is prime, and a is a primitive root of it", is_primitive);
    }
    period
        .because(format!("with c = 0 the longest period is Carmichael's function of m, {longest}"))
        .given("a has that order mod m", is_primitive)
        .given("the seed is coprime to m", m.inverse(seed).is_some())
}

/// Hull and Dobell (1962): the period is m exactly when these hold.
fn hull_dobell(period: Period, Affine { m, a, c }: Affine, primes: &Factors) -> Period {
    let a_less_1 = m.sub(a, 1);
    let all_divide = primes.keys().all(|p| (a_less_1 % p).is_zero());
    let period = period
        .given("Hull-Dobell: c is coprime to m", m.inverse(c).is_some())
        .given("Hull-Dobell: every prime factor of m divides a - 1", all_divide);
    if !m.get().is_multiple_of(4) {
        return period;
    }
    period.given("Hull-Dobell: 4 divides a - 1, as it does m", a_less_1.is_multiple_of(4))
}

/// The largest order of a unit mod the number with these factors.
fn carmichael(primes: &Factors) -> Factors {
    let mut lambda = Factors::new();
    for (prime, &exponent) in primes {
        let p = prime.to_u128().expect("a factor of the modulus");
        // The units mod a prime's power are cyclic, except mod 8, 16, ..
        let power = if p == 2 && exponent > 2 { exponent - 2 } else { exponent - 1 };
        lambda = lcm(lambda, factor_word((p - 1) * p.pow(power)));
    }
    lambda
}
