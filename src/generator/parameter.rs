//! The checks on parameters that families share.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::error::{Result, refuse};
use crate::math::Modulus;
use crate::math::factor::is_prime;
use crate::number::clip;
use crate::spec::Spec;

pub(crate) fn modulus(spec: &Spec, m: &BigInt) -> Result<Modulus> {
    match m.to_u128() {
        Some(m) if (2..=1 << 64).contains(&m) => Ok(Modulus::new(m)),
        _ => refuse!("m of {} must be from 2 to 2^64, not {}", spec.name, clip(&m.to_string())),
    }
}

pub(crate) fn prime_modulus(spec: &Spec, m: &BigInt) -> Result<Modulus> {
    let modulus = modulus(spec, m)?;
    if !is_prime(m.magnitude()) {
        let below = (2..modulus.get()).rev().find(|&n| is_prime(&n.into())).unwrap_or(2);
        refuse!("m of {} must be prime, and {m} is not; the next prime below it is {below}", spec.name);
    }
    Ok(modulus)
}

/// m, a and b of an inversive generator.
pub(crate) fn inversive(spec: &Spec) -> Result<(Modulus, u64, u64)> {
    spec.allow(&["m", "a", "b"])?;
    let m = prime_modulus(spec, &spec.integer("m")?)?;
    let a = m.reduce(&spec.integer("a")?);
    let b = m.reduce(&spec.integer("b")?);
    if a == 0 {
        refuse!("a of {} must not be 0 mod m, or every value is the same", spec.name);
    }
    Ok((m, a, b))
}

/// A parameter that must lie in `allowed`.
pub(crate) fn within(spec: &Spec, key: &str, allowed: RangeInclusive<u64>) -> Result<u64> {
    match spec.integer(key)?.to_u64() {
        Some(value) if allowed.contains(&value) => Ok(value),
        _ => {
            let (low, high) = allowed.into_inner();
            refuse!("{key} of {} must be from {low} to {high}, not {}", spec.name, clip(spec.require(key)?))
        }
    }
}
