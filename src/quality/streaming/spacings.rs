//! The test `spacings`: Marsaglia's birthday spacings, of points in several dimensions.
//!
//! Among n points in k cells, the number of spacings that repeat an earlier one is nearly Poisson, of mean n^3 / 4k.
//! Points on a lattice have far fewer different spacings (L'Ecuyer and Simard, 2001).

use rayon::prelude::*;

use super::worst::Worst;
use crate::quality::tails::Tails;

const DIMENSIONS: [u32; 6] = [1, 2, 3, 4, 6, 8];
/// The mean is at least 2^this, and so its multiples can be told from it.
const MEAN_BITS: u32 = 2;
/// Fewer points than 2^this are too few for the Poisson law.
const FEWEST_POINT_BITS: u32 = 8;

/// The words that so many points take in the most dimensions.
pub(super) const fn words_for(points: usize) -> usize {
    DIMENSIONS[DIMENSIONS.len() - 1] as usize * points
}

/// Each coordinate is the top of a word, of which `bits` are uniform.
pub(super) fn judge(words: &[u32], bits: u32, most_points: usize) -> Worst {
    let judged = DIMENSIONS.par_iter().filter_map(|&dimensions| {
        let most = (words.len() / dimensions as usize).min(most_points).checked_ilog2()?;
        let point_bits = most.min(((bits * dimensions).min(64) + 2 + MEAN_BITS) / 3);
        let cell_bits =
            (3 * point_bits).checked_sub(2 + MEAN_BITS).filter(|_| point_bits >= FEWEST_POINT_BITS)?;
        let repeated =
            repeated_spacings(&words[..(dimensions as usize) << point_bits], dimensions, cell_bits);
        Some((dimensions, point_bits, repeated))
    });
    let mut worst = Worst::default();
    for (dimensions, point_bits, repeated) in Vec::from_par_iter(judged) {
        let mean = 1 << MEAN_BITS;
        worst.offer(Tails::poisson(repeated, mean.into()).upper, repeated as f64, || {
            format!(
                "repeated spacings of 2^{point_bits} points in dimension {dimensions}, where {mean} are due"
            )
        });
    }
    worst
}

/// The coordinates share the bits of a cell's number as equally as they can.
fn repeated_spacings(words: &[u32], dimensions: u32, cell_bits: u32) -> u64 {
    let widths = Vec::from_iter((0..dimensions).map(|axis| (cell_bits + dimensions - 1 - axis) / dimensions));
    let cell = |point: &[u32]| {
        point
            .iter()
            .zip(&widths)
            .fold(0u64, |cell, (&word, &width)| cell << width | u64::from(word) >> (32 - width))
    };
    let mut cells = Vec::from_iter(words.chunks_exact(dimensions as usize).map(cell));
    cells.sort_unstable();
    let mut spacings = Vec::from_iter(cells.array_windows().map(|[before, after]| after - before));
    spacings.sort_unstable();
    spacings.array_windows().filter(|[first, second]| first == second).count() as u64
}
