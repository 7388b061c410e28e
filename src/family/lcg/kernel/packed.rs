//! Kernels that make packed words in registers. Any 32 values of b bits make b whole words.

use super::maps::BlockMaps;
use crate::family::lcg::Affine;
use crate::generator::family::Packing;
use crate::simd::*;

const GROUP: usize = 32;
/// Words that stay in the nearest cache while several passes fill them in.
const STRETCH: usize = 4096;

/// For m a power of two up to 2^32. A word is the sum of a few *terms*, each of which is a value from a table, moved
/// to its place. A *block* is a group for each lane, and so b vectors of words.
pub(super) struct BinaryWords {
    level: Level,
    bits: usize,
    terms: usize,
    /// For each vector of a block and each term: the vectors of a, of c, and of the first term's mask or a later
    /// one's shift.
    table: Aligned<u32>,
    past_block: Affine,
}

impl BinaryWords {
    /// `a` and `c` put each value's `bits` at the top of a lane. `None` where a word has more than four terms.
    pub fn new(level: Level, maps: &BlockMaps, a: &[u32], c: &[u32], bits: usize) -> Option<Self> {
        let least_in_first_term = 1 << bits.trailing_zeros();
        let terms = 1 + (32 - least_in_first_term as usize).div_ceil(bits);
        if !(2..=4).contains(&terms) || !level.shifts_each_lane() {
            return None;
        }
        let lanes = 2 * level.lanes();
        let entry = |word: usize, term: usize| {
            let (value, spent) = (32 * word / bits + term, 32 * word % bits);
            match (term * bits).checked_sub(spent) {
                _ if term == 0 => [a[value], c[value], !(u32::MAX >> bits)].map(|entry| entry << spent),
                Some(place @ ..32) => [a[value], c[value], place as u32],
                _ => [0; 3],
            }
        };
        let mut table = Vec::new();
        for first in (0..bits * lanes).step_by(lanes) {
            for (term, part) in (0..terms).flat_map(|term| [0, 1, 2].map(|part| (term, part))) {
                table.extend((first..first + lanes).map(|word| entry(word, term)[part]));
            }
        }
        Some(Self {
            level,
            bits,
            terms,
            table: table.into_iter().collect(),
            past_block: maps.moves[GROUP * lanes],
        })
    }

    /// Each pass makes one vector of every block, so that its part of the table stays in registers.
    #[inline(always)]
    fn run<S: Isa, const TERMS: usize>(&self, simd: S, starts: &[u32], out: &mut [u32]) {
        let lanes = S::u32s::LEN;
        let top = !(u32::MAX >> self.bits);
        for (vector, table) in self.table.chunks_exact(3 * TERMS * lanes).enumerate() {
            let mut terms = [[S::u32s::splat(simd, 0); 3]; TERMS];
            for (index, part) in terms.as_flattened_mut().iter_mut().enumerate() {
                *part = load(simd, table, index * lanes);
            }
            for (&x, block) in starts.iter().zip(out.chunks_exact_mut(self.bits * lanes)) {
                let [a, c, mask] = terms[0];
                let mut words = (a * x + c) & mask;
                for (term, &[a, c, place]) in terms.iter().enumerate().skip(1) {
                    // What lies below the last term's value is shifted out of the word.
                    let value = if term + 1 < TERMS { (a * x + c) & top } else { a * x + c };
                    words |= value >> (place & 31);
                }
                words.store_slice(&mut block[vector * lanes..][..lanes]);
            }
        }
    }
}

impl Packing for BinaryWords {
    fn pack(&self, state: &mut [u64], out: &mut [u32]) -> usize {
        let block_words = self.bits * 2 * self.level.lanes();
        let made = out.len() - out.len() % block_words;
        let mut starts = [0; 64];
        for stretch in out[..made].chunks_mut((STRETCH / block_words).min(starts.len()) * block_words) {
            let starts = &mut starts[..stretch.len() / block_words];
            for start in starts.iter_mut() {
                *start = state[0] as u32;
                state[0] = self.past_block.apply(state[0]);
            }
            dispatch!(self.level, simd => match self.terms {
                2 => self.run::<_, 2>(simd, starts, stretch),
                3 => self.run::<_, 3>(simd, starts, stretch),
                _ => self.run::<_, 4>(simd, starts, stretch),
            });
        }
        made
    }
}

