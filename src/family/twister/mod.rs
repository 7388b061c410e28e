//! Matsumoto and Nishimura's Mersenne Twister (1998), and its form for 64 bits (Nishimura, 2000).
//!
//! The state is the last n untempered words, oldest first. It slides by a word for each value, so
//! there is no position inside a block for a jump to mind.

mod kernel;
#[cfg(test)]
pub(super) mod tests;
mod variant;

use std::marker::PhantomData;

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;

use self::variant::{Mt32, Mt64, Variant, Word};
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::period::Period;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seeding};
use crate::math::gf2::{Bits, Polynomial, Ring, Windows};
use crate::simd::{Level, dispatch, with_scratch};
use crate::spec::Spec;

/// The bits of the state that reach the values: all but the low ones of the oldest word.
const DEGREE: usize = 19937;
/// The bits that a step takes from the second oldest word.
const LOW_BITS: u32 = 31;

pub(super) const PRESETS: &[Preset] = &[
    row::<Mt32>("mt19937", "C++'s mt19937; NumPy's RandomState"),
    row::<Mt64>("mt19937-64", "C++'s mt19937_64"),
];

const fn row<V: Variant>(name: &'static str, matches: &'static str) -> Preset {
    Preset {
        seeding: Seeding {
            summary: "the first word is the seed and each makes the next, as in C++",
            apply: |family, seed| {
                let words = spread::<V>(seed.folded(family.range())?);
                seed::import_words(family, words)
            },
        },
        start: Start::Seed("5489"),
        matches,
        weaknesses: "linear over GF(2): fails tests of linear complexity; slow to leave a state of few ones",
        ..Preset::new(name, build::<V>)
    }
}

fn spread<V: Variant>(seed: u64) -> impl Iterator<Item = u64> {
    (1..=V::N as u64).scan(seed, |word, index| {
        let next = (*word ^ *word >> (V::BITS - 2)).wrapping_mul(V::SEED_MULTIPLIER).wrapping_add(index);
        Some(std::mem::replace(word, V::Word::of(next).into()))
    })
}

/// Its state's words lie side by side in memory, so that 32-bit ones go two to a `u64`.
struct Twister<V>(PhantomData<V>);

fn build<V: Variant>(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Twister::<V>(PhantomData)))
}

/// The word that follows a window.
#[inline(always)]
fn twist<V: Variant>(oldest: V::Word, second: V::Word, middle: V::Word) -> V::Word {
    let (zero, low) = (V::Word::of(0), V::Word::of((1 << LOW_BITS) - 1));
    let y = oldest & !low | second & low;
    middle ^ y >> 1u32 ^ if y & V::Word::of(1) == zero { zero } else { V::Word::of(V::A) }
}

#[inline(always)]
fn temper<V: Variant, W: Bits<V::Word>>(y: W) -> W {
    let [(u, d), (s, b), (t, c)] = V::TEMPERING;
    let y = y ^ y >> u & V::Word::of(d);
    let y = y ^ y << s & V::Word::of(b);
    let y = y ^ y << t & V::Word::of(c);
    y ^ y >> V::LAST_SHIFT
}

/// Fills in the words after the first window.
#[inline(always)]
fn extend<V: Variant>(words: &mut [V::Word]) {
    for index in 0..words.len() - V::N {
        words[index + V::N] = twist::<V>(words[index], words[index + 1], words[index + V::M]);
    }
}

/// The characteristic polynomial, by Horner's rule on the formula in the paper's appendix.
fn ring<V: Variant>() -> Ring {
    Ring::new((0..V::BITS).fold(Polynomial::new([1]), |sum, bit| {
        let lowered = usize::from(bit < LOW_BITS);
        let mut sum = sum.times(&[V::N - lowered, V::M - lowered]);
        sum.add_shifted(&Polynomial::new([V::A >> bit & 1]), 0);
        sum
    }))
}

/// The jump by one step and then a power of the step. The first leaves a window that the polynomial
/// annuls whole, even the bits of its oldest word that no value depends on.
fn signed_jump<V: Variant>(level: Option<Level>, distance: &BigInt) -> Jump {
    let rest: BigInt = distance - 1;
    let power = match distance.sign() {
        Sign::NoSign => return Box::new(|_| {}),
        Sign::Plus => ring::<V>().z_power(rest.magnitude()),
        Sign::Minus => ring::<V>().inverse_z_power(rest.magnitude()),
    };
    let windows = Windows::new(&power);
    Box::new(move |state| {
        Twister::<V>(PhantomData).step(state);
        let window: &mut [V::Word] = cast_slice_mut(state);
        with_scratch(V::N + windows.reach().next_multiple_of(kernel::GRANULE), |words| {
            words[..V::N].copy_from_slice(window);
            match level {
                Some(level) => dispatch!(level, simd => {
                    kernel::extend::<_, V>(simd, words);
                    windows.sum(words, window);
                }),
                None => {
                    extend::<V>(words);
                    windows.sum(words, window);
                }
            }
        });
    })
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
        let window: &mut [V::Word] = cast_slice_mut(state);
        let word = twist::<V>(window[0], window[1], window[V::M]);
        window.copy_within(1.., 0);
        window[V::N - 1] = word;
        temper::<V, _>(word).into()
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        let window: &mut [V::Word] = cast_slice_mut(state);
        for out in out.chunks_mut(4096) {
            with_scratch(V::N + out.len(), |words| {
                words[..V::N].copy_from_slice(window);
                extend::<V>(words);
                out.iter_mut()
                    .zip(&words[V::N..])
                    .for_each(|(out, &word)| *out = temper::<V, _>(word).into());
                window.copy_from_slice(&words[out.len()..]);
            });
        }
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        (stride.is_one() && form.is_raw(self.range()))
            .then(|| Box::new(kernel::Twists::<V>(level, PhantomData)) as _)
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
        120_000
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
        Ok(bytemuck::pod_collect_to_vec(&words.into_iter().map(V::Word::of).collect::<Vec<_>>()))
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
