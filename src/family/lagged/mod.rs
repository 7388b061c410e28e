//! Lagged Fibonacci generators and shift registers: x[n] = x[n-r] op x[n-s] mod 2^bits, alone or
//! with a second sequence.

mod blocks;
mod jump;
mod kernel;
mod logarithm;
mod presets;
mod table;
#[cfg(test)]
pub(super) mod tests;
mod theory;
mod ultra;
mod weyl;
mod window;

use num_bigint::{BigInt, BigUint};
use num_traits::One;
pub(super) use presets::PRESETS;

use self::table::{LagTable, Op};
use self::weyl::Weyl;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::source::StateSource;
use crate::generator::value_type::ValueType;
use crate::generator::{parameter, seed};
use crate::math::Modulus;
use crate::simd::Level;
use crate::spec::Spec;

/// At this lag a jump to a far stream takes a few tenths of a second.
const LONGEST_LAG: u64 = 10_000;

/// How the value comes from the table's new word.
#[derive(Clone, Copy)]
enum ValueRule {
    /// The value is the word without so many low bits.
    Shifted(u32),
    /// The value is the word less e'.
    Less(Weyl),
    /// The value is the word less e', and enters the table in place of the word. The table subtracts, mod m.
    FedBack(Weyl),
}

/// The state is the table's, and then e if there is one.
#[derive(Clone, Copy)]
struct Lagged {
    table: LagTable,
    rule: ValueRule,
}

fn build(spec: &Spec) -> Result<Box<dyn Family>> {
    spec.allow(&["r", "s", "op", "bits"])?;
    let r = parameter::within(spec, "r", 2..=LONGEST_LAG)? as usize;
    let s = parameter::within(spec, "s", 1..=LONGEST_LAG)? as usize;
    if s >= r {
        refuse!("r of {} is the long lag, so it must be above s, and {r} is not above {s}", spec.name);
    }
    let op = spec.require("op")?.parse()?;
    let fewest_bits = if op == Op::Mul { 3 } else { 1 };
    let bits = parameter::within(spec, "bits", fewest_bits..=64)? as u32;
    Ok(Box::new(Lagged { table: LagTable { r, s, op, bits }, rule: ValueRule::Shifted(0) }))
}

impl Lagged {
    fn weyl(self) -> Option<Weyl> {
        match self.rule {
            ValueRule::Shifted(_) => None,
            ValueRule::Less(weyl) | ValueRule::FedBack(weyl) => Some(weyl),
        }
    }

    /// Where the state has e.
    #[inline(always)]
    fn weyl_place(self) -> usize {
        self.table.state_words()
    }

    /// Moves e on, and returns it.
    #[inline(always)]
    fn step_weyl(self, weyl: Weyl, state: &mut [u64]) -> u64 {
        let e = &mut state[self.weyl_place()];
        *e = weyl.add(*e, weyl.step);
        *e
    }

    /// What a table that is fed back lacks, besides e, of a plain one. With d the step of e, the
    /// sequence y[n] + e[n] - (r - s) d keeps the plain recurrence.
    fn offset(self) -> u64 {
        match self.rule {
            ValueRule::FedBack(Weyl { m, step }) => (m - step) * (self.table.r - self.table.s) as u64 % m,
            _ => 0,
        }
    }

    /// Lends the state with a table that keeps the plain recurrence.
    fn with_plain<R>(self, state: &mut [u64], work: impl FnOnce(&mut [u64]) -> R) -> R {
        let ValueRule::FedBack(weyl) = self.rule else { return work(state) };
        self.apply_weyl_terms(weyl, Op::Add, state);
        let result = work(state);
        self.apply_weyl_terms(weyl, Op::Sub, state);
        result
    }

    /// Adds to each word, or takes from it, the e of its own step and the [`Self::offset`].
    fn apply_weyl_terms(self, weyl: Weyl, op: Op, state: &mut [u64]) {
        let newest_term = state[self.weyl_place()] + self.offset();
        for (age, word) in (0..).zip(self.table.words(state).iter_mut().rev()) {
            let term = newest_term.wrapping_sub(age * weyl.step);
            *word = op.apply(*word, term) & self.table.mask();
        }
    }

    fn signed_jump(self, level: Option<Level>, distance: &BigInt) -> Jump {
        let move_table = self.table.jump(level, distance);
        let Some(weyl) = self.weyl() else { return move_table };
        let more = Modulus::new(weyl.m.into()).reduce(&(distance * weyl.step));
        Box::new(move |state| {
            self.with_plain(state, |state| {
                move_table(state);
                let e = &mut state[self.weyl_place()];
                *e = weyl.add(*e, more);
            });
        })
    }
}

