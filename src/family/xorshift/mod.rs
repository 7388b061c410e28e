//! Small generators that are linear over GF(2): Marsaglia's xorshifts (2003), L'Ecuyer's combined
//! Tausworthe generators (1996, 1999), and Blackman and Vigna's xoshiros (2021), whose values are scrambled.

mod kernel;
mod presets;
#[cfg(feature = "gpu")]
mod shader;
pub(super) mod steps;
#[cfg(test)]
pub(super) mod tests;
mod theory;

use num_bigint::{BigInt, BigUint};
use num_traits::One;
pub(super) use presets::PRESETS;

use self::steps::{LFSR113, TAUS88, Tausworthe, WEYL};
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::seed;
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::source::StateSource;
use crate::generator::value_type::ValueType;
use crate::math::gf2::{ByteMatrix, JumpMatrix, Ring};
use crate::simd::word::Word;
use crate::simd::{Level, dispatch};
use crate::spec::Spec;

/// The state is the words on which the step is linear, and for `xorwow` then its counter d.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Register {
    Xorshift32,
    Xorshift64,
    Xorshift128,
    Xorwow,
    Taus88,
    Lfsr113,
    Xoshiro256(Scrambler),
}

/// How a xoshiro's value is made of its state before the step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scrambler {
    PlusPlus,
    StarStar,
}

impl Scrambler {
    #[inline(always)]
    fn step(self, state: &mut [u64; 4]) -> u64 {
        let [s0, s1, _, s3] = *state;
        steps::xoshiro256(state);
        match self {
            Self::PlusPlus => s0.wrapping_add(s3).rotate_left(23).wrapping_add(s0),
            Self::StarStar => s1.wrapping_mul(5).rotate_left(7).wrapping_mul(9),
        }
    }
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
            Self::Xorshift128 | Self::Lfsr113 | Self::Xoshiro256(_) => 4,
            Self::Xorwow => 5,
            Self::Taus88 => 3,
        }
    }

    fn word_bits(self) -> usize {
        if matches!(self, Self::Xorshift64 | Self::Xoshiro256(_)) { 64 } else { 32 }
    }

    /// None, unless it is a combined Tausworthe generator.
    fn components(self) -> &'static [Tausworthe] {
        match self {
            Self::Taus88 => &TAUS88,
            Self::Lfsr113 => &LFSR113,
            _ => &[],
        }
    }

    /// Refuses a word in which no bit that counts for its component is set.
    fn check_word(self, component: Tausworthe, word: u64) -> Result<()> {
        if word < component.least_word() {
            let least: Vec<_> = self.components().iter().map(|each| each.least_word().to_string()).collect();
            refuse!(
                "a word of {word} would turn to 0 and stay so; they must be at least {}",
                least.join(", ")
            );
        }
        Ok(())
    }

    fn linear_bits(self) -> usize {
        self.linear_words() * self.word_bits()
    }

    /// What a jump does to the linear words.
    fn jump_matrix(self, distance: &BigUint) -> JumpMatrix {
        // A table of multiples is repaid after a few squarings.
        let ring = if distance.bits() > 16 { Ring::dense } else { Ring::new };
        let power = ring(theory::polynomial(self)).z_power(distance);
        JumpMatrix::new(&power, self.linear_words(), self.word_bits(), |state| self.shift(state, &mut [0]))
    }

    /// The move of any number of states, which lie end to end. `table` is the distance's [`Self::jump_matrix`].
    fn jump_on(self, level: Option<Level>, distance: &BigUint, table: JumpMatrix) -> Jump {
        let words = self.linear_words();
        // No image is wider.
        let level = level.map(Level::at_most_256_bits);
        let distance_mod_2_32 = distance.iter_u32_digits().next().unwrap_or(0);
        let rise = WEYL.wrapping_mul(distance_mod_2_32);
        let state_words = self.bounds().len();
        Box::new(move |states| {
            match level {
                Some(level) => dispatch!(level, simd => table.apply_on_lanes(simd, states, state_words)),
                None => states.chunks_exact_mut(state_words).for_each(|state| table.apply(state)),
            }
            if state_words > words {
                for state in states.chunks_exact_mut(state_words) {
                    state[words] = rise.wrapping_add(state[words] as u32).into();
                }
            }
        })
    }

    /// A step of the linear words for each item.
    #[inline(always)]
    fn shift(self, state: &mut [u64], out: &mut [u64]) {
        match self {
            Self::Xorshift32 => on_words(state, out, steps::xorshift32::<u32>),
            Self::Xorshift64 => on_words(state, out, steps::xorshift64::<u64>),
            Self::Xorshift128 => on_words(state, out, steps::xorshift128::<u32>),
            Self::Xorwow => on_words(state, out, steps::xorshift160::<u32>),
            Self::Taus88 => on_words(state, out, |words| steps::tausworthe::<u32, _>(TAUS88, words)),
            Self::Lfsr113 => on_words(state, out, |words| steps::tausworthe::<u32, _>(LFSR113, words)),
            Self::Xoshiro256(scrambler) => on_words(state, out, |words| scrambler.step(words)),
        }
    }
}

