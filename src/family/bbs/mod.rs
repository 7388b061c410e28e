//! Blum, Blum and Shub's generator: x' = x^2 mod p q, and the value is the lowest bit.
//!
//! It is here to be studied, not for cryptography: the factors are in plain view, and nothing runs
//! in constant time.

#[cfg(test)]
pub(super) mod tests;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use crate::error::{Result, refuse};
use crate::generator::cycle::period_of_values;
use crate::generator::family::{Family, Jump, State};
use crate::generator::jump::moved;
use crate::generator::period::{Period, lcm};
use crate::generator::preset::{Preset, Start};
use crate::generator::seed;
use crate::math::Modulus;
use crate::math::factor::{Factors, cycle_length, factor, is_prime};
use crate::number::{brief, clip};
use crate::spec::Spec;

/// Testing two primes of this size takes seconds.
const MOST_PRIME_BITS: u64 = 4096;
/// The period of a larger modulus is not sought, as each trial is a modular power.
const MOST_PERIOD_BITS: u64 = 2048;

pub(super) const PRESETS: &[Preset] = &[Preset {
    needs: Some(("p=,q=", Some("p=4294967291,q=4294967279"))),
    seeding: seed::RAW,
    start: Start::Seed("3"),
    packed: true,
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
    let (p, q) = (blum_prime(spec, "p")?, blum_prime(spec, "q")?);
    if p == q {
        refuse!("p and q of {} must differ", spec.name);
    }
    let (n, order) = (&p * &q, (&p >> 1u8).lcm(&(&q >> 1u8)));
    let small = n.to_u64().map(|n| Modulus::new(n.into()));
    Ok(Box::new(Bbs { primes: [p, q], n, small, order }))
}

fn blum_prime(spec: &Spec, key: &str) -> Result<BigUint> {
    let (number, name, text) = (spec.integer(key)?, &spec.name, clip(spec.require(key)?));
    if number.bits() > MOST_PRIME_BITS {
        refuse!("{key} of {name} may have up to {MOST_PRIME_BITS} bits, not {}", number.bits());
    }
    match number.to_biguint() {
        Some(p) if !(p.bit(0) && p.bit(1)) => {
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
    fn raising(&self, exponent: BigUint) -> Jump {
        let n = self.n.clone();
        match self.small {
            Some(n) => Box::new(move |state| state[0] = n.pow(state[0], &exponent)),
            None => Box::new(move |state| write(&read(state).modpow(&exponent, &n), state)),
        }
    }

    /// A multiple of the order of 2 mod [`Self::order`], and so of every period.
    fn period_multiple(&self) -> Option<Factors> {
        let mut multiple = Factors::new();
        for (prime, exponent) in factor(self.primes.iter().map(|p| p >> 1u8))? {
            multiple = lcm(lcm(multiple, factor([&prime - 1u8])?), [(prime, exponent - 1)].into());
        }
        Some(multiple)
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

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(self.raising(BigUint::from(2u8).modpow(distance, &(&self.order << 1))))
    }

    /// Of the four roots of a square just one is a square, and halving the exponent gives it.
    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        let half: BigUint = (&self.order + 1u8) >> 1;
        Some(self.raising(half.modpow(&(distance + 1u8), &self.order) << 1))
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
        let mut bits = [0; 256];
        self.fill(&mut state.clone(), &mut bits);
        if bits == [bits[0]; 256] {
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
        if self.n.bits() > MOST_PERIOD_BITS {
            return Period::unknown(format!(
                "it is not sought for a modulus of over {MOST_PERIOD_BITS} bits"
            ));
        }
        let Some(multiple) = self.period_multiple() else {
            return Period::unknown("p - 1 and q - 1, or their prime factors less 1, are too hard to factor");
        };
        let two = BigUint::from(2u8);
        let longest = cycle_length(&multiple, |steps| two.modpow(steps, &self.order).is_one());
        let length = period_of_values(self, state, &multiple);
        Period::known(length.clone(), length == longest)
            .on_cycle(moved(self, state, &longest) == state)
            .because(format!(
                "with these primes the longest period is the order of 2 mod lcm(p - 1, q - 1) / 2, {}",
                brief(&longest)
            ))
            .given("the bits from this seed reach it", length == longest)
    }

    /// (p - 3) (q - 3) / 8, which is reached where (p - 1) / 2 and (q - 1) / 2 are well-chosen primes.
    fn longest_period(&self) -> BigUint {
        self.primes.iter().map(|p| (p >> 2u8).max(BigUint::one())).product::<BigUint>() << 1
    }
}
