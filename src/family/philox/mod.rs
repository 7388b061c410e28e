//! Philox4x32-10, from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3"
//! (2011). Each block of four values is its counter, enciphered.

mod kernel;
mod presets;
mod scattered;
#[cfg(feature = "gpu")]
mod shader;
mod strided;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::BigUint;
use num_traits::One;
pub(super) use presets::PRESETS;

use self::kernel::PhiloxKernel;
use self::scattered::Scattered;
use self::strided::Strided;
use crate::error::Result;
use crate::generator::family::{ByAddress, Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::seed;
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::generator::value_type::ValueType;
use crate::inline::philox::{MULTIPLIERS, ROUNDS, block, counter_words, round_keys};
use crate::simd::Level;
use crate::spec::Spec;

/// The state is the key, the counter's low and high halves, and the next word's index in its block.
struct Philox;

// Places in the state.
const KEY: usize = 0;
const COUNTER_LOW: usize = 1;
const COUNTER_HIGH: usize = 2;
const INDEX: usize = 3;

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Philox))
}

#[inline(always)]
fn counter(state: &[u64]) -> u128 {
    u128::from(state[COUNTER_HIGH]) << 64 | u128::from(state[COUNTER_LOW])
}

#[inline(always)]
fn advance(state: &mut [u64], blocks: u128, words: usize) {
    let words = state[INDEX] + words as u64;
    let counter = counter(state).wrapping_add(blocks).wrapping_add((words / 4).into());
    state[COUNTER_LOW] = counter as u64;
    state[COUNTER_HIGH] = (counter >> 64) as u64;
    state[INDEX] = words % 4;
}

/// So many blocks, mod 2^128, and so many words more.
#[derive(Clone, Copy)]
struct Distance {
    blocks: u128,
    words: usize,
}

impl Distance {
    fn of(values: &BigUint) -> Self {
        let blocks = u128::try_from((values >> 2u8) & BigUint::from(u128::MAX)).expect("it was masked");
        Self { blocks, words: values.iter_u32_digits().next().unwrap_or(0) as usize % 4 }
    }

    #[inline(always)]
    fn times(self, count: usize) -> Self {
        Self { blocks: self.blocks.wrapping_mul(count as u128), words: self.words * count }
    }

    #[inline(always)]
    fn pass(self, state: &mut [u64]) {
        advance(state, self.blocks, self.words);
    }
}

impl Family for Philox {
    fn recurrence(&self) -> String {
        "the four words of each counter 0, 1, 2, .. after 10 rounds of Philox under the key".into()
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let value = block(state[KEY], counter(state))[state[INDEX] as usize];
        advance(state, 0, 1);
        value.into()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        let to_next_block = (4 - state[INDEX] as usize) % 4;
        let (head, rest) = out.split_at_mut(out.len().min(to_next_block));
        head.fill_with(|| self.step(state));
        for out in rest.chunks_mut(4) {
            let words = block(state[KEY], counter(state));
            for (out, word) in out.iter_mut().zip(words) {
                *out = word.into();
            }
            advance(state, 0, out.len());
        }
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        if !value_type.is_raw(self.range()) {
            None
        } else if stride.is_one() {
            Some(Box::new(PhiloxKernel { level }))
        } else if *stride > 4u8.into() {
            Some(Box::new(Strided::new(level, stride)))
        } else {
            // Every block has a word that is kept, and consecutive blocks are the quicker to make.
            None
        }
    }

    fn by_address(&self, level: Level, start: &[u64], spacing: &BigUint) -> Option<Box<dyn ByAddress>> {
        Some(Box::new(Scattered { level, start: start.try_into().ok()?, spacing: Distance::of(spacing) }))
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let distance = Distance::of(distance);
        Some(Box::new(move |state| distance.pass(state)))
    }

    fn jump_method(&self) -> String {
        "counter, O(1)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        [1u128 << 64, 1 << 64, 1 << 64, 4].map(BigUint::from).into()
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        Ok(seed::words(raw))
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true).because("each of 2^128 counters gives a different block")
    }

    fn longest_period(&self) -> BigUint {
        BigUint::from(1u8) << 130
    }

    #[cfg(feature = "gpu")]
    fn shader(&self, state: &[u64]) -> Option<Shader> {
        Some(shader::new(state))
    }
}
