//! Matsumoto and Nishimura's Mersenne Twister (1998), and its value type for 64 bits (Nishimura, 2000).
//!
//! The state is the last n untempered words, oldest first. It slides by a word for each value, so
//! there is no position inside a block for a jump to mind.

mod kernel;
mod planes;
mod presets;
#[cfg(test)]
pub(super) mod tests;
mod theory;
mod variant;

use std::marker::PhantomData;

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::{BigInt, BigUint};
use num_traits::One;
pub(super) use presets::{PRESETS, WEAKNESSES, spread};
pub(super) use variant::Mt32;

use self::kernel::TwistKernel;
use self::theory::signed_jump;
use self::variant::Variant;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::seed;
use crate::generator::value_type::ValueType;
use crate::math::gf2::Bits;
use crate::simd::word::Word;
use crate::simd::{Level, with_scratch};
use crate::spec::Spec;

/// The bits of the state that reach the values: all but the low ones of the oldest word.
const DEGREE: usize = 19937;
/// The bits that a step takes from the second oldest word.
const LOW_BITS: u32 = 31;

/// Values that the scalar `fill` makes at a time.
const BATCH: usize = 4096;

/// Its state's words lie side by side in memory, so that 32-bit ones go two to a `u64`.
struct Twister<V>(PhantomData<V>);

fn build<V: Variant>(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Twister::<V>(PhantomData)))
}

/// The word that follows a window.
#[inline(always)]
fn twist<V: Variant>(oldest: V::Word, second: V::Word, middle: V::Word) -> V::Word {
    let zero = V::Word::low(0);
    let low_mask = V::Word::low((1 << LOW_BITS) - 1);
    let y = (oldest & !low_mask) | (second & low_mask);
    let a_if_odd = if y & V::Word::low(1) == zero { zero } else { V::Word::low(V::A) };
    middle ^ (y >> 1u32) ^ a_if_odd
}

/// Moves the window on by a word, and returns that word.
fn slide<V: Variant>(window: &mut [V::Word]) -> V::Word {
    let word = twist::<V>(window[0], window[1], window[V::M]);
    window.copy_within(1.., 0);
    window[V::N - 1] = word;
    word
}

#[inline(always)]
fn temper<V: Variant, W: Bits<V::Word>>(y: W) -> W {
    let [(u, d), (s, b), (t, c)] = V::TEMPERING;
    let y = y ^ ((y >> u) & V::Word::low(d));
    let y = y ^ ((y << s) & V::Word::low(b));
    let y = y ^ ((y << t) & V::Word::low(c));
    y ^ (y >> V::LAST_SHIFT)
}

/// Fills in the words after the first window.
#[inline(always)]
fn extend<V: Variant>(words: &mut [V::Word]) {
    for index in 0..words.len() - V::N {
        words[index + V::N] = twist::<V>(words[index], words[index + 1], words[index + V::M]);
    }
}

impl<V: Variant> Family for Twister<V> {
    fn recurrence(&self) -> String {
        format!(
            "x[n] = x[n-{}] xor y >> 1 xor {:#x} (y mod 2), where y is x[n-{}] with the low {LOW_BITS} bits \
             of x[n-{}]; the value is x[n], tempered",
            V::N - V::M,
            V::A,
            V::N,
            V::N - 1,
        )
    }

    fn range(&self) -> u128 {
        1 << V::BITS
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let word = slide::<V>(cast_slice_mut(state));
        temper::<V, _>(word).into()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        let window: &mut [V::Word] = cast_slice_mut(state);
        for out in out.chunks_mut(BATCH) {
            with_scratch(V::N + out.len(), |words| {
                words[..V::N].copy_from_slice(window);
                extend::<V>(words);
                for (out, &word) in out.iter_mut().zip(&words[V::N..]) {
                    *out = temper::<V, _>(word).into();
                }
                window.copy_from_slice(&words[out.len()..]);
            });
        }
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        if !stride.is_one() || !value_type.is_raw(self.range()) {
            return None;
        }
        Some(Box::new(TwistKernel::<V> { level, variant: PhantomData }))
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(signed_jump::<V>(None, &distance.clone().into()))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        Some(signed_jump::<V>(None, &-BigInt::from(distance.clone())))
    }

    fn fast_jump(&self, level: Level, distance: &BigInt) -> Option<Jump> {
        Some(signed_jump::<V>(Some(level), distance))
    }

    fn jump_nanos(&self) -> u64 {
        40_000
    }

    fn jump_method(&self) -> String {
        "polynomial power over GF(2), O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.range().into(); V::N]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let words = seed::words(raw);
        if words[0] >> LOW_BITS == 0 && words[1..].iter().all(|&word| word == 0) {
            refuse!("a state of zeros stays 0, and the low {LOW_BITS} bits of its first word do not count");
        }
        let window: Vec<_> = words.into_iter().map(V::Word::low).collect();
        Ok(bytemuck::pod_collect_to_vec(&window))
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        cast_slice(state).iter().map(|&word: &V::Word| BigUint::from(word.into())).collect()
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true)
            .because(format!("the characteristic polynomial, of degree {DEGREE}, is primitive"))
    }

    fn longest_period(&self) -> BigUint {
        (BigUint::from(1u8) << DEGREE) - 1u8
    }
}
