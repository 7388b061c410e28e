//! The test `repeats`, and the constant stretches of `dead-stretches`.
//!
//! Two copies of a stretch have their anchors in the same places, whatever their distance: an anchor is 16 bytes that
//! begin with some fixed bits (Manber, 1994). Longer data fixes more bits, so memory has a bound.

use rayon::prelude::*;

use super::worst::Worst;
use crate::simd::{Level, vectorised};

/// Its low bits begin every anchor. They are found neither in text nor in constant bytes.
const PREFIX: u64 = 0x9e37_79b9_7f4a_d3a5;
const FEWEST_BITS: u32 = 5;
/// Good data has about 2^this anchors, or up to twice that between two doublings of its length.
const ANCHOR_BITS: u32 = 18;
/// Bad data may be full of them.
const MOST_ANCHORS: usize = 4 << ANCHOR_BITS;
/// Places that are looked at together.
const GROUP: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Anchor {
    bytes: [u64; 2],
    offset: u64,
}

#[derive(Default)]
pub(super) struct Repeats {
    anchors: Vec<Anchor>,
    bytes: u64,
    /// Where four equal words first follow one another.
    constant: Option<u64>,
}

fn fixed_bits(bytes: u64) -> u32 {
    bytes.max(1).ilog2().saturating_sub(ANCHOR_BITS).max(FEWEST_BITS)
}

fn is_anchor(first_bytes: u64, bits: u32) -> bool {
    (first_bytes ^ PREFIX).trailing_zeros() >= bits
}

impl Repeats {
    /// The bytes that follow, in pieces that are searched side by side. An anchor across the end is passed over.
    pub fn add(&mut self, level: Option<Level>, bytes: &[u8], piece: usize) {
        let level = level.map(Level::at_most_256_bits);
        let (start, bits) = (self.bytes, fixed_bits(self.bytes + bytes.len() as u64));
        if bits > fixed_bits(start) {
            self.anchors.retain(|anchor| is_anchor(anchor.bytes[0], bits));
        }
        let search = |(index, bytes): (usize, &[u8])| {
            let offset = start + (index * piece) as u64;
            let constant = vectorised!(level, first_constant(bytes)).map(|place| offset + place as u64);
            (vectorised!(level, anchors_of(bytes, offset, bits)), constant)
        };
        for (anchors, constant) in Vec::from_par_iter(bytes.par_chunks(piece).enumerate().map(search)) {
            self.anchors.extend(anchors.into_iter().take(MOST_ANCHORS - self.anchors.len()));
            self.constant = self.constant.or(constant);
        }
        self.bytes += bytes.len() as u64;
    }

    pub fn judge_repeats(&mut self) -> Worst {
        self.anchors.par_sort_unstable();
        let twins = || self.anchors.array_windows().filter(|[first, second]| first.bytes == second.bytes);
        let mut worst = Worst::default();
        match twins().min_by_key(|[_, second]| second.offset) {
            Some([first, second]) => {
                let pairs = (self.bytes as f64).powi(2) / 2.0;
                worst.offer(pairs * 0.5f64.powi(128), twins().count() as f64, || {
                    format!(
                        "the bytes at offset {} come again {} later",
                        first.offset,
                        second.offset - first.offset
                    )
                });
            }
            None if self.anchors.len() > 1 => worst.offer(1.0, 0.0, || "stretches that come again".into()),
            None => {}
        }
        worst
    }

    pub fn judge_constants(&self) -> Worst {
        let mut worst = Worst::default();
        if let Some(offset) = self.constant {
            let p = self.bytes as f64 / 4.0 * 0.5f64.powi(96);
            worst.offer(p, 1.0, || format!("constant words from offset {offset}"));
        }
        worst
    }
}

#[inline(always)]
fn anchors_of(bytes: &[u8], offset: u64, bits: u32) -> Vec<Anchor> {
    let [first_mask, second_mask] = (((1u32 << bits.min(16)) - 1) as u16).to_le_bytes();
    let [first, second] = (PREFIX as u16).to_le_bytes();
    let mut anchors = Vec::new();
    for start in (0..bytes.len().saturating_sub(GROUP + 15)).step_by(GROUP) {
        let group: &[u8; GROUP + 15] = bytes[start..].first_chunk().expect("the range leaves room");
        let mut misses = [0u8; GROUP];
        for (place, miss) in misses.iter_mut().enumerate() {
            *miss = (group[place] ^ first) & first_mask | (group[place + 1] ^ second) & second_mask;
        }
        if misses.iter().fold(u8::MAX, |least, &miss| least.min(miss)) > 0 {
            continue;
        }
        for place in memchr::memchr_iter(0, &misses) {
            let word = |at: usize| {
                u64::from_le_bytes(*group[at..].first_chunk().expect("a group has 15 bytes more"))
            };
            if is_anchor(word(place), bits) {
                anchors.push(Anchor {
                    bytes: [word(place), word(place + 8)],
                    offset: offset + (start + place) as u64,
                });
            }
        }
    }
    anchors
}

/// The place of the first four equal words in a row.
#[inline(always)]
fn first_constant(bytes: &[u8]) -> Option<usize> {
    let (words, _) = bytes.as_chunks::<4>();
    let word = |&bytes: &[u8; 4]| u32::from_le_bytes(bytes);
    let later = |by: usize| words.get(by..).unwrap_or_default().iter().map(word);
    let differences =
        || later(0).zip(later(1)).zip(later(2).zip(later(3))).map(|((a, b), (c, d))| a ^ b | b ^ c | c ^ d);
    // The search for the place cannot run on lanes, and good data never needs it.
    if differences().fold(1, u32::min) > 0 {
        return None;
    }
    differences().position(|difference| difference == 0).map(|place| 4 * place)
}
