//! Small generators that are linear over GF(2): Marsaglia's xorshifts (2003), and L'Ecuyer's
//! combined Tausworthe generator (1996).

mod kernel;
mod presets;
#[cfg(feature = "gpu")]
mod shader;
pub(super) mod steps;
#[cfg(test)]
pub(super) mod tests;
mod theory;

use num_bigint::BigUint;
use num_traits::One;
pub(super) use presets::PRESETS;

use self::steps::{TAUSWORTHE, Tausworthe, WEYL};
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::period::Period;
use crate::generator::seed;
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::splitmix::SplitMix;
use crate::math::gf2::{JumpMatrix, Ring};
use crate::simd::Level;
use crate::spec::Spec;

/// The state is the words on which the step is linear, and for `xorwow` then its counter d.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Register {
    Xorshift32,
    Xorshift64,
    Xorshift128,
    Xorwow,
    Taus88,
}

impl Register {
    fn build(self, spec: &Spec) -> Result<Box<dyn Family>> {
        spec.allow(&[])?;
        Ok(Box::new(self))
    }

    /// The words on which the step is linear.
    fn linear_words(self) -> usize {
        match self {
            Self::Xorshift32 | Self::Xorshift64 => 1,
            Self::Xorshift128 => 4,
            Self::Xorwow => 5,
            Self::Taus88 => 3,
        }
    }

    fn word_bits(self) -> usize {
        if self == Self::Xorshift64 { 64 } else { 32 }
    }

    fn linear_bits(self) -> usize {
        self.linear_words() * self.word_bits()
    }

    /// What a jump does to the linear words.
    fn jump_matrix(self, distance: &BigUint) -> JumpMatrix {
        let power = Ring::new(theory::polynomial(self)).z_power(distance);
        JumpMatrix::new(&power, self.linear_words(), self.word_bits(), |state| self.shift(state, &mut [0]))
    }

    /// A step of the linear words for each item.
    #[inline(always)]
    fn shift(self, state: &mut [u64], out: &mut [u64]) {
        match self {
            Self::Xorshift32 => on_words(state, out, steps::xorshift32),
            Self::Xorshift64 => out.fill_with(|| steps::xorshift64(&mut state[0])),
            Self::Xorshift128 => on_words(state, out, steps::xorshift128),
            Self::Xorwow => on_words(state, out, steps::xorshift160),
            Self::Taus88 => on_words(state, out, steps::taus88),
        }
    }
}

/// A step on 32-bit words for each item.
#[inline(always)]
fn on_words<const N: usize>(state: &mut [u64], out: &mut [u64], step: impl Fn(&mut [u32; N]) -> u32) {
    let mut words = std::array::from_fn(|index| state[index] as u32);
    out.fill_with(|| step(&mut words).into());
    state[..N].copy_from_slice(&words.map(u64::from));
}

/// Refuses a word for a component of `taus88` in which no bit that counts is set.
fn check_tausworthe(component: Tausworthe, word: u64) -> Result<()> {
    let least = 1 << (32 - component.k);
    if word < least {
        refuse!("a word of {word} would turn to 0 and stay so; the three must be at least 2, 8 and 16");
    }
    Ok(())
}

impl Family for Register {
    fn recurrence(&self) -> String {
        match self {
            Self::Xorshift32 => "x ^= x << 13; x ^= x >> 17; x ^= x << 5, on 32 bits",
            Self::Xorshift64 => "x ^= x << 13; x ^= x >> 7; x ^= x << 17, on 64 bits",
            Self::Xorshift128 => "t = x[n-4] ^ x[n-4] << 11; x[n] = x[n-1] ^ x[n-1] >> 19 ^ t ^ t >> 8",
            Self::Xorwow => {
                "t = x[n-5] ^ x[n-5] >> 2; x[n] = x[n-1] ^ x[n-1] << 4 ^ t ^ t << 1; d' = d + 362437; \
                 the value is x[n] + d' mod 2^32"
            }
            Self::Taus88 => {
                "the xor of Tausworthe generators (k, q, s) = (31, 13, 12), (29, 2, 4), (28, 3, 17)"
            }
        }
        .into()
    }

    fn range(&self) -> u128 {
        1 << self.word_bits()
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let mut value = [0];
        self.fill(state, &mut value);
        value[0]
    }

    #[inline]
    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        self.shift(state, out);
        if *self == Self::Xorwow {
            let mut d = state[5] as u32;
            for value in out {
                d = d.wrapping_add(WEYL);
                *value = d.wrapping_add(*value as u32).into();
            }
            state[5] = d.into();
        }
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        if stride.is_one() { kernel::choose(*self, level, form) } else { None }
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let words = self.linear_words();
        let table = self.jump_matrix(distance);
        let distance_mod_2_32 = distance.iter_u32_digits().next().unwrap_or(0);
        let rise = WEYL.wrapping_mul(distance_mod_2_32);
        Some(Box::new(move |state| {
            table.apply(state);
            if let Some(d) = state.get_mut(words) {
                *d = rise.wrapping_add(*d as u32).into();
            }
        }))
    }

    fn jump_nanos(&self) -> u64 {
        (12 + self.linear_bits() / 4) as u64
    }

    fn jump_method(&self) -> String {
        "polynomial power over GF(2), O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        let counters = usize::from(*self == Self::Xorwow);
        vec![self.range().into(); self.linear_words() + counters]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let state = seed::words(raw);
        if *self == Self::Taus88 {
            for (component, &word) in TAUSWORTHE.into_iter().zip(&state) {
                check_tausworthe(component, word)?;
            }
        } else if state[..self.linear_words()].iter().all(|&word| word == 0) {
            refuse!("shifts and xors of 0 stay 0, so x needs a bit set");
        }
        Ok(state)
    }

    fn draw(&self, source: &mut SplitMix) -> Result<State> {
        let bounds = self.bounds();
        if *self != Self::Taus88 {
            return source.draw(&bounds, |raw| self.import(raw));
        }
        let mut state = State::new();
        for component in TAUSWORTHE {
            let word = source.draw(&bounds[..1], |raw| {
                let word = seed::words(raw)[0];
                check_tausworthe(component, word)?;
                Ok(word)
            })?;
            state.push(word);
        }
        Ok(state)
    }

    fn period(&self, _: &[u64]) -> Period {
        theory::period(*self)
    }

    fn longest_period(&self) -> BigUint {
        theory::period_length(*self)
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, _: &[u64]) -> Option<Shader> {
        Some(shader::of(*self))
    }
}
