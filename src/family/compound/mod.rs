//! Compound generators: the sum mod 1 of components with distinct prime moduli.
//!
//! With R the product of the moduli, the value is the sum mod R of each component's value times R / m.

mod kernel;
mod presets;
#[cfg(test)]
pub(super) mod tests;
mod theory;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
pub(super) use presets::{MIXED_RADIX, PRESETS};

use crate::error::{Error, Result, refuse};
use crate::generator::family::{End, Family, Jump, Kernel, State};
use crate::generator::linear::{Linear, Symmetry};
use crate::generator::parameter;
use crate::generator::period::Period;
use crate::generator::preset::Build;
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::source::StateSource;
use crate::generator::value_type::{UniformRule, ValueType};
use crate::math::Modulus;
use crate::message::message;
use crate::simd::Level;
use crate::spec::Spec;

struct WeightedComponent {
    family: Box<dyn Family>,
    m: Modulus,
    /// R / m.
    weight: u64,
}

/// The state is those of the components in a row, all of one length.
struct Compound {
    components: Vec<WeightedComponent>,
    /// R.
    range: Modulus,
}

/// Whether m is a list.
pub(super) fn is_asked(spec: &Spec) -> bool {
    spec.get("m").is_some_and(|m| m.contains('/'))
}

/// Has `build_component` make a generator for each of the moduli. Each of `keys` is a list as long as
/// m, or one number for all.
pub(super) fn build(spec: &Spec, keys: &[&str], build_component: Build) -> Result<Box<dyn Family>> {
    spec.allow(&[&["m"], keys].concat())?;
    let (moduli, range) = moduli_and_product(spec)?;
    let names = component_names(spec, keys, &moduli)?;
    let mut components = Vec::new();
    for (m, name) in moduli.into_iter().zip(names) {
        let family = build_component(&Spec::parse(&name)?).map_err(|error| blame(m, &error))?;
        let weight = (range.get() / m.get()) as u64;
        components.push(WeightedComponent { family, m, weight });
    }
    Ok(Box::new(Compound { components, range }))
}

fn moduli_and_product(spec: &Spec) -> Result<(Vec<Modulus>, Modulus)> {
    let mut moduli = Vec::new();
    let mut product = 1u128;
    for m in spec.integers("m")? {
        let m = parameter::prime_modulus(spec, &m)?;
        if moduli.contains(&m) {
            refuse!("the moduli of {} must be distinct, and {} comes twice", spec.name, m.get());
        }
        product *= m.get();
        if product > 1 << 64 {
            refuse!("the product of the moduli of {} must be at most 2^64", spec.name);
        }
        moduli.push(m);
    }
    Ok((moduli, Modulus::new(product)))
}

/// A name for each modulus, such as `lcg:m=7,a=3,c=0`.
fn component_names(spec: &Spec, keys: &[&str], moduli: &[Modulus]) -> Result<Vec<String>> {
    let name = &spec.name;
    let needed = moduli.len();
    let mut names: Vec<_> = moduli.iter().map(|m| format!("{name}:m={}", m.get())).collect();
    for key in keys {
        let numbers = spec.integers(key)?;
        let given = numbers.len();
        if given != 1 && given != needed {
            refuse!(
                "{key} of {name} needs a number for each of the {needed} moduli, or one for all, not {given}"
            );
        }
        for (index, m) in moduli.iter().enumerate() {
            let number = if given == 1 { &numbers[0] } else { &numbers[index] };
            names[index] += &format!(",{key}={}", m.reduce(number));
        }
    }
    Ok(names)
}

fn blame(m: Modulus, error: &Error) -> Error {
    error.clone().reworded(|text| message!("in the component mod {}, {}", m.get().to_string(), text))
}

impl WeightedComponent {
    /// What turns the compound's value, mod m, back into this component's.
    fn inverse_weight(&self) -> u64 {
        let (_, weight_mod_m) = self.m.div_rem(self.weight.into());
        self.m.inverse(weight_mod_m).expect("the moduli are coprime")
    }
}

impl Compound {
    fn families(&self) -> impl Iterator<Item = &dyn Family> {
        self.components.iter().map(|component| &*component.family)
    }

    /// Each component with its own words of a state.
    fn split<'a>(&'a self, state: &'a [u64]) -> impl Iterator<Item = (&'a WeightedComponent, &'a [u64])> {
        self.components.iter().zip(state.chunks(state.len() / self.components.len()))
    }

    fn jump_each(&self, jump: impl Fn(&dyn Family) -> Option<Jump>) -> Option<Jump> {
        let jumps: Vec<_> = self.families().map(jump).collect::<Option<_>>()?;
        Some(Box::new(move |state| {
            let states = state.chunks_mut(state.len() / jumps.len());
            for (jump, state) in jumps.iter().zip(states) {
                jump(state);
            }
        }))
    }
}

impl Family for Compound {
    fn recurrence(&self) -> String {
        let lines: Vec<_> = self.families().map(Family::recurrence).collect();
        format!("the sum mod 1 of {}", lines.join("; "))
    }

    fn range(&self) -> u128 {
        self.range.get()
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let states = state.chunks_mut(state.len() / self.components.len());
        let mut sum = 0;
        for (component, state) in self.components.iter().zip(states) {
            sum = self.range.add(sum, component.family.step(state) * component.weight);
        }
        sum
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        kernel::choose(self, level, stride, value_type)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        self.jump_each(|family| family.jump(distance))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        self.jump_each(|family| family.jump_back(distance))
    }

    fn jump_nanos(&self) -> u64 {
        self.families().map(Family::jump_nanos).sum()
    }

    fn jump_method(&self) -> String {
        format!("{}, for each component", self.components[0].family.jump_method())
    }

    fn bounds(&self) -> Vec<BigUint> {
        self.families().flat_map(Family::bounds).collect()
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let mut state = State::new();
        for (component, raw) in self.components.iter().zip(raw.chunks(1)) {
            let words = component.family.import(raw).map_err(|error| blame(component.m, &error))?;
            state.extend(words);
        }
        Ok(state)
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        self.split(state).flat_map(|(component, state)| component.family.export(state)).collect()
    }

    fn draw(&self, source: &mut StateSource) -> Result<State> {
        let mut state = State::new();
        for family in self.families() {
            state.extend(family.draw(source)?);
        }
        Ok(state)
    }

    fn period(&self, state: &[u64]) -> Period {
        theory::period(self, state)
    }

    fn longest_period(&self) -> BigUint {
        self.range().into()
    }

    fn end(&self, state: &[u64]) -> Option<End> {
        let ends = self.split(state).filter_map(|(component, state)| component.family.end(state));
        ends.min_by_key(|end| end.values.to_u64())
    }

    fn uniform_rule(&self) -> UniformRule {
        let shares = self.components.iter().map(|component| (component.m, component.inverse_weight()));
        UniformRule::Sum(shares.collect())
    }

    fn linear(&self) -> Vec<Linear> {
        self.families().flat_map(Family::linear).collect()
    }

    /// A sum keeps the relation only where all its terms have the same.
    fn symmetry(&self, state: &[u64]) -> Option<Symmetry> {
        let mut each = self.split(state).map(|(component, state)| component.family.symmetry(state));
        let first = each.next()?;
        first.filter(|own| matches!(own, Symmetry::Doubling { .. }) && each.all(|other| other == first))
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, state: &[u64]) -> Option<Shader> {
        let summands = self.split(state).map(|(component, state)| component.family.summand(state));
        Some(Shader::sum(summands.collect::<Option<_>>()?))
    }
}
