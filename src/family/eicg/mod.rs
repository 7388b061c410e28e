//! Eichenauer-Herrmann's explicit inversive generator: value n is inv(a n + b) mod a prime m.
//!
//! The inverse of 0 is taken to be 0. No value depends on the one before, so a jump is an addition.

mod kernel;
mod presets;
#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::BigUint;
pub(super) use presets::PRESETS;

use super::compound;
use crate::error::Result;
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::linear::Symmetry;
use crate::generator::period::Period;
#[cfg(feature = "gpu")]
use crate::generator::shader::Summand;
use crate::generator::value_type::ValueType;
use crate::generator::{parameter, seed};
use crate::math::Modulus;
use crate::simd::Level;
use crate::spec::Spec;

/// The state is n, the index of the next value.
#[derive(Clone, Copy)]
struct Eicg {
    m: Modulus,
    a: u64,
    b: u64,
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    if compound::is_asked(spec) {
        return compound::build(spec, &["a", "b"], build);
    }
    let (m, a, b) = parameter::inversive(spec)?;
    Ok(Box::new(Eicg { m, a, b }))
}

impl Eicg {
    /// a n + b, whose inverse is value n.
    fn argument(self, n: u64) -> u64 {
        self.m.mul_add(self.a, n, self.b)
    }

    fn residue(self, distance: &BigUint) -> u64 {
        self.m.reduce(&distance.clone().into())
    }

    /// `steps` is below m.
    fn jump_by(self, steps: u64) -> Jump {
        Box::new(move |state| state[0] = self.m.add(state[0], steps))
    }
}

impl Family for Eicg {
    fn recurrence(&self) -> String {
        format!("x[n] = inv({} n + {}) mod {}", self.a, self.b, self.m.get())
    }

    fn range(&self) -> u128 {
        self.m.get()
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let n = state[0];
        state[0] = self.m.add(n, 1);
        self.m.inverse(self.argument(n)).unwrap_or(0)
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        kernel::choose(*self, level, self.residue(stride), value_type)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(self.jump_by(self.residue(distance)))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        let steps_forward = self.m.sub(0, self.residue(distance));
        Some(self.jump_by(steps_forward))
    }

    fn jump_nanos(&self) -> u64 {
        1
    }

    fn jump_method(&self) -> String {
        "explicit index, O(1)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.m.get().into()]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        Ok(seed::words(raw))
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true)
            .because("m is prime and a is not 0, so every residue comes once")
    }

    fn symmetry(&self, state: &[u64]) -> Option<Symmetry> {
        let steps = self.m.mul_add(self.argument(state[0]), self.m.inverse(self.a)?, 0);
        let index =
            if steps <= self.m.max() / 2 { steps.into() } else { i128::from(steps) - self.m.get() as i128 };
        Some(Symmetry::Doubling { index })
    }

    fn longest_period(&self) -> BigUint {
        self.m.get().into()
    }

    #[cfg(feature = "gpu")]
    fn summand(&self, _: &[u64]) -> Option<Summand> {
        Some(shader::summand(*self))
    }
}
