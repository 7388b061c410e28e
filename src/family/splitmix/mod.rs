//! Steele, Lea and Flood's SplitMix64: a counter that rises by an odd constant, seen through a mixer.

mod kernel;
#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::BigUint;

use crate::error::Result;
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::preset::Preset;
use crate::generator::seed::{self, Seeding};
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::splitmix::SplitMix;
use crate::generator::value_type::{Native, ValueType};
use crate::simd::Level;
use crate::spec::Spec;

pub(super) const PRESETS: &[Preset] = &[Preset {
    seeding: Seeding {
        summary: "the state itself, which may be negative as in Java",
        apply: |family, seed| seed::import_words(family, [seed.folded(1 << 64)?]),
    },
    native: Some(Native::Uniform),
    matches: "Java's SplittableRandom.nextLong",
    weaknesses: "never repeats a value within its period; some strides weaken its mixer",
    ..Preset::new("splitmix64", build)
}];

/// The state is the counter.
struct SplitMix64;

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(SplitMix64))
}

/// What so many steps add to the counter.
fn rise(steps: &BigUint) -> u64 {
    let low_word = steps.iter_u64_digits().next().unwrap_or(0);
    SplitMix::GAMMA.wrapping_mul(low_word)
}

impl Family for SplitMix64 {
    fn recurrence(&self) -> String {
        format!("x' = x + {:#x} mod 2^64; the value is x', mixed by Stafford's variant 13", SplitMix::GAMMA)
    }

    fn range(&self) -> u128 {
        1 << 64
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        state[0] = state[0].wrapping_add(SplitMix::GAMMA);
        SplitMix::mix(state[0])
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        let kernel = kernel::Counters { level, rise: rise(stride) };
        (value_type == ValueType::U64).then(|| Box::new(kernel) as _)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let rise = rise(distance);
        Some(Box::new(move |state| state[0] = state[0].wrapping_add(rise)))
    }

    fn jump_nanos(&self) -> u64 {
        1
    }

    fn jump_method(&self) -> String {
        "explicit index, O(1)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.range().into()]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        Ok(seed::words(raw))
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true)
            .because("the counter's step is odd, and the mixer is a permutation")
    }

    fn longest_period(&self) -> BigUint {
        self.range().into()
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, _: &[u64]) -> Option<Shader> {
        Some(shader::new())
    }
}
