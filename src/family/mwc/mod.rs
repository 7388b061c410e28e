//! Marsaglia's multiply-with-carry: t = a1 x[n-1] + .. + ar x[n-r] + c gives the digit x[n] = t mod b
//! and the new carry t div b, for b = 2^bits.

mod combined;
mod half;
mod kernel;
#[cfg(test)]
pub(super) mod tests;
mod theory;

pub(super) use half::HalfMwc;
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use self::combined::Combined;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::linear::Linear;
use crate::generator::parameter;
use crate::generator::period::Period;
use crate::generator::preset::Preset;
use crate::generator::seed;
use crate::generator::splitmix::SplitMix;
use crate::simd::Level;
use crate::spec::Spec;

const MOST_LAGS: usize = 64;

const MWC: Preset = Preset {
    parameters: "bits=32",
    weaknesses: "close to an LCG, so tuples lie near a lattice",
    ..Preset::new("mwc", build)
};

pub(super) const PRESETS: &[Preset] = &[
    Preset {
        needs: Some(("a=a1/../ar[,bits=32]", Some("a=1111111464/1111111464"))),
        matches: "TestU01",
        matches_any_parameters: true,
        ..MWC
    },
    Preset { name: "mwc32", parameters: "a=2083801278,bits=32", matches: "the Diehard CD's makewhat", ..MWC },
    Preset {
        name: "mother",
        parameters: "a=5115/1776/1492/2111111111,bits=32",
        matches: "Marsaglia's mother of all generators; TestU01",
        ..MWC
    },
    Preset {
        matches: "TestU01",
        weaknesses: "each half of a value is a generator of 16 bits with a period near 2^30",
        ..Preset::new("multicarry", |spec| Combined::Multicarry.build(spec))
    },
    Preset {
        matches: "Marsaglia's KISS of 1999; TestU01",
        weaknesses: "its shift register has short cycles, so the period depends on the seed",
        ..Preset::new("kiss99", |spec| Combined::Kiss.build(spec))
    },
];

/// The state is the last r digits, oldest first, and then the carry.
#[derive(Clone)]
struct Mwc {
    /// a1 first. Their sum is below 2^64, and the last is not 0.
    a: Vec<u64>,
    bits: u32,
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&["a", "bits"])?;
    let (name, bits, a) = (&spec.name, parameter::within(spec, "bits", 1..=64)? as u32, spec.integers("a")?);
    if a.len() > MOST_LAGS {
        refuse!("{name} takes up to {MOST_LAGS} multipliers, not {}", a.len());
    }
    let a = a.iter().map(ToPrimitive::to_u64).collect::<Option<Vec<_>>>();
    let Some(a) = a.filter(|a| a.iter().try_fold(0u64, |sum, &a| sum.checked_add(a)).is_some()) else {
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
        let (mut t, mut newer) = (u128::from(carry[0]) + u128::from(extra), 0);
        for (digit, &a) in digits.iter_mut().rev().zip(a) {
            t += u128::from(a) * u128::from(*digit);
            std::mem::swap(digit, &mut newer);
        }
        let x = t as u64 & self.digit_mask();
        (digits[a.len() - 1], carry[0]) = (x, (t >> self.bits) as u64);
        x
    }

    fn bounds_with_carry(&self, carry: u128) -> Vec<BigUint> {
        self.a.iter().map(|_| self.range()).chain([carry]).map(BigUint::from).collect()
    }
}

impl Family for Mwc {
    fn recurrence(&self) -> String {
        let terms = (1..).zip(&self.a).filter(|&(_, &a)| a != 0).map(|(lag, a)| format!("{a} x[n-{lag}] + "));
        format!("t = {}c; x[n] = t mod 2^{1}; c' = t >> {1}", terms.collect::<String>(), self.bits)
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

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        stride.is_one().then(|| kernel::plain(self, level, form))?
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(theory::jump(self.clone(), distance))
    }

    fn jump_nanos(&self) -> u64 {
        let (lag, steps) = (self.a.len() as u64, 2 * self.a.len() as u64 + u64::from(96 / self.bits));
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
        if (theory::number(self, &state) * self.digit_mask() % theory::modulus(self)).is_zero() {
            refuse!("from this state the values get stuck: they end in one digit, repeated for ever");
        }
        Ok(state)
    }

    fn draw(&self, source: &mut SplitMix) -> Result<State> {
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
