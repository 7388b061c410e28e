//! The transpose of a square of vectors.

use super::{Isa, SimdBase};

/// Transposes as many rows as a vector has lanes.
#[inline(always)]
pub(crate) fn transpose<S: Isa, V: SimdBase<S>>(rows: &mut [V]) {
    interleave::<S, V>(&mut rows[..V::LEN]);
}

/// Reorders the items of `rows`, a power of two up to 16, so that they take turns: the first of each, then
/// the second of each, and so on.
///
/// Interleaving the upper rows with the lower ones turns the bits of (row, lane) round by one place,
/// so the row's bits have come last after a round for each.
#[inline(always)]
pub(crate) fn interleave<S: Isa, V: SimdBase<S>>(rows: &mut [V]) {
    let count = rows.len();
    let mut before = [rows[0]; 16];
    for _ in 0..count.ilog2() {
        before[..count].copy_from_slice(rows);
        for row in 0..count / 2 {
            (rows[2 * row], rows[2 * row + 1]) = before[row].interleave(before[row + count / 2]);
        }
    }
}
