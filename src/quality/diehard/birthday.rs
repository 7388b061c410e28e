//! Birthday spacings: 512 birthdays in a year of 2^24 days, and how many of the gaps repeat.

use rayon::prelude::*;

use super::{Field, summarised_for_information};
use crate::quality::tails::{Tails, factorial, pearson_of_chances};
use crate::quality::{Outcome, Test, vectorised};
use crate::simd::Level;

const BIRTHDAYS: usize = 512;
const DAY_BITS: u32 = 24;
const SAMPLES: usize = 500;
pub(super) const WORDS: usize = SAMPLES * BIRTHDAYS;
/// Samples with this many repeats or more share the last cell.
const MOST_REPEATS: usize = 6;

/// Samples that are sorted side by side.
const LANES: usize = 16;

/// `days[i][lane]` belongs to the sample in that lane.
type Days = [[u32; LANES]; BIRTHDAYS];

/// Sorts every lane by Batcher's bitonic network, whose comparisons do not depend on the data.
#[inline(always)]
fn sort(days: &mut Days) {
    for merged in 1..=BIRTHDAYS.ilog2() {
        for stage in (0..merged).rev() {
            // A merge begins by comparing each place with its mirror image.
            let flip = if stage + 1 == merged { (1 << stage) - 1 } else { 0 };
            for block in days.chunks_exact_mut(2 << stage) {
                let (low, high) = block.split_at_mut(1 << stage);
                for (place, low) in low.iter_mut().enumerate() {
                    let partner = place ^ flip;
                    let a = *low;
                    let b = high[partner];
                    for lane in 0..LANES {
                        low[lane] = a[lane].min(b[lane]);
                        high[partner][lane] = a[lane].max(b[lane]);
                    }
                }
            }
        }
    }
}

/// For each of up to `LANES` samples, how many of its spacings repeat an earlier one.
fn repeated_spacings(
    level: Option<Level>,
    samples: &[[u32; BIRTHDAYS]],
    field: Field,
) -> impl Iterator<Item = u32> {
    let mut days: Days = [[0; LANES]; BIRTHDAYS];
    for (lane, sample) in samples.iter().enumerate() {
        for (day, &word) in days.iter_mut().zip(sample) {
            day[lane] = field.of(word);
        }
    }
    let mut repeats = [0; LANES];
    vectorised(
        level,
        #[inline(always)]
        || {
            sort(&mut days);
            // Each birthday gives way to the spacing before it.
            for i in (1..BIRTHDAYS).rev() {
                days[i] = std::array::from_fn(|lane| days[i][lane] - days[i - 1][lane]);
            }
            sort(&mut days);
            for [before, spacing] in days.array_windows() {
                repeats =
                    std::array::from_fn(|lane| repeats[lane] + u32::from(spacing[lane] == before[lane]));
            }
        },
    );
    repeats.into_iter().take(samples.len())
}

pub(super) fn run(level: Option<Level>, words: &[u32]) -> Vec<Outcome> {
    // Poisson's law with mean 2.
    let poisson = |k: usize| libm::exp(-2.0) * f64::from(1 << k) / factorial(k);
    let mut chances: Vec<f64> = (0..MOST_REPEATS).map(poisson).collect();
    chances.push(1.0 - chances.iter().sum::<f64>());
    let (samples, _) = words.as_chunks::<BIRTHDAYS>();
    let pass = |field: Field| {
        let mut cells = [0; MOST_REPEATS + 1];
        for batch in samples.chunks(LANES) {
            for repeats in repeated_spacings(level, batch, field) {
                cells[(repeats as usize).min(MOST_REPEATS)] += 1;
            }
        }
        let statistic = pearson_of_chances(&cells, &chances);
        Outcome::new(Test::Birthday, field.label(), statistic, Tails::chi_square(statistic, cells.len() - 1))
    };
    summarised_for_information(Field::all(DAY_BITS).map(pass).collect())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::quality::tests::words;

    #[test]
    fn lanes_find_the_repeats_that_a_plain_sort_finds() {
        let words = words(6, 11 * BIRTHDAYS);
        let (samples, _) = words.as_chunks::<BIRTHDAYS>();
        let field = Field { first: 3, width: 20 };
        let plain = samples.iter().map(|sample| {
            let mut days: Vec<u32> = sample.iter().map(|&word| field.of(word)).chain([0]).collect();
            days.sort();
            let spacings: HashSet<u32> = days.windows(2).map(|pair| pair[1] - pair[0]).collect();
            (BIRTHDAYS - spacings.len()) as u32
        });
        for level in Level::all_and_scalar() {
            assert!(repeated_spacings(level, samples, field).eq(plain.clone()), "{level:?}");
        }
    }
}
