//! A stream's next values, and the same finished as words and as doubles.
//!
//! A draw is fast if its item lies finished at the cursor: a compare and a load. Any other comes to a
//! slow path here, which reads the raw values and decides what to finish next.
//!
//! - Doubles lie at the index of their value.
//! - So do words, if a value gives just one. Then one cursor serves all kinds of draw, in any mix.
//! - Otherwise words are cut across values, and a draw of another kind changes how the rest are cut. A
//!   *run* of them is packed ahead, and the cursor counts words until the run is closed. Runs grow with
//!   the streak of words drawn, so little is packed in vain when kinds alternate.

use bytemuck::{cast_slice, cast_slice_mut};

use super::shared::Shared;
use crate::encode::coding::Emit;
use crate::encode::pack::SpareBits;
use crate::generator::value_type::ValueType;

/// A shorter streak of words is packed one by one.
const LEAST_STREAK: u32 = 8;
/// A run is so many times as long as the streak before it.
const RUN_GROWTH: u32 = 4;

/// An item, and the cursor after it. Fast and slow paths both end in [`Buffer::accept`], whose one store
/// lets a caller's loop keep the cursor in a register.
pub(super) struct Drawn<T> {
    item: T,
    cursor: u32,
}

#[derive(Clone, Default)]
pub(super) struct Buffer {
    /// Finished words, with any mirroring done.
    words: Vec<u32>,
    /// Finished doubles, likewise. There are none during a run.
    doubles: Vec<f64>,
    /// The next value, or during a run the next word.
    cursor: u32,
    /// The raw values: u32, two to a word, or u64.
    values: Vec<u64>,
    filled: u32,
    /// During a run, the value at which it starts.
    run_start: Option<u32>,
    /// The words drawn since the last draw of another kind, not counting those of an open run.
    streak: u32,
    /// The spare bits before the next value, or before an open run.
    spare: SpareBits,
    antithetic: bool,
}

impl Buffer {
    pub fn new(spare: SpareBits, antithetic: bool) -> Self {
        Self { spare, antithetic, ..Self::default() }
    }

    #[inline(always)]
    pub fn finished_word(&self) -> Option<Drawn<u32>> {
        let item = *self.words.get(self.cursor as usize)?;
        Some(Drawn { item, cursor: self.cursor + 1 })
    }

    /// Two words, the first on top.
    #[inline(always)]
    pub fn finished_pair(&self) -> Option<Drawn<u64>> {
        let at = self.cursor as usize;
        let pair: [u32; 2] = self.words.get(at..at + 2)?.try_into().ok()?;
        let as_stored: u64 = bytemuck::cast(pair);
        let item = if cfg!(target_endian = "little") { as_stored.rotate_left(32) } else { as_stored };
        Some(Drawn { item, cursor: self.cursor + 2 })
    }

    #[inline(always)]
    pub fn finished_double(&self) -> Option<Drawn<f64>> {
        let item = *self.doubles.get(self.cursor as usize)?;
        Some(Drawn { item, cursor: self.cursor + 1 })
    }

    /// Pairs an item, whose values have just been taken, with the cursor.
    #[inline]
    pub fn drawn<T>(&self, item: T) -> Drawn<T> {
        Drawn { item, cursor: self.cursor }
    }

    #[inline(always)]
    pub fn accept<T>(&mut self, drawn: Drawn<T>) -> T {
        self.cursor = drawn.cursor;
        drawn.item
    }

    #[inline]
    pub fn finished_words(&self) -> &[u32] {
        self.words.get(self.cursor as usize..).unwrap_or_default()
    }

    #[inline]
    pub fn finished_doubles(&self) -> &[f64] {
        self.doubles.get(self.cursor as usize..).unwrap_or_default()
    }

    /// Passes over so many of [`Self::finished_words`].
    pub fn pass_words(&mut self, count: usize) {
        self.cursor += count as u32;
    }

    #[inline]
    pub fn is_antithetic(&self) -> bool {
        self.antithetic
    }

    pub fn set_antithetic(&mut self, shared: &Shared, antithetic: bool) {
        if antithetic != self.antithetic {
            self.close_run(shared);
            self.words.clear();
            self.doubles.clear();
            self.antithetic = antithetic;
        }
    }

    /// The next value and the spare bits before it, whether or not a run is open.
    #[inline]
    fn place(&self, shared: &Shared) -> (u32, SpareBits) {
        match self.run_start {
            Some(start) => self.place_in_run(shared, start),
            None => (self.cursor, self.spare),
        }
    }

    fn place_in_run(&self, shared: &Shared, start: u32) -> (u32, SpareBits) {
        let packer = shared.packer;
        let spent_bits = 32 * self.cursor;
        let taken = spent_bits.saturating_sub(self.spare.count).div_ceil(packer.bits());
        let count = self.spare.count + taken * packer.bits() - spent_bits;
        // What is left is the end of the last value taken.
        let bits = match taken {
            0 => self.spare.bits,
            _ => packer.top_bits(self.value_at(shared, start + taken - 1)),
        };
        (start + taken, SpareBits { bits, count })
    }

    /// The values that have not been drawn.
    #[inline]
    pub fn left(&self, shared: &Shared) -> u32 {
        self.filled - self.place(shared).0
    }

    pub fn spare(&self, shared: &Shared) -> SpareBits {
        self.place(shared).1
    }

