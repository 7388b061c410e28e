//! Eichenauer and Lehn's inversive congruential generator, y' = a inv(y) + b, over the residues of
//! a prime or over GF(2^k).

mod alphabet;
mod kernel;
mod orbit;
mod presets;
#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;
mod theory;

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
pub(super) use presets::PRESETS;

use self::alphabet::Alphabet;
use self::orbit::{Move, Place};
use super::compound;
use crate::error::{Result, refuse};
use crate::generator::family::{End, Family, Jump, Kernel, State};
use crate::generator::period::Period;
#[cfg(feature = "gpu")]
use crate::generator::shader::Summand;
use crate::generator::value_type::ValueType;
use crate::generator::{parameter, seed};
use crate::math::binary_field::BinaryField;
use crate::math::field::{Field, PrimeField};
use crate::math::projective::{Logarithm, Mobius};
use crate::number::{brief, clip};
use crate::simd::Level;
use crate::spec::Spec;

/// The state is a [`Place`].
struct Icg<F> {
    map: Arc<Mobius<F>>,
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    if compound::is_asked(spec) {
        return compound::build(spec, &["a", "b"], build);
    }
    let (m, a, b) = parameter::inversive(spec)?;
    Ok(Box::new(Icg::new(PrimeField(m), a, b)))
}

fn build_digital(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&["k", "a", "b"])?;
    let Some(field) = spec.integer("k")?.to_u32().and_then(BinaryField::new) else {
        let known: Vec<_> = BinaryField::degrees().iter().map(u32::to_string).collect();
        refuse!(
            "k of {} must be a degree with an optimal normal basis ({}), not {}",
            spec.name,
            known.join(", "),
            clip(spec.require("k")?)
        );
    };
    let top = field.size() - 1;
    let a = parameter::within(spec, "a", 1..=top)?;
    let b = parameter::within(spec, "b", 0..=top)?;
    Ok(Box::new(Icg::new(field, a, b)))
}

impl<F: Alphabet> Icg<F> {
    /// a and b are words, and a is not 0.
    fn new(field: F, a: u64, b: u64) -> Self {
        let a = field.element(a);
        let b = field.element(b);
        Self { map: Arc::new(Mobius::new(field, a, b)) }
    }

    fn jump_with(&self, to: impl Fn(&Mobius<F>, Place) -> Place + Send + Sync + 'static) -> Jump {
        let map = Arc::clone(&self.map);
        Box::new(move |state| {
            let place = Place::read(state);
            to(&map, place).write(state);
        })
    }
}

impl<F: Alphabet> Family for Icg<F> {
    fn recurrence(&self) -> String {
        let Mobius { field, a, b, .. } = &*self.map;
        format!("y' = {} inv(y) + {} {}", field.word(*a), field.word(*b), field.describe())
    }

    fn range(&self) -> u128 {
        self.map.field.size().into()
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let next = Place::read(state).step(&self.map);
        next.write(state);
        self.map.field.word(next.y)
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        if value_type != ValueType::raw(self.range()) {
            return None;
        }
        kernel::choose(&self.map, level, stride.to_u64()?)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let jump = Move::forward(&self.map, distance);
        Some(self.jump_with(move |map, place| jump.apply(map, place)))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        let jump = Move::back(&self.map, distance);
        if self.map.has_easy_logarithms() {
            return Some(self.jump_with(move |map, place| jump.apply(map, place)));
        }
        // A 0 may lie just behind the state, unknown to its countdown, so that stretch must be searched.
        let steps = distance.to_u64().filter(|&steps| steps < self.map.horizon())?;
        Some(self.jump_with(move |map, place| match place.zero {
            Logarithm::AtLeast(_) => place.search_back(map, steps),
            _ => jump.apply(map, place),
        }))
    }

    fn jump_nanos(&self) -> u64 {
        100
    }

    fn jump_method(&self) -> String {
        "2 x 2 matrix power, O(log n), after one discrete logarithm".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.range().into()]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let map = &*self.map;
        let word = seed::words(raw)[0];
        let y = map.field.element(word);
        let is_fixed_point = map.norm(map.point(y)) == 0;
        let stays_zero = y == 0 && map.b == 0;
        if is_fixed_point || stays_zero {
            refuse!("from {word} the values are stuck at {word}; choose another seed");
        }
        let mut state = vec![0; Place::WORDS];
        Place::locate(map, y).write(&mut state);
        Ok(state)
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        let place = Place::read(state).settled(&self.map);
        vec![self.map.field.word(place.y).into()]
    }

    fn period(&self, state: &[u64]) -> Period {
        theory::period(&self.map, Place::read(state).zero)
    }

    fn longest_period(&self) -> BigUint {
        self.range().into()
    }

    fn end(&self, state: &[u64]) -> Option<End> {
        let place = Place::read(state);
        let Logarithm::AtLeast(_) = place.zero else { return None };
        let steps = place.clear_steps();
        let reason = format!(
            "an exact jump must know where the values pass 0, and with this modulus and seed only the first \
             {} values can be searched; the seed 0 has no such limit",
            brief(&steps.into())
        );
        Some(End { values: steps.into(), reason })
    }

    #[cfg(feature = "gpu")]
    fn summand(&self, state: &[u64]) -> Option<Summand> {
        let m = self.map.field.prime()?;
        Some(shader::summand(&self.map, m, state))
    }
}
