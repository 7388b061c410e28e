//! Samples of any width, joined into words, high bit first.

/// Bits that wait for a word to fill: the low `len` of `bits`.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::input) struct Joiner {
    bits: u64,
    len: u32,
}

impl Joiner {
    /// Adds a sample of up to 32 bits, and returns the word that it completes.
    #[inline(always)]
    pub fn push(&mut self, sample: u32, width: u32) -> Option<u32> {
        self.bits = self.bits << width | u64::from(sample);
        self.len += width;
        self.len = self.len.checked_sub(32)?;
        Some((self.bits >> self.len) as u32)
    }

    /// Replaces `items`, which each have a sample of `width` bits at their top, with the words that they complete.
    pub fn join(&mut self, items: &mut Vec<u32>, width: u32) {
        items.retain_mut(|item| self.push(*item >> (32 - width), width).map(|word| *item = word).is_some());
    }

    /// The bits that wait, at the top of a word, and their number.
    pub fn spare_bits(&self) -> (u32, u32) {
        ((self.bits as u32).unbounded_shl(32 - self.len), self.len)
    }
}
