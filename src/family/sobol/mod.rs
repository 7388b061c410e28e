//! Sobol's points (1967), in Gray-code order. They are one sequence here: all 2^32 points of dimension 0, then those of
//! dimension 1, and so on. So a stream is a dimension.

mod directions;
mod kernel;
mod points;
mod scramble;
#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::BigUint;

use self::directions::DIMENSIONS;
use crate::error::{Result, refuse};
use crate::generator::family::{End, Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::preset::Preset;
use crate::generator::seed::{self, Seed, Seeding};
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::source::StateSource;
use crate::generator::value_type::ValueType;
use crate::simd::Level;
use crate::spec::{Spec, choose};

const POINTS: u64 = 1 << 32;
const VALUES: u64 = DIMENSIONS as u64 * POINTS;
const DEFAULT_SEED: u64 = 1;

// Places in the state. Without scrambling it has no key.
const POSITION: usize = 0;
const KEY: usize = 1;

pub(super) const PRESETS: &[Preset] = &[Preset {
    parameters: "scramble=owen",
    seeding: Seeding { summary: "it picks the scrambling", apply: seeded },
    spacing: Some("2^32"),
    matches: "with scramble=no, SciPy's qmc.Sobol(scramble=False, bits=32)",
    matches_any_parameters: true,
    weaknesses: "quasi-random: a stream is a dimension, and its points are even, not random",
    ..Preset::new("sobol", build)
}];

#[derive(Clone, Copy)]
struct Sobol {
    is_scrambled: bool,
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&["scramble"])?;
    let choice = choose("scrambling", spec.require("scramble")?, &["owen", "yes", "no"], |word| word)?;
    Ok(Box::new(Sobol { is_scrambled: choice != "no" }))
}

/// One coordinate of one point, scrambled if there is a `key`.
fn value(key: Option<&u64>, dimension: usize, point: u32) -> u32 {
    let plain = directions::coordinate(directions::of(dimension), point);
    key.map_or(plain, |&key| scramble::scrambled(plain, scramble::keys(key, dimension)))
}

fn seeded(family: &dyn Family, seed: &mut Seed) -> Result<State> {
    let (key, words) = (seed.word()?, family.bounds().len());
    if words <= KEY && key != DEFAULT_SEED {
        refuse!("without scrambling there is only one set of points, so a seed would change nothing");
    }
    seed::import_words(family, [0, key].into_iter().take(words))
}

/// The dimension and the point.
fn place(state: &[u64]) -> (usize, u32) {
    ((state[POSITION] / POINTS) as usize, state[POSITION] as u32)
}

/// Nothing is read past the last dimension, but a jump may go there, and so goes round.
fn advance(state: &mut [u64], values: u64) {
    state[POSITION] = (state[POSITION] + values) % VALUES;
}

fn within_values(distance: &BigUint) -> u64 {
    (distance % VALUES).try_into().expect("it is below the modulus")
}

impl Family for Sobol {
    fn recurrence(&self) -> String {
        let scrambling = if self.is_scrambled { "; its digits are scrambled in Owen's way" } else { "" };
        format!(
            "point i of a dimension is the xor of its direction numbers at the bits of i xor (i >> 1){scrambling}"
        )
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let (dimension, point) = place(state);
        advance(state, 1);
        value(state.get(KEY), dimension, point).into()
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        kernel::new(level, stride.try_into().ok()?, value_type)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let values = within_values(distance);
        Some(Box::new(move |state| advance(state, values)))
    }

    fn jump_nanos(&self) -> u64 {
        4
    }

    fn jump_method(&self) -> String {
        "explicit index, O(1)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        [VALUES.into(), 1u128 << 64].map(BigUint::from)[..1 + usize::from(self.is_scrambled)].to_vec()
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        Ok(seed::words(raw))
    }

    /// Only the scrambling is left to chance.
    fn draw(&self, source: &mut StateSource) -> Result<State> {
        let mut state = source.draw(&self.bounds(), |raw| self.import(raw))?;
        state[POSITION] = 0;
        Ok(state)
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true)
            .because("there are 2^32 points in each of 21201 dimensions")
    }

    fn longest_period(&self) -> BigUint {
        VALUES.into()
    }

    fn end(&self, state: &[u64]) -> Option<End> {
        Some(End {
            values: (VALUES - state[POSITION]).into(),
            reason: "sobol has 2^32 points in 21201 dimensions".into(),
        })
    }

    fn is_quasi_random(&self) -> bool {
        true
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, state: &[u64]) -> Option<Shader> {
        Some(shader::new(state.get(KEY).copied()))
    }
}
