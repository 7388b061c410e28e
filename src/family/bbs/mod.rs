//! Blum, Blum and Shub's generator: x' = x^2 mod p q, and the value is the lowest bit.
//!
//! It is here to be studied, not for cryptography: the factors are in plain view, and nothing runs
//! in constant time.

#[cfg(test)]
pub(super) mod tests;
mod theory;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, State};
use crate::generator::period::Period;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed;
use crate::math::Modulus;
use crate::math::factor::is_prime;
use crate::number::{brief, clip};
use crate::spec::Spec;

/// Testing two primes of this size takes seconds.
const MOST_PRIME_BITS: u64 = 4096;
/// A state is refused if its first so many values are all the same.
const STUCK_RUN: usize = 256;

pub(super) const PRESETS: &[Preset] = &[Preset {
    needs: Some(("p=,q=", Some("p=4294967291,q=4294967279"))),
    seeding: seed::RAW,
    start: Start::Seed("3"),
    weaknesses: "not for cryptography; one bit a step, so slow; most primes give short periods",
    ..Preset::new("bbs", build)
}];

/// The state is x, lowest word first.
struct Bbs {
    primes: [BigUint; 2],
    n: BigUint,
    /// n, if it fits a word.
    small: Option<Modulus>,
    /// The largest order of a square: lcm(p - 1, q - 1) / 2, which is odd.
    order: BigUint,
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&["p", "q"])?;
    let p = blum_prime(spec, "p")?;
    let q = blum_prime(spec, "q")?;
    if p == q {
        refuse!("p and q of {} must differ", spec.name);
    }
    let n = &p * &q;
    let order = (&p - 1u8).lcm(&(&q - 1u8)) / 2u8;
    let small = n.to_u64().map(|n| Modulus::new(n.into()));
    Ok(Box::new(Bbs { primes: [p, q], n, small, order }))
}

fn blum_prime(spec: &Spec, key: &str) -> Result<BigUint> {
    let number = spec.integer(key)?;
    let name = &spec.name;
    let text = clip(spec.require(key)?);
    if number.bits() > MOST_PRIME_BITS {
        refuse!("{key} of {name} may have up to {MOST_PRIME_BITS} bits, not {}", number.bits());
    }
    match number.to_biguint() {
        Some(p) if &p % 4u8 != BigUint::from(3u8) => {
            refuse!("{key} of {name} must be a prime that is 3 mod 4, and {text} is not 3 mod 4")
        }
        Some(p) if is_prime(&p) => Ok(p),
        _ => refuse!("{key} of {name} must be a prime that is 3 mod 4, and {text} is not prime"),
    }
}

fn read(state: &[u64]) -> BigUint {
    BigUint::new(state.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

fn write(x: &BigUint, state: &mut [u64]) {
    let mut digits = x.iter_u64_digits();
    state.fill_with(|| digits.next().unwrap_or(0));
}

impl Bbs {
    /// The move from x to x^exponent.
    fn jump_to_power(&self, exponent: BigUint) -> Jump {
        if let Some(n) = self.small {
            return Box::new(move |state| state[0] = n.pow(state[0], &exponent));
        }
        let n = self.n.clone();
        Box::new(move |state| write(&read(state).modpow(&exponent, &n), state))
    }
}

impl Family for Bbs {
    fn recurrence(&self) -> String {
        let [p, q] = self.primes.each_ref().map(brief);
        format!("x' = x^2 mod {p} * {q}; the value is the lowest bit")
    }

    fn range(&self) -> u128 {
        2
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        match self.small {
            Some(n) => state[0] = n.mul(state[0], state[0]),
            None => write(&(read(state).pow(2) % &self.n), state),
        }
        state[0] & 1
    }

    /// x need not be a square, so the exponent 2^distance is taken mod twice the order of those.
    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let exponent = BigUint::from(2u8).modpow(distance, &(&self.order * 2u8));
        Some(self.jump_to_power(exponent))
    }

    /// Of the four roots of a square just one is a square, and halving the exponent gives it. So x is
    /// squared, and then goes back one step more.
    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        let inverse_of_2 = (&self.order + 1u8) / 2u8;
        let halvings = inverse_of_2.modpow(&(distance + 1u8), &self.order);
        Some(self.jump_to_power(halvings * 2u8))
    }

    fn jump_nanos(&self) -> u64 {
        let words = self.n.bits().div_ceil(64);
        self.n.bits() * (6 + 3 * words * words)
    }

    fn jump_method(&self) -> String {
        "x to the power 2^n mod lcm(p - 1, q - 1), O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.n.clone()]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let x = &raw[0];
        if !x.gcd(&self.n).is_one() {
            refuse!("the state must be coprime to p and q, and {} is not", brief(x));
        }
        let mut state = vec![0; self.n.bits().div_ceil(64) as usize];
        write(x, &mut state);
        let mut bits = [0; STUCK_RUN];
        self.fill(&mut state.clone(), &mut bits);
        if bits == [bits[0]; STUCK_RUN] {
            refuse!(
                "from {} the values are stuck at {}; choose another seed or larger primes",
                brief(x),
                bits[0]
            );
        }
        Ok(state)
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        vec![read(state)]
    }

    fn period(&self, state: &[u64]) -> Period {
        theory::period(self, state)
    }

    fn longest_period(&self) -> BigUint {
        theory::longest_period(self)
    }
}
