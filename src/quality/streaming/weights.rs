//! The Hamming weights of units of 8 bits, and of 32 to 2^17: the test `hamming`, and a part of `dead-stretches`.
//!
//! A unit is heavy if most of its bits are ones, and its first bit breaks a tie. That makes one fair bit of each unit,
//! and the patterns of those bits are counted. Short units show near dependence, as in the test of Blackman and Vigna
//! (2022). Long ones show far dependence: the weights of three stretches that a lagged generator relates are related too.

use super::patterns::{self, add_counts};
use super::worst::Worst;
use crate::quality::tails::Tails;
use crate::simd::{Level, vectorised};

/// Units in a pattern.
const WINDOW: u32 = 12;
const PATTERNS: usize = 1 << WINDOW;
/// The units of 32 bits, and of each doubling.
const SCALES: usize = 13;
/// The words of the longest unit.
const TILE: usize = 1 << (SCALES - 1);
/// So many repay a table of longer windows.
const MANY_SYMBOLS: usize = 1 << 15;
/// From this scale on, a unit is long enough to be dead beyond doubt.
const FIRST_WATCHED: usize = 3;

/// The unit whose weight lies farthest from the mean.
#[derive(Clone, Copy, Default)]
struct Extreme {
    excess: u32,
    offset: u64,
}

impl Extreme {
    /// The earlier of two that are alike, so that the order of the blocks plays no part.
    fn or(self, other: Self) -> Self {
        if (other.excess, self.offset) > (self.excess, other.offset) { other } else { self }
    }
}

/// What has been counted in some blocks. The patterns of bytes come last.
#[derive(Clone)]
pub(super) struct Weights {
    patterns: Vec<u64>,
    extremes: [Extreme; SCALES],
    words: u64,
}

impl Default for Weights {
    fn default() -> Self {
        Self { patterns: vec![0; (SCALES + 1) * PATTERNS], extremes: Default::default(), words: 0 }
    }
}

pub(super) struct Block {
    patterns: Vec<[u32; PATTERNS]>,
    extremes: [Extreme; SCALES],
    words: u64,
}

impl Block {
    /// Of bytes that start at `offset`.
    pub fn of(level: Option<Level>, bytes: &[u8], offset: u64) -> Self {
        let (words, _) = bytes.as_chunks::<4>();
        let mut block = Self {
            patterns: vec![[0; PATTERNS]; SCALES + 1],
            extremes: Default::default(),
            words: words.len() as u64,
        };
        // Each scale has a byte for each of its units, and the bytes have one for every four.
        let mut signs = Vec::from_iter((0..SCALES).chain([0]).map(|scale| vec![0u8; words.len() >> scale]));
        vectorised!(level, block.weigh(words, offset, &mut signs));
        let (of_bytes, of_units) = signs.split_last().expect("the bytes come last");
        vectorised!(level, count_patterns::<4, 2>(of_bytes, &mut block.patterns[SCALES]));
        for (signs, patterns) in of_units.iter().zip(&mut block.patterns) {
            vectorised!(level, count_patterns::<1, 4>(signs, patterns));
        }
        block
    }

    /// A unit's mark is twice its weight, plus its first bit.
    #[inline(always)]
    fn weigh(&mut self, words: &[[u8; 4]], offset: u64, signs: &mut [Vec<u8>]) {
        let (mut marks, mut next) = (&mut [0u32; TILE], &mut [0u32; TILE]);
        for (words, first) in words.chunks(TILE).zip((0..).step_by(TILE)) {
            for ((&word, mark), four) in words.iter().zip(&mut *marks).zip(&mut signs[SCALES][first..]) {
                let word = u32::from_le_bytes(word);
                let pairs = word.wrapping_sub(word >> 1 & 0x5555_5555);
                let nibbles = (pairs & 0x3333_3333).wrapping_add(pairs >> 2 & 0x3333_3333);
                let bytes = nibbles.wrapping_add(nibbles >> 4) & 0x0f0f_0f0f;
                let heavy =
                    bytes.wrapping_add(word & 0x0101_0101).wrapping_add(0x0303_0303) >> 3 & 0x0101_0101;
                *four = (heavy.wrapping_mul(0x0804_0201) >> 24) as u8;
                *mark = bytes.wrapping_mul(0x0101_0101) >> 24 << 1 | word & 1;
            }
            for (scale, signs) in signs[..SCALES].iter_mut().enumerate() {
                let (units, bits) = (&marks[..words.len() >> scale], 32u32 << scale);
                for (sign, &mark) in signs[first >> scale..].iter_mut().zip(units) {
                    *sign = u8::from(mark > bits);
                }
                let excess = |&mark: &u32| (mark >> 1).abs_diff(bits / 2);
                if scale >= FIRST_WATCHED
                    && let most = units.iter().map(excess).fold(0, u32::max)
                    && most > self.extremes[scale].excess
                {
                    let unit =
                        units.iter().position(|mark| excess(mark) == most).expect("it was found there");
                    self.extremes[scale] =
                        Extreme { excess: most, offset: offset + 4 * (first + (unit << scale)) as u64 };
                }
                for (joined, &[first, second]) in next.iter_mut().zip(units.as_chunks().0) {
                    *joined = first.wrapping_add(second & !1);
                }
                std::mem::swap(&mut marks, &mut next);
            }
        }
    }
}

