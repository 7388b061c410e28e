//! The tests `counts` and `gaps`, which share one pass over the 16-bit words of a block.
//!
//! A word's gap is the distance back to the last equal one in its block, as in Knuth's gap test and Maurer's universal
//! test. Of n words, (n - g) p (1 - p)^(g - 1) are expected to have the gap g, where p = 2^-16. The counts vary no more
//! than multinomial ones, since no two words have the same predecessor, so only large deviations are judged.

use std::ops::Range;

use libm::{expm1, log, log1p};

use super::patterns::{self, add_counts};
use super::worst::Worst;
use crate::quality::tails::Tails;
use crate::simd::{Level, vectorised};

const VALUES: usize = 1 << 16;
/// The most words of a block.
const MOST_WORDS: u32 = 1 << 21;
/// An entry of the table has a value's last place in its low bits, and its count above them.
const PLACE_BITS: u32 = 22;
/// Shorter gaps have a bin each, since a weak hash favours single gaps. Longer ones share a bin with 2^`SHARED_BITS`.
const EXACT: u32 = 1 << 15;
const SHARED_BITS: u32 = 9;
/// Up to the gaps of words that have no predecessor.
const BINS: usize = (EXACT + (1 << (PLACE_BITS - SHARED_BITS))) as usize;
/// A power of two, so that an index needs no check.
const PLACES_FOR_BINS: usize = BINS.next_power_of_two();
/// Words whose gaps stay in the nearest cache.
const BATCH: usize = 2048;
/// The bins are pooled into about so many cells, for faults of each breadth.
const POOLINGS: [f64; 4] = [6.0, 48.0, 768.0, 1e6];

/// What has been counted in some blocks.
#[derive(Clone)]
pub(super) struct Halves {
    counts: Vec<u64>,
    gaps: Vec<u64>,
    /// Each length of block, in words, and how many had it.
    blocks: Vec<(u32, u64)>,
}

impl Default for Halves {
    fn default() -> Self {
        Self { counts: vec![0; VALUES], gaps: vec![0; BINS], blocks: Vec::new() }
    }
}

pub(super) struct Block {
    counts: Box<[u32; VALUES]>,
    gaps: Box<[u32; PLACES_FOR_BINS]>,
    words: u32,
}

impl Block {
    pub fn of(level: Option<Level>, bytes: &[u8]) -> Self {
        let (words, _) = bytes.as_chunks::<2>();
        assert!(words.len() <= MOST_WORDS as usize, "a block is too long for its table");
        let (mut table, mut gaps) =
            (bytemuck::zeroed_box::<[u32; VALUES]>(), bytemuck::zeroed_box::<[u32; PLACES_FOR_BINS]>());
        vectorised!(level, count(words, &mut table, &mut gaps));
        table.iter_mut().for_each(|entry| *entry >>= PLACE_BITS);
        // Only in bad data does a count outgrow its bits.
        if table.iter().sum::<u32>() as usize != words.len() {
            table.fill(0);
            words.iter().for_each(|&word| table[usize::from(u16::from_le_bytes(word))] += 1);
        }
        Self { counts: table, gaps, words: words.len() as u32 }
    }
}

/// Places start at `MOST_WORDS`, so the gap of a first occurrence is longer than any true one.
#[inline(always)]
fn count(words: &[[u8; 2]], table: &mut [u32; VALUES], gaps: &mut [u32; PLACES_FOR_BINS]) {
    const PLACES: u32 = (1 << PLACE_BITS) - 1;
    let mut found = [0u32; BATCH];
    for (words, first) in words.chunks(BATCH).zip((MOST_WORDS..).step_by(BATCH)) {
        let found = &mut found[..words.len()];
        // With its place bits set, an entry plus one more than the place has the next count, and that place.
        for (index, (&word, found)) in words.iter().zip(&mut *found).enumerate() {
            let entry = &mut table[usize::from(u16::from_le_bytes(word))];
            *found = *entry;
            *entry = (*entry | PLACES).wrapping_add(first.wrapping_add(1).wrapping_add(index as u32));
        }
        for (index, found) in found.iter_mut().enumerate() {
            let gap = first.wrapping_add(index as u32).wrapping_sub(*found & PLACES);
            *found = gap.min((gap >> SHARED_BITS).wrapping_add(EXACT - (EXACT >> SHARED_BITS)));
        }
        for &bin in &*found {
            let count = &mut gaps[bin as usize % PLACES_FOR_BINS];
            *count = count.wrapping_add(1);
        }
    }
}

