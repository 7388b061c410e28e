//! Eichenauer and Lehn's inversive congruential generator, y' = a inv(y) + b, over the residues of
//! a prime or over GF(2^k).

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

use self::orbit::{Move, Place};
use crate::error::{Result, refuse};
use crate::generator::family::{End, Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::kernel::inverse::Inverter;
use crate::generator::period::Period;
use crate::generator::seed;
#[cfg(feature = "gpu")]
use crate::generator::shader::Summand;
use crate::math::Modulus;
use crate::math::binary_field::BinaryField;
use crate::math::field::{Field, PrimeField};
use crate::math::projective::{Logarithm, Mobius};
use crate::number::brief;
use crate::simd::Level;

/// A field as users see it: each element is written as a word.
trait Alphabet: Field {
    /// How the manual calls the field's size.
    const SIZE: &str;

    /// The end of the recurrence's line.
    fn describe(&self) -> String;

    fn element(&self, word: u64) -> u64 {
        word
    }

    fn word(&self, element: u64) -> u64 {
        element
    }

    /// The modulus, if the elements are its residues.
    fn prime(&self) -> Option<Modulus> {
        None
    }

    fn inverter(&self) -> Option<Inverter> {
        Inverter::new(self.prime()?)
    }
}

impl Alphabet for PrimeField {
    const SIZE: &str = "m";

    fn describe(&self) -> String {
        format!("mod {}", self.size())
    }

    fn prime(&self) -> Option<Modulus> {
        Some(self.0)
    }
}

impl Alphabet for BinaryField {
    const SIZE: &str = "2^k";

    fn describe(&self) -> String {
        format!("in GF(2^{})", self.degree())
    }

    fn element(&self, word: u64) -> u64 {
        self.at_coordinates(word)
    }

    fn word(&self, element: u64) -> u64 {
        self.coordinates(element)
    }
}

/// The state is a [`Place`].
struct Icg<F>(Arc<Mobius<F>>);

impl<F: Alphabet> Icg<F> {
    /// a and b are words, and a is not 0.
    fn new(field: F, a: u64, b: u64) -> Self {
        let (a, b) = (field.element(a), field.element(b));
        Self(Arc::new(Mobius::new(field, a, b)))
    }

    fn moving(&self, to: impl Fn(&Mobius<F>, Place) -> Place + Send + Sync + 'static) -> Jump {
        let map = Arc::clone(&self.0);
        Box::new(move |state| to(&map, Place::read(state)).write(state))
    }
}

impl<F: Alphabet> Family for Icg<F> {
    fn recurrence(&self) -> String {
        let Mobius { field, a, b, .. } = &*self.0;
        format!("y' = {} inv(y) + {} {}", field.word(*a), field.word(*b), field.describe())
    }

    fn range(&self) -> u128 {
        self.0.field.size().into()
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let next = Place::read(state).step(&self.0);
        next.write(state);
        self.0.field.word(next.y)
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        let stride = stride.to_u64().filter(|_| form == Form::raw(self.range()))?;
        kernel::choose(&self.0, level, stride)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let jump = Move::forward(&self.0, distance);
        Some(self.moving(move |map, place| jump.apply(map, place)))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        let jump = Move::back(&self.0, distance);
        if self.0.has_easy_logarithms() {
            return Some(self.moving(move |map, place| jump.apply(map, place)));
        }
        let steps = distance.to_u64().filter(|&steps| steps < self.0.horizon())?;
        Some(self.moving(move |map, place| match place.zero {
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
        let (map, word) = (&*self.0, seed::words(raw)[0]);
        let y = map.field.element(word);
        if map.norm(map.point(y)) == 0 || (y, map.b) == (0, 0) {
            refuse!("from {word} the values are stuck at {word}; choose another seed");
        }
        let mut state = vec![0; Place::WORDS];
        Place::locate(map, y).write(&mut state);
        Ok(state)
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        vec![self.0.field.word(Place::read(state).settled(&self.0).y).into()]
    }

    fn period(&self, state: &[u64]) -> Period {
        theory::period(&self.0, Place::read(state).zero)
    }

    fn longest_period(&self) -> BigUint {
        self.range().into()
    }

    fn end(&self, state: &[u64]) -> Option<End> {
        let place = Place::read(state);
        let steps = matches!(place.zero, Logarithm::AtLeast(_)).then(|| place.clear())?;
        let reason = format!(
            "an exact jump must know where the values pass 0, and with this modulus and seed only the first \
             {} values can be searched; the seed 0 has no such limit",
            brief(&steps.into())
        );
        Some(End { values: steps.into(), reason })
    }

    #[cfg(feature = "gpu")]
    fn summand(&self, state: &[u64], terms: usize) -> Option<Summand> {
        Some(shader::summand(&self.0, self.0.field.prime()?, state, terms))
    }
}
