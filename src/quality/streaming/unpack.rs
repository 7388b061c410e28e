//! Narrow values as words that the streaming tests can judge.

use super::examination::Words;
use super::source::Batch;
use crate::sample_kind::{SampleKind, WORDS, value_of};

/// The low 8 bits of a value below this are not uniform enough, unless its range is a power of two.
const LEAST_ODD_RANGE: u128 = 1 << 28;
/// Each of so few values is counted.
const MOST_COUNTED: u64 = 1 << 16;

/// Puts the top 24 bits and the low 8 bits of a value into one word, as `Words::Values`.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub kind: Words,
    /// Leaves a value with 32 bits at most.
    shift: u32,
    /// 2^64 over the range of what is left.
    reciprocal: u64,
}

impl Value {
    /// `None` if such values have no uniform bits that packing hides.
    pub fn of(range: u128) -> Option<Self> {
        let bits = range.ilog2();
        let shift = ((range - 1).ilog2() + 1).saturating_sub(32);
        let reciprocal = ((1u128 << (64 + shift)) / range) as u64;
        let kind = Words::Values { top: bits.min(24), low: bits.min(8) };
        (bits > 1 && (range.is_power_of_two() || range >= LEAST_ODD_RANGE)).then_some(Self {
            kind,
            shift,
            reciprocal,
        })
    }

    #[inline]
    pub fn word(self, value: u64) -> u32 {
        ((value >> self.shift).wrapping_mul(self.reciprocal) >> 32) as u32 & !0xff | value as u32 & 0xff
    }
}

/// Makes a capture's words into words of fair bits, and finds its values again.
pub(super) struct Unpacker {
    kind: SampleKind,
    /// How many values there are, or 2^32 for words.
    range: u64,
    value: Option<Value>,
    /// Bits on their way into or out of words: the low `spare_len`.
    spare: u64,
    spare_len: u32,
}

impl Unpacker {
    pub fn new(kind: SampleKind) -> Self {
        // Of finer values, a word has only the top bits, and perhaps not all of those evenly.
        let range = if kind.values() > WORDS { 1 << kind.uniform_bits() } else { kind.values() as u64 };
        let value = Value::of(range.into()).filter(|_| u128::from(range) < WORDS);
        Self { kind, range, value, spare: 0, spare_len: 0 }
    }

    pub fn values(&self) -> Option<Words> {
        self.value.map(|value| value.kind)
    }

    /// Replaces the batch's words.
    pub fn unpack(&mut self, batch: &mut Batch) {
        batch.values.clear();
        match self.kind {
            SampleKind::Joined { width, .. } => {
                if width < 32 {
                    self.part(&batch.words, width, &mut batch.values);
                    // The first sample is at the top of a word, and the tests read bytes as they lie in memory.
                    batch.words.iter_mut().for_each(|word| *word = word.swap_bytes());
                }
            }
            _ if u128::from(self.range) == WORDS => return,
            kind => {
                batch.values.extend(batch.words.iter().map(|&word| match kind {
                    _ if kind.values() > WORDS => ((u64::from(word) * self.range) >> 32) as u32,
                    // Rounding to the nearest step gives half of a step's share to 0, and half to 1.
                    SampleKind::Fractions(_) if word == u32::MAX => 0,
                    _ => value_of(word, self.range),
                }));
                batch.words.clear();
                self.join_fair_bits(&batch.values, &mut batch.words);
            }
        }
        if self.range <= MOST_COUNTED {
            batch.value_counts = vec![0; self.range as usize];
            batch.values.iter().for_each(|&value| batch.value_counts[value as usize] += 1);
        }
        if let Some(value) = self.value {
            batch.values.iter_mut().for_each(|own| *own = value.word((*own).into()));
        }
    }

    fn part(&mut self, words: &[u32], width: u32, samples: &mut Vec<u32>) {
        for &word in words {
            self.spare = self.spare << 32 | u64::from(word);
            self.spare_len += 32;
            while self.spare_len >= width {
                self.spare_len -= width;
                samples.push((self.spare >> self.spare_len & (self.range - 1)) as u32);
            }
        }
    }

    /// Elias's rule (1972): the range falls into parts whose sizes are powers of two, and a value's place in its part
    /// is some fair bits. A die gives two for the faces 1 to 4, and one for 5 and 6.
    fn join_fair_bits(&mut self, values: &[u32], words: &mut Vec<u32>) {
        for value in values.iter().copied().map(u64::from) {
            let bits = (value ^ self.range).ilog2();
            self.spare = self.spare << bits | value & ((1 << bits) - 1);
            self.spare_len += bits;
            if self.spare_len >= 32 {
                self.spare_len -= 32;
                words.push(((self.spare >> self.spare_len) as u32).swap_bytes());
            }
        }
    }
}
