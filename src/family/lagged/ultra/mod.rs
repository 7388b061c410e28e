//! Marsaglia's ULTRA as on the Diehard CD: a multiplicative table plus a multiply-with-carry.

mod kernel;
mod seeding;

use num_bigint::{BigInt, BigUint};
use num_traits::One;
pub(super) use seeding::SEEDING;

use super::table::{LagTable, Op};
use super::theory;
use crate::error::{Result, refuse};
use crate::family::mwc::HalfMwc;
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::seed;
use crate::generator::source::StateSource;
use crate::generator::value_type::ValueType;
use crate::simd::Level;
use crate::spec::Spec;

/// The CD's help gives the lags as 99 and 33. Its program has these.
const TABLE: LagTable = LagTable { r: 97, s: 31, op: Op::Mul, bits: 32 };
const MWC: HalfMwc = HalfMwc { a: 30903 };

/// The place of the multiply-with-carry's word in the state, just after the table's part.
const Y: usize = TABLE.state_words();
/// The place of two products that are used before the table's own, with 0 for one that has been.
const PENDING: usize = Y + 1;

struct Ultra;

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&[])?;
    Ok(Box::new(Ultra))
}

fn jump_forward(level: Option<Level>, distance: &BigUint) -> Jump {
    // Two steps use up any products that are pending.
    let steps = u8::try_from(distance).map_or(2, |steps| steps.min(2));
    let rest = distance - steps;
    let move_y = MWC.jump(&rest);
    let move_table = TABLE.jump(level, &BigInt::from(rest));
    Box::new(move |state| {
        for _ in 0..steps {
            Ultra.step(state);
        }
        move_table(state);
        state[Y] = move_y(state[Y] as u32).into();
    })
}

impl Family for Ultra {
    fn recurrence(&self) -> String {
        let terms = TABLE.terms('x');
        let a = MWC.a;
        format!("x[n] = {terms}; y' = {a} (y mod 2^16) + (y >> 16); the value is x[n] + y' mod 2^32")
    }

    fn range(&self) -> u128 {
        1 << 32
    }

    #[inline]
    fn step(&self, state: &mut [u64]) -> u64 {
        let product = match state[PENDING] {
            0 => TABLE.step(state),
            pending => {
                state[PENDING] = std::mem::take(&mut state[PENDING + 1]);
                pending
            }
        };
        state[Y] = MWC.step(state[Y] as u32).into();
        (product + state[Y]) & TABLE.mask()
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        if stride.is_one() && value_type.is_raw(self.range()) { kernel::choose(level) } else { None }
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(jump_forward(None, distance))
    }

    fn fast_jump(&self, level: Level, distance: &BigInt) -> Option<Jump> {
        Some(jump_forward(Some(level), &distance.to_biguint()?))
    }

    fn jump_nanos(&self) -> u64 {
        TABLE.jump_nanos()
    }

    fn jump_method(&self) -> String {
        "polynomial power on logarithms and a modular power, O(log n)".into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        vec![(1u64 << 32).into(); TABLE.r + 3]
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let state = TABLE.import(seed::words(raw));
        TABLE.check(&state[..TABLE.r])?;
        MWC.check("word 98 of the state", state[Y] as u32)?;
        let well_formed = match state[PENDING..] {
            [0, 0] => true,
            [first, 0] => first % 2 == 1,
            _ => state[PENDING..].iter().all(|product| product % 2 == 1),
        };
        if !well_formed {
            refuse!(
                "words 99 and 100 of the state are odd products yet to be used, then 0 for each that is not"
            );
        }
        Ok(state)
    }

    fn draw(&self, source: &mut StateSource) -> Result<State> {
        seeding::drawn(self, source)
    }

    fn flaw(&self, state: &[u64]) -> Option<String> {
        TABLE.flaw(&state[..TABLE.r])
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        TABLE.export(state)
    }

    fn period(&self, state: &[u64]) -> Period {
        let of_table = theory::period(TABLE, &mut state.to_vec());
        theory::combined(of_table, "y", MWC.period().into()).on_cycle(is_settled(state))
    }

    fn longest_period(&self) -> BigUint {
        theory::longest_period(TABLE) * MWC.period()
    }
}

fn is_settled(state: &[u64]) -> bool {
    state[PENDING] == 0 && MWC.leads_onto_cycle(state[Y] as u32)
}