/// The gaps of a bin.
fn gaps_of(bin: usize) -> Range<u32> {
    let least = |bin: usize| {
        (bin as u32).checked_sub(EXACT).map_or(bin as u32, |shared| EXACT + (shared << SHARED_BITS))
    };
    least(bin)..least(bin + 1)
}

impl Halves {
    pub fn add(&mut self, block: &Block) {
        add_counts(&mut self.counts, &*block.counts);
        add_counts(&mut self.gaps, &*block.gaps);
        match self.blocks.iter_mut().find(|(words, _)| *words == block.words) {
            Some((_, count)) => *count += 1,
            None => self.blocks.push((block.words, 1)),
        }
    }

    pub fn judge_counts(&self) -> Worst {
        let mut bytes = [0; 256];
        for (value, &count) in self.counts.iter().enumerate() {
            bytes[value & 255] += count;
            bytes[value >> 8] += count;
        }
        let ones: u64 =
            bytes.iter().zip(0u32..).map(|(count, byte)| count * u64::from(byte.count_ones())).sum();
        let bits = 8 * bytes.iter().sum::<u64>();
        let mut worst = Worst::default();
        if bits > 0 {
            let share = ones as f64 / bits as f64;
            worst.offer_either_end(Tails::binomial(ones, bits, 0.5), 1.0, share, || "share of ones".into());
        }
        worst.offer_group(
            patterns::judge_values(&bytes, "byte", |byte| format!("the byte {byte}")),
            String::new,
        );
        worst.offer_group(patterns::judge(&bytes, 8), || "bits of a byte".into());
        worst.offer_group(
            patterns::judge_values(&self.counts, "16-bit word", |word| format!("the 16-bit word {word}")),
            String::new,
        );
        worst.offer_group(patterns::judge(&self.counts, 16), || "bits of a 16-bit word".into());
        worst
    }

    /// How many gaps below `end` are expected.
    fn expected_below(&self, end: u32) -> f64 {
        let p = 1.0 / VALUES as f64;
        let log_of_miss = log1p(-p);
        let of_block = |&(words, count): &(u32, u64)| {
            let last = f64::from(end.min(words).saturating_sub(1));
            let within = -expm1(last * log_of_miss);
            count as f64 * (f64::from(words) * within - (within / p - last * (1.0 - within)))
        };
        self.blocks.iter().map(of_block).sum()
    }

    pub fn judge_gaps(&self) -> Worst {
        let longest = self.blocks.iter().map(|&(words, _)| words).max().unwrap_or(0);
        let bins =
            (0..BINS).map(gaps_of).zip(&self.gaps).skip(1).take_while(|(gaps, _)| gaps.start < longest);
        let mut below = 0.0;
        let cells = Vec::from_iter(bins.map(|(gaps, &seen)| {
            let before = std::mem::replace(&mut below, self.expected_below(gaps.end));
            Cell { gaps, seen, expected: below - before }
        }));
        let expected = self.expected_below(MOST_WORDS);
        let mut worst = Worst::default();
        if expected == 0.0 {
            return worst;
        }
        for wanted in POOLINGS {
            let cells = pooled(&cells, expected / wanted);
            offer_farthest(&mut worst, &cells);
            let least = cells.iter().map(|cell| cell.expected).fold(f64::INFINITY, f64::min);
            if patterns::suffices((least * cells.len() as f64 / 2.0) as u64, cells.len()) {
                let chi_square = cells.iter().map(Cell::squared_deviation).sum();
                let p = Tails::chi_square(chi_square, cells.len()).upper;
                worst.offer(p, chi_square, || format!("all gaps, in {} cells", cells.len()));
            }
        }
        worst
    }
}

