//! Eichenauer-Herrmann's explicit inversive generator: value n is inv(a n + b) mod a prime m.

#[cfg(feature = "gpu")]
mod shader;
#[cfg(test)]
pub(super) mod tests;

use bytemuck::{Pod, cast_slice_mut};
use num_bigint::BigUint;

use super::compound;
use crate::error::Result;
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::kernel::inverse::Inverter;
use crate::generator::period::Period;
use crate::generator::preset::{Preset, Start};
#[cfg(feature = "gpu")]
use crate::generator::shader::Summand;
use crate::generator::{parameter, seed};
use crate::math::Modulus;
use crate::simd::{Aligned, Level, dispatch, with_scratch};
use crate::spec::Spec;

const NO_REPEATS: &str = "never repeats a value within its period, which long samples show";

const EICG: Preset = Preset {
    parameters: "m=2^31-1,a=1,b=0",
    start: Start::State("0"),
    matches: "pLab's PRNG library; TestU01",
    matches_any_parameters: true,
    weaknesses: NO_REPEATS,
    family_weaknesses: Some(NO_REPEATS),
    ..Preset::new("eicg", build)
};

pub(super) const PRESETS: &[Preset] = &[
    EICG,
    Preset {
        name: "eicg61",
        parameters: "m=2^61-1,a=6364136223846793005,b=1",
        matches: "",
        weaknesses: "none known",
        ..EICG
    },
];

/// The state is n, the index of the next value.
#[derive(Clone, Copy)]
struct Eicg {
    m: Modulus,
    a: u64,
    b: u64,
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    if compound::is_asked(spec) {
        return compound::build(spec, &["a", "b"], build);
    }
    let (m, a, b) = parameter::inversive(spec)?;
    Ok(Box::new(Eicg { m, a, b }))
}

impl Eicg {
    fn residue(self, distance: &BigUint) -> u64 {
        self.m.reduce(&distance.clone().into())
    }

    fn shift(self, by: u64) -> Jump {
        Box::new(move |state| state[0] = self.m.add(state[0], by))
    }
}

impl Family for Eicg {
    fn recurrence(&self) -> String {
        format!("x[n] = inv({} n + {}) mod {}", self.a, self.b, self.m.get())
    }

    fn range(&self) -> u128 {
        self.m.get()
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let Self { m, a, b } = *self;
        let n = state[0];
        state[0] = m.add(n, 1);
        m.inverse(m.mul_add(a, n, b)).unwrap_or(0)
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        let inverter = Inverter::new(self.m).filter(|_| form == Form::raw(self.range()))?;
        let (m, stride) = (self.m, self.residue(stride));
        let rise = m.mul(self.a, stride);
        let rises =
            std::iter::successors(Some(0), |&sum| Some(m.add(sum, rise))).take(BLOCK + 1).collect::<Vec<_>>();
        let falls = rises.iter().map(|&rise| (m.get() - u128::from(rise)) as u32).collect();
        Some(Box::new(Batches { eicg: *self, level, inverter, stride, rises, falls }))
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(self.shift(self.residue(distance)))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        Some(self.shift(self.m.sub(0, self.residue(distance))))
    }

    fn jump_nanos(&self) -> u64 {
        1
    }

    fn jump_method(&self) -> String {
        "explicit index, O(1)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.m.get().into()]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        Ok(seed::words(raw))
    }

    fn period(&self, _: &[u64]) -> Period {
        Period::known(self.longest_period(), true)
            .because("m is prime and a is not 0, so every residue comes once")
    }

    fn longest_period(&self) -> BigUint {
        self.m.get().into()
    }

    #[cfg(feature = "gpu")]
    fn summand(&self, _: &[u64], terms: usize) -> Option<Summand> {
        Some(shader::summand(*self, terms))
    }
}

/// Arguments made from one base.
const BLOCK: usize = 256;
/// Values for each Euclidean inversion. More would leave the nearest caches.
const BATCH: usize = 8192;

struct Batches {
    eicg: Eicg,
    level: Level,
    inverter: Inverter,
    stride: u64,
    /// How far the argument a n + b rises over 0 to [`BLOCK`] items.
    rises: Vec<u64>,
    /// m minus each, for words.
    falls: Aligned<u32>,
}

impl Batches {
    /// Has `write` make each block of arguments from its first.
    #[inline(always)]
    fn arguments<T: Pod>(&self, mut first: u64, out: &mut [T], write: impl Fn(u64, &mut [T])) -> u64 {
        for block in out.chunks_mut(BLOCK) {
            write(first, block);
            first = self.eicg.m.add(first, self.rises[block.len()]);
        }
        first
    }

    fn words(&self, first: u64, out: &mut [u32]) -> u64 {
        let (m, falls) = (self.eicg.m.get() as u32, &self.falls[..]);
        let next = dispatch!(self.level, _simd => self.arguments(first, out, #[inline(always)] move |first, block| {
            for (out, &fall) in block.iter_mut().zip(falls) {
                let (difference, borrow) = (first as u32).overflowing_sub(fall);
                *out = difference.wrapping_add(m & u32::from(borrow).wrapping_neg());
            }
        }));
        if out.len().is_multiple_of(Inverter::GRANULE) {
            self.inverter.invert_words(self.level, out);
        } else {
            with_scratch(out.len().next_multiple_of(Inverter::GRANULE), |padded| {
                padded[..out.len()].copy_from_slice(out);
                padded[out.len()..].fill(0);
                self.inverter.invert_words(self.level, padded);
                out.copy_from_slice(&padded[..out.len()]);
            });
        }
        next
    }

    fn longs(&self, first: u64, out: &mut [u64]) -> u64 {
        let m = self.eicg.m;
        let next = dispatch!(self.level, _simd => self.arguments(first, out, #[inline(always)] move |first, block| {
            for (out, &rise) in block.iter_mut().zip(&self.rises) {
                *out = m.add(first, rise);
            }
        }));
        with_scratch(out.len(), |before| self.inverter.invert(out, before));
        next
    }
}

impl Kernel for Batches {
    fn fill(&self, state: &mut [u64], out: &mut [u8]) {
        let Eicg { m, a, b } = self.eicg;
        let first = m.mul_add(a, state[0], b);
        let items = (out.len() / Form::raw(m.get()).width()) as u128;
        state[0] = m.mul_add(m.div_rem(items).1, self.stride, state[0]);
        if m.is_narrow() {
            cast_slice_mut(out).chunks_mut(BATCH).fold(first, |first, batch| self.words(first, batch));
        } else {
            cast_slice_mut(out).chunks_mut(BATCH / 4).fold(first, |first, batch| self.longs(first, batch));
        }
    }
}
