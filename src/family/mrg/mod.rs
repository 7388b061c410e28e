//! Multiple recursive generators, `x[n] = a1 x[n-1] + .. + ak x[n-k] mod m`, alone or two combined
//! as L'Ecuyer does (1996).

mod presets;
mod recurrence;
#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;
mod theory;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
pub(super) use presets::PRESETS;

use self::recurrence::Recurrence;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::kernel::linear;
use crate::generator::linear::{Linear, Symmetry};
use crate::generator::period::Period;
use crate::generator::seed;
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::source::StateSource;
use crate::generator::value_type::{UniformRule, ValueType};
use crate::simd::Level;
use crate::spec::Spec;

/// The state is the last k values of x, oldest first, and then those of y.
struct Mrg {
    x: Recurrence,
    y: Option<Recurrence>,
}

fn build_single(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&["m", "a"])?;
    let x = Recurrence::new(spec, &spec.integer("m")?, "a")?;
    Ok(Box::new(Mrg { x, y: None }))
}

fn build_combined(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&["m", "a", "b"])?;
    let [m1, m2] = &spec.integers("m")?[..] else {
        refuse!("m of {} must be two moduli, as in m=4294967087/4294944443", spec.name);
    };
    let x = Recurrence::new(spec, m1, "a")?;
    let y = Recurrence::new(spec, m2, "b")?;
    if m1 == m2 {
        refuse!("the moduli of {} must differ; with one modulus it is a plain mrg", spec.name);
    }
    if x.modulus().max() == u64::MAX {
        refuse!("the first modulus of {} must be below 2^64, since it is itself a value", spec.name);
    }
    Ok(Box::new(Mrg { x, y: Some(y) }))
}

impl Mrg {
    fn components(&self) -> impl Iterator<Item = &Recurrence> {
        std::iter::once(&self.x).chain(&self.y)
    }

    /// Each component with its own words of a state.
    fn split<'a, T>(&'a self, state: &'a [T]) -> impl Iterator<Item = (&'a Recurrence, &'a [T])> {
        let (x_state, y_state) = state.split_at(self.x.order());
        self.components().zip([x_state, y_state])
    }

    fn jump_by(&self, distance: &BigInt) -> Option<Jump> {
        let x = self.x.matrix(distance)?;
        let y = match &self.y {
            Some(y) => Some(y.matrix(distance)?),
            None => None,
        };
        Some(Box::new(move |state| {
            let (x_state, y_state) = state.split_at_mut(x.order());
            x.apply(x_state);
            if let Some(y) = &y {
                y.apply(y_state);
            }
        }))
    }
}

impl Family for Mrg {
    fn recurrence(&self) -> String {
        let x = self.x.describe('x');
        let Some(y) = &self.y else { return x };
        format!("{x}; {}; the value is x - y mod the first modulus, with that for 0", y.describe('y'))
    }

    fn range(&self) -> u128 {
        self.x.modulus().get() + u128::from(self.y.is_some())
    }

    fn least_value(&self) -> u64 {
        // A combination gives m1 in place of 0.
        self.y.is_some().into()
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let (x_state, y_state) = state.split_at_mut(self.x.order());
        let x = self.x.step(x_state);
        let Some(second) = &self.y else { return x };
        let y = second.step(y_state);
        let m1 = self.x.modulus();
        let y_mod_m1 = if y > m1.max() { m1.div_rem(y.into()).1 } else { y };
        match m1.sub(x, y_mod_m1) {
            0 => m1.max() + 1,
            difference => difference,
        }
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        let x = self.x.strided(stride);
        let y = self.y.as_ref().map(|y| y.strided(stride));
        linear::kernel(level, value_type, x, y)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        self.jump_by(&distance.clone().into())
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        self.jump_by(&-BigInt::from(distance.clone()))
    }

    fn jump_nanos(&self) -> u64 {
        self.components().map(Recurrence::order).map(|k| (k * (k + 3)) as u64).sum()
    }

    fn jump_method(&self) -> String {
        "polynomial power, O(k^2 log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        self.components().flat_map(Recurrence::bounds).collect()
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let mut state = State::new();
        for (component, raw) in self.split(raw) {
            state.extend(component.import(raw)?);
        }
        Ok(state)
    }

    fn draw(&self, source: &mut StateSource) -> Result<State> {
        let mut state = State::new();
        for component in self.components() {
            state.extend(source.draw(&component.bounds(), |raw| component.import(raw))?);
        }
        Ok(state)
    }

    fn doubt(&self, state: &[u64]) -> Option<String> {
        self.split(state)
            .find_map(|(component, words)| seed::doubt_common_factor(component.modulus().get(), words))
    }

    fn period(&self, state: &[u64]) -> Period {
        theory::period(self, state)
    }

    fn longest_period(&self) -> BigUint {
        self.components().map(Recurrence::nonzero_states).fold(BigUint::from(1u8), |all, own| all.lcm(&own))
    }

    fn uniform_rule(&self) -> UniformRule {
        if self.y.is_some() { UniformRule::Product } else { UniformRule::Ratio }
    }

    fn linear(&self) -> Vec<Linear> {
        self.components().map(Recurrence::linear).collect()
    }

    fn symmetry(&self, _: &[u64]) -> Option<Symmetry> {
        self.y.is_none().then_some(Symmetry::HalfPeriod)
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, _: &[u64]) -> Option<Shader> {
        Some(shader::of(self))
    }
}
