//! Lehmer's linear congruential generator: x' = a x + c mod m.

mod affine;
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

pub(super) use self::affine::Affine;
use super::compound;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::linear::{Linear, Symmetry};
use crate::generator::period::Period;
#[cfg(feature = "gpu")]
use crate::generator::shader::Summand;
use crate::generator::value_type::ValueType;
use crate::generator::{parameter, seed};
use crate::math::Modulus;
use crate::number::{clip, parse_integer};
use crate::simd::Level;
use crate::spec::Spec;

/// The state is x.
#[derive(Clone, Copy)]
struct Lcg {
    map: Affine,
    /// The modulus below which the value's bits lie: 2^(hi+1) with `bits`, else m.
    visible: Modulus,
    /// The low bits that the value drops.
    shift: u32,
}

/// The kernel for the raw values of `map`, for families that have an LCG as a part.
pub(super) fn lanes(map: Affine, level: Level) -> Option<Box<dyn Kernel>> {
    kernel::choose(Lcg::whole(map), level, map, ValueType::raw(map.m.get()))
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    if compound::is_asked(spec) {
        let spec = spec.clone().with_defaults(&Spec::parse(":c=0")?);
        return compound::build(&spec, &["a", "c"], build);
    }
    spec.allow(&["m", "a", "c", "bits"])?;
    let m = parameter::modulus(spec, &spec.integer("m")?)?;
    let a = m.reduce(&spec.integer("a")?);
    let c = m.reduce(&spec.integer("c")?);
    let map = Affine { m, a, c };
    let Some(bits) = spec.get("bits") else { return Ok(Box::new(Lcg::whole(map))) };
    if !m.is_power_of_two() {
        refuse!("bits of {} needs m to be a power of two, and {} is not", spec.name, m.get());
    }
    let top = m.get().ilog2() - 1;
    match parse_bit_range(bits) {
        Some((low, high)) if low <= high && high <= top => {
            Ok(Box::new(Lcg { map, visible: Modulus::new(2 << high), shift: low }))
        }
        _ => refuse!("bits of {} must be lo..hi within 0..{top}, not '{}'", spec.name, clip(bits)),
    }
}

/// The two ends of `lo..hi`.
fn parse_bit_range(text: &str) -> Option<(u32, u32)> {
    let (low, high) = text.split_once("..")?;
    let low = parse_integer(low).ok()?.to_u32()?;
    let high = parse_integer(high).ok()?.to_u32()?;
    Some((low, high))
}

fn jump_by(map: Affine) -> Jump {
    Box::new(move |state| state[0] = map.apply(state[0]))
}

impl Lcg {
    /// The generator whose value is all of x.
    fn whole(map: Affine) -> Self {
        Self { map, visible: map.m, shift: 0 }
    }

    #[inline(always)]
    fn value(self, x: u64) -> u64 {
        if self.visible.is_power_of_two() { (x & self.visible.max()) >> self.shift } else { x }
    }

    /// Whether the values never change from x, which is on its cycle.
    fn is_stuck_at(self, x: u64) -> bool {
        let next = self.map.apply(x);
        // Mod a power of two, the top bit of the value changes on any cycle longer than 2.
        if self.visible.is_power_of_two() && (self.map.apply(next) ^ x) & self.visible.max() != 0 {
            return false;
        }
        self.value(next) == self.value(x)
    }
}

impl Family for Lcg {
    fn recurrence(&self) -> String {
        let Affine { m, a, c } = self.map;
        let increment = if c == 0 { String::new() } else { format!(" + {c}") };
        let modulus =
            if m.is_power_of_two() { format!("2^{}", m.get().ilog2()) } else { m.get().to_string() };
        let bits = if self.range() == m.get() {
            String::new()
        } else {
            format!("; the value is bits {}..{}", self.shift, self.visible.get().ilog2() - 1)
        };
        format!("x' = {a} x{increment} mod {modulus}{bits}")
    }

    fn range(&self) -> u128 {
        self.visible.get() >> self.shift
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        state[0] = self.map.apply(state[0]);
        self.value(state[0])
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        kernel::choose(*self, level, self.map.power(stride), value_type)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(jump_by(self.map.power(distance)))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        Some(jump_by(self.map.inverse()?.power(distance)))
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
        let x = self.map.settled(state[0]);
        if self.is_stuck_at(x) {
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
        self.visible.get().into()
    }

    fn linear(&self) -> Vec<Linear> {
        vec![Linear::Affine { m: self.visible.get(), a: self.map.a, c: self.map.c, shift: self.shift }]
    }

    fn symmetry(&self, _: &[u64]) -> Option<Symmetry> {
        let m = self.map.m.get();
        let low_bits = Symmetry::LowBits { bits: m.ilog2().into(), by_numbers: false };
        Some(if m.is_power_of_two() { low_bits } else { Symmetry::HalfPeriod })
    }

    #[cfg(feature = "gpu")]
    fn summand(&self, _: &[u64]) -> Option<Summand> {
        Some(shader::summand(*self))
    }
}
