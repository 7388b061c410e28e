//! Marsaglia and Zaman's subtract-with-borrow (1991), and Lüscher's RANLUX (1994), which keeps only the first
//! few of each block of its digits. These are the four of the C++ standard.

mod kernel;
mod lcg;
mod presets;
#[cfg(test)]
pub(super) mod tests;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};
pub(super) use presets::PRESETS;

use self::lcg::Multiplier;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, Jump, Kernel, State};
use crate::generator::period::Period;
use crate::generator::seed;
use crate::generator::value_type::ValueType;
use crate::simd::{Level, with_scratch};
use crate::spec::Spec;

/// The bits of the digits back to the long lag, and to the short one.
const LONG_BITS: usize = 576;
const SHORT_BITS: usize = 240;

/// The state is the digits back to the long lag, oldest first; the borrow; and the values of this block that
/// are used.
#[derive(Clone, Copy)]
struct Ranlux {
    /// The bits of a digit: 24 or 48.
    bits: usize,
    /// The digits of a block, and the first so many that are values.
    block: usize,
    kept: usize,
}

/// Steps that can be made in one go: some that give values, and any after them that are discarded.
struct Stretch {
    values: usize,
    steps: usize,
}

impl Ranlux {
    /// Where all digits are kept, a block is only what is made at a time.
    const fn base(bits: usize) -> Self {
        Self { bits, block: 256, kept: 256 }
    }

    fn build(self, spec: &Spec) -> Result<Box<dyn Family>> {
        spec.allow(&[])?;
        Ok(Box::new(self))
    }

    fn discards(self) -> bool {
        self.kept < self.block
    }

    #[inline(always)]
    fn long_lag(self) -> usize {
        LONG_BITS / self.bits
    }

    #[inline(always)]
    fn short_lag(self) -> usize {
        SHORT_BITS / self.bits
    }

    #[inline(always)]
    fn digit_mask(self) -> u64 {
        (1 << self.bits) - 1
    }

    /// The digit after those that lie the short and the long lag back.
    #[inline(always)]
    fn subtract(self, short: u64, long: u64, borrow: &mut u64) -> u64 {
        let difference = short.wrapping_sub(long).wrapping_sub(*borrow);
        *borrow = difference >> 63;
        difference & self.digit_mask()
    }

    /// Moves the digits on by one, and returns it.
    fn slide(self, state: &mut [u64]) -> u64 {
        let (digits, rest) = state.split_at_mut(self.long_lag());
        let digit = self.subtract(digits[digits.len() - self.short_lag()], digits[0], &mut rest[0]);
        digits.copy_within(1.., 0);
        digits[digits.len() - 1] = digit;
        digit
    }

    /// The next stretch, of at most `wanted` values. It counts them as used.
    #[inline(always)]
    fn stretch(self, used: &mut u64, wanted: usize) -> Stretch {
        let values = wanted.min(self.kept - *used as usize);
        *used += values as u64;
        if *used < self.kept as u64 {
            return Stretch { values, steps: values };
        }
        *used = 0;
        Stretch { values, steps: values + self.block - self.kept }
    }
}

impl Family for Ranlux {
    fn recurrence(&self) -> String {
        let Self { bits, block, kept } = *self;
        let [short, long] = [self.short_lag(), self.long_lag()];
        let mut text = format!("t = x[n-{short}] - x[n-{long}] - c; x[n] = t mod 2^{bits}; c' = 1 if t < 0");
        if self.discards() {
            text += &format!("; the values are the first {kept} x of each {block}");
        }
        text
    }

    fn range(&self) -> u128 {
        1 << self.bits
    }

    fn step(&self, state: &mut [u64]) -> u64 {
        let Stretch { steps, .. } = self.stretch(&mut state[self.long_lag() + 1], 1);
        let value = self.slide(state);
        for _ in 1..steps {
            self.slide(state);
        }
        value
    }

    fn fill(&self, state: &mut [u64], mut out: &mut [u64]) {
        let [short, long] = [self.short_lag(), self.long_lag()];
        let mut borrow = state[long];
        with_scratch(long + self.block, |digits| {
            while !out.is_empty() {
                let Stretch { values, steps } = self.stretch(&mut state[long + 1], out.len());
                digits[..long].copy_from_slice(&state[..long]);
                for at in long..long + steps {
                    digits[at] = self.subtract(digits[at - short], digits[at - long], &mut borrow);
                }
                state[..long].copy_from_slice(&digits[steps..][..long]);
                let filled = out.split_off_mut(..values).expect("no more were wanted");
                filled.copy_from_slice(&digits[long..][..values]);
            }
        });
        state[long] = borrow;
    }

    fn kernel(&self, level: Level, stride: &BigUint, value_type: ValueType) -> Option<Box<dyn Kernel>> {
        (stride.is_one() && value_type.is_raw(self.range()))
            .then(|| Box::new(kernel::Blocks::new(*self, level)) as _)
    }

    fn jump(&self, distance: &BigUint) -> Option<Jump> {
        let ranlux = *self;
        let (blocks, rest) = distance.div_rem(&ranlux.kept.into());
        let rest = rest.to_u64().expect("it is less than a block");
        let step = Multiplier::of_step(ranlux.bits);
        let within_block = step.power(&(blocks * ranlux.block + rest));
        let past_block = within_block.then(&step.power(&(ranlux.block - ranlux.kept).into()));
        Some(Box::new(move |state| {
            let used = &mut state[ranlux.long_lag() + 1];
            *used += rest;
            let multiplier = if *used < ranlux.kept as u64 { &within_block } else { &past_block };
            *used %= ranlux.kept as u64;
            multiplier.apply(ranlux.bits, state);
        }))
    }

    fn jump_nanos(&self) -> u64 {
        200
    }

    fn jump_method(&self) -> String {
        "power modulo 2^576 - 2^240 + 1, O(log n)".into()
    }

    /// C++ discards only when it needs the next value, so all of a block's may be used.
    fn bounds(&self) -> Vec<BigUint> {
        let mut bounds = vec![self.range().into(); self.long_lag()];
        bounds.push(2u8.into());
        bounds.extend(self.discards().then(|| (self.kept + 1).into()));
        bounds
    }

    fn import(&self, raw: &[BigUint]) -> Result<State> {
        let long = self.long_lag();
        let mut state = seed::words(raw);
        state.resize(long + 2, 0);
        let stuck_digit = state[long] * self.digit_mask();
        if state[..long].iter().all(|&digit| digit == stuck_digit) {
            refuse!("with a borrow of {}, digits that are all {stuck_digit} stay so", state[long]);
        }
        for _ in 0..self.stretch(&mut state[long + 1], 0).steps {
            self.slide(&mut state);
        }
        Ok(state)
    }

    fn export(&self, state: &[u64]) -> Vec<BigUint> {
        let words = self.long_lag() + 1 + usize::from(self.discards());
        state[..words].iter().map(|&word| word.into()).collect()
    }

    fn period(&self, _: &[u64]) -> Period {
        let Self { bits, block, kept } = *self;
        let share = 2 * bits;
        let period = Period::known(self.longest_period(), true).because(format!(
            "m = 2^576 - 2^240 + 1 is prime, and 2^{bits} has order (m - 1) / {share} modulo m"
        ));
        if self.discards() {
            return period
                .because(format!("that is coprime to {block}, so as many blocks of {kept} values pass"));
        }
        period
    }

    fn longest_period(&self) -> BigUint {
        let steps = (lcg::modulus() - 1u8) / (2 * self.bits);
        if self.discards() { steps * self.kept } else { steps }
    }
}
