//! The ranks of bit matrices over GF(2).

use rayon::prelude::*;

use super::{Field, summarised_for_information};
use crate::quality::tails::{Tails, pearson_of_chances};
use crate::quality::{Outcome, Test, vectorised};
use crate::simd::Level;

pub(super) const SQUARES: usize = 40_000;
const SMALL_HEIGHT: usize = 6;
const SMALL_WIDTH: u32 = 8;
pub(super) const SMALL_WORDS: usize = SMALL_HEIGHT * 100_000;

/// The chances that a large square matrix lacks 3 or more of full rank, 2, 1, and none.
const SQUARE_CHANCES: [f64; 4] = [0.0052854502, 0.1283502644, 0.5775761902, 0.2887880952];
/// The chances that a small matrix has a rank of up to 4, of 5, and of 6.
const SMALL_CHANCES: [f64; 3] = [0.009443013, 0.217439, 0.773118];

/// Matrices that are eliminated side by side. It divides both numbers of matrices.
const LANES: usize = 32;

/// The ranks of `LANES` matrices: `rows[i][lane]` is a row of one. The lowest bit of each row is
/// cleared from the rows below, with no branch and no exchange of rows.
#[inline(always)]
fn ranks(rows: &mut [[u32; LANES]]) -> [u32; LANES] {
    let mut ranks = [0; LANES];
    for top in 0..rows.len() {
        let pivots = rows[top];
        for lane in 0..LANES {
            ranks[lane] += u32::from(pivots[lane] != 0);
        }
        for row in &mut rows[top + 1..] {
            for lane in 0..LANES {
                let lowest = pivots[lane] & pivots[lane].wrapping_neg();
                row[lane] ^= if row[lane] & lowest == 0 { 0 } else { pivots[lane] };
            }
        }
    }
    ranks
}

/// The chi-square of the ranks of matrices of `height` words: the cells end with full rank, and
/// the first takes in all lower ones.
fn judge(
    level: Option<Level>,
    test: Test,
    words: &[u32],
    height: usize,
    field: Field,
    chances: &[f64],
) -> Outcome {
    let mut cells = vec![0; chances.len()];
    let lowest = height + 1 - chances.len();
    vectorised(
        level,
        #[inline(always)]
        || {
            let mut rows = vec![[0; LANES]; height];
            for batch in words.chunks_exact(height * LANES) {
                for (lane, matrix) in (0..LANES).zip(batch.chunks_exact(height)) {
                    for (row, &word) in rows.iter_mut().zip(matrix) {
                        row[lane] = field.of(word);
                    }
                }
                for rank in ranks(&mut rows) {
                    cells[(rank as usize).saturating_sub(lowest)] += 1;
                }
            }
        },
    );
    let statistic = pearson_of_chances(&cells, chances);
    Outcome::new(test, field.label(), statistic, Tails::chi_square(statistic, chances.len() - 1))
}

pub(super) fn square(level: Option<Level>, test: Test, size: u32, words: &[u32]) -> Vec<Outcome> {
    let field = Field { first: 1, width: size };
    vec![judge(level, test, words, size as usize, field, &SQUARE_CHANCES)]
}

pub(super) fn small(level: Option<Level>, words: &[u32]) -> Vec<Outcome> {
    let pass = |field| judge(level, Test::Rank6x8, words, SMALL_HEIGHT, field, &SMALL_CHANCES);
    summarised_for_information(Field::all(SMALL_WIDTH).map(pass).collect())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::quality::tests::words;

    #[test]
    fn the_rank_is_the_dimension_of_the_span() {
        for batch in words(4, 20 * 6 * LANES).chunks(6 * LANES) {
            let rows: [[u32; LANES]; 6] =
                std::array::from_fn(|i| std::array::from_fn(|lane| batch[i * LANES + lane] >> 27));
            for (lane, rank) in ranks(&mut rows.clone()).into_iter().enumerate() {
                let sum = |subset: u32| {
                    (0..6).filter(|i| subset >> i & 1 == 1).fold(0, |sum, i| sum ^ rows[i][lane])
                };
                assert_eq!((0..64).map(sum).collect::<HashSet<_>>().len(), 1 << rank);
            }
        }
    }
}