/// For m = 2^31 - 1, whose values are their own top 31 bits. Word j of a group is the end of value j and the start
/// of value j + 1.
pub(super) struct MersenneWords {
    level: Level,
    a: [u32; GROUP],
    /// Twice each a: the first two of every four, and the last two. Their products' high halves come into order
    /// by one shuffle.
    doubled: [[u64; GROUP / 2]; 2],
    c: [u32; GROUP],
    past_group: Affine,
}

impl MersenneWords {
    const M: u32 = i32::MAX as u32;

    pub fn new(level: Level, maps: &BlockMaps) -> Option<Self> {
        let to_value = |item: usize| maps.moves[item].then(maps.step);
        (maps.step.m.get() == Self::M.into() && level.shifts_each_lane()).then(|| Self {
            level,
            a: std::array::from_fn(|item| to_value(item).a as u32),
            doubled: [0, 2]
                .map(|first| std::array::from_fn(|index| 2 * to_value(index / 2 * 4 + index % 2 + first).a)),
            c: std::array::from_fn(|item| to_value(item).c as u32),
            past_group: maps.moves[GROUP],
        })
    }

    /// As 2^31 is 1 mod m, a product is the sum of its bits from 2^31 up and of those below, which is under 2 m.
    #[inline(always)]
    fn values<S: Isa, const ADDS: bool>(&self, simd: S, x: S::u32s, at: usize) -> S::u32s {
        let [front, back] = &self.doubled;
        let products: [S::u32s; 2] = [
            simd.mul_wide(load(simd, front, at / 2), x.bitcast()).bitcast(),
            simd.mul_wide(load(simd, back, at / 2), x.bitcast()).bitcast(),
        ];
        let high = S::u32s::from_fn(
            simd,
            #[inline(always)]
            |lane| products[lane % 4 / 2][lane / 4 * 4 + lane % 2 * 2 + 1],
        );
        let sum = high + ((load::<S, S::u32s>(simd, &self.a, at) * x) & Self::M);
        let product = sum.min(sum - Self::M);
        if !ADDS {
            return product;
        }
        let sum = product + load::<S, S::u32s>(simd, &self.c, at);
        sum.min(sum - Self::M)
    }

    /// Each group is cut while the next is multiplied, since the cut would otherwise wait for the products.
    #[inline(always)]
    fn run<S: Isa, const ADDS: bool>(&self, simd: S, mut x: u64, mut out: &mut [u32]) -> u64 {
        /// With the narrowest vectors.
        const MOST_VECTORS: usize = GROUP / 4;
        let lanes = S::u32s::LEN;
        let vectors = GROUP / lanes;
        let m = u64::from(Self::M);
        let mut values = [S::u32s::splat(simd, x as u32); MOST_VECTORS];
        for (vector, values) in values[..vectors].iter_mut().enumerate() {
            *values = self.values::<S, ADDS>(simd, *values, vector * lanes);
        }
        // The next group's first word replaces the 32nd.
        while let Some(words) = out.first_chunk_mut::<GROUP>() {
            let next = self.past_group.a * x + self.past_group.c;
            let next = (next >> 31) + (next & m);
            x = next.min(next.wrapping_sub(m));
            let start = S::u32s::splat(simd, x as u32);
            for vector in 0..vectors {
                let word = S::u32s::from_fn(simd, |lane| (vector * lanes + lane) as u32);
                let following = values[vector].slide::<1>(values[(vector + 1).min(vectors - 1)]);
                let end = values[vector] << ((word + 1) & 31);
                let cut = end | (following >> ((S::u32s::splat(simd, 30) - word) & 31));
                cut.store_slice(&mut words[vector * lanes..][..lanes]);
                values[vector] = self.values::<S, ADDS>(simd, start, vector * lanes);
            }
            out = &mut out[GROUP - 1..];
        }
        x
    }
}

impl Packing for MersenneWords {
    fn pack(&self, state: &mut [u64], out: &mut [u32]) -> usize {
        let groups = out.len().saturating_sub(1) / (GROUP - 1);
        let adds = self.c != [0; GROUP] || self.past_group.c != 0;
        state[0] = dispatch!(self.level, simd => match adds {
            true => self.run::<_, true>(simd, state[0], out),
            false => self.run::<_, false>(simd, state[0], out),
        });
        groups * (GROUP - 1)
    }
}
