//! The tests `linear-complexity` and `large-rank`, which find recurrences over GF(2).

use super::worst::Worst;
use crate::simd::{Level, vectorised};

/// A matrix has so many more rows than columns, so that even one relation among its columns is beyond chance.
const SPARE_ROWS: usize = 64;

/// The words that are shifted together, on lanes.
const PIECE: usize = 8;

/// The length of the shortest shift register that makes `count` bits, by Berlekamp and Massey's algorithm.
///
/// It keeps the products of the sequence with the two connection polynomials in place of those, each from the place of
/// its next discrepancy on. So a step needs no inner product.
#[inline(always)]
fn complexity(bits: &[u64], count: usize) -> usize {
    let padded = || Vec::from_iter(bits.iter().copied().chain([0; PIECE + 1]));
    let (mut present, mut shifted, mut earlier) = (padded(), padded(), padded());
    let mut carry = 1;
    for word in &mut earlier {
        (*word, carry) = (*word << 1 | carry, *word >> 63);
    }
    let (mut length, mut place) = (0, 0);
    loop {
        let skipped = present[0].trailing_zeros().min(63);
        place += skipped as usize;
        if place >= count {
            return length;
        }
        let words = (count - place).div_ceil(64).next_multiple_of(PIECE);
        for (shifted, first) in shifted[..words].as_chunks_mut().0.iter_mut().zip((0..).step_by(PIECE)) {
            let piece: [u64; PIECE + 1] = *present[first..].first_chunk().expect("the words are padded");
            *shifted = std::array::from_fn::<_, PIECE, _>(
                #[inline(always)]
                |at| piece[at] >> skipped | piece[at + 1] << 1 << (63 - skipped),
            );
        }
        if shifted[0] & 1 == 0 {
            std::mem::swap(&mut present, &mut shifted);
            continue;
        }
        for ((present, &shifted), &earlier) in present.iter_mut().zip(&shifted[..words]).zip(&earlier) {
            *present = shifted ^ earlier;
        }
        if 2 * length <= place {
            length = place + 1 - length;
            std::mem::swap(&mut earlier, &mut shifted);
        }
    }
}

/// Judges the first `count` of these bits. Of all sequences of n bits, (2^(2 L + 1) + 1) / 3 have a complexity of
/// at most L, for L up to n / 2 (Rueppel, 1986).
pub(super) fn judge_complexity(
    level: Option<Level>,
    bits: impl Iterator<Item = bool>,
    count: usize,
) -> Worst {
    let mut words = vec![0u64; count.div_ceil(64)];
    for (place, bit) in bits.take(count).enumerate() {
        words[place / 64] |= u64::from(bit) << (place % 64);
    }
    let length = vectorised!(level, complexity(&words, count));
    let p = (libm::exp2((2 * length + 1) as f64 - count as f64) + libm::exp2(-(count as f64))) / 3.0;
    let mut worst = Worst::default();
    worst.offer(if 2 * length > count { 1.0 } else { p }, length as f64, || {
        format!("complexity of {count} bits")
    });
    worst
}

/// The bytes that a matrix of so many columns takes.
pub(super) const fn matrix_bytes(columns: usize) -> usize {
    (columns + SPARE_ROWS + 1) * columns / 8
}

/// The rank of the rows after the first, each less the first, so that an affine relation counts too.
#[inline(always)]
fn rank(bytes: &[u8], columns: usize) -> usize {
    let width = columns / 64;
    let words = Vec::from_iter(bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)));
    let (first, rows) = words.split_at(width);
    // The row whose lowest bit is each column, or zeros.
    let mut basis = vec![0u64; columns * width];
    let mut row = vec![0; width];
    let mut rank = 0;
    for own in rows.chunks_exact(width) {
        row.iter_mut().zip(own.iter().zip(first)).for_each(|(word, (own, first))| *word = own ^ first);
        'reduction: for place in 0..width {
            // The word is followed in a register, so that no step waits for a store.
            let mut word = row[place];
            while word != 0 {
                let pivot = &mut basis[(64 * place + word.trailing_zeros() as usize) * width..][..width];
                if pivot[place] == 0 {
                    pivot.copy_from_slice(&row);
                    rank += 1;
                    break 'reduction;
                }
                word ^= pivot[place];
                let start = place / 8 * 8;
                row[start..].iter_mut().zip(&pivot[start..]).for_each(|(word, pivot)| *word ^= pivot);
            }
        }
    }
    rank
}

/// Judges one matrix. The chance of d relations among its columns is below 2^(2 - d (d + spare rows)).
pub(super) fn judge_rank(level: Option<Level>, bytes: &[u8], columns: usize) -> Worst {
    let rank = vectorised!(level, rank(&bytes[..matrix_bytes(columns)], columns));
    let relations = (columns - rank) as f64;
    let p = libm::exp2(2.0 - relations * (relations + SPARE_ROWS as f64)).min(1.0);
    let mut worst = Worst::default();
    worst.offer(p, rank as f64, || format!("rank of {columns} columns"));
    worst
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::words;

    /// The least L for which some recurrence of that order makes the bits, found by trying them all.
    fn least_order(bits: u64, count: usize) -> usize {
        let holds = |order: usize, taps: u64| {
            (order..count).all(|n| u64::from((bits >> (n - order) & taps).count_ones() % 2) == bits >> n & 1)
        };
        (0..=count).find(|&order| (0..1 << order).any(|taps| holds(order, taps))).unwrap()
    }

    #[test]
    fn complexities_and_their_law_are_those_of_a_search() {
        const COUNT: usize = 10;
        let orders = Vec::from_iter((0..1 << COUNT).map(|bits| least_order(bits, COUNT)));
        for (bits, &order) in (0..).zip(&orders) {
            let worst = judge_complexity(None, (0..COUNT).map(|place| bits >> place & 1u64 == 1), COUNT);
            let outcome = worst.outcome(crate::quality::Test::LinearComplexity, "").unwrap();
            let share = orders.iter().filter(|&&other| other <= order).count() as f64 / orders.len() as f64;
            assert_eq!(
                (outcome.statistic, outcome.p),
                (order as f64, if 2 * order > COUNT { 1.0 } else { share })
            );
        }
        assert_eq!(complexity(&[0, 0, 0, 1 << 7], 256), 200);
    }

    #[test]
    fn a_matrix_of_sums_of_a_few_rows_has_their_rank() {
        let basis = words(1, 32 * 700);
        let mut picks = words(2, 1089 * 700).into_iter();
        let mut row = |_| {
            let picked = Vec::from_iter(basis.chunks(32).filter(|_| picks.next().unwrap() % 2 == 1));
            Vec::from_iter((0..32).map(|place| picked.iter().fold(0x1234_5678, |sum, row| sum ^ row[place])))
        };
        let matrix = Vec::from_iter((0..1089).flat_map(&mut row));
        assert_eq!(rank(bytemuck::cast_slice(&matrix), 1024), 700);
    }
}
