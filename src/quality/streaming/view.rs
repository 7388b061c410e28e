//! Some bits of each word, as bytes of their own, and what the tests have counted in them.
//!
//! A view is cut into blocks at fixed places, and a block's counts are integers that are added up. So no total depends
//! on which thread took which block.

use std::sync::Mutex;

use rayon::prelude::*;

use super::halves::{self, Halves};
use super::weights::{self, Weights};
use super::{BLOCK, linear};
use crate::engine::job::lock;
use crate::simd::{Level, vectorised};

/// Words that give every view whole bytes.
pub(super) const GROUP: usize = 16;
/// The columns of the largest matrix.
pub(super) const MOST_COLUMNS: usize = 4096;

/// Which bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bits {
    All,
    LowByte,
    LowBit,
    /// Of the first of each two words, which is the low half of a 64-bit word in a file.
    LowNibbleOfFirst,
    LowBitOfFirst,
    LowBitOfSecond,
}

impl Bits {
    /// `unit` is what a word stands for.
    pub fn name(self, unit: &str) -> String {
        match self {
            Self::All => String::new(),
            Self::LowByte => format!("low 8 bits of each {unit}"),
            Self::LowBit => format!("low bit of each {unit}"),
            Self::LowNibbleOfFirst => format!("low 4 bits of every second {unit}"),
            Self::LowBitOfFirst => format!("low bit of every second {unit}"),
            Self::LowBitOfSecond => format!("low bit of every second {unit}, from the second"),
        }
    }

    #[inline(always)]
    fn append(self, words: &[u32], out: &mut Vec<u8>) {
        match self {
            Self::All => out.extend_from_slice(bytemuck::cast_slice(words)),
            Self::LowByte => fold::<1, 8, 1>(words, out),
            Self::LowBit => fold::<8, 1, 1>(words, out),
            Self::LowNibbleOfFirst => fold::<4, 4, 2>(words, out),
            Self::LowBitOfFirst => fold::<16, 1, 2>(words, out),
            Self::LowBitOfSecond => fold_from::<16, 1, 2, 1>(words, out),
        }
    }
}

#[inline(always)]
fn fold<const WORDS: usize, const BITS: usize, const STEP: usize>(words: &[u32], out: &mut Vec<u8>) {
    fold_from::<WORDS, BITS, STEP, 0>(words, out);
}

/// Each `WORDS` words make a byte, of the low `BITS` of every `STEP`th from the `FIRST`.
#[inline(always)]
fn fold_from<const WORDS: usize, const BITS: usize, const STEP: usize, const FIRST: usize>(
    words: &[u32],
    out: &mut Vec<u8>,
) {
    let start = out.len();
    out.resize(start + words.len() / WORDS, 0);
    for (byte, words) in out[start..].iter_mut().zip(words.as_chunks::<WORDS>().0) {
        let mut bits = 0;
        for place in 0..8 / BITS {
            bits |= (words[FIRST + STEP * place] & ((1 << BITS) - 1)) << (BITS * place);
        }
        *byte = bits as u8;
    }
}

#[derive(Clone, Default)]
pub(super) struct Totals {
    pub halves: Halves,
    pub weights: Weights,
}

pub(super) struct View {
    pub bits: Bits,
    /// Its first bytes.
    pub head: Vec<u8>,
    /// Those of its whole blocks.
    totals: Mutex<Totals>,
    counted: u64,
    /// The bytes after those.
    rest: Vec<u8>,
}

impl View {
    pub fn new(bits: Bits) -> Self {
        Self { bits, head: Vec::new(), totals: Mutex::default(), counted: 0, rest: Vec::new() }
    }

    /// Only the last words may be no multiple of `GROUP`.
    pub fn add(&mut self, level: Option<Level>, words: &[u32]) {
        let mut rest = std::mem::take(&mut self.rest);
        let is_in_place = self.bits == Bits::All && rest.is_empty();
        let old = rest.len();
        if !is_in_place {
            vectorised!(level.map(Level::at_most_256_bits), self.bits.append(words, &mut rest));
        }
        let bytes = if is_in_place { bytemuck::cast_slice(words) } else { &rest[..] };
        let room = linear::matrix_bytes(MOST_COLUMNS) - self.head.len();
        self.head.extend_from_slice(&bytes[old..][..room.min(bytes.len() - old)]);

        let whole = bytes.len() / BLOCK * BLOCK;
        bytes[..whole].par_chunks(BLOCK).enumerate().for_each(|(index, block)| {
            count(level, block, self.counted + (index * BLOCK) as u64, &self.totals);
        });
        self.counted += whole as u64;
        if is_in_place {
            rest = bytes[whole..].to_vec();
        } else {
            rest.drain(..whole);
        }
        self.rest = rest;
    }

    /// Those of all its bytes so far.
    pub fn totals(&self, level: Option<Level>) -> Totals {
        let totals = Mutex::new(lock(&self.totals).clone());
        if !self.rest.is_empty() {
            count(level, &self.rest, self.counted, &totals);
        }
        totals.into_inner().expect("no count panics")
    }
}

fn count(level: Option<Level>, block: &[u8], offset: u64, totals: &Mutex<Totals>) {
    let (halves, weights) =
        rayon::join(|| halves::Block::of(level, block), || weights::Block::of(level, block, offset));
    let mut totals = lock(totals);
    totals.halves.add(&halves);
    totals.weights.add(&weights);
}
