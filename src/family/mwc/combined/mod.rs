//! Marsaglia's two generators of 1999 that join a pair of half-word MWCs.

mod kernel;

use num_bigint::BigUint;
use num_traits::One;

use super::HalfMwc;
use crate::error::{Result, refuse};
use crate::family::lcg::Affine;
use crate::family::xorshift::steps::three_shifts;
use crate::generator::cycle::period_of_values;
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::period::{Period, lcm};
use crate::generator::seed;
use crate::generator::source::StateSource;
use crate::generator::value_type::ValueType;
use crate::math::Modulus;
use crate::math::factor::{Factors, factor_word, product};
use crate::math::gf2::{JumpMatrix, Polynomial, Ring};
use crate::simd::Level;
use crate::spec::Spec;

pub(super) const Z: HalfMwc = HalfMwc { a: 36969 };
pub(super) const Y: HalfMwc = HalfMwc { a: 18000 };
/// The shifts as Marsaglia posted them. The full period needs 13, 17, 5.
const SHIFTS: [u32; 3] = [17, 13, 5];
/// The least polynomial that annuls those shifts, and the order of z modulo it.
const SHIFTS_POLYNOMIAL: u64 = 0x1_2900_4405;
const SHIFTS_ORDER: u128 = 306_706_140;
/// The step of c.
const LCG_MULTIPLIER: u32 = 69069;
const LCG_INCREMENT: u32 = 1_234_567;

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

/// Refuses a word at this place of the state with which its component would be stuck.
fn check_component(place: usize, word: u32) -> Result<()> {
    match place {
        0 => Z.check("z", word),
        1 => Y.check("y", word),
        2 if three_shifts(word, SHIFTS) == word => {
            refuse!("j must not be {word}, which its shifts leave the same")
        }
        _ => Ok(()),
    }
}

/// The move of j by `distance` steps.
fn shifts_jump(distance: &BigUint) -> JumpMatrix {
    let power = Ring::new(Polynomial::new([SHIFTS_POLYNOMIAL])).z_power(distance);
    let step = |j: &mut [u64]| j[0] = three_shifts(j[0] as u32, SHIFTS).into();
    JumpMatrix::new(&power, 1, 32, step)
}

/// The move of c by `distance` steps.
fn lcg_jump(distance: &BigUint) -> impl Fn(u32) -> u32 + use<> {
    let step = Affine { m: Modulus::new(1 << 32), a: LCG_MULTIPLIER.into(), c: LCG_INCREMENT.into() };
    let Affine { a, c, .. } = step.power(&(distance % (1u64 << 32)));
    move |x| (a as u32).wrapping_mul(x).wrapping_add(c as u32)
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
        let z = Z.step(state[0] as u32);
        let y = Y.step(state[1] as u32);
        state[0] = z.into();
        state[1] = y.into();
        if *self == Self::Multicarry {
            return ((z << 16) | (y & 0xffff)).into();
        }
        let j = three_shifts(state[2] as u32, SHIFTS);
        let c = LCG_MULTIPLIER.wrapping_mul(state[3] as u32).wrapping_add(LCG_INCREMENT);
        state[2] = j.into();
        state[3] = c.into();
        let mwc = (z << 16).wrapping_add(y);
        (mwc ^ c).wrapping_add(j).into()
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        if stride.is_one() { kernel::choose(*self, level, value_type) } else { None }
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let move_z = Z.jump(distance);
        let move_y = Y.jump(distance);
        let move_pair = move |state: &mut [u64]| {
            state[0] = move_z(state[0] as u32).into();
            state[1] = move_y(state[1] as u32).into();
        };
        if *self == Self::Multicarry {
            return Some(Box::new(move_pair));
        }
        let move_j = shifts_jump(distance);
        let move_c = lcg_jump(distance);
        Some(Box::new(move |state| {
            move_pair(state);
            move_j.apply(&mut state[2..]);
            state[3] = move_c(state[3] as u32).into();
        }))
    }

    fn jump_nanos(&self) -> u64 {
        20
    }

    fn jump_method(&self) -> String {
        "a power for each component, O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        let words = if *self == Self::Kiss { 4 } else { 2 };
        vec![self.range().into(); words]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let state = seed::words(raw);
        for (place, &word) in state.iter().enumerate() {
            check_component(place, word as u32)?;
        }
        Ok(state)
    }

    fn draw(&self, source: &mut StateSource) -> Result<State> {
        let mut state = State::new();
        for (place, bound) in self.bounds().into_iter().enumerate() {
            let word = source.draw(&[bound], |raw| {
                let word = seed::words(raw)[0];
                check_component(place, word as u32)?;
                Ok(word)
            })?;
            state.push(word);
        }
        Ok(state)
    }

    fn period(&self, state: &[u64]) -> Period {
        let on_cycle = Z.leads_onto_cycle(state[0] as u32) && Y.leads_onto_cycle(state[1] as u32);
        let mut settled = state.to_vec();
        self.step(&mut settled);
        let length = period_of_values(self, &settled, &self.state_period());
        let full = length == self.longest_period();
        let [z, y] = [Z, Y].map(HalfMwc::period);
        let period = Period::known(length, full)
            .on_cycle(on_cycle)
            .because(format!("the moduli of z and y are safe primes, with periods {z} and {y}"));
        match self {
            Self::Multicarry => period,
            Self::Kiss => period.because(format!("c has period 2^32, and j a divisor of {SHIFTS_ORDER}")),
        }
    }

    fn longest_period(&self) -> BigUint {
        product(&self.state_period())
    }
}
