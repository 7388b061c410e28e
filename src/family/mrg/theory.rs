//! The period of an MRG, and Knuth's conditions for the longest one.

use num_bigint::BigUint;
use num_traits::Zero;

use super::Mrg;
use super::recurrence::Recurrence;
use crate::generator::cycle::period_of_values;
use crate::generator::family::Family;
use crate::generator::jump::moved;
use crate::generator::period::{Period, lcm};
use crate::math::factor::{Factors, cycle_length, cyclotomic_pieces, factor, factor_word, is_prime, product};

/// Modular multiplications that the search may take: a few tenths of a second.
const BUDGET: u64 = 100_000_000;

pub(super) fn period(mrg: &Mrg, state: &[u64]) -> Period {
    let mut all = Factors::new();
    let mut explained = Period::default();
    for (part, name) in mrg.components().zip(["x", "y"]) {
        let Some(multiple) = period_multiple(part) else {
            let (m, k) = (part.modulus().get(), part.order());
            return Period::unknown(format!(
                "a recurrence of order {k} mod {m} needs a factoring that is out of reach"
            ));
        };
        explained = knuth(explained, part, &multiple, if mrg.y.is_some() { name } else { "" });
        all = lcm(all, multiple);
    }
    let settling: usize = mrg.components().map(Recurrence::settling_steps).sum();
    let length = period_of_values(mrg, &moved(mrg, state, &settling.into()), &all);
    let full = length == mrg.longest_period();
    Period { reasons: explained.reasons, ..Period::known(length, full) }.on_cycle(settling == 0)
}

/// A number that the period of every state divides.
fn period_multiple(part: &Recurrence) -> Option<Factors> {
    let (order, primes) = (part.order(), factor_word(part.modulus().get()));
    let affordable = |bits: u64, primes: usize| bits * primes as u64 * 2 * (order * order) as u64 <= BUDGET;
    // Mod p the roots lie in fields of p^d elements: with d dividing k, if the polynomial is
    // irreducible, and else with any d up to k.
    for irreducible in [true, false] {
        let mut multiple = Factors::new();
        for (p, &exponent) in &primes {
            let pieces =
                (1..).zip(cyclotomic_pieces(p, order)).filter(|(d, _)| !irreducible || order % d == 0);
            let pieces: Vec<_> = pieces.map(|(_, piece)| piece).collect();
            if !affordable(pieces.iter().map(BigUint::bits).sum(), pieces.len()) {
                return None;
            }
            let mut factors = factor(pieces)?;
            // Each further power of p in m may cost a factor p, and so may repeated roots.
            let repeated = (0..).find(|&power| irreducible || p.pow(power) >= order.into())?;
            factors.insert(p.clone(), exponent - 1 + repeated);
            multiple = lcm(multiple, factors);
        }
        let length = product(&multiple);
        if !affordable(length.bits(), multiple.values().sum::<u32>() as usize) {
            return None;
        }
        if !irreducible || part.ring.z_power(&length) == part.ring.one() {
            return Some(multiple);
        }
    }
    None
}

/// Knuth, section 3.2.2: for a prime m, the period is m^k - 1 exactly when all three hold.
fn knuth(period: Period, part: &Recurrence, multiple: &Factors, name: &str) -> Period {
    let (m, order) = (part.modulus(), part.order());
    let of = if name.is_empty() { String::new() } else { format!("{name}: ") };
    if !is_prime(&m.get().into()) {
        return period.given(format!("{of}m is prime, as a period of m^k - 1 needs"), false);
    }
    let last = part.a[order - 1];
    let norm = if order % 2 == 1 { last } else { m.sub(0, last) };
    let norm_order = cycle_length(&factor_word(m.max().into()), |n| m.pow(norm, n) == 1);
    let r = part.nonzero_states() / m.max();
    let constant = |n: &BigUint| match part.ring.z_power(n).split_first() {
        Some((&constant, rest)) if rest.iter().all(|&coefficient| coefficient == 0) => Some(constant),
        _ => None,
    };
    let no_sooner = multiple.keys().filter(|&q| (&r % q).is_zero()).all(|q| constant(&(&r / q)).is_none());
    period
        .given(format!("{of}(-1)^(k+1) ak is a primitive root of m"), norm_order == m.max().into())
        .given(format!("{of}z^r is that number, for r = (m^k - 1) / (m - 1)"), constant(&r) == Some(norm))
        .given(format!("{of}z^(r/q) is no constant, for each prime q that divides r"), no_sooner)
}
