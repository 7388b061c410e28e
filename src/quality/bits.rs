//! The tests `bit-balance` and `bit-agreement`. Each count is binomial, with the chance that the range gives.

use super::data::word_of;
use super::scan::Counter;
use super::tails::Tails;
use super::window::Window;
use super::{Outcome, Test, vectorised};
use crate::sample_kind::{SampleKind, WORDS, value_of};
use crate::simd::Level;

/// The bits of the values.
#[derive(Clone, Copy)]
pub(super) struct Bits {
    /// How many values there are, up to 2^32.
    values: u64,
    /// The number by which the user knows the lowest bit.
    pub lowest: u32,
}

impl Bits {
    /// Of fractions, and of a range that is wider than a word, only the top bits count.
    pub fn of(sample_kind: SampleKind) -> Self {
        let top = sample_kind.uniform_bits();
        let (values, lowest) = match sample_kind {
            SampleKind::Joined { lowest, .. } => (sample_kind.values(), lowest),
            SampleKind::Words | SampleKind::Range(..=WORDS) => (sample_kind.values(), 0),
            SampleKind::Range(values) if values.is_power_of_two() => (1 << top, values.ilog2() - top),
            SampleKind::Range(_) | SampleKind::Fractions(_) => (1 << top, u32::BITS - top),
        };
        Self { values: values as u64, lowest }
    }

    fn width(self) -> u32 {
        (self.values - 1).ilog2() + 1
    }

    /// The share of the values that lie from `start` to `end` in each period, all in units of 2^`bit`.
    fn share(self, bit: u32, [start, end, period]: [u64; 3]) -> f64 {
        let [start, end, period] = [start, end, period].map(|units| units << bit);
        let in_last_period = (self.values % period).clamp(start, end) - start;
        (self.values / period * (end - start) + in_last_period) as f64 / self.values as f64
    }

    fn chance_of_one(self, bit: u32) -> f64 {
        self.share(bit, [1, 2, 2])
    }

    /// With the next higher bit. The two run through 00, 01, 10 and 11.
    fn chance_to_agree(self, bit: u32) -> f64 {
        1.0 - self.share(bit, [1, 3, 4])
    }

    fn values_in(self, uniforms: &[f64]) -> Vec<u32> {
        uniforms.iter().map(|&uniform| value_of(word_of(uniform), self.values)).collect()
    }
}

/// Adds to each of `totals` how many of `values` have its bit set.
fn count_ones(level: Option<Level>, values: &[u32], totals: &mut [u64]) {
    vectorised(
        level,
        #[inline(always)]
        || {
            for (total, bit) in totals.iter_mut().zip(0..) {
                // A window is far shorter than 2^32.
                *total +=
                    u64::from(values.iter().fold(0u32, |ones, value| ones.wrapping_add(value >> bit & 1)));
            }
        },
    );
}

fn outcome(test: Test, label: String, hits: u64, trials: u64, chance: f64) -> Outcome {
    let share = hits as f64 / trials as f64;
    Outcome::new(test, label, share, Tails::binomial(hits, trials, chance)).with("expected", chance)
}

/// The share of ones at each position.
pub(super) struct Balance {
    pub bits: Bits,
    pub length: u64,
}

impl Counter for Balance {
    fn length(&self) -> u64 {
        self.length
    }

    fn totals(&self) -> usize {
        self.bits.width() as usize
    }

    fn count(&self, level: Option<Level>, window: Window, totals: &mut [u64]) {
        count_ones(level, &self.bits.values_in(window.fresh()), totals);
    }

    fn judge(&self, totals: &[u64]) -> Vec<Outcome> {
        let judge = |(&ones, bit)| {
            let label = format!("bit {}", self.bits.lowest + bit);
            outcome(Test::BitBalance, label, ones, self.length, self.bits.chance_of_one(bit))
        };
        totals.iter().zip(0..).map(judge).collect()
    }
}