#[derive(Clone)]
struct Cell {
    gaps: Range<u32>,
    seen: u64,
    expected: f64,
}

impl Cell {
    fn squared_deviation(&self) -> f64 {
        (self.seen as f64 - self.expected).powi(2) / self.expected
    }

    /// It orders Poisson counts as their tails do.
    fn deviance(&self) -> f64 {
        let seen = self.seen as f64;
        self.expected - seen + if seen > 0.0 { seen * log(seen / self.expected) } else { 0.0 }
    }

    fn take_in(&mut self, next: &Self) {
        *self = Self {
            gaps: self.gaps.start..next.gaps.end,
            seen: self.seen + next.seen,
            expected: self.expected + next.expected,
        };
    }
}

/// Neighbours are joined until each cell expects at least so much.
fn pooled(cells: &[Cell], least: f64) -> Vec<Cell> {
    let mut pooled: Vec<Cell> = Vec::new();
    for cell in cells {
        match pooled.last_mut() {
            Some(last) if last.expected < least => last.take_in(cell),
            _ => pooled.push(cell.clone()),
        }
    }
    if let [.., before, last] = &mut pooled[..]
        && last.expected < least
    {
        before.take_in(last);
        pooled.pop();
    }
    pooled
}

fn offer_farthest(worst: &mut Worst, cells: &[Cell]) {
    // The deviance is below the squared deviation, so few cells need a logarithm.
    let mut farthest = (&cells[0], cells[0].deviance());
    for cell in cells {
        if cell.squared_deviation() > farthest.1 && cell.deviance() > farthest.1 {
            farthest = (cell, cell.deviance());
        }
    }
    let (cell, _) = farthest;
    let Cell { gaps: Range { start, end }, seen, expected } = *cell;
    worst.offer_either_end(Tails::poisson(seen, expected), cells.len() as f64, seen as f64, || {
        let gaps = if end == start + 1 { start.to_string() } else { format!("{start} to {}", end - 1) };
        format!("gaps of {gaps}, where {expected:.1} are due")
    });
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::quality::tests::{assert_close, words};

    #[test]
    fn counts_and_gaps_are_those_of_a_plain_loop() {
        // The second has counts that outgrow the table.
        for mask in [u32::MAX, 0x0003_0007] {
            let words = Vec::from_iter(words(1, 100_001).iter().map(|word| word & mask));
            let (mut counts, mut gaps, mut last) = (vec![0; VALUES], Vec::new(), HashMap::new());
            for (place, &half) in (0..).zip(bytemuck::cast_slice::<_, u16>(&words)) {
                counts[usize::from(half)] += 1;
                gaps.extend(last.insert(half, place).map(|before: u32| place - before));
            }
            gaps.sort_unstable();
            let block = Block::of(Level::best(), bytemuck::cast_slice(&words));
            assert_eq!(block.counts[..], counts);
            for bin in (1..BINS).take_while(|&bin| gaps_of(bin).start < MOST_WORDS) {
                let [start, end] =
                    [gaps_of(bin).start, gaps_of(bin).end].map(|end| gaps.partition_point(|&gap| gap < end));
                assert_eq!(block.gaps[bin] as usize, end - start, "{bin}");
            }
        }
    }

    #[test]
    fn the_expected_gaps_are_their_sum() {
        let halves = Halves { blocks: vec![(200_000, 3), (1000, 1)], ..Halves::default() };
        let chance = |gap: u32| (1.0 - 1.0 / 65536f64).powi(gap as i32 - 1) / 65536.0;
        for end in [2, 500, 70_000, 300_000] {
            let sum =
                |words: u32| (1..end.min(words)).map(|gap| f64::from(words - gap) * chance(gap)).sum::<f64>();
            assert_close(halves.expected_below(end), 3.0 * sum(200_000) + sum(1000), 1e-4);
        }
    }
}
