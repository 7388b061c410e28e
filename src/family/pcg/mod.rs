//! O'Neill's PCG32: an LCG mod 2^64, seen through the permutation XSH-RR.

mod kernel;
mod presets;
#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::BigUint;
pub(super) use presets::PRESETS;

use self::kernel::PcgKernel;
use super::lcg::Affine;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::linear::Symmetry;
use crate::generator::period::Period;
use crate::generator::seed;
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::math::Modulus;
use crate::simd::Level;
use crate::spec::Spec;

const MULTIPLIER: u64 = 6_364_136_223_846_793_005;

/// The state is x and the increment.
struct Pcg32;

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Pcg32))
}

/// The step for an increment of 1. The constant term of each power is proportional to the increment.
fn unit_step() -> Affine {
    Affine { m: Modulus::new(1 << 64), a: MULTIPLIER, c: 1 }
}

/// Applies a power of [`unit_step`].
#[inline(always)]
fn advance(map: Affine, state: &mut [u64]) {
    state[0] = map.a.wrapping_mul(state[0]).wrapping_add(map.c.wrapping_mul(state[1]));
}

/// XSH-RR: an xorshift of the high bits, rotated by the highest five.
#[inline(always)]
fn permuted(x: u64) -> u32 {
    let word = ((x ^ (x >> 18)) >> 27) as u32;
    let rotation = (x >> 59) as u32;
    word.rotate_right(rotation)
}

impl Family for Pcg32 {
    fn recurrence(&self) -> String {
        format!("x' = {MULTIPLIER} x + increment mod 2^64; the value is the XSH-RR of x")
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let x = state[0];
        state[0] = MULTIPLIER.wrapping_mul(x).wrapping_add(state[1]);
        permuted(x).into()
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        if !form.is_raw(self.range()) {
            return None;
        }
        Some(Box::new(PcgKernel::new(level, unit_step().power(stride))))
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let map = unit_step().power(distance);
        Some(Box::new(move |state| advance(map, state)))
    }

    fn jump_nanos(&self) -> u64 {
        4
    }

    fn jump_method(&self) -> String {
        "affine power, O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![(1u128 << 64).into(); 2]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let state = seed::words(raw);
        if state[1].is_multiple_of(2) {
            refuse!("the increment, word 2 of the state, must be odd, and {} is not", state[1]);
        }
        Ok(state)
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true)
            .because("Hull-Dobell: the increment is odd, and 4 divides the multiplier less 1")
    }

    fn longest_period(&self) -> BigUint {
        (1u128 << 64).into()
    }

    fn symmetry(&self) -> Option<Symmetry> {
        Some(Symmetry::LowBits(64))
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, state: &[u64]) -> Option<Shader> {
        Some(shader::of(Affine { c: state[1], ..unit_step() }))
    }
}