/// How often a bit equals the next higher one, and the same bit of the next value.
pub(super) struct Agreement {
    pub bits: Bits,
    pub length: u64,
}

impl Counter for Agreement {
    fn length(&self) -> u64 {
        self.length
    }

    fn history(&self) -> usize {
        1
    }

    fn totals(&self) -> usize {
        2 * self.bits.width() as usize - 1
    }

    fn count(&self, level: Option<Level>, window: Window, totals: &mut [u64]) {
        let (with_next_value, with_next_bit) = totals.split_at_mut(self.bits.width() as usize);
        let before = window.history.min(1);
        let values = self.bits.values_in(&window.values[window.history - before..]);
        let across: Vec<u32> = values.windows(2).map(|pair| !(pair[0] ^ pair[1])).collect();
        count_ones(level, &across, with_next_value);
        let within: Vec<u32> = values[before..].iter().map(|value| !(value ^ value >> 1)).collect();
        count_ones(level, &within, with_next_bit);
    }

    fn judge(&self, totals: &[u64]) -> Vec<Outcome> {
        let Self { bits, length } = *self;
        let (with_next_value, with_next_bit) = totals.split_at(bits.width() as usize);
        let mut outcomes = Vec::new();
        for (&agreed, bit) in with_next_bit.iter().zip(0..) {
            let label = format!("bits {} and {}", bits.lowest + bit, bits.lowest + bit + 1);
            outcomes.push(outcome(Test::BitAgreement, label, agreed, length, bits.chance_to_agree(bit)));
        }
        // Overlapping pairs agree independently only if the bit is fair.
        let is_fair = |bit| (bits.chance_of_one(bit) - 0.5).abs() < 1e-6;
        for (&agreed, bit) in with_next_value.iter().zip(0..).filter(|&(_, bit)| is_fair(bit)) {
            let label = format!("bit {} in succession", bits.lowest + bit);
            outcomes.push(outcome(Test::BitAgreement, label, agreed, length - 1, 0.5));
        }
        outcomes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::{assert_close, words};
    use crate::quality::window::WINDOW;
    use crate::quality::{Battery, Data};

    #[test]
    fn the_chances_are_shares_of_all_values() {
        for values in (2..70).chain([100, 1000]) {
            let bits = Bits::of(SampleKind::Range(values.into()));
            let share = |test: &dyn Fn(u32) -> bool| {
                (0..values).filter(|&x| test(x)).count() as f64 / f64::from(values)
            };
            for bit in 0..bits.width() {
                assert_close(bits.chance_of_one(bit), share(&|x| x >> bit & 1 == 1), 1e-15);
                assert_close(
                    bits.chance_to_agree(bit),
                    share(&|x| x >> bit & 1 == x >> (bit + 1) & 1),
                    1e-15,
                );
            }
        }
    }

    #[test]
    fn bits_are_counted_as_a_plain_loop_counts_them() {
        let words = words(5, 2 * WINDOW + 9);
        let n = words.len();
        let bit = |index: usize, place: usize| words[index] >> place & 1;
        let share = |trials: usize, hit: &dyn Fn(usize) -> bool| {
            (0..trials).filter(|&i| hit(i)).count() as f64 / trials as f64
        };
        let mut plain: Vec<f64> = (0..32).map(|place| share(n, &|i| bit(i, place) == 1)).collect();
        plain.extend((0..31).map(|place| share(n, &|i| bit(i, place) == bit(i, place + 1))));
        plain.extend((0..32).map(|place| share(n - 1, &|i| bit(i, place) == bit(i + 1, place))));
        for level in Level::all_and_scalar() {
            let data = Data { level, ..Data::from_words(words.clone()) };
            let report = Battery::new().tests([Test::BitBalance, Test::BitAgreement]).run(&data).unwrap();
            assert_eq!(report.results.iter().map(|outcome| outcome.statistic).collect::<Vec<_>>(), plain);
        }
    }
}
