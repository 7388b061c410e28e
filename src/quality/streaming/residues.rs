//! The test `residues`, of successive units mod 3.
//!
//! A rotation multiplies a word by 1 or 2 mod 3, and a sum nearly adds the residues. So a generator that adds and rotates
//! leaves relations among them (Kelsey, Schneier and Wagner, 1999). They are sought as `patterns` seeks those of bits, by the
//! Fourier coefficients of the counts of windows. Each mask has the newest residue, so its sums are independent and uniform.

use rustfft::num_complex::Complex64;

use super::patterns::suffices;
use super::worst::Worst;
use crate::quality::tails::Tails;

const WINDOW: u32 = 9;
const PATTERNS: usize = 3usize.pow(WINDOW);
/// The windows whose coefficients are also summed.
const SUMMED: [u32; 3] = [3, 6, WINDOW];
/// From so many windows on, the far tail of a coefficient is the normal's within a factor of two.
const FEWEST_WINDOWS: u64 = 1 << 14;

/// Units of each size read at most `most_units` of themselves.
pub(super) fn judge(words: &[u32], most_units: usize) -> Worst {
    let bytes: &[u8] = bytemuck::cast_slice(words);
    let all = [
        (1, count::<1>(bytes, most_units)),
        (2, count::<2>(bytes, most_units)),
        (4, count::<4>(bytes, most_units)),
        (8, count::<8>(bytes, most_units)),
        (16, count::<16>(bytes, most_units)),
    ];
    let mut worst = Worst::default();
    for (unit, counts) in all {
        worst.offer_group(judge_counts(&counts), || format!("units of {} bits mod 3", 8 * unit));
    }
    worst
}

/// The newest residue is a pattern's lowest digit.
fn count<const UNIT: usize>(bytes: &[u8], most_units: usize) -> Vec<u32> {
    // 256 is 1 mod 3, so a unit's residue is that of the sum of its bytes. Without the unit of all ones, the three are
    // equally common.
    let sums = bytes.as_chunks::<UNIT>().0.iter().take(most_units);
    let sums = sums.map(|unit| unit.iter().map(|&byte| usize::from(byte)).sum::<usize>());
    let residues = Vec::from_iter(sums.filter(|&sum| sum != 255 * UNIT).map(|sum| (sum % 3) as u8));
    let (first, rest) = residues.split_at(residues.len().min(WINDOW as usize - 1));
    let mut pattern = first.iter().fold(0, |pattern, &residue| 3 * pattern + usize::from(residue));
    let mut counts = vec![0; PATTERNS];
    for (&newest, &oldest) in rest.iter().zip(&residues) {
        pattern = 3 * pattern + usize::from(newest);
        counts[pattern] += 1;
        pattern -= PATTERNS / 3 * usize::from(oldest);
    }
    counts
}

fn judge_counts(counts: &[u32]) -> Worst {
    let windows: u64 = counts.iter().copied().map(u64::from).sum();
    let mut worst = Worst::default();
    if windows < FEWEST_WINDOWS {
        return worst;
    }
    let spectrum = fourier(counts);
    // A mask and its double have conjugate coefficients, so the lowest digit is 1.
    let masks = |digits: u32| (1..3usize.pow(digits)).step_by(3);
    let chi_square = |mask: usize| 2.0 * spectrum[mask].norm_sqr() / windows as f64;

    let largest =
        masks(WINDOW).max_by(|&a, &b| chi_square(a).total_cmp(&chi_square(b))).expect("a window has a digit");
    let p = (PATTERNS / 3) as f64 * Tails::chi_square(chi_square(largest), 2).upper;
    worst.offer(p, chi_square(largest), || {
        let digits = (0..WINDOW).rev().map(|place| (largest / 3usize.pow(place) % 3).to_string());
        format!("sum with the weights {}", String::from_iter(digits))
    });
    // Overlapping windows match in clumps, which lengthens the tail.
    for digits in SUMMED.into_iter().filter(|&digits| suffices(windows / 8, 3usize.pow(digits))) {
        let sum: f64 = masks(digits).map(chi_square).sum();
        worst.offer(Tails::chi_square(sum, 2 * masks(digits).len()).upper, sum, || {
            format!("patterns of {digits}")
        });
    }
    worst
}

/// A transform of length 3 along each digit.
fn fourier(counts: &[u32]) -> Vec<Complex64> {
    let mut spectrum = Vec::from_iter(counts.iter().map(|&count| Complex64::from(f64::from(count))));
    let sine = Complex64::new(0.0, 0.75f64.sqrt());
    for step in (0..WINDOW).map(|digit| 3usize.pow(digit)) {
        for group in spectrum.chunks_exact_mut(3 * step) {
            for at in 0..step {
                let [a, b, c] = [at, at + step, at + 2 * step].map(|place| group[place]);
                let (even, odd) = (a - (b + c) * 0.5, (b - c) * sine);
                (group[at], group[at + step], group[at + 2 * step]) = (a + b + c, even + odd, even - odd);
            }
        }
    }
    spectrum
}