    /// No run may be open.
    pub fn set_spare(&mut self, spare: SpareBits) {
        self.spare = spare;
    }

    /// Makes the cursor count values.
    #[inline]
    pub fn close_run(&mut self, shared: &Shared) {
        if let Some(start) = self.run_start.take() {
            self.streak = self.streak.saturating_add(self.cursor);
            (self.cursor, self.spare) = self.place_in_run(shared, start);
            self.words.clear();
        }
    }

    /// Whether all values have been drawn. No run may be open.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.cursor == self.filled
    }

    /// Replaces an empty buffer's values with `count` new ones, which `make` writes in their raw value type.
    pub fn refill(&mut self, shared: &Shared, count: usize, make: impl FnOnce(&mut [u8])) {
        let bytes = count * shared.raw_value_type.width();
        resize_exactly(&mut self.values, bytes.div_ceil(8));
        make(&mut cast_slice_mut(&mut self.values)[..bytes]);
        self.filled = count as u32;
        self.cursor = 0;
        self.words.clear();
        self.doubles.clear();
    }

    #[inline]
    fn value_at(&self, shared: &Shared, index: u32) -> u64 {
        match shared.raw_value_type {
            ValueType::U32 => cast_slice::<u64, u32>(&self.values)[index as usize].into(),
            _ => self.values[index as usize],
        }
    }

    /// The next raw value of a buffer that has one, and no run open. It ends the streak of words.
    #[inline]
    pub fn take_value(&mut self, shared: &Shared) -> u64 {
        self.streak = 0;
        self.take_for_a_word(shared)
    }

    #[inline]
    pub fn take_for_a_word(&mut self, shared: &Shared) -> u64 {
        self.cursor += 1;
        self.value_at(shared, self.cursor - 1)
    }

    /// Writes as many of the next values as are here, and returns the rest of `out`. No run may be open.
    pub fn take_values<'a>(
        &mut self,
        shared: &Shared,
        value_type: ValueType,
        out: &'a mut [u8],
    ) -> &'a mut [u8] {
        let count = ((self.filled - self.cursor) as usize).min(out.len() / value_type.width());
        let (own, rest) = out.split_at_mut(count * value_type.width());
        convert(shared, &self.values, self.cursor as usize, value_type, own);
        self.cursor += count as u32;
        rest
    }

    /// Finishes the doubles, unless a run of words may soon discard them again. No run may be open.
    pub fn finish_doubles(&mut self, shared: &Shared) {
        self.streak = 0;
        if self.cursor == 0 || shared.has_a_word_a_value() {
            resize_exactly(&mut self.doubles, self.filled as usize);
            let out = cast_slice_mut(&mut self.doubles);
            finish(shared, &self.values, 0, Emit::F64, SpareBits::default(), self.antithetic, out);
        }
    }

    /// Takes the words away once all are spent. A refill would empty them, to be zeroed again in vain.
    pub fn take_spent_words(&mut self) -> Vec<u32> {
        std::mem::take(&mut self.words)
    }

    /// Finishes some words in the memory of `spent`, unless the streak is too short to repay that. No run may be open.
    pub fn finish_words(&mut self, shared: &Shared, spent: Vec<u32>) {
        self.words = spent;
        let (first, count) = if shared.has_a_word_a_value() {
            (0, self.filled)
        } else {
            self.streak = self.streak.saturating_add(1);
            let whole_words = (self.spare.count + (self.filled - self.cursor) * shared.packer.bits()) / 32;
            if self.streak < LEAST_STREAK || whole_words == 0 {
                self.words.clear();
                return;
            }
            let first = std::mem::take(&mut self.cursor);
            self.run_start = Some(first);
            self.doubles.clear();
            (first, whole_words.min(self.streak.saturating_mul(RUN_GROWTH)))
        };
        resize_exactly(&mut self.words, count as usize);
        let out = cast_slice_mut(&mut self.words);
        finish(shared, &self.values, first as usize, Emit::Packed, self.spare, self.antithetic, out);
    }

    /// The bytes that it holds on the heap.
    #[cfg(test)]
    pub fn allocations(&self) -> [usize; 3] {
        [4 * self.words.capacity(), 8 * self.doubles.capacity(), 8 * self.values.capacity()]
    }
}

/// A million small buffers have no use for room to grow.
fn resize_exactly<T: Copy + Default>(items: &mut Vec<T>, len: usize) {
    items.reserve_exact(len.saturating_sub(items.len()));
    items.resize(len, T::default());
}

/// Fills `out` with the items of `values` from `first` on, by the same code as a bulk fill.
fn finish(
    shared: &Shared,
    values: &[u64],
    mut first: usize,
    emit: Emit,
    mut spare: SpareBits,
    antithetic: bool,
    out: &mut [u8],
) {
    shared.make_items(emit, &mut spare, antithetic, out, |value_type, batch| {
        convert(shared, values, first, value_type, batch);
        first += batch.len() / value_type.width();
    });
}

/// Fills `out` with `values` from `first` on, in `value_type`.
fn convert(shared: &Shared, values: &[u64], first: usize, value_type: ValueType, out: &mut [u8]) {
    let wanted = first..first + out.len() / value_type.width();
    match shared.raw_value_type {
        ValueType::U32 => shared.converter(value_type).convert(&cast_slice::<u64, u32>(values)[wanted], out),
        _ => shared.converter(value_type).convert(&values[wanted], out),
    }
}
