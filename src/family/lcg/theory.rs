//! The period of an LCG, and the theorems that explain it.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::{Affine, Lcg};
use crate::generator::period::{Period, lcm};
use crate::math::factor::{Factors, cycle_length, factor_word, product};

pub(super) fn period(lcg: Lcg, x: u64) -> Period {
    // The bits above the value's never reach down into it.
    let m = lcg.seen;
    let seen = |word: u64| m.div_rem(word.into()).1;
    let map = Affine { m, a: seen(lcg.map.a), c: seen(lcg.map.c) };
    let primes = factor_word(m.get());
    let uniforms = carmichael(&primes);
    let start = map.settled(seen(x));
    let length = cycle_length(&lcm(primes.clone(), uniforms.clone()), |n| map.power(n).apply(start) == start);

    let on_cycle = lcg.map.power(&length).apply(x) == x;
    let longest = if map.c == 0 { product(&uniforms) } else { m.get().into() };
    let mut period = Period::known(length.clone(), length == longest).on_cycle(on_cycle);
    if m != lcg.map.m {
        period =
            period.because(format!("the values see only the state mod 2^{}, here called m", m.get().ilog2()));
    }
    if map.c != 0 {
        return hull_dobell(period, map, &primes);
    }
    let primitive =
        m.inverse(map.a).is_some() && cycle_length(&uniforms, |n| m.pow(map.a, n) == 1) == longest;
    if longest == m.max().into() {
        return period.given("m is prime, and a is a primitive root of it", primitive);
    }
    period
        .because(format!("with c = 0 the longest period is Carmichael's function of m, {longest}"))
        .given("a has that order mod m", primitive)
        .given("the seed is coprime to m", m.inverse(seen(x)).is_some())
}

/// Hull and Dobell (1962): the period is m exactly when these hold.
fn hull_dobell(period: Period, Affine { m, a, c }: Affine, primes: &Factors) -> Period {
    let below = BigUint::from(m.sub(a, 1));
    let period = period.given("Hull-Dobell: c is coprime to m", m.inverse(c).is_some()).given(
        "Hull-Dobell: every prime factor of m divides a - 1",
        primes.keys().all(|p| (&below % p).is_zero()),
    );
    match m.get() % 4 {
        0 => period.given("Hull-Dobell: 4 divides a - 1, as it does m", below.is_multiple_of(&4u8.into())),
        _ => period,
    }
}

/// The largest order of a unit mod the number with these factors.
fn carmichael(primes: &Factors) -> Factors {
    primes.iter().fold(Factors::new(), |all, (prime, &exponent)| {
        let p = prime.to_u128().expect("a factor of the modulus");
        let powers = if p == 2 && exponent > 2 { exponent - 2 } else { exponent - 1 };
        lcm(all, factor_word((p - 1) * p.pow(powers)))
    })
}
