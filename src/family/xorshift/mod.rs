//! Small generators that are linear over GF(2): Marsaglia's xorshifts (2003), and L'Ecuyer's
//! combined Tausworthe generator (1996).

mod kernel;
#[cfg(feature = "gpu")]
mod shader;
pub(super) mod steps;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::BigUint;
use num_traits::One;

use self::steps::{TAUSWORTHE, WEYL};
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::period::Period;
use crate::generator::preset::Preset;
use crate::generator::seed;
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::splitmix::SplitMix;
use crate::math::gf2::{Polynomial, Ring, Table};
use crate::simd::Level;
use crate::spec::Spec;

const LINEAR: &str = "linear over GF(2): fails tests of matrix rank and linear complexity";
const PAPER: &str = "Marsaglia's \"Xorshift RNGs\"; TestU01";

pub(super) const PRESETS: &[Preset] = &[
    Preset {
        seeding: seed::RAW,
        matches: PAPER,
        weaknesses: "short period; linear over GF(2): fails Diehard's rank tests",
        ..Preset::new("xorshift32", |spec| Register::Xorshift32.build(spec))
    },
    Preset {
        seeding: seed::RAW,
        matches: PAPER,
        weaknesses: LINEAR,
        ..Preset::new("xorshift64", |spec| Register::Xorshift64.build(spec))
    },
    Preset {
        matches: PAPER,
        weaknesses: LINEAR,
        ..Preset::new("xorshift128", |spec| Register::Xorshift128.build(spec))
    },
    Preset {
        matches: "Marsaglia's \"Xorshift RNGs\"; SmokeRand",
        weaknesses: "the low bits are linear over GF(2), or nearly so",
        ..Preset::new("xorwow", |spec| Register::Xorwow.build(spec))
    },
    Preset {
        matches: "Boost's taus88, from the same state",
        weaknesses: LINEAR,
        ..Preset::new("taus88", |spec| Register::Taus88.build(spec))
    },
];

/// [`Model`] tells the meaning of each one's state.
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

    /// The words on which the step is linear, and the bits of each.
    fn shape(self) -> (usize, usize) {
        match self {
            Self::Xorshift32 => (1, 32),
            Self::Xorshift64 => (1, 64),
            Self::Xorshift128 => (4, 32),
            Self::Xorwow => (5, 32),
            Self::Taus88 => (3, 32),
        }
    }

    /// The least polynomial that annuls the step on those words. That of `taus88` has a factor z, for
    /// the bits that do not count.
    pub fn polynomial(self) -> Polynomial {
        match self {
            Self::Xorshift32 => Polynomial::new([0x1_003e_c241]),
            Self::Xorshift64 => Polynomial::new([0x013e_d4a3_5891_3201, 1]),
            Self::Xorshift128 => Polynomial::new([0xf985_d65f_fd3c_8001, 0x1_0046_d8b3, 1]),
            Self::Xorwow => Polynomial::new([0x0861_0030_0006_0001, 0x0f3c_0035_0006_2121, 0x1_0000_0f0e]),
            Self::Taus88 => Polynomial::new([0x8f5f_c83e_768f_6af2, 0x0209_755e]),
        }
    }

    /// A step of the linear words for each item.
    #[inline(always)]
    fn shift(self, state: &mut [u64], out: &mut [u64]) {
        match self {
            Self::Xorshift32 => on_words(state, out, steps::xorshift32),
            Self::Xorshift64 => out.fill_with(|| {
                let x = &mut state[0];
                *x ^= *x << 13;
                *x ^= *x >> 7;
                *x ^= *x << 17;
                *x
            }),
            Self::Xorshift128 => on_words(state, out, steps::xorshift128),
            Self::Xorwow => on_words(state, out, steps::xorshift160),
            Self::Taus88 => on_words(state, out, steps::taus88),
        }
    }
}

#[inline(always)]
fn on_words<const N: usize>(state: &mut [u64], out: &mut [u64], step: impl Fn(&mut [u32; N]) -> u32) {
    let mut words = std::array::from_fn(|index| state[index] as u32);
    out.fill_with(|| step(&mut words).into());
    state[..N].copy_from_slice(&words.map(u64::from));
}

/// The word of a component of `taus88` that keeps `degree` bits.
fn tausworthe_word(raw: &[BigUint], degree: u32) -> Result<State> {
    let least = 1u32 << (32 - degree);
    if raw[0] < least.into() {
        refuse!("a word of {} would turn to 0 and stay so; the three must be at least 2, 8 and 16", raw[0]);
    }
    Ok(seed::words(&raw[..1]))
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
        1 << self.shape().1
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
        stride.is_one().then(|| kernel::new(*self, level, form))?
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let (power, (words, bits)) = (Ring::new(self.polynomial()).z_power(distance), self.shape());
        let table = Table::new(&power, words, bits, |state| self.shift(state, &mut [0]));
        let rise = WEYL.wrapping_mul(distance.iter_u32_digits().next().unwrap_or(0));
        Some(Box::new(move |state| {
            table.apply(state);
            if let Some(d) = state.get_mut(words) {
                *d = rise.wrapping_add(*d as u32).into();
            }
        }))
    }

    fn jump_nanos(&self) -> u64 {
        let (words, bits) = self.shape();
        (12 + words * bits / 4) as u64
    }

    fn jump_method(&self) -> String {
        "polynomial power over GF(2), O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.range().into(); self.shape().0 + usize::from(*self == Self::Xorwow)]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let state = seed::words(raw);
        if *self == Self::Taus88 {
            for (word, (degree, ..)) in raw.chunks(1).zip(TAUSWORTHE) {
                tausworthe_word(word, degree)?;
            }
        } else if state[..self.shape().0].iter().all(|&word| word == 0) {
            refuse!("shifts and xors of 0 stay 0, so x needs a bit set");
        }
        Ok(state)
    }

    fn draw(&self, source: &mut SplitMix) -> Result<State> {
        let bounds = self.bounds();
        if *self != Self::Taus88 {
            return source.draw(&bounds, |raw| self.import(raw));
        }
        let words = TAUSWORTHE.map(|(k, ..)| source.draw(&bounds[..1], |raw| tausworthe_word(raw, k)));
        Ok(words.into_iter().collect::<Result<Vec<_>>>()?.concat())
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true).because(match self {
            Self::Xorwow => "the shifts have period 2^160 - 1, which is coprime to the counter's 2^32",
            Self::Taus88 => "the components have the coprime periods 2^31 - 1, 2^29 - 1 and 2^28 - 1",
            _ => "the characteristic polynomial is primitive, so every state but 0 comes once",
        })
    }

    fn longest_period(&self) -> BigUint {
        let (nonzero, (words, bits)) = (|bits: usize| (BigUint::from(1u8) << bits) - 1u8, self.shape());
        match self {
            Self::Xorwow => nonzero(words * bits) << 32,
            Self::Taus88 => TAUSWORTHE.iter().map(|&(k, ..)| nonzero(k as usize)).product(),
            _ => nonzero(words * bits),
        }
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, _: &[u64]) -> Option<Shader> {
        Some(shader::of(*self))
    }
}
