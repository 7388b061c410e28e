//! Von Neumann's rule: of each pair of bits, 01 gives 0, 10 gives 1, and the others nothing.

use super::join::Joiner;
use crate::error::{Result, refuse};

/// A source that yields nothing for so many bits is stuck, and may well have no end.
const MOST_BARREN_BITS: u64 = 1 << 28;

#[derive(Debug, Default)]
pub(super) struct Debias {
    joiner: Joiner,
    bits_in: u64,
    bits_out: u64,
    /// `bits_in` when the last word was made.
    last_word_at: u64,
}

impl Debias {
    /// Replaces `words`, followed by the top `spare_bits` bits of `spare`, with the whole words that they yield.
    /// Returns how many bits are still waiting.
    pub fn apply(&mut self, words: &mut Vec<u32>, spare: u32, spare_bits: u32) -> Result<u32> {
        self.bits_in += 32 * words.len() as u64 + u64::from(spare_bits);
        // Pairs of zeros yield nothing, so they can pad the last whole pair.
        words.push(spare & !(u32::MAX >> (spare_bits & !1)));
        words.retain_mut(|word| {
            let (mut kept, mut len) = (0, 0);
            for place in (0..16).rev() {
                let (first, second) = (*word >> (2 * place + 1) & 1, *word >> (2 * place) & 1);
                kept = kept << (first ^ second) | (first & !second);
                len += first ^ second;
            }
            self.bits_out += u64::from(len);
            self.joiner.push(kept, len).map(|whole| *word = whole).is_some()
        });
        if !words.is_empty() {
            self.last_word_at = self.bits_in;
        } else if self.bits_in - self.last_word_at > MOST_BARREN_BITS {
            refuse!(
                "the source is stuck: its last {} MiB gave no word; {}",
                MOST_BARREN_BITS >> 23,
                self.report()
            );
        }
        Ok(self.joiner.spare_bits().1)
    }

    pub fn report(&self) -> String {
        let Self { bits_in, bits_out, .. } = *self;
        let percent = 100.0 * bits_out as f64 / bits_in.max(1) as f64;
        format!("debiasing kept {bits_out} of {bits_in} bits, a yield of {percent:.1}% (fair bits give 25%)")
    }
}
