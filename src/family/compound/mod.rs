//! Compound generators: the sum mod 1 of components with distinct prime moduli.

mod fractions;
mod kernel;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::error::{Error, Result, refuse};
use crate::generator::family::{End, Family, Jump, Kernel, State};
use crate::generator::form::{Form, UniformRule};
use crate::generator::linear::Linear;
use crate::generator::parameter;
use crate::generator::period::Period;
use crate::generator::preset::{Build, Preset};
use crate::generator::seed::{self, Seeding};
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::splitmix::SplitMix;
use crate::math::Modulus;
use crate::simd::Level;
use crate::spec::Spec;

/// None of its own: a list of moduli makes a compound of the family that is named.
pub(super) const PRESETS: &[Preset] = &[];

/// Python 2's rule for Wichmann and Hill's generator.
pub(super) const MIXED_RADIX: Seeding = Seeding {
    summary: "the seed's digits in the radices m - 1, lowest first, each plus 1",
    apply: |family, seed| {
        let number = seed.single()?.clone();
        let radices: Vec<BigInt> = family.bounds().into_iter().map(|m| (m - 1u8).into()).collect();
        let (mut rest, mut words) = (number.clone(), Vec::new());
        for radix in &radices {
            let (above, digit) = rest.div_mod_floor(radix);
            words.push(digit + 1);
            rest = above;
        }
        if !rest.is_zero() {
            let count: BigInt = radices.iter().product();
            seed.notices.push(format!("the seed is taken mod {count}, as {}", number.mod_floor(&count)));
        }
        seed::import(family, &words)
    },
};

struct Component {
    family: Box<dyn Family>,
    m: Modulus,
    /// R / m.
    weight: u64,
}

/// The state is those of the components in a row, all of one length.
struct Compound {
    components: Vec<Component>,
    range: Modulus,
}

/// Whether m is a list.
pub(super) fn is_asked(spec: &Spec) -> bool {
    spec.get("m").is_some_and(|m| m.contains('/'))
}

/// Has `component` build a generator for each of the moduli. Each of `keys` is a list as long as
/// m, or one number for all.
pub(super) fn build(spec: &Spec, keys: &[&str], component: Build) -> Result<Box<dyn Family>> {
    spec.allow(&[&["m"], keys].concat())?;
    let (mut moduli, mut range) = (Vec::new(), 1u128);
    for m in spec.integers("m")? {
        let m = parameter::prime_modulus(spec, &m)?;
        if moduli.contains(&m) {
            refuse!("the moduli of {} must be distinct, and {} comes twice", spec.name, m.get());
        }
        range *= m.get();
        if range > 1 << 64 {
            refuse!("the product of the moduli of {} must be at most 2^64", spec.name);
        }
        moduli.push(m);
    }
    let mut texts: Vec<_> = moduli.iter().map(|m| format!("{}:m={}", spec.name, m.get())).collect();
    for key in keys {
        let list = spec.integers(key)?;
        if list.len() != 1 && list.len() != moduli.len() {
            let (name, needed, given) = (&spec.name, moduli.len(), list.len());
            refuse!(
                "{key} of {name} needs a number for each of the {needed} moduli, or one for all, not {given}"
            );
        }
        for ((text, m), number) in texts.iter_mut().zip(&moduli).zip(list.iter().cycle()) {
            *text += &format!(",{key}={}", m.reduce(number));
        }
    }
    let components = moduli.into_iter().zip(texts).map(|(m, text)| {
        let family = component(&Spec::parse(&text)?).map_err(|error| blame(m, &error))?;
        Ok(Component { family, m, weight: (range / m.get()) as u64 })
    });
    Ok(Box::new(Compound { components: components.collect::<Result<_>>()?, range: Modulus::new(range) }))
}

fn blame(m: Modulus, error: &Error) -> Error {
    Error::new(error.kind(), format!("in the component mod {}, {error}", m.get()))
}

impl Compound {
    fn families(&self) -> impl Iterator<Item = &dyn Family> {
        self.components.iter().map(|component| &*component.family)
    }

    fn split<'a>(&'a self, state: &'a [u64]) -> impl Iterator<Item = (&'a Component, &'a [u64])> {
        self.components.iter().zip(state.chunks(state.len() / self.components.len()))
    }

    fn each_jumps(&self, jump: impl Fn(&dyn Family) -> Option<Jump>) -> Option<Jump> {
        let jumps: Vec<_> = self.families().map(jump).collect::<Option<_>>()?;
        Some(Box::new(move |state| {
            state.chunks_mut(state.len() / jumps.len()).zip(&jumps).for_each(|(state, jump)| jump(state));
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
        self.components.iter().zip(states).fold(0, |sum, (component, state)| {
            self.range.add(sum, component.family.step(state) * component.weight)
        })
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        let direct = if form == Form::Uniform { fractions::choose(self, level, stride) } else { None };
        direct.or_else(|| kernel::choose(self, level, stride, form))
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        self.each_jumps(|family| family.jump(distance))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        self.each_jumps(|family| family.jump_back(distance))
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
        let states =
            self.components.iter().zip(raw.chunks(1)).map(|(component, raw)| {
                component.family.import(raw).map_err(|error| blame(component.m, &error))
            });
        Ok(states.collect::<Result<Vec<_>>>()?.concat())
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        self.split(state).flat_map(|(component, state)| component.family.export(state)).collect()
    }

    fn draw(&self, source: &mut SplitMix) -> Result<State> {
        Ok(self.families().map(|family| family.draw(source)).collect::<Result<Vec<_>>>()?.concat())
    }

    fn period(&self, state: &[u64]) -> Period {
        let (mut length, mut full, mut reasons) = (BigUint::one(), true, Vec::new());
        for (component, state) in self.split(state) {
            let (period, m) = (component.family.period(state), component.m.get());
            let own = period.length.expect("a prime modulus leaves no period unknown");
            reasons.push(format!("mod {m} the period is {own}"));
            reasons.extend(period.reasons.iter().map(|reason| format!("mod {m}, {reason}")));
            (length, full) = (length.lcm(&own), full && period.full == Some(true));
        }
        let period = Period::known(length, full).because(
            "a value fixes those of all components, so the period is the least common multiple of theirs",
        );
        reasons.into_iter().fold(period, Period::because)
    }

    fn longest_period(&self) -> BigUint {
        self.range().into()
    }

    fn end(&self, state: &[u64]) -> Option<End> {
        let ends = self.split(state).filter_map(|(component, state)| component.family.end(state));
        ends.min_by_key(|end| end.values.to_u64())
    }

    fn uniform_rule(&self) -> UniformRule {
        let share = |&Component { m, weight, .. }: &Component| {
            (m, m.inverse(m.div_rem(weight.into()).1).expect("the moduli are coprime"))
        };
        UniformRule::Sum(self.components.iter().map(share).collect())
    }

    fn linear(&self) -> Vec<Linear> {
        self.families().flat_map(Family::linear).collect()
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, state: &[u64]) -> Option<Shader> {
        let terms = self.components.len();
        let summands = self.split(state).map(|(component, state)| component.family.summand(state, terms));
        Some(Shader::sum(summands.collect::<Option<_>>()?))
    }
}
