//! A rectangle of items that is written by columns and read by rows.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::simd::word::Word;
use crate::simd::*;

/// Long columns a power of two apart would all fall into one set of the cache, so they are padded.
const LONG_COLUMN: usize = 64;
const PADDING_ITEMS: usize = 16;
/// The items in the widest vector.
const LONGEST_SIDE: usize = 16;

#[derive(Default)]
pub(super) struct Patch {
    bytes: Aligned<u8>,
    columns: usize,
    /// Items from one column's start to the next's.
    pitch: usize,
}

impl Patch {
    /// Takes a new shape, for items of `width` bytes, and gives its columns to be filled, in strips of so many.
    pub fn reshape(
        &mut self,
        rows: usize,
        columns: usize,
        width: usize,
        strip_columns: usize,
    ) -> impl Iterator<Item = impl Iterator<Item = &mut [u8]>> {
        let padding = if rows >= LONG_COLUMN { PADDING_ITEMS } else { 0 };
        self.columns = columns;
        self.pitch = rows + padding;
        self.bytes.reset(columns * self.pitch * width);
        let pitch_bytes = self.pitch * width;
        let strips = self.bytes.chunks_mut(strip_columns * pitch_bytes);
        strips.map(move |strip| {
            strip.chunks_exact_mut(pitch_bytes).map(move |column| &mut column[..rows * width])
        })
    }

    pub fn columns(&self) -> Columns<'_> {
        Columns { bytes: &self.bytes, columns: self.columns, pitch: self.pitch }
    }
}

/// Items that lie by columns, each `pitch` items after the last.
pub(super) struct Columns<'a> {
    pub bytes: &'a [u8],
    pub columns: usize,
    pub pitch: usize,
}

impl Columns<'_> {
    /// Copies the items, which have `width` bytes and are numbered by rows, from `from` on.
    pub fn read(&self, level: Option<Level>, width: usize, from: usize, out: &mut [u8]) {
        if width == 4 { self.read_as::<u32>(level, from, out) } else { self.read_as::<u64>(level, from, out) }
    }

    /// The end of a row, then whole rows, then the start of a row.
    fn read_as<T: Word>(&self, level: Option<Level>, from: usize, out: &mut [u8]) {
        let out: &mut [T] = cast_slice_mut(out);
        let to_row_end = from.next_multiple_of(self.columns) - from;
        let (head, out) = out.split_at_mut(to_row_end.min(out.len()));
        let (rows, tail) = out.split_at_mut(out.len() - out.len() % self.columns);
        self.read_in_row(from, head);
        self.read_rows(level, from.div_ceil(self.columns), rows);
        if !tail.is_empty() {
            self.read_in_row(from + head.len() + rows.len(), tail);
        }
    }

    fn read_in_row<T: Word>(&self, from: usize, out: &mut [T]) {
        let patch: &[T] = cast_slice(self.bytes);
        let row = patch[from / self.columns..].iter().step_by(self.pitch);
        for (out, item) in out.iter_mut().zip(row.skip(from % self.columns)) {
            *out = *item;
        }
    }

    fn read_rows<T: Word>(&self, level: Option<Level>, first_row: usize, out: &mut [T]) {
        let Self { columns, pitch, .. } = *self;
        let patch: &[T] = &cast_slice(self.bytes)[first_row..];
        let rows_done = match level {
            Some(level) => dispatch!(level, simd => by_vectors(simd, patch, pitch, columns, out)),
            None => 0,
        };
        let rest = &mut out[rows_done * columns..];
        if rest.is_empty() {
            return;
        }
        for (index, column) in patch.chunks(pitch).enumerate() {
            for (row, item) in rest.chunks_exact_mut(columns).zip(&column[rows_done..]) {
                row[index] = *item;
            }
        }
    }
}

/// Transposes the first rows of a patch, and says how many.
#[inline(always)]
fn by_vectors<S: Isa, T: Word>(simd: S, patch: &[T], pitch: usize, columns: usize, out: &mut [T]) -> usize {
    let side = T::Vector::<S>::LEN;
    match columns {
        2 => interleave_few::<S, T, 2>(simd, patch, pitch, columns, out),
        3..=4 if side >= 4 => interleave_few::<S, T, 4>(simd, patch, pitch, columns, out),
        5..=8 if side >= 8 => interleave_few::<S, T, 8>(simd, patch, pitch, columns, out),
        9..16 if side == 16 => interleave_few::<S, T, 16>(simd, patch, pitch, columns, out),
        _ => transpose_squares(simd, patch, pitch, columns, out),
    }
}

/// For columns that are few enough for a vector to hold whole rows.
///
/// The last column is repeated until there are `PADDED`, and all are interleaved. A permutation takes the
/// repeats out again, and the next store covers what is left over.
#[inline(always)]
fn interleave_few<S: Isa, T: Word, const PADDED: usize>(
    simd: S,
    patch: &[T],
    pitch: usize,
    columns: usize,
    out: &mut [T],
) -> usize {
    let side = T::Vector::<S>::LEN;
    let items_a_vector = side / PADDED * columns;
    let row_words = columns * size_of::<T>() / 4;
    let padded_words = PADDED * size_of::<T>() / 4;
    let without_repeats = S::u32s::from_fn(
        simd,
        #[inline(always)]
        |word| ((word / row_words * padded_words + word % row_words) % S::u32s::LEN) as u32,
    );
    let bands = out.len().saturating_sub(side) / (side * columns);
    let sources: [&[T]; PADDED] =
        std::array::from_fn(|column| &patch[column.min(columns - 1) * pitch..][..bands * side]);
    for top in (0..bands).map(|band| band * side) {
        let mut vectors = [T::Vector::<S>::splat(simd, T::zeroed()); PADDED];
        for (vector, source) in vectors.iter_mut().zip(sources) {
            *vector = load(simd, source, top);
        }
        interleave::<S, _>(&mut vectors);
        let out = &mut out[top * columns..];
        for (index, mut rows) in vectors.into_iter().enumerate() {
            if PADDED > 2 && PADDED < side {
                rows = simd.permute(rows.bitcast(), without_repeats).bitcast();
            }
            rows.store_slice(&mut out[index * items_a_vector..][..side]);
        }
    }
    bands * side
}

/// For as many columns as a vector has lanes, or more, a square at a time. The last square of each band, and
/// the last band, overlap those before them.
#[inline(always)]
fn transpose_squares<S: Isa, T: Word>(
    simd: S,
    patch: &[T],
    pitch: usize,
    columns: usize,
    out: &mut [T],
) -> usize {
    let side = T::Vector::<S>::LEN;
    let rows = out.len() / columns;
    if rows < side {
        return 0;
    }
    let corners = |len: usize| (0..len).step_by(side).map(move |corner| corner.min(len - side));
    for top in corners(rows) {
        for left in corners(columns) {
            let from = &patch[left * pitch + top..][..(side - 1) * pitch + side];
            let mut square = [T::Vector::<S>::splat(simd, T::zeroed()); LONGEST_SIDE];
            for (column, items) in square[..side].iter_mut().enumerate() {
                *items = load(simd, from, column * pitch);
            }
            transpose::<S, _>(&mut square);
            let to = &mut out[top * columns + left..][..(side - 1) * columns + side];
            for (row, items) in square[..side].iter().enumerate() {
                items.store_slice(&mut to[row * columns..][..side]);
            }
        }
    }
    rows
}
