//! The period of a compound, from those of its components.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::Compound;
use crate::generator::period::Period;

pub(super) fn period(compound: &Compound, state: &[u64]) -> Period {
    let mut length = BigUint::one();
    let mut full = true;
    let mut reasons = Vec::new();
    for (component, state) in compound.split(state) {
        let m = component.m.get();
        let own = component.family.period(state);
        let own_length = own.length.expect("a prime modulus leaves no period unknown");
        length = length.lcm(&own_length);
        full &= own.full == Some(true);
        reasons.push(format!("mod {m} the period is {own_length}"));
        reasons.extend(own.reasons.iter().map(|reason| format!("mod {m}, {reason}")));
    }
    let mut period = Period::known(length, full).because(
        "a value fixes those of all components, so the period is the least common multiple of theirs",
    );
    period.reasons.extend(reasons);
    period
}
