//! Blum, Blum and Shub's generator: x' = x^2 mod p q, and the value is the lowest bit.
//!
//! It is here to be studied, not for cryptography: the factors are in plain view, and nothing runs
//! in constant time.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::family::{Family, Leap, State};
use super::period::{self, Period, lcm};
use super::preset::{Preset, Start};
use super::seed;
use crate::error::{Result, refuse};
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
    fn raising(&self, exponent: BigUint) -> Leap {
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

    fn leap(&self, distance: &BigUint) -> Option<Leap> {
        Some(self.raising(BigUint::from(2u8).modpow(distance, &(&self.order << 1))))
    }

    /// Of the four roots of a square just one is a square, and halving the exponent gives it.
    fn leap_back(&self, distance: &BigUint) -> Option<Leap> {
        let half: BigUint = (&self.order + 1u8) >> 1;
        Some(self.raising(half.modpow(&(distance + 1u8), &self.order) << 1))
    }

    fn leap_nanos(&self) -> u64 {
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
        let length = period::of_values(self, state, &multiple);
        Period::known(length.clone(), length == longest)
            .on_cycle(period::moved(self, state, &longest) == state)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Generator;
    use crate::generator::laws::stepped;

    #[test]
    fn the_bits_are_those_of_the_textbook_example() {
        // 3 squares to 9, 81, 236, 36, 31, 202 mod 253.
        let generator = Generator::new("bbs:p=11,q=23").unwrap();
        assert_eq!(stepped(&generator, generator.start(), 6), [1, 1, 0, 0, 1, 0]);
        assert_eq!(
            (generator.period().length.clone(), generator.period().full),
            (Some(20u8.into()), Some(true))
        );
    }

    #[test]
    fn large_primes_jump_both_ways_without_a_period() {
        let generator =
            Generator::with_seed("bbs:p=2^1279-1,q=2^2203-1", [BigUint::from(7u8).pow(1000)]).unwrap();
        assert_eq!(generator.period().length, None);
        let earlier = generator.state_at(&(-100).into()).unwrap();
        let later = generator.state_at(&100.into()).unwrap();
        assert_eq!(stepped(&generator, &earlier, 300)[200..], stepped(&generator, &later, 100));
    }

    #[test]
    fn refusals_name_their_cause() {
        for (name, seed, cause) in [
            ("bbs:p=13,q=11", 3, "13 is not 3 mod 4"),
            ("bbs:p=11,q=15", 2, "15 is not prime"),
            ("bbs:p=11,q=-5", 2, "-5 is not prime"),
            ("bbs:p=11,q=11", 3, "must differ"),
            ("bbs:p=2^4253-1,q=11", 3, "up to 4096 bits"),
            ("bbs:p=11,q=23", 0, "coprime"),
            ("bbs:p=11,q=23", 22, "coprime"),
            ("bbs:p=11,q=23", 45, "stuck at 1"),
            ("bbs:p=11,q=23", 253, "from 0 to 252"),
        ] {
            let message = Generator::with_seed(name, [seed]).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
