//! Marsaglia's multiply-with-carry: t = a1 x[n-1] + .. + ar x[n-r] + c gives the digit x[n] = t mod b
//! and the new carry t div b, for b = 2^bits.

mod combined;
mod half;
mod kernel;
mod presets;
#[cfg(test)]
pub(super) mod tests;
mod theory;

pub(super) use half::HalfMwc;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};
pub(super) use presets::PRESETS;

use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::linear::Linear;
use crate::generator::parameter;
use crate::generator::period::Period;
use crate::generator::seed;
use crate::generator::source::StateSource;
use crate::generator::value_type::ValueType;
use crate::simd::Level;
use crate::spec::Spec;

const MOST_LAGS: usize = 64;

/// The state is the last r digits, oldest first, and then the carry.
#[derive(Clone)]
struct Mwc {
    /// a1 first. Their sum is below 2^64, and the last is not 0.
    a: Vec<u64>,
    bits: u32,
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&["a", "bits"])?;
    let name = &spec.name;
    let bits = parameter::within(spec, "bits", 1..=64)? as u32;
    let a = spec.integers("a")?;
    if a.len() > MOST_LAGS {
        refuse!("{name} takes up to {MOST_LAGS} multipliers, not {}", a.len());
    }
    let Some(a) = as_words(&a) else {
        refuse!("the multipliers of {name} must not be negative, and their sum must be below 2^64");
    };
    if a.last() == Some(&0) {
        refuse!("the last multiplier of {name} must not be 0");
    }
    if a == [1] {
        refuse!("a of {name} must not be 1 alone, or every value is the same");
    }
    Ok(Box::new(Mwc { a, bits }))
}

/// The multipliers, if each of them and their sum fit 64 bits.
fn as_words(multipliers: &[BigInt]) -> Option<Vec<u64>> {
    let mut words = Vec::new();
    let mut sum = 0u64;
    for multiplier in multipliers {
        let word = multiplier.to_u64()?;
        sum = sum.checked_add(word)?;
        words.push(word);
    }
    Some(words)
}

impl Mwc {
    /// The carry of every state on a cycle is below this.
    fn multiplier_sum(&self) -> u64 {
        self.a.iter().sum()
    }

    #[inline]
    fn digit_mask(&self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// Hands `work` the multipliers, with their number a constant for the usual ones, so that its
    /// loops unroll and the state stays in registers.
    #[inline(always)]
    fn unrolled(&self, mut work: impl FnMut(&[u64])) {
        match self.a.len() {
            1 => work(&self.a[..1]),
            2 => work(&self.a[..2]),
            4 => work(&self.a[..4]),
            _ => work(&self.a),
        }
    }

    /// A step by the multipliers `a`, with the digit `extra` added to t, which stays below 2^128.
    #[inline(always)]
    fn step_with(&self, a: &[u64], state: &mut [u64], extra: u64) -> u64 {
        let (digits, carry) = state.split_at_mut(a.len());
        let mut t = u128::from(carry[0]) + u128::from(extra);
        // Each digit, once used, gives its place to the next newer one.
        let mut newer = 0;
        for (digit, &a) in digits.iter_mut().rev().zip(a) {
            t += u128::from(a) * u128::from(*digit);
            std::mem::swap(digit, &mut newer);
        }
        let x = t as u64 & self.digit_mask();
        digits[a.len() - 1] = x;
        carry[0] = (t >> self.bits) as u64;
        x
    }

    fn bounds_with_carry(&self, carry: u128) -> Vec<BigUint> {
        self.a.iter().map(|_| self.range()).chain([carry]).map(BigUint::from).collect()
    }
}

impl Family for Mwc {
    fn recurrence(&self) -> String {
        let mut terms = String::new();
        for (lag, &a) in (1..).zip(&self.a) {
            if a != 0 {
                terms += &format!("{a} x[n-{lag}] + ");
            }
        }
        let bits = self.bits;
        format!("t = {terms}c; x[n] = t mod 2^{bits}; c' = t >> {bits}")
    }

    fn range(&self) -> u128 {
        1 << self.bits
    }

    #[inline]
    fn step(&self, state: &mut [u64]) -> u64 {
        self.step_with(&self.a, state, 0)
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        self.unrolled(
            #[inline(always)]
            |a| {
                let state = &mut state[..=a.len()];
                for value in &mut *out {
                    *value = self.step_with(a, state, 0);
                }
            },
        );
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        if stride.is_one() { kernel::choose(self, level, value_type) } else { None }
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(theory::jump(self.clone(), distance))
    }

    fn jump_nanos(&self) -> u64 {
        let lag = self.a.len() as u64;
        let steps = 2 * lag + u64::from(96 / self.bits);
        (lag + 3) * steps
    }

    fn jump_method(&self) -> String {
        "power modulo sum(a[i] b^i) - 1, O(r^2 log n)".into()
    }

    /// A carry of any digit is taken, as programs do, even where it is too large for a cycle.
    fn bounds(&self) -> Vec<BigUint> {
        self.bounds_with_carry(self.range().max(self.multiplier_sum().into()))
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let state = seed::words(raw);
        if theory::gets_stuck(self, &state) {
            refuse!("from this state the values get stuck: they end in one digit, repeated for ever");
        }
        Ok(state)
    }

    fn draw(&self, source: &mut StateSource) -> Result<State> {
        source.draw(&self.bounds_with_carry(self.multiplier_sum().into()), |raw| self.import(raw))
    }

    fn period(&self, state: &[u64]) -> Period {
        theory::period(self, state)
    }

    /// The modulus is 7 mod 8 from three bits on, so that 2 is a square, and so is any b but 2 itself.
    fn longest_period(&self) -> BigUint {
        (theory::modulus(self) - 1u8) >> u32::from(self.bits > 1)
    }

    fn linear(&self) -> Vec<Linear> {
        vec![Linear::WithCarry { a: self.a.clone(), bits: self.bits }]
    }
}
