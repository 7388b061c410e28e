//! O'Neill's PCG32: an LCG mod 2^64, seen through the permutation XSH-RR.

#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;

use bytemuck::cast_slice_mut;
use num_bigint::{BigInt, BigUint};

use super::lcg::Affine;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::linear::Symmetry;
use crate::generator::period::Period;
use crate::generator::preset::{Preset, Start};
use crate::generator::seed::{self, Seeding};
#[cfg(feature = "gpu")]
use crate::generator::shader::Shader;
use crate::math::Modulus;
use crate::message::{Message, message, setting};
use crate::simd::*;
use crate::spec::Spec;

const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
const DEFAULT_SEQUENCE: u64 = 54;
/// That of pcg-cpp's constructor of one number, whose increment is 1442695040888963407.
const CPP_SEQUENCE: u64 = 721_347_520_444_481_703;

const SRANDOM: Seeding = Seeding {
    summary: "a seed and a sequence number (54 if left out), as pcg32_srandom takes them",
    apply: |family, seed| {
        let (start, sequence) = match seed.numbers.len() {
            1 => (seed.folded(1 << 64)?, DEFAULT_SEQUENCE),
            2 => seed.each_folded(1 << 64).map(|words| (words[0], words[1]))?,
            count => refuse!("the seed is one number, or two with the sequence, not {count}"),
        };
        if sequence >> 63 == 1 {
            seed.notices.push(format!("the sequence {sequence} is taken mod 2^63"));
        }
        let increment = sequence << 1 | 1;
        let mut state = seed::import_words(family, [start.wrapping_add(increment), increment])?;
        family.step(&mut state);
        Ok(state)
    },
};

fn one_number_caveat(seed: &[BigInt], _: bool) -> Option<Message> {
    let [start] = seed else { return None };
    Some(message!(
        "the seed is that of pcg32_srandom({start}, {DEFAULT_SEQUENCE}); for pcg32({start}) of pcg-cpp, give {}",
        setting("seed", format_args!("{start},{CPP_SEQUENCE}"))
    ))
}

pub(super) const PRESETS: &[Preset] = &[Preset {
    seeding: SRANDOM,
    start: Start::Seed("42,54"),
    caveat: Some(one_number_caveat),
    matches: "pcg32 of O'Neill's C and C++ libraries",
    weaknesses: "sequences that differ only in their number are related",
    ..Preset::new("pcg32", build)
}];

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

#[inline(always)]
fn permuted(x: u64) -> u32 {
    (((x ^ (x >> 18)) >> 27) as u32).rotate_right((x >> 59) as u32)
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
        matches!(form, Form::U32 | Form::Scaled)
            .then(|| Box::new(Lanes::new(level, unit_step().power(stride))) as _)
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

const BLOCK: usize = 512;
/// Words in the widest vector.
const GRANULE: usize = 16;

/// With a the multiplier of a stride and d what the first stride adds to x, the first i strides add
/// (1 + a + .. + a^(i-1)) d. So an item costs one product, and no lane waits on another.
struct Lanes {
    level: Level,
    stride: Affine,
    /// Those sums for the even items of a block and its end, and for the odd ones.
    sums: [Aligned<u64>; 2],
}

impl Lanes {
    fn new(level: Level, stride: Affine) -> Self {
        let sums = std::iter::successors(Some(0), |&sum| Some(Affine { c: 1, ..stride }.apply(sum)));
        let sums = [0, 1].map(|first| sums.clone().take(BLOCK + 1).skip(first).step_by(2).collect());
        Self { level, stride, sums }
    }

    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, state: &mut [u64], out: &mut [u32]) {
        let [even, odd] = [&self.sums[0][..], &self.sums[1][..]];
        for block in out.chunks_mut(BLOCK) {
            let x = state[0];
            advance(self.stride, state);
            let d = state[0].wrapping_sub(x);
            state[0] = even[block.len() / 2].wrapping_mul(d).wrapping_add(x);

            // Two lanes of pieced-together products lose to the scalar multiplier.
            if S::u64s::LEN < 4 {
                for (out, (&even, &odd)) in block.as_chunks_mut().0.iter_mut().zip(even.iter().zip(odd)) {
                    *out = [even, odd].map(|sum| permuted(sum.wrapping_mul(d).wrapping_add(x)));
                }
                continue;
            }
            let sums = even.chunks_exact(S::u64s::LEN).zip(odd.chunks_exact(S::u64s::LEN));
            for (out, (even, odd)) in block.chunks_exact_mut(S::u32s::LEN).zip(sums) {
                let even = S::u64s::from_slice(simd, even) * d + x;
                let odd = S::u64s::from_slice(simd, odd) * d + x;
                let high = high_halves::<S>(even, odd);
                let word = high_halves::<S>(even << 5, odd << 5) ^ (high >> 13);
                let turn = high >> 27;
                ((word >> turn) | (word << ((S::u32s::splat(simd, 0) - turn) & 31))).store_slice(out);
            }
        }
    }
}

impl Kernel for Lanes {
    fn granule(&self) -> usize {
        GRANULE
    }

    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        dispatch!(self.level, simd => self.run(simd, state, cast_slice_mut(out)));
    }
}
