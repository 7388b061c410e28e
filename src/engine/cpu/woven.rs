//! Lanes that take turns. Each makes a column of a patch at full speed, and the patch is read by rows.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};

use super::Cpu;
use crate::encode::coder::Carry;
use crate::engine::job::Producer;
use crate::error::Result;
use crate::simd::word::Word;
use crate::simd::*;

/// Items in a patch, and in a column at most.
const PATCH: u64 = 1 << 21;
const COLUMN: u64 = 4096;
/// State words that are kept from patch to patch. Past it, each patch jumps to its lanes anew.
const KEPT_WORDS: u64 = 1 << 22;

pub(super) struct Interleaved {
    cpu: Arc<Cpu>,
    next: u64,
    /// The items that the patch holds: whole rows, or a part of one.
    held: Range<u64>,
    columns: usize,
    /// Items from one column's start to the next's.
    pitch: usize,
    patch: Aligned<u8>,
    /// The row before which the kept lanes stand.
    kept_row: Option<u64>,
    states: Vec<u64>,
    carries: Vec<Carry>,
}

impl Interleaved {
    pub fn new(cpu: Arc<Cpu>) -> Self {
        let (patch, states, carries) = Default::default();
        Self { cpu, next: 0, held: 0..0, columns: 0, pitch: 0, patch, kept_row: None, states, carries }
    }

    /// Makes the patch that starts with the row of the next item. `wanted` items are asked for.
    fn make_patch(&mut self, wanted: u64) -> Result<()> {
        let Cpu { lanes, first, between, length, woven, .. } = &*self.cpu;
        let (row, width, words) = (self.next / woven, lanes.width(), first.len());
        let first_lane = if *woven <= PATCH { 0 } else { self.next % woven };
        // In a part of a row each item costs a jump, so few are made before they are asked for.
        let columns =
            if *woven <= PATCH { *woven } else { (woven - first_lane).min(wanted.clamp(COLUMN, PATCH)) };
        // Right after a seek no more is made than is asked for, as another seek may follow.
        let reach =
            if self.next == self.held.end { COLUMN } else { (self.next % woven + wanted).div_ceil(*woven) };
        let rows = if columns < *woven {
            1
        } else {
            (1 << (PATCH / columns).ilog2()).min(reach).min(COLUMN).min(length - row)
        };
        // Columns a power of two apart would all fall into one set of the cache.
        (self.columns, self.pitch) = (columns as usize, rows as usize + if rows >= 64 { 16 } else { 0 });
        self.patch.reset(self.columns * self.pitch * width);
        self.held = 0..0;

        let keep = woven.saturating_mul(words as u64 + 3) <= KEPT_WORDS;
        let slots = if keep { self.columns } else { 1 };
        self.states.resize(slots * words, 0);
        self.carries.resize(slots, Carry::default());
        let mut start = (self.kept_row.take() != Some(row)).then(|| first.clone());
        let mut distance = first_lane;
        for (index, column) in self.patch.chunks_exact_mut(self.pitch * width).enumerate() {
            let slot = if keep { index } else { 0 };
            let (state, carry) = (&mut self.states[slot * words..][..words], &mut self.carries[slot]);
            if let Some(start) = &mut start {
                lanes.monitor.check()?;
                between.advance(start, std::mem::replace(&mut distance, 1));
                state.copy_from_slice(start);
                *carry = Carry::default();
                lanes.skip(state, carry, row)?;
            }
            lanes.fill(state, carry, &mut column[..rows as usize * width])?;
        }
        self.kept_row = keep.then_some(row + rows);
        let from = row * woven + first_lane;
        self.held = from..from + rows * columns;
        lanes.plan.generator().family().status()
    }

    /// Copies items of the patch, numbered by rows, from `from` on.
    fn read<T: Word>(&self, from: usize, out: &mut [u8]) {
        let (patch, out): (&[T], &mut [T]) = (cast_slice(&self.patch), cast_slice_mut(out));
        let (columns, pitch) = (self.columns, self.pitch);
        let part_of_row = |from: usize, out: &mut [T]| {
            let items = patch[from / columns..].iter().step_by(pitch).skip(from % columns);
            out.iter_mut().zip(items).for_each(|(out, item)| *out = *item);
        };
        let (head, out) = out.split_at_mut((from.next_multiple_of(columns) - from).min(out.len()));
        part_of_row(from, head);
        let (rows, tail) = out.split_at_mut(out.len() - out.len() % columns);
        if !tail.is_empty() {
            part_of_row(from + head.len() + rows.len(), tail);
        }
        let patch = &patch[from.div_ceil(columns)..];
        let done = match self.cpu.level {
            Some(level) if columns > 3 => {
                dispatch!(level, simd => squares(simd, patch, pitch, columns, rows))
            }
            _ => 0,
        };
        let rest = &mut rows[done * columns..];
        for (index, column) in patch.chunks(pitch).enumerate().take(rest.len()) {
            rest.chunks_exact_mut(columns).zip(&column[done..]).for_each(|(out, item)| out[index] = *item);
        }
    }
}

/// Transposes the first rows of a patch, a square at a time, and says how many.
///
/// A square at the right edge is too wide. What it writes past each row's end belongs to a later
/// row, or to a square further left, and is written again afterwards.
#[inline(always)]
fn squares<S: Isa, T: Word>(simd: S, patch: &[T], pitch: usize, columns: usize, out: &mut [T]) -> usize {
    let side = T::Vector::<S>::LEN;
    let bands = out.len().saturating_sub(side) / (side * columns);
    for top in (0..bands).map(|band| band * side) {
        for left in (0..columns).step_by(side).rev() {
            let mut square = [T::Vector::<S>::splat(simd, T::zeroed()); 16];
            for (column, items) in (left..).zip(&mut square[..side]) {
                *items = load(simd, patch, column.min(columns - 1) * pitch + top);
            }
            transpose::<S, _>(&mut square);
            for (row, items) in (top..).zip(&square[..side]) {
                items.store_slice(&mut out[row * columns + left..][..side]);
            }
        }
    }
    bands * side
}

impl Producer for Interleaved {
    fn seek(&mut self, item: u64) -> Result<()> {
        self.next = item;
        Ok(())
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        let width = self.cpu.lanes.width();
        while !out.is_empty() {
            let wanted = (out.len() / width) as u64;
            if !self.held.contains(&self.next) {
                self.make_patch(wanted)?;
            }
            let (from, items) =
                ((self.next - self.held.start) as usize, wanted.min(self.held.end - self.next));
            let own;
            (own, out) = out.split_at_mut(items as usize * width);
            if width == 4 {
                self.read::<u32>(from, own)
            } else {
                self.read::<u64>(from, own)
            }
            self.next += items;
        }
        Ok(())
    }
}
