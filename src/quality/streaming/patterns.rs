//! The counts of the patterns of some fair bits, judged by their Walsh spectrum.
//!
//! The coefficient of a mask is how much more often its bits sum to 0 than to 1, mod 2. If every window has a bit of
//! the mask that no earlier window had, those sums are independent, so the count is exactly binomial. The coefficients
//! of such masks are uncorrelated, and their squares add up to a chi-square: Pearson's if the windows do not overlap,
//! and else that of Good's serial test (1953).

use super::worst::Worst;
use crate::quality::tails::Tails;

/// The sums of squares are over the masks of at most so many bits, and over all.
const FEW_BITS: [u32; 2] = [2, 4];

/// Whether Pearson's statistic for so many cells has the chi-square's far tail, within a small factor. The excess of
/// its skewness is the chi-square's own over twice the mean count.
pub(super) fn suffices(count: u64, cells: usize) -> bool {
    count as f64 >= 512.0 * (cells as f64).sqrt()
}

/// Judges the `counts` of windows whose lowest `fresh` bits are new each time. Too few windows are judged by their low
/// bits alone.
pub(super) fn judge(counts: &[u64], fresh: u32) -> Worst {
    let windows: u64 = counts.iter().sum();
    let width = counts.len().ilog2();
    // Overlapping windows match in clumps, which lengthens the tail.
    let effective = if fresh < width { windows / 8 } else { windows };
    let mut worst = Worst::default();
    if windows < 64 {
        return worst;
    }
    let spectrum = walsh(counts);
    let masks = |bits: u32| (1..1usize << bits).filter(move |mask| mask.trailing_zeros() < fresh);

    let largest = masks(width).max_by_key(|&mask| spectrum[mask].abs()).expect("a window has a bit");
    let evens = windows.wrapping_add_signed(spectrum[largest]) / 2;
    let z = spectrum[largest] as f64 / (windows as f64).sqrt();
    let among = masks(width).count() as f64;
    worst.offer_either_end(Tails::binomial(evens, windows, 0.5), among, z, || {
        format!("parity of mask {largest:#x}")
    });

    let Some(bits) = (1..=width).rev().find(|&bits| suffices(effective, 1 << bits)) else { return worst };
    // By the number of a mask's bits: the sum of squares, and its terms.
    let mut sums = vec![(0.0, 0); bits as usize + 1];
    for mask in masks(bits) {
        let (sum, terms) = &mut sums[mask.count_ones() as usize];
        *sum += spectrum[mask] as f64 * spectrum[mask] as f64;
        *terms += 1;
    }
    for most in FEW_BITS.into_iter().filter(|&most| most < bits).chain([bits]) {
        let (sum, terms) =
            sums[..=most as usize].iter().fold((0.0, 0), |all, one| (all.0 + one.0, all.1 + one.1));
        let chi_square = sum / windows as f64;
        let tails = Tails::chi_square(chi_square, terms);
        let label = || {
            if most == bits {
                format!("patterns of {bits}")
            } else {
                format!("sets of up to {most} in {bits}")
            }
        };
        // With few terms the statistic is too coarse near 0 for its lower tail.
        if terms < 64 {
            worst.offer(tails.upper, chi_square, label);
        } else {
            worst.offer_either_end(tails, 1.0, chi_square, label);
        }
    }
    worst
}

/// The fast Walsh-Hadamard transform.
fn walsh(counts: &[u64]) -> Vec<i64> {
    let mut spectrum = Vec::from_iter(counts.iter().map(|&count| count as i64));
    for half in (0..counts.len().ilog2()).map(|stage| 1 << stage) {
        for pair in spectrum.chunks_exact_mut(2 * half) {
            let (low, high) = pair.split_at_mut(half);
            for (low, high) in low.iter_mut().zip(high) {
                (*low, *high) = (*low + *high, *low - *high);
            }
        }
    }
    spectrum
}

/// Judges the counts of values that should be equally common: all together, the rarest, and the commonest.
pub(super) fn judge_values(counts: &[u64], unit: &str, name: impl Fn(usize) -> String) -> Worst {
    let (total, cells) = (counts.iter().sum::<u64>(), counts.len());
    let mut worst = Worst::default();
    if total == 0 {
        return worst;
    }
    if suffices(total, cells) {
        let chi_square = crate::quality::tails::pearson_of_equal_cells(counts);
        worst.offer(Tails::chi_square(chi_square, cells - 1).upper, chi_square, || format!("all {unit}s"));
    }
    let values = || counts.iter().copied().enumerate();
    for (value, count) in
        [values().min_by_key(|pair| pair.1), values().max_by_key(|pair| pair.1)].into_iter().flatten()
    {
        let tails = Tails::binomial(count, total, 1.0 / cells as f64);
        let expected = total as f64 / cells as f64;
        let p = cells as f64 * if count as f64 > expected { tails.upper } else { tails.lower };
        worst.offer(p, count as f64, || format!("count of {}, where {expected:.1} is due", name(value)));
    }
    worst
}

pub(super) fn add_counts(totals: &mut [u64], counts: &[u32]) {
    for (total, &count) in totals.iter_mut().zip(counts) {
        *total += u64::from(count);
    }
}