impl Family for Lagged {
    fn recurrence(&self) -> String {
        let terms = self.table.terms('x');
        let bits = self.table.bits;
        match self.rule {
            ValueRule::Shifted(0) => format!("x[n] = {terms} mod 2^{bits}"),
            ValueRule::Shifted(shift) => format!("x[n] = {terms} mod 2^{bits}; the value is x[n] >> {shift}"),
            ValueRule::Less(weyl) => {
                format!("{}; x[n] = {terms}; the value is x[n] - e' mod 2^{bits}", weyl.recurrence())
            }
            ValueRule::FedBack(weyl) => format!("{}; x[n] = {terms} - e' mod 2^{bits}", weyl.recurrence()),
        }
    }

    fn range(&self) -> u128 {
        match self.rule {
            ValueRule::Shifted(shift) => 1 << (self.table.bits - shift),
            _ => 1 << self.table.bits,
        }
    }

    #[inline(always)]
    fn step(&self, state: &mut [u64]) -> u64 {
        let table = self.table;
        match self.rule {
            ValueRule::Shifted(shift) => table.step(state) >> shift,
            ValueRule::Less(weyl) => {
                let e = self.step_weyl(weyl, state);
                table.step(state).wrapping_sub(e) & table.mask()
            }
            ValueRule::FedBack(weyl) => {
                let e = self.step_weyl(weyl, state);
                table.step_less(state, e)
            }
        }
    }

    fn fill(&self, state: &mut [u64], out: &mut [u64]) {
        let table = self.table;
        match self.rule {
            ValueRule::Shifted(shift) => {
                table.fill(state, out);
                for word in out {
                    *word >>= shift;
                }
            }
            ValueRule::Less(weyl) => {
                table.fill(state, out);
                let e = &mut state[self.weyl_place()];
                for word in out {
                    *e = weyl.add(*e, weyl.step);
                    *word = word.wrapping_sub(*e) & table.mask();
                }
            }
            ValueRule::FedBack(_) => out.fill_with(|| self.step(state)),
        }
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        if stride.is_one() { kernel::choose(*self, level, value_type) } else { None }
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        Some(self.signed_jump(None, &distance.clone().into()))
    }

    fn jump_back(&self, distance: &BigUint) -> Option<Jump> {
        Some(self.signed_jump(None, &-BigInt::from(distance.clone())))
    }

    fn fast_jump(&self, level: Level, distance: &BigInt) -> Option<Jump> {
        Some(self.signed_jump(Some(level), distance))
    }

    fn jump_nanos(&self) -> u64 {
        self.table.jump_nanos()
    }

    fn jump_method(&self) -> String {
        match self.table.op {
            Op::Add | Op::Sub => "polynomial power, O(r^1.6 log n)",
            Op::Mul => "polynomial power on logarithms, O(r^1.6 log n)",
            Op::Xor => "polynomial power over GF(2), O(r log n + r^2)",
        }
        .into()
    }

    fn bounds(&self) -> Vec<BigUint> {
        let words = std::iter::repeat_n(BigUint::from(1u8) << self.table.bits, self.table.r);
        words.chain(self.weyl().map(|weyl| weyl.m.into())).collect()
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let mut state = self.table.import(seed::words(raw));
        let checked = self.with_plain(&mut state, |state| self.table.check(self.table.words(state)));
        if checked.is_err() && matches!(self.rule, ValueRule::FedBack(_)) {
            refuse!("from this state the values only move in equal steps");
        }
        checked?;
        Ok(state)
    }

    fn flaw(&self, state: &[u64]) -> Option<String> {
        self.with_plain(&mut state.to_vec(), |state| self.table.flaw(self.table.words(state)))
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        self.table.export(state)
    }

    fn draw(&self, source: &mut StateSource) -> Result<State> {
        // Products need odd words.
        let lowest_bit = BigUint::from(self.table.op == Op::Mul);
        source.draw(&self.bounds(), |raw| {
            let raw: Vec<_> = raw.iter().map(|word| word | &lowest_bit).collect();
            let state = self.import(&raw)?;
            self.check_flaws(&state).map(|()| state)
        })
    }

    fn period(&self, state: &[u64]) -> Period {
        // Dropping the lowest bit leaves the period alone: the difference from a shifted copy
        // would keep the recurrence within -1..1, and glibc's has no roots on the unit circle.
        let period = self.with_plain(&mut state.to_vec(), |state| theory::period(self.table, state));
        match self.weyl() {
            Some(weyl) => theory::combined(period, "e", weyl.m.into()),
            None => period,
        }
    }

    fn longest_period(&self) -> BigUint {
        let table = theory::longest_period(self.table);
        match self.weyl() {
            Some(weyl) => num_integer::lcm(table, weyl.m.into()),
            None => table,
        }
    }
}
