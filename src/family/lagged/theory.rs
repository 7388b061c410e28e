//! The period of a table. It rests on the trinomial z^r + z^s + 1 over GF(2), which the lowest bits obey.

use num_bigint::BigUint;

use super::logarithm::Exponents;
use super::table::{LagTable, Op};
use crate::generator::period::{Period, lcm};
use crate::math::factor::{Factors, cycle_length, cyclotomic_pieces, factor, product};
use crate::math::gf2::{Polynomial, Ring};

/// The presets' primitive trinomials, as r and the lesser of s and r - s.
pub(super) const PUBLISHED: [(usize, usize); 3] = [(31, 3), (97, 33), (250, 103)];
/// The longest lag whose trinomial is factored: a few tenths of a second.
const LONGEST_FACTORED: usize = 400;
/// The longer lags for which 2^r - 1 is prime.
const MERSENNE_EXPONENTS: [usize; 10] = [521, 607, 1279, 2203, 2281, 3217, 4253, 4423, 9689, 9941];

pub(super) fn longest_period(table: LagTable) -> BigUint {
    let doublings = match table.op {
        Op::Add | Op::Sub => table.bits - 1,
        Op::Mul => table.bits - 3,
        Op::Xor => 0,
    };
    ((BigUint::from(1u8) << table.r) - 1u8) << doublings
}

/// A primitive trinomial gives the period by a theorem. For any other, its factors give a multiple of
/// the period, and jumps find the least divisor of that which leads back to the state.
pub(super) fn period(table: LagTable, state: &mut [u64]) -> Period {
    let LagTable { r, s, .. } = table;
    let condition = format!("z^{r} + z^{s} + 1 is primitive over GF(2)");
    // A trinomial and its reverse have one order, and this one is the quicker to divide by.
    let trinomial = Polynomial::new([1]).times(&[r, s.min(r - s), 0]);
    let ring = Ring::new(trinomial.clone());
    let full_order = (BigUint::from(1u8) << r) - 1u8;
    let returns = |n: &BigUint| ring.z_power(n) == Polynomial::new([1]);

    let mersenne = MERSENNE_EXPONENTS.contains(&r);
    if PUBLISHED.contains(&(r, s.min(r - s))) || (mersenne && returns(&full_order)) {
        return of_primitive(table, table.words(state)).given(condition, true);
    }
    let multiple = if r <= LONGEST_FACTORED { odd_multiple(trinomial) } else { None };
    let Some(mut multiple) = multiple else {
        let period = Period::unknown("the period needs a factoring that is out of reach").on_cycle(true);
        if mersenne || !returns(&full_order) {
            return Period { full: Some(false), ..period.given(condition, false) };
        }
        return period;
    };
    let primitive = product(&multiple) == full_order && cycle_length(&multiple, returns) == full_order;
    if primitive && r > 2 {
        return of_primitive(table, table.words(state)).given(condition, true);
    }
    // With both lags even the trinomial is a square, and each bit above the lowest may double too.
    multiple.insert(2u8.into(), (r | s).trailing_zeros() + table.bits - 1);
    let length = cycle_length(&multiple, |distance| {
        let mut moved = state.to_vec();
        table.jump(None, &distance.clone().into())(&mut moved);
        table.export(&moved) == table.export(state)
    });
    let full = length == longest_period(table);
    Period::known(length, full).given(condition, primitive)
}

/// A number that the odd part of the order of z divides: each factor's roots lie in GF(2^d).
fn odd_multiple(trinomial: Polynomial) -> Option<Factors> {
    let mut multiple = Factors::new();
    for degree in trinomial.factor_degrees() {
        // The pieces of 2^degree - 1 are those of the divisors of the degree.
        let pieces = (1..).zip(cyclotomic_pieces(&2u8.into(), degree)).filter(|(d, _)| degree % d == 0);
        multiple = lcm(multiple, factor(pieces.map(|(_, piece)| piece))?);
    }
    Some(multiple)
}

/// Brent, "On the periods of generalized Fibonacci recurrences" (1994): for r > 2, each bit of a sum
/// or difference above the lowest that is ever set doubles the period 2^r - 1.
fn of_primitive(table: LagTable, words: &[u64]) -> Period {
    let longest = longest_period(table);
    let (sums, condition) = match table.op {
        Op::Xor => return Period::known(longest, true),
        Op::Add | Op::Sub => (words, "some word is odd"),
        Op::Mul => (&Exponents::of(table, words).logarithms[..], "some word is 3 or 5 mod 8"),
    };
    let used = sums.iter().fold(0, |all, word| all | word);
    let idle_bits = used.trailing_zeros().into();
    let lost_doublings = longest.trailing_zeros().unwrap_or(0).min(idle_bits);
    Period::known(longest >> lost_doublings, lost_doublings == 0).given(condition, idle_bits == 0)
}

/// The period of a table's words plus or minus a second sequence, whose own period is either a
/// power of two or coprime to the table's.
pub(super) fn combined(mut period: Period, name: &str, second: BigUint) -> Period {
    let reason = format!("{name} repeats after {second} steps, and the values when both have");
    period.length = period.length.map(|length| num_integer::lcm(length, second));
    period.because(reason)
}