/// A step on words of `T` for each item.
#[inline(always)]
fn on_words<T: Word, const N: usize>(state: &mut [u64], out: &mut [u64], step: impl Fn(&mut [T; N]) -> T) {
    let mut words = std::array::from_fn(|index| T::low(state[index]));
    out.fill_with(|| step(&mut words).into());
    state[..N].copy_from_slice(&words.map(T::into));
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
            Self::Taus88 | Self::Lfsr113 => {
                let components: Vec<_> = self.components().iter().map(Tausworthe::to_string).collect();
                return format!("the xor of Tausworthe generators (k, q, s) = {}", components.join(", "));
            }
            Self::Xoshiro256(scrambler) => {
                let value = match scrambler {
                    Scrambler::PlusPlus => "rotl(s0 + s3, 23) + s0",
                    Scrambler::StarStar => "9 rotl(5 s1, 7)",
                };
                return format!(
                    "the value is {value} mod 2^64; s0' = s0 ^ s1 ^ s3; s1' = s0 ^ s1 ^ s2; \
                     s2' = s0 ^ s2 ^ s1 << 17; s3' = rotl(s1 ^ s3, 45)"
                );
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

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        if stride.is_one() { kernel::choose(*self, level, value_type) } else { None }
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(self.jump_on(None, distance, self.jump_matrix(distance)))
    }

    fn fast_jump(&self, level: Level, distance: &BigInt) -> Option<Jump> {
        let distance = &distance.to_biguint()?;
        Some(self.jump_on(Some(level), distance, self.jump_matrix(distance)))
    }

    fn jump_of_each(&self, level: Level, distance: &BigUint) -> Option<Jump> {
        let table = self.jump_matrix(distance);
        Some(match ByteMatrix::new(level, &table) {
            Some(matrix) => Box::new(move |states| matrix.apply(states)),
            None => self.jump_on(Some(level), distance, table),
        })
    }

    fn jump_nanos(&self) -> u64 {
        (10 + self.linear_bits() / 16) as u64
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
        for (&component, &word) in self.components().iter().zip(&state) {
            self.check_word(component, word)?;
        }
        if state[..self.linear_words()].iter().all(|&word| word == 0) {
            refuse!("shifts and xors of 0 stay 0, so x needs a bit set");
        }
        Ok(state)
    }

    fn draw(&self, source: &mut StateSource) -> Result<State> {
        let bounds = self.bounds();
        if self.components().is_empty() {
            return source.draw(&bounds, |raw| self.import(raw));
        }
        let mut state = State::new();
        for &component in self.components() {
            let word = source.draw(&bounds[..1], |raw| {
                let word = seed::words(raw)[0];
                self.check_word(component, word)?;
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