/// Counts the windows over symbols of `FRESH` bits. The newest symbol is the lowest.
///
/// A count costs more than all else here. So of many symbols, one longer window is counted for each `GROUP` of them,
/// and the short ones within it are found from those counts.
#[inline(always)]
fn count_patterns<const FRESH: u32, const GROUP: usize>(symbols: &[u8], patterns: &mut [u32; PATTERNS]) {
    let extended = |window: usize, symbols: &[u8]| {
        symbols.iter().fold(window, |window, &symbol| (window << FRESH).wrapping_add(symbol.into()))
    };
    let (start, mut rest) = symbols.split_at(symbols.len().min((WINDOW / FRESH) as usize - 1));
    let mut window = extended(0, start);
    if rest.len() >= MANY_SYMBOLS {
        let long_patterns = PATTERNS << (FRESH * (GROUP as u32 - 1));
        let mut counts = vec![0u32; long_patterns];
        let groups;
        (groups, rest) = rest.as_chunks::<GROUP>();
        for group in groups {
            window = (window << (FRESH * GROUP as u32)).wrapping_add(extended(0, group));
            let count = &mut counts[window % long_patterns];
            *count = count.wrapping_add(1);
        }
        for _ in 0..GROUP {
            for counts in counts.as_chunks::<PATTERNS>().0 {
                patterns
                    .iter_mut()
                    .zip(counts)
                    .for_each(|(total, count)| *total = total.wrapping_add(*count));
            }
            // Without their newest symbol, they are the windows that end one earlier.
            counts = counts
                .chunks_exact(1 << FRESH)
                .map(|alike| alike.iter().copied().fold(0, u32::wrapping_add))
                .collect();
        }
    }
    for symbol in rest.chunks(1) {
        window = extended(window, symbol);
        patterns[window % PATTERNS] += 1;
    }
}

impl Weights {
    pub fn add(&mut self, block: &Block) {
        add_counts(&mut self.patterns, block.patterns.as_flattened());
        self.extremes = std::array::from_fn(|scale| self.extremes[scale].or(block.extremes[scale]));
        self.words += block.words;
    }

    pub fn judge_patterns(&self) -> Worst {
        let mut worst = Worst::default();
        for (scale, counts) in self.patterns.chunks(PATTERNS).enumerate() {
            let (bits, fresh) = if scale == SCALES { (8, 4) } else { (32 << scale, 1) };
            worst.offer_group(patterns::judge(counts, fresh), || format!("weights of {bits} bits"));
        }
        worst
    }

    pub fn judge_extremes(&self) -> Worst {
        let mut worst = Worst::default();
        for (scale, extreme) in self.extremes.iter().enumerate().skip(FIRST_WATCHED) {
            let (bits, units) = (32u64 << scale, self.words >> scale);
            if units > 0 {
                let tails = Tails::binomial(bits / 2 + u64::from(extreme.excess), bits, 0.5);
                let share = 0.5 + f64::from(extreme.excess) / bits as f64;
                worst.offer(2.0 * units as f64 * tails.upper, share, || {
                    format!("share of equal bits in {} bytes at offset {}", bits / 8, extreme.offset)
                });
            }
        }
        worst
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quality::tests::words;

    #[test]
    fn patterns_are_those_of_a_plain_loop() {
        let words = words(1, 20 * TILE + 99);
        let bytes: &[u8] = bytemuck::cast_slice(&words);
        let block = Block::of(Level::best(), bytes, 0);
        for (scale, found) in block.patterns.iter().enumerate() {
            let (unit, step) = if scale == SCALES { (1, 4) } else { (4 << scale, 1) };
            let is_heavy = |unit: &[u8]| {
                let ones: usize = unit.iter().map(|byte| byte.count_ones() as usize).sum();
                ones > 4 * unit.len() || (ones == 4 * unit.len() && unit[0] % 2 == 1)
            };
            let signs = Vec::from_iter(bytes.chunks_exact(unit).map(is_heavy));
            let mut expected = [0; PATTERNS];
            for window in signs.windows(WINDOW as usize).step_by(step) {
                expected[window.iter().fold(0, |pattern, &sign| 2 * pattern + usize::from(sign))] += 1;
            }
            assert!(*found == expected, "{scale}");
        }
    }
}
