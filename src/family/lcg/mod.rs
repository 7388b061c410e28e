//! Lehmer's linear congruential generator: x' = a x + c mod m.

mod kernel;
mod presets;
#[cfg(feature = "gpu")]
pub(super) mod shader;
#[cfg(test)]
pub(super) mod tests;
mod theory;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
pub(super) use presets::PRESETS;

use super::compound;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::linear::{Linear, Symmetry};
use crate::generator::period::Period;
#[cfg(feature = "gpu")]
use crate::generator::shader::Summand;
use crate::generator::{parameter, seed};
use crate::math::Modulus;
use crate::number::{clip, parse_integer};
use crate::simd::Level;
use crate::spec::Spec;

/// The map x -> a x + c mod m.
#[derive(Clone, Copy, Debug)]
pub(super) struct Affine {
    pub m: Modulus,
    pub a: u64,
    pub c: u64,
}

impl Affine {
    #[inline(always)]
    pub fn apply(self, x: u64) -> u64 {
        self.m.mul_add(self.a, x, self.c)
    }

    pub fn identity(m: Modulus) -> Self {
        Self { m, a: 1, c: 0 }
    }

    /// This map, and then `next`.
    pub fn then(self, next: Self) -> Self {
        Self { m: self.m, a: self.m.mul(next.a, self.a), c: next.apply(self.c) }
    }

    /// This map `n` times over.
    pub fn power(self, n: &BigUint) -> Self {
        (0..n.bits()).rev().fold(Self::identity(self.m), |power, bit| {
            let square = power.then(power);
            if n.bit(bit) { square.then(self) } else { square }
        })
    }

    pub fn inverse(self) -> Option<Self> {
        let (m, a) = (self.m, self.m.inverse(self.a)?);
        Some(Self { m, a, c: m.sub(0, m.mul(a, self.c)) })
    }

    /// A point of the cycle that x leads into. No prime divides m more than 64 times.
    fn settled(self, x: u64) -> u64 {
        (0..64).fold(x, |x, _| self.apply(x))
    }

    fn jump(self) -> Jump {
        Box::new(move |state| state[0] = self.apply(state[0]))
    }
}

/// The state is x.
#[derive(Clone, Copy)]
struct Lcg {
    map: Affine,
    /// The modulus below which the value's bits lie: 2^(hi+1) with `bits`, else m.
    seen: Modulus,
    /// The low bits that the value drops.
    shift: u32,
}

/// The kernel for the raw values of `map`, for families that have an LCG as a part.
pub(super) fn lanes(map: Affine, level: Level) -> Option<Box<dyn Kernel>> {
    kernel::choose(Lcg { map, seen: map.m, shift: 0 }, level, map, Form::raw(map.m.get()))
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    if compound::is_asked(spec) {
        return compound::build(&spec.clone().with_defaults(&Spec::parse(":c=0")?), &["a", "c"], build);
    }
    spec.allow(&["m", "a", "c", "bits"])?;
    let m = parameter::modulus(spec, &spec.integer("m")?)?;
    let map = Affine { m, a: m.reduce(&spec.integer("a")?), c: m.reduce(&spec.integer("c")?) };
    let Some(bits) = spec.get("bits") else { return Ok(Box::new(Lcg { map, seen: m, shift: 0 })) };
    if !m.is_power_of_two() {
        refuse!("bits of {} needs m to be a power of two, and {} is not", spec.name, m.get());
    }
    let (top, end) = (m.get().ilog2() - 1, |text| parse_integer(text).ok()?.to_u32());
    match bits.split_once("..").and_then(|(low, high)| end(low).zip(end(high))) {
        Some((low, high)) if low <= high && high <= top => {
            Ok(Box::new(Lcg { map, seen: Modulus::new(2 << high), shift: low }))
        }
        _ => refuse!("bits of {} must be lo..hi within 0..{top}, not '{}'", spec.name, clip(bits)),
    }
}

impl Lcg {
    #[inline(always)]
    fn value(self, x: u64) -> u64 {
        if self.seen.is_power_of_two() { (x & self.seen.max()) >> self.shift } else { x }
    }
}

impl Family for Lcg {
    fn recurrence(&self) -> String {
        let Affine { m, a, c } = self.map;
        let increment = if c == 0 { String::new() } else { format!(" + {c}") };
        let modulus =
            if m.is_power_of_two() { format!("2^{}", m.get().ilog2()) } else { m.get().to_string() };
        let bits = match self.range() == m.get() {
            true => String::new(),
            false => format!("; the value is bits {}..{}", self.shift, self.seen.get().ilog2() - 1),
        };
        format!("x' = {a} x{increment} mod {modulus}{bits}")
    }

    fn range(&self) -> u128 {
        self.seen.get() >> self.shift
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        state[0] = self.map.apply(state[0]);
        self.value(state[0])
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        kernel::choose(*self, level, self.map.power(stride), form)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(self.map.power(distance).jump())
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        Some(self.map.inverse()?.power(distance).jump())
    }

    fn jump_nanos(&self) -> u64 {
        4
    }

    fn jump_method(&self) -> String {
        "affine power, O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.map.m.get().into()]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let state = seed::words(raw);
        // On a longer cycle the top bit of the value changes.
        let x = self.map.settled(state[0]);
        let later = [1u8, 2].map(|steps| self.map.power(&steps.into()).apply(x));
        let short = !self.seen.is_power_of_two() || (later[1] ^ x) & self.seen.max() == 0;
        if short && self.value(later[0]) == self.value(x) {
            refuse!(
                "from {} the values get stuck at {}; choose another seed or multiplier",
                state[0],
                self.value(x)
            );
        }
        Ok(state)
    }

    fn doubt(&self, state: &[u64]) -> Option<String> {
        seed::doubt_common_factor(self.map.m.get(), &[state[0], self.map.c])
    }

    fn period(&self, state: &[u64]) -> Period {
        theory::period(*self, state[0])
    }

    fn longest_period(&self) -> BigUint {
        self.seen.get().into()
    }

    fn linear(&self) -> Vec<Linear> {
        vec![Linear::Affine { m: self.seen.get(), a: self.map.a, c: self.map.c, shift: self.shift }]
    }

    fn symmetry(&self) -> Option<Symmetry> {
        let m = self.map.m.get();
        Some(if m.is_power_of_two() { Symmetry::LowBits(m.ilog2().into()) } else { Symmetry::HalfPeriod })
    }

    #[cfg(feature = "gpu")]
    fn summand(&self, _: &[u64], _: usize) -> Option<Summand> {
        Some(shader::summand(*self))
    }
}
