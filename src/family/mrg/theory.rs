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
    let mut common_multiple = Factors::new();
    let mut explained = Period::default();
    let labels = if mrg.y.is_some() { ["x: ", "y: "] } else { ["", ""] };
    for (component, label) in mrg.components().zip(labels) {
        let Some(multiple) = period_multiple(component) else {
            let m = component.modulus().get();
            let k = component.order();
            return Period::unknown(format!(
                "a recurrence of order {k} mod {m} needs a factoring that is out of reach"
            ));
        };
        explained = knuth(explained, component, &multiple, label);
        common_multiple = lcm(common_multiple, multiple);
    }
    let settling: usize = mrg.components().map(Recurrence::settling_steps).sum();
    let settled = moved(mrg, state, &settling.into());
    let length = period_of_values(mrg, &settled, &common_multiple);
    let full = length == mrg.longest_period();
    Period { reasons: explained.reasons, ..Period::known(length, full) }.on_cycle(settling == 0)
}

/// What is assumed of the characteristic polynomial mod each prime p that divides m.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Polynomial {
    /// The polynomial's roots are distinct, and lie in the field of p^k elements.
    Irreducible,
    /// They may be repeated, and lie in fields of p^d elements for any d up to k.
    Any,
}

/// A number that the period of every state divides. Good generators have irreducible polynomials,
/// which need far less factoring, so that is tried first.
fn period_multiple(recurrence: &Recurrence) -> Option<Factors> {
    let multiple = multiple_assuming(recurrence, Polynomial::Irreducible)?;
    if recurrence.ring.z_power(&product(&multiple)) == recurrence.ring.one() {
        return Some(multiple);
    }
    multiple_assuming(recurrence, Polynomial::Any)
}

/// `None` if it is too hard to factor, or to search for the period.
fn multiple_assuming(recurrence: &Recurrence, polynomial: Polynomial) -> Option<Factors> {
    let order = recurrence.order();
    let affordable = |bits: u64, primes: usize| bits * primes as u64 * 2 * (order * order) as u64 <= BUDGET;
    let mut multiple = Factors::new();
    for (p, exponent) in factor_word(recurrence.modulus().get()) {
        // p^d - 1 is the product of the pieces whose degrees divide d.
        let mut pieces = Vec::new();
        for (degree, piece) in (1..).zip(cyclotomic_pieces(&p, order)) {
            if polynomial == Polynomial::Any || order.is_multiple_of(degree) {
                pieces.push(piece);
            }
        }
        if !affordable(pieces.iter().map(BigUint::bits).sum(), pieces.len()) {
            return None;
        }
        let mut factors = factor(pieces)?;
        // Each further power of p in m may cost a factor p, and so may repeated roots.
        let for_repeats = match polynomial {
            Polynomial::Irreducible => 0,
            Polynomial::Any => (0..).find(|&power| p.pow(power) >= order.into())?,
        };
        factors.insert(p, exponent - 1 + for_repeats);
        multiple = lcm(multiple, factors);
    }
    let prime_count = multiple.values().sum::<u32>() as usize;
    affordable(product(&multiple).bits(), prime_count).then_some(multiple)
}

/// Knuth, section 3.2.2: for a prime m, the period is m^k - 1 exactly when all three hold. Each
/// clause starts with `label`.
fn knuth(period: Period, recurrence: &Recurrence, multiple: &Factors, label: &str) -> Period {
    let m = recurrence.modulus();
    if !is_prime(&m.get().into()) {
        return period.given(format!("{label}m is prime, as a period of m^k - 1 needs"), false);
    }
    let order = recurrence.order();
    let last = recurrence.a[order - 1];
    let norm = if order % 2 == 1 { last } else { m.sub(0, last) };
    let norm_order = cycle_length(&factor_word(m.max().into()), |n| m.pow(norm, n) == 1);
    let r = recurrence.nonzero_states() / m.max();
    let reaches_norm = constant_power(recurrence, &r) == Some(norm);
    let mut primes_of_r = multiple.keys().filter(|&q| (&r % q).is_zero());
    let no_sooner = primes_of_r.all(|q| constant_power(recurrence, &(&r / q)).is_none());
    period
        .given(format!("{label}(-1)^(k+1) ak is a primitive root of m"), norm_order == m.max().into())
        .given(format!("{label}z^r is that number, for r = (m^k - 1) / (m - 1)"), reaches_norm)
        .given(format!("{label}z^(r/q) is no constant, for each prime q that divides r"), no_sooner)
}

/// z^n mod the characteristic polynomial, if that is a constant.
fn constant_power(recurrence: &Recurrence, n: &BigUint) -> Option<u64> {
    let power = recurrence.ring.z_power(n);
    let (&constant, higher) = power.split_first()?;
    higher.iter().all(|&coefficient| coefficient == 0).then_some(constant)
}
