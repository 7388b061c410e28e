//! O'Neill's PCGs (2014): an LCG mod 2^64 or 2^128, seen through a permutation of its high bits.

mod affine;
mod kernel;
mod presets;
mod seed_sequence;
#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
pub(super) use presets::PRESETS;

use self::affine::Affine128;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::linear::Symmetry;
use crate::generator::period::Period;
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::value_type::ValueType;
use crate::simd::Level;
use crate::spec::Spec;

/// DXSM's multiplier, in its step and in its permutation.
const CHEAP_MULTIPLIER: u64 = 0xda94_2042_e4dd_58b5;

/// The state is x and the increment. One of 128 bits takes two words, the low one first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pcg {
    XshRr32,
    XslRr64,
    Dxsm64,
}

impl Pcg {
    fn build(self, spec: &Spec) -> Result<Box<dyn Family>> {
        spec.allow(&[])?;
        Ok(Box::new(self))
    }

    #[inline(always)]
    fn state_bits(self) -> u32 {
        if self == Self::XshRr32 { 64 } else { 128 }
    }

    /// The step for an increment of 1. The constant term of each power is proportional to the increment.
    #[inline(always)]
    fn unit_step(self) -> Affine128 {
        let a = match self {
            Self::XshRr32 => 6_364_136_223_846_793_005,
            Self::XslRr64 => 0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645,
            Self::Dxsm64 => CHEAP_MULTIPLIER.into(),
        };
        Affine128 { a, c: 1 }
    }

    /// x and the increment.
    #[inline(always)]
    fn read(self, state: &[u64]) -> [u128; 2] {
        if self == Self::XshRr32 {
            return [state[0].into(), state[1].into()];
        }
        [0, 2].map(|at| u128::from(state[at]) | u128::from(state[at + 1]) << 64)
    }

    #[inline(always)]
    fn write_x(self, state: &mut [u64], x: u128) {
        state[0] = x as u64;
        if self != Self::XshRr32 {
            state[1] = (x >> 64) as u64;
        }
    }

    /// Applies a power of [`Self::unit_step`].
    #[inline(always)]
    fn advance(self, map: Affine128, state: &mut [u64]) {
        let [x, increment] = self.read(state);
        self.write_x(state, map.with_increment(increment).apply(x));
    }

    /// Whether a value is made of x after the step.
    #[inline(always)]
    fn steps_first(self) -> bool {
        self == Self::XslRr64
    }

    /// The x of which the next value is made.
    #[inline(always)]
    fn next_x(self, state: &[u64]) -> u128 {
        let [x, increment] = self.read(state);
        if self.steps_first() { self.unit_step().with_increment(increment).apply(x) } else { x }
    }

    #[inline(always)]
    fn steps(self, state: &mut [u64], out: &mut [u64]) {
        let [mut x, increment] = self.read(state);
        let step = self.unit_step().with_increment(increment);
        for value in out {
            let before = x;
            x = step.apply(x);
            *value = self.permuted(if self.steps_first() { x } else { before });
        }
        self.write_x(state, x);
    }

    #[inline(always)]
    fn permuted(self, x: u128) -> u64 {
        let low = x as u64;
        let high = (x >> 64) as u64;
        match self {
            Self::XshRr32 => {
                let word = ((low ^ (low >> 18)) >> 27) as u32;
                word.rotate_right((low >> 59) as u32).into()
            }
            Self::XslRr64 => (high ^ low).rotate_right((high >> 58) as u32),
            Self::Dxsm64 => {
                let mixed = (high ^ (high >> 32)).wrapping_mul(CHEAP_MULTIPLIER);
                (mixed ^ (mixed >> 48)).wrapping_mul(low | 1)
            }
        }
    }
}

impl Family for Pcg {
    fn recurrence(&self) -> String {
        let value = match self {
            Self::XshRr32 => "XSH-RR of x",
            Self::XslRr64 => "XSL-RR of x'",
            Self::Dxsm64 => "DXSM of x",
        };
        let a = self.unit_step().a;
        format!("x' = {a} x + increment mod 2^{}; the value is the {value}", self.state_bits())
    }

    fn range(&self) -> u128 {
        1 << (self.state_bits() / 2)
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let mut value = [0];
        self.fill(state, &mut value);
        value[0]
    }

    /// A loop for each member, in which its choices are constants.
    #[inline]
    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        match self {
            Self::XshRr32 => Self::XshRr32.steps(state, out),
            Self::XslRr64 => Self::XslRr64.steps(state, out),
            Self::Dxsm64 => Self::Dxsm64.steps(state, out),
        }
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        kernel::choose(*self, level, self.unit_step().power(stride), value_type)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let pcg = *self;
        let map = pcg.unit_step().power(distance);
        Some(Box::new(move |state| pcg.advance(map, state)))
    }

    fn jump_nanos(&self) -> u64 {
        4
    }

    fn jump_method(&self) -> String {
        "affine power, O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.longest_period(); 2]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        if !raw[1].bit(0) {
            refuse!("the increment, word 2 of the state, must be odd, and {} is not", raw[1]);
        }
        let words = self.state_bits() as usize / 64;
        let split = |number: &BigUint| affine::halves(number.to_u128().expect("it is within its bound"));
        Ok(raw.iter().flat_map(|number| split(number).into_iter().take(words)).collect())
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        self.read(state).map(BigUint::from).to_vec()
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true)
            .because("Hull-Dobell: the increment is odd, and 4 divides the multiplier less 1")
    }

    fn longest_period(&self) -> BigUint {
        BigUint::one() << self.state_bits()
    }

    fn symmetry(&self, _: &[u64]) -> Option<Symmetry> {
        // DXSM's mixer was made to hide what streams share.
        Some(Symmetry::LowBits { bits: self.state_bits().into(), by_numbers: !matches!(self, Self::Dxsm64) })
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, state: &[u64]) -> Option<Shader> {
        let [_, increment] = self.read(state);
        Some(shader::of(*self, self.unit_step().with_increment(increment)))
    }
}
