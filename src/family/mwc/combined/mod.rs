//! Marsaglia's two generators of 1999 that join a pair of half-word MWCs.

mod kernel;

use num_bigint::BigUint;
use num_traits::One;

use super::HalfMwc;
use crate::error::{Result, refuse};
use crate::family::xorshift::steps::three_shifts;
use crate::generator::cycle::period_of_values;
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::form::Form;
use crate::generator::period::{Period, lcm};
use crate::generator::seed;
use crate::generator::splitmix::SplitMix;
use crate::math::factor::{Factors, factor_word, product};
use crate::math::gf2::{Polynomial, Ring, Table};
use crate::simd::Level;
use crate::spec::Spec;

pub(super) const Z: HalfMwc = HalfMwc(36969);
pub(super) const Y: HalfMwc = HalfMwc(18000);
/// As Marsaglia posted them. The full period needs 13, 17, 5.
pub(super) const SHIFTS: [u32; 3] = [17, 13, 5];
/// The least polynomial that annuls those shifts, and the order of z modulo it.
const SHIFTS_POLYNOMIAL: u64 = 0x1_2900_4405;
const SHIFTS_ORDER: u128 = 306_706_140;
/// The multiplier and the increment of c.
pub(super) const LCG: (u32, u32) = (69069, 1_234_567);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Combined {
    /// State `[z, y]`.
    Multicarry,
    /// State `[z, y, j, c]`.
    Kiss,
}

impl Combined {
    pub fn build(self, spec: &Spec) -> Result<Box<dyn Family>> {
        spec.allow(&[])?;
        Ok(Box::new(self))
    }

    /// The length of the longest cycle of states, which all others divide.
    fn state_period(self) -> Factors {
        let carries = [Z, Y].map(|part| (BigUint::from(part.period()), 1)).into();
        match self {
            Self::Multicarry => carries,
            Self::Kiss => lcm(carries, lcm(factor_word(1 << 32), factor_word(SHIFTS_ORDER))),
        }
    }
}

/// The word at this place of the state, unless its component would be stuck.
fn component(place: usize, raw: &[BigUint]) -> Result<State> {
    let state = seed::words(raw);
    match (place, state[0] as u32) {
        (0, z) => Z.check("z", z)?,
        (1, y) => Y.check("y", y)?,
        (2, j) if three_shifts(j, SHIFTS) == j => {
            refuse!("j must not be {j}, which its shifts leave the same")
        }
        _ => {}
    }
    Ok(state)
}

/// The multiplier and the increment that take c so many steps.
fn lcg_power(distance: &BigUint) -> (u32, u32) {
    let then =
        |(a, c): (u32, u32), (b, d): (u32, u32)| (a.wrapping_mul(b), c.wrapping_mul(b).wrapping_add(d));
    (0..32).rev().fold((1, 0), |power, bit| {
        let square = then(power, power);
        if distance.bit(bit) { then(square, LCG) } else { square }
    })
}

impl Family for Combined {
    fn recurrence(&self) -> String {
        let rest = match self {
            Self::Multicarry => "the value is (z' << 16) + (y' mod 2^16)",
            Self::Kiss => {
                "j ^= j << 17; j ^= j >> 13; j ^= j << 5; c' = 69069 c + 1234567; \
                 the value is (((z' << 16) + y') ^ c') + j"
            }
        };
        format!("z' = 36969 (z mod 2^16) + (z >> 16); y' = 18000 (y mod 2^16) + (y >> 16); {rest}, mod 2^32")
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    #[inline]
    fn step(&self, state: &mut [u64]) -> u64 {
        let (z, y) = (Z.step(state[0] as u32), Y.step(state[1] as u32));
        (state[0], state[1]) = (z.into(), y.into());
        if *self == Self::Multicarry {
            return (z << 16 | y & 0xffff).into();
        }
        let j = three_shifts(state[2] as u32, SHIFTS);
        let c = LCG.0.wrapping_mul(state[3] as u32).wrapping_add(LCG.1);
        (state[2], state[3]) = (j.into(), c.into());
        ((z << 16).wrapping_add(y) ^ c).wrapping_add(j).into()
    }

    fn kernel(&self, level: Level, stride: &BigUint, form: Form) -> Option<Box<dyn Kernel>> {
        stride.is_one().then(|| kernel::choose(*self, level, form))?
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let (z, y) = (Z.jump(distance), Y.jump(distance));
        let others = (*self == Self::Kiss).then(|| {
            let power = Ring::new(Polynomial::new([SHIFTS_POLYNOMIAL])).z_power(distance);
            let shift = |j: &mut [u64]| j[0] = three_shifts(j[0] as u32, SHIFTS).into();
            (Table::new(&power, 1, 32, shift), lcg_power(distance))
        });
        Some(Box::new(move |state| {
            (state[0], state[1]) = (z(state[0] as u32).into(), y(state[1] as u32).into());
            if let Some((j, (multiplier, increment))) = &others {
                j.apply(&mut state[2..]);
                state[3] = multiplier.wrapping_mul(state[3] as u32).wrapping_add(*increment).into();
            }
        }))
    }

    fn jump_nanos(&self) -> u64 {
        20
    }

    fn jump_method(&self) -> String {
        "a power for each component, O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![self.range().into(); if *self == Self::Kiss { 4 } else { 2 }]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let words = raw.chunks(1).enumerate().map(|(place, word)| component(place, word));
        Ok(words.collect::<Result<Vec<_>>>()?.concat())
    }

    fn draw(&self, source: &mut SplitMix) -> Result<State> {
        let bounds = self.bounds();
        let words = bounds.chunks(1).enumerate();
        let words = words.map(|(place, bound)| source.draw(bound, |word| component(place, word)));
        Ok(words.collect::<Result<Vec<_>>>()?.concat())
    }

    fn period(&self, state: &[u64]) -> Period {
        let on_cycle = Z.leads_onto_cycle(state[0] as u32) && Y.leads_onto_cycle(state[1] as u32);
        let mut settled = state.to_vec();
        self.step(&mut settled);
        let length = period_of_values(self, &settled, &self.state_period());
        let (full, [z, y]) = (length == self.longest_period(), [Z, Y].map(|part| part.period()));
        let period = Period::known(length, full).on_cycle(on_cycle);
        let period =
            period.because(format!("the moduli of z and y are safe primes, with periods {z} and {y}"));
        match self {
            Self::Multicarry => period,
            Self::Kiss => period.because(format!("c has period 2^32, and j a divisor of {SHIFTS_ORDER}")),
        }
    }

    fn longest_period(&self) -> BigUint {
        product(&self.state_period())
    }
}
