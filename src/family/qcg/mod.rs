//! Knuth's quadratic congruential generator, x' = d x^2 + a x + c mod m, and Coveyou's case of it.

mod kernel;
mod presets;
mod taylor;
#[cfg(test)]
pub(super) mod tests;
mod theory;

use num_bigint::BigUint;
pub(super) use presets::PRESETS;

use self::taylor::Taylor;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::value_type::ValueType;
use crate::generator::{parameter, seed};
use crate::math::Modulus;
use crate::simd::Level;
use crate::spec::Spec;

/// The state is x.
#[derive(Clone, Copy)]
struct Qcg {
    m: Modulus,
    d: u64,
    a: u64,
    c: u64,
    /// Whether to refuse a state off Coveyou's longest cycle.
    needs_two_mod_four: bool,
}

impl Qcg {
    fn new(spec: &Spec) -> Result<Self> {
        spec.allow(&["m", "d", "a", "c"])?;
        let m = parameter::modulus(spec, &spec.integer("m")?)?;
        let residue = |key| spec.integer(key).map(|number| m.reduce(&number));
        Ok(Self { m, d: residue("d")?, a: residue("a")?, c: residue("c")?, needs_two_mod_four: false })
    }

    #[inline]
    fn apply(self, x: u64) -> u64 {
        let Self { m, d, a, c, .. } = self;
        m.mul_add(m.mul_add(d, x, a), x, c)
    }

    /// Whether it is x' = x (x + 1) mod 2^k, with k at least 3.
    fn is_coveyou(self) -> bool {
        (self.d, self.a, self.c) == (1, 1, 0) && self.m.is_power_of_two() && self.m.get() >= 8
    }

    /// The map as one that can be composed, if m is a power of two.
    fn taylor(self) -> Option<Taylor> {
        self.m.is_power_of_two().then(|| Taylor::quadratic(self.m.get().ilog2(), self.d, self.a, self.c))
    }
}

impl Family for Qcg {
    fn recurrence(&self) -> String {
        let Self { m, d, a, c, .. } = *self;
        let modulus =
            if m.is_power_of_two() { format!("2^{}", m.get().ilog2()) } else { m.get().to_string() };
        format!("x' = {d} x^2 + {a} x + {c} mod {modulus}")
    }

    fn range(&self) -> u128 {
        self.m.get()
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        state[0] = self.apply(state[0]);
        state[0]
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        kernel::choose(*self, level, stride, value_type)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let power = self.taylor()?.power(distance);
        Some(Box::new(move |state| state[0] = power.apply(state[0])))
    }

    fn jump_nanos(&self) -> u64 {
        20
    }

    fn jump_method(&self) -> String {
        if self.m.is_power_of_two() {
            "composition of polynomials, O(log n)".into()
        } else {
            "none: it can only step, since m is not a power of two".into()
        }
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.m.get().into()]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let x = seed::words(raw)[0];
        if self.needs_two_mod_four && x % 4 != 2 {
            refuse!("the state must be 2 mod 4 for the full period, and {x} is not; {} would do", x & !3 | 2);
        }
        if let Some(stuck) = theory::fixed_point(*self, x) {
            refuse!("from {x} the values get stuck at {stuck}; choose another seed or other parameters");
        }
        Ok(vec![x])
    }

    fn period(&self, state: &[u64]) -> Period {
        theory::period(*self, state[0])
    }

    fn longest_period(&self) -> BigUint {
        self.m.get().into()
    }
}
