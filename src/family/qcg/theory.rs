//! The period of a quadratic generator, and the theorems that explain it.

use num_integer::Integer;
use num_traits::ToPrimitive;

use super::Qcg;
use super::taylor::{LONGEST_TAIL, Taylor};
use crate::generator::period::Period;
use crate::math::factor::factor_word;

/// Steps spent on looking for a cycle: some milliseconds, and nearly always enough up to m = 2^34.
const SEARCH: u64 = 1 << 20;

/// The value that x leads to and stays at, if one is found.
pub(super) fn fixed_point(qcg: Qcg, x: u64) -> Option<u64> {
    let settled =
        if qcg.m.is_power_of_two() { stepped(qcg, x, LONGEST_TAIL.into()) } else { brent(qcg, x)?.point };
    (qcg.apply(settled) == settled).then_some(settled)
}

pub(super) fn period(qcg: Qcg, x: u64) -> Period {
    let conditions = knuth(qcg);
    let mut period = if conditions.iter().all(|&(_, holds)| holds) {
        Period::known(qcg.m.get().into(), true)
    } else if let Some(map) = qcg.taylor() {
        let (length, on_cycle) = doubling(qcg, map, x);
        let period = Period::known(length.into(), false).on_cycle(on_cycle);
        if qcg.is_coveyou() {
            return Period { full: Some(length == qcg.m.get() / 4), ..period }
                .because("Coveyou: the longest period of x (x + 1) is m / 4")
                .given("the seed leads to values that are 2 mod 4", qcg.apply(x) % 4 == 2);
        }
        period
    } else if let Some(Cycle { length, .. }) = brent(qcg, x) {
        let on_cycle = stepped(qcg, x, length) == x;
        Period::known(length.into(), false).on_cycle(on_cycle).because("stepping found the cycle")
    } else {
        Period { full: Some(false), ..Period::unknown(format!("{SEARCH} steps found no cycle")) }
    };
    for (text, holds) in conditions {
        period = period.given(format!("Knuth: {text}"), holds);
    }
    period
}

/// The period is m exactly when these hold: The Art of Computer Programming, exercise 3.2.2-8.
fn knuth(Qcg { m, d, a, c, .. }: Qcg) -> Vec<(&'static str, bool)> {
    let size = m.get();
    let a_less_one = m.sub(a, 1);
    let mut conditions = vec![("c is coprime to m", m.inverse(c).is_some())];
    if !m.is_power_of_two() {
        let primes = factor_word(size).into_keys().filter_map(|prime| prime.to_u64());
        let holds = primes.filter(Integer::is_odd).all(|prime| d % prime == 0 && a_less_one % prime == 0);
        conditions.push(("every odd prime factor of m divides d and a - 1", holds));
    }
    if size % 4 == 0 {
        conditions.push(("d is even, and equals a - 1 mod 4", d % 2 == 0 && d % 4 == a_less_one % 4));
    } else if size % 2 == 0 {
        conditions.push(("d equals a - 1 mod 2", d % 2 == a_less_one % 2));
    }
    if size % 9 == 0 {
        conditions.push(("d differs from 3 c mod 9", d % 9 != 3 * (c % 3)));
    }
    conditions
}

/// Mod 2^k: the length of x's cycle, and whether x lies on it.
fn doubling(qcg: Qcg, mut map: Taylor, x: u64) -> (u128, bool) {
    let settled = stepped(qcg, x, LONGEST_TAIL.into());
    let mut length = 1;
    while map.apply(settled) != settled {
        map = map.then(&map);
        length *= 2;
    }
    (length, map.apply(x) == x)
}

struct Cycle {
    /// Any of its values.
    point: u64,
    length: u64,
}

/// The cycle that x leads into, by Brent's method.
fn brent(qcg: Qcg, mut x: u64) -> Option<Cycle> {
    let mut anchor = x;
    let mut anchored_at = 0;
    for steps in 1..=SEARCH {
        x = qcg.apply(x);
        if x == anchor {
            return Some(Cycle { point: x, length: steps - anchored_at });
        }
        if steps.is_power_of_two() {
            anchor = x;
            anchored_at = steps;
        }
    }
    None
}

fn stepped(qcg: Qcg, x: u64, steps: u64) -> u64 {
    (0..steps).fold(x, |x, _| qcg.apply(x))
}
