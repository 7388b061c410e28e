//! A discrete distribution, by search in a table of its CDF.
//!
//! The table is summed in double-double arithmetic and rounded down, so comparing a unit with an
//! entry decides as the true CDF would. That matters: with a binomial's p = 1/2 and a generator whose range is
//! a power of two, units often equal the CDF exactly.

use std::ops::RangeInclusive;

use super::double_double::DoubleDouble;
use crate::encode::dist::lanes::{Inversion, OpenUniform, Transform};
use crate::simd::*;

/// No unit is positive and below 2^-65, and beside that this share of the mode's mass is nothing.
const NEGLIGIBLE: f64 = 1e-48;

/// A sum this close below a double is taken to equal it. A million steps err by less.
const TIE: f64 = 1e-25;

/// The least k whose CDF reaches u.
struct Table {
    /// The outcome of `cdf[0]`.
    first: u64,
    /// Ends with the first entry that every unit reaches.
    cdf: Vec<f64>,
    /// `guide[j]` entries lie below j / (guide.len() - 1), whose divisor is a power of two.
    guide: Vec<u32>,
    rare_chance: f64,
}

/// The table of masses that rise to a mode and fall. `ratio` gives the mass of k + 1 over that of k, as a
/// numerator and a denominator.
pub(super) fn of_ratios(
    outcomes: RangeInclusive<u64>,
    mode: u64,
    ratio: impl Fn(f64) -> [DoubleDouble; 2],
) -> Box<dyn Transform> {
    let (least, most) = outcomes.into_inner();
    let ratios = |k: u64| ratio(k as f64);
    let mut masses = products((least..mode).rev().map(ratios).map(|[above, below]| below / above));
    let first = mode - masses.len() as u64;
    masses.reverse();
    masses.push(1.0.into());
    masses.extend(products((mode..most).map(ratios).map(|[above, below]| above / below)));
    let mut table = Table::new(first, &masses);
    // A neighbour of the mode may have a chance, though too slight a one for the table.
    let has_neighbour =
        (mode > least && ratios(mode - 1)[1].high > 0.0) || (mode < most && ratios(mode)[0].high > 0.0);
    if has_neighbour {
        table.rare_chance = table.rare_chance.max(f64::MIN_POSITIVE);
    }
    Box::new(table)
}

/// The masses are those of `first` and the outcomes after it, in any unit.
pub(super) fn of_masses(first: u64, masses: &[DoubleDouble]) -> Box<dyn Transform> {
    Box::new(Table::new(first, masses))
}

/// The running products, until they are negligible.
fn products(factors: impl Iterator<Item = DoubleDouble>) -> Vec<DoubleDouble> {
    let running = factors.scan(DoubleDouble::from(1.0), |product, factor| {
        *product = *product * factor;
        Some(*product)
    });
    running.take_while(|product| product.high > NEGLIGIBLE).collect()
}

impl Table {
    fn new(first: u64, masses: &[DoubleDouble]) -> Self {
        // The others are summed by themselves, since the total less the largest could round to 0.
        let (largest, others) = masses.iter().fold((0.0, 0.0), |(largest, others): (f64, f64), mass| {
            (largest.max(mass.high), others + largest.min(mass.high))
        });
        let cdf = cdf(masses);
        Self { first, guide: guide_table(&cdf), cdf, rare_chance: others / (largest + others) }
    }

    /// Searches only the entries of the unit's cell, which are seldom more than one.
    #[inline(always)]
    fn guided(&self, open: OpenUniform, items: &mut [u64]) {
        let cells = (self.guide.len() - 1) as f64;
        for item in items {
            let u = open.of(f64::from_bits(*item));
            let cell = (u * cells) as u32 as usize;
            let start = self.guide[cell] as usize;
            let end = self.guide[cell + 1] as usize;
            let passed = match end - start {
                0 | 1 => usize::from(self.cdf[start] < u),
                _ => self.cdf[start..end].partition_point(|&entry| entry < u),
            };
            *item = self.first + (start + passed) as u64;
        }
    }
}

/// The running sums of `masses` over their total, rounded down, to the first that every unit reaches.
fn cdf(masses: &[DoubleDouble]) -> Vec<f64> {
    let zero = DoubleDouble::from(0.0);
    let total = masses.iter().fold(zero, |sum, &mass| sum + mass);
    let mut cdf = Vec::new();
    let mut sum = zero;
    for &mass in masses {
        sum = sum + mass;
        let DoubleDouble { high, low } = sum / total;
        let rounded_up = low < -TIE * high;
        cdf.push(if rounded_up { high.next_down() } else { high });
    }
    let last = cdf.partition_point(|&entry| entry < OpenUniform::LARGEST);
    cdf.truncate(last + 1);
    cdf
}

/// Chen and Asau's guide table: for each edge of equal cells of [0, 1], the entries below it.
fn guide_table(cdf: &[f64]) -> Vec<u32> {
    let cells = cdf.len().next_power_of_two().max(1024);
    let mut guide = Vec::with_capacity(cells + 1);
    let mut below = 0;
    for cell in 0..=cells {
        let edge = cell as f64 / cells as f64;
        below += cdf[below..].iter().take_while(|&&entry| entry < edge).count();
        guide.push(below as u32);
    }
    guide
}

impl Inversion for Table {
    type Item = u64;
    const FUSES: bool = false;

    fn rare_chance(&self) -> Option<f64> {
        Some(self.rare_chance)
    }

    fn table_bytes(&self) -> usize {
        size_of::<f64>() * self.cdf.capacity() + size_of::<u32>() * self.guide.capacity()
    }

    fn one(&self, open: OpenUniform, item: u64) -> u64 {
        let u = open.of(f64::from_bits(item));
        self.first + self.cdf.partition_point(|&entry| entry < u) as u64
    }

    /// Compares a vector with every entry, where that is quicker than a search for each lane.
    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [u64]) {
        if self.cdf.len() > 3 * S::u64s::LEN {
            return self.guided(open, items);
        }
        for items in items.chunks_exact_mut(S::u64s::LEN) {
            let u = open.of_lanes(simd, S::f64s::from_slice(simd, bytemuck::cast_slice(items)));
            let mut outcome = S::u64s::splat(simd, self.first);
            for &entry in &self.cdf {
                outcome = u.simd_gt(entry).select(outcome + 1, outcome);
            }
            outcome.store_slice(items);
        }
    }
}
