//! Von Neumann's rule: of each pair of bits, 01 gives 0, 10 gives 1, and the others nothing.

use crate::error::{Result, refuse};

/// A source that yields nothing for so many bits is stuck, and may well have no end.
const MOST_BARREN_BITS: u64 = 1 << 28;

/// For each byte, the bits that its four pairs give, and their number.
const YIELDS: [(u8, u8); 256] = {
    let mut table = [(0, 0); 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = yield_of(byte as u8);
        byte += 1;
    }
    table
};

const fn yield_of(byte: u8) -> (u8, u8) {
    let mut bits = 0;
    let mut len = 0;
    let mut shift = 8;
    while shift > 0 {
        shift -= 2;
        let pair = byte >> shift & 0b11;
        if pair == 0b01 || pair == 0b10 {
            bits = bits << 1 | pair >> 1;
            len += 1;
        }
    }
    (bits, len)
}

#[derive(Debug, Default)]
pub(super) struct Debias {
    /// The low `pending_len` bits wait for a word to fill.
    pending: u64,
    pending_len: u32,
    bits_in: u64,
    bits_out: u64,
    /// `bits_in` when the last word was made.
    last_word_at: u64,
}

impl Debias {
    /// Replaces `words`, followed by the top `spare_bits` bits of `spare`, with the whole words that
    /// they yield. Returns how many bits are still waiting.
    pub(super) fn apply(&mut self, words: &mut Vec<u32>, spare: u32, spare_bits: u32) -> u32 {
        self.bits_in += 32 * words.len() as u64 + u64::from(spare_bits);
        // Pairs of zeros yield nothing, so they can pad the last whole pair.
        let paired_bits = spare_bits & !1;
        words.push(spare & !(u32::MAX >> paired_bits));
        let mut kept = 0;
        for index in 0..words.len() {
            for byte in words[index].to_be_bytes() {
                let (bits, len) = YIELDS[usize::from(byte)];
                self.pending = self.pending << len | u64::from(bits);
                self.pending_len += u32::from(len);
                self.bits_out += u64::from(len);
            }
            if self.pending_len >= 32 {
                self.pending_len -= 32;
                words[kept] = (self.pending >> self.pending_len) as u32;
                kept += 1;
            }
        }
        words.truncate(kept);
        if kept > 0 {
            self.last_word_at = self.bits_in;
        }
        self.pending_len
    }

    pub(super) fn check_flow(&self) -> Result<()> {
        if self.bits_in - self.last_word_at > MOST_BARREN_BITS {
            refuse!(
                "the source is stuck: its last {} MiB gave no word; {}",
                MOST_BARREN_BITS >> 23,
                self.report()
            );
        }
        Ok(())
    }

    pub(super) fn report(&self) -> String {
        let percent = 100.0 * self.bits_out as f64 / self.bits_in.max(1) as f64;
        format!(
            "debiasing kept {} of {} bits, a yield of {percent:.1}% (fair bits give 25%)",
            self.bits_out, self.bits_in
        )
    }
}
