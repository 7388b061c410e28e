//! Samples of any width, joined into words, high bit first.

/// A sample comes at the top of an item. One of over 32 bits comes in two, and its low 32 fill the second.
pub(super) struct Join {
    /// The bits of the next item, and of the one after.
    widths: [u32; 2],
    /// The low `pending_len` bits wait for a word to fill.
    pending: u64,
    pending_len: u32,
}

impl Join {
    pub fn new(width: u32) -> Self {
        let widths = if width > 32 { [width - 32, 32] } else { [width; 2] };
        Self { widths, pending: 0, pending_len: 0 }
    }

    /// Replaces `items` with the whole words that they make.
    pub fn apply(&mut self, items: &mut Vec<u32>) {
        let Self { mut widths, mut pending, mut pending_len } = *self;
        let mut kept = 0;
        for index in 0..items.len() {
            let [width, next] = widths;
            widths = [next, width];
            pending = pending << width | u64::from(items[index] >> (32 - width));
            pending_len += width;
            if pending_len >= 32 {
                pending_len -= 32;
                items[kept] = (pending >> pending_len) as u32;
                kept += 1;
            }
        }
        items.truncate(kept);
        *self = Self { widths, pending, pending_len };
    }

    /// The bits that wait, at the top of a word, and their number.
    pub fn spare_bits(&self) -> (u32, u32) {
        ((self.pending as u32).unbounded_shl(32 - self.pending_len), self.pending_len)
    }
}
