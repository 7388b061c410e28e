//! Normal and exponential variates of type f32, in integer arithmetic, since a GPU may fuse or reorder the
//! steps of floats. `shaders/variates.wgsl` takes the same steps.
//!
//! 1. A scaled word gives the area of a tail, n + 1/2 over 2^32. That is rounded to an f32.
//! 2. Its exponent and its top three bits pick a cubic, and the other twenty are the cubic's argument. The
//!    result is the variate's size in units of 2^-24. No product passes 32 bits.
//! 3. The mean and the scale are applied in fixed point, and the sum is rounded to an f32.

use std::f64::consts::LN_2;
use std::sync::LazyLock;

use super::fitted::interpolate::Nodes;
use super::lanes::{Inversion, OpenUniform};
use super::log::minus_ln;
use super::normal;
use crate::simd::*;

/// The limits of a mean, and of a standard deviation or a rate, that keep every step within normal f32s.
pub(super) const LEAST_SCALE: f64 = 1e-25;
pub(super) const MOST_SCALE: f64 = 1e25;

const UNIT_BITS: i32 = 24;
const PLACE_BITS: u32 = 20;
const PIECES: usize = 8;
/// n + 1/2 lies from 2^-1 up. That of a normal variate ends at 2^31, and of an exponential one at 2^32.
const BINADES: usize = 32;
const LEAST_AREA: u32 = 0.5f32.to_bits();
/// No standard variate is as large.
const LARGEST: f64 = 24.0;
/// The most by which a size can be shifted up.
const HEADROOM: i32 = 3;
/// ln 2 in units.
const BINADE_STEP: i32 = (LN_2 * (1 << UNIT_BITS) as f64 + 0.5) as i32;

/// Its coefficients, the constant first, for an argument from -1/2 to 1/2.
type Cubic = [i32; 4];

pub(super) struct Cubics {
    /// From the farthest tail inwards.
    pub normal: Vec<Cubic>,
    /// The first [`PIECES`] differ from those of each later binade only by a step in the constant.
    pub exponential: Vec<Cubic>,
}

pub(super) static CUBICS: LazyLock<Cubics> = LazyLock::new(|| {
    let farthest = cubics(1, minus_ln);
    let lowered =
        |binade: i32| farthest.iter().map(move |&[c0, c1, c2, c3]| [c0 - binade * BINADE_STEP, c1, c2, c3]);
    Cubics {
        normal: cubics(BINADES, |area| -normal::quantile(area)),
        exponential: (0..=BINADES as i32).flat_map(lowered).collect(),
    }
});

/// A power of two, so that an index is kept within it by a mask and not by a branch.
const PADDED_TO: usize = 2048;
type Padded = [i32; PADDED_TO + 4];

/// The coefficients of the exponential's cubics, and of the normal's, end to end.
static PADDED: LazyLock<[Padded; 2]> = LazyLock::new(|| {
    [&CUBICS.exponential, &CUBICS.normal].map(|cubics| {
        let coefficients = cubics.as_flattened();
        std::array::from_fn(|index| coefficients.get(index).copied().unwrap_or(0))
    })
});

/// The cubics of `binades` binades, which give a variate's size as a function of the tail's area.
fn cubics(binades: usize, size: fn(f64) -> f64) -> Vec<Cubic> {
    let nodes = Nodes::<4>::new();
    let unit = f64::from(1 << UNIT_BITS);
    let cubic = |index: usize| {
        let least_area = (1u64 << (index / PIECES)) as f64 / (1u64 << 33) as f64;
        let middle = (index % PIECES) as f64 + 0.5;
        let terms = nodes.interpolate(|t| size(least_area * (1.0 + (middle + t / 2.0) / PIECES as f64)));
        std::array::from_fn(|power| (terms[power] * f64::from(1 << power) * unit).round() as i32)
    };
    (0..binades * PIECES).map(cubic).collect()
}

/// A variate is (offset ± factor size 2^HEADROOM / 2^32) 2^exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Single {
    pub is_normal: bool,
    pub offset: i32,
    pub factor: u32,
    pub exponent: i32,
}

impl Single {
    pub(super) fn new(is_normal: bool, mean: f64, scale: f64) -> Self {
        let largest = mean.abs() + LARGEST * scale;
        // The largest sum then lies from 2^30 to 2^31.
        let exponent = (largest.to_bits() >> 52) as i32 - 1023 - 30;
        let in_units = |number: f64, places: i32| {
            let exact = number * f64::from_bits(((1023 + places - exponent) as u64) << 52);
            exact + ROUNDER - ROUNDER
        };
        let factor = in_units(scale, 32 - UNIT_BITS - HEADROOM) as u32;
        Self { is_normal, offset: in_units(mean, 0) as i32, factor, exponent }
    }

    /// Of mean 0 and scale 1.
    pub const fn standard(is_normal: bool) -> Self {
        Self { is_normal, offset: 0, factor: 1 << 31, exponent: -26 }
    }

    #[inline(always)]
    pub fn cubics(self) -> &'static [Cubic] {
        if self.is_normal { &CUBICS.normal } else { &CUBICS.exponential }
    }

    #[inline(always)]
    fn unit(self) -> f32 {
        f32::from_bits(((127 + self.exponent) as u32) << 23)
    }

    /// The variate of a scaled word.
    #[inline]
    pub fn of(self, word: u32) -> f32 {
        let cubics = self.cubics();
        let is_negative = self.is_normal && word >> 31 == 0;
        let n = if is_negative { word } else { !word };
        let area = ((n as f32 + 0.5).to_bits() - LEAST_AREA).min(last_area(cubics));

        let [c0, c1, c2, c3] = cubics[(area >> PLACE_BITS) as usize];
        let t = (area % (1 << PLACE_BITS)).cast_signed() - (1 << (PLACE_BITS - 1));
        let quadratic = c2 + ((c3 * (t >> 4)) >> 16);
        let linear = c1 + ((quadratic * (t >> 6)) >> 14);
        let rise = (linear * (t >> 10) + ((linear * (t & 1023)) >> 10)) >> 10;
        let size = (c0 + rise).max(1).cast_unsigned();

        let scaled = ((u64::from(size << HEADROOM) * u64::from(self.factor)) >> 32) as i32;
        let sum = if is_negative { self.offset - scaled } else { self.offset + scaled };
        sum as f32 * self.unit()
    }
}

/// An area that was rounded up past the table is taken back to its end.
#[inline(always)]
fn last_area(cubics: &[Cubic]) -> u32 {
    ((cubics.len() as u32) << PLACE_BITS) - 1
}

impl Inversion for Single {
    type Item = u32;

    fn one(&self, _: OpenUniform, word: u32) -> u32 {
        self.of(word).to_bits()
    }

    /// The numbers of a stretch's cubics are stored first, so that each lane's can be loaded by its number.
    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, _: OpenUniform, items: &mut [u32]) {
        const STRETCH: usize = 256;
        let lanes = S::u32s::LEN;
        let last_area = last_area(self.cubics());
        let coefficients = &PADDED[usize::from(self.is_normal)];
        let top_bit_counts = if self.is_normal { -1 } else { 0 };
        let mut areas = [0; STRETCH];
        let mut starts = [0; STRETCH];
        for items in items.chunks_mut(STRETCH) {
            let areas = &mut areas[..items.len()];
            for (areas, words) in areas.chunks_exact_mut(lanes).zip(items.chunks_exact(lanes)) {
                let flipped: S::i32s = !load::<S, S::u32s>(simd, words, 0).bitcast::<S::i32s>();
                let n = flipped ^ ((flipped >> 31) & top_bit_counts);
                let rounded: S::f32s =
                    if self.is_normal { n.to_float() } else { n.bitcast::<S::u32s>().to_float() };
                ((rounded + 0.5).to_bits() - LEAST_AREA).min(last_area).store_slice(areas);
            }
            // Each pass is short, so that the CPU overlaps many vectors of it.
            if !self.is_normal && lanes >= PIECES {
                exponential_sizes(simd, areas);
            } else {
                for (start, area) in starts.iter_mut().zip(&*areas) {
                    *start = (area >> PLACE_BITS) * 4;
                }
                for (areas, starts) in areas.chunks_exact_mut(lanes).zip(starts.chunks_exact(lanes)) {
                    let cubics = simd.gather_fours(
                        #[inline(always)]
                        |lane| coefficients[starts[lane] as usize % PADDED_TO..].first_chunk().unwrap(),
                    );
                    sizes::<S>(cubics, load(simd, areas, 0)).store_slice(areas);
                }
            }
            for (words, sizes) in items.chunks_exact_mut(lanes).zip(areas.chunks_exact(lanes)) {
                let size = load::<S, S::u32s>(simd, sizes, 0) << HEADROOM as u32;
                let negative =
                    (!load::<S, S::u32s>(simd, words, 0).bitcast::<S::i32s>() >> 31) & top_bit_counts;
                let even: S::u64s = size.bitcast();
                let factor = S::u64s::splat(simd, self.factor.into());
                let scaled: S::i32s =
                    high_halves::<S>(simd.mul_wide(even, factor), simd.mul_wide(even >> 32, factor))
                        .bitcast();
                let sum = (scaled ^ negative) - negative + self.offset;
                (sum.to_float::<S::f32s>() * self.unit()).to_bits().store_slice(words);
            }
        }
    }
}

/// Replaces areas with their sizes. The exponential's cubics repeat in each binade, so they fit in registers.
#[inline(always)]
fn exponential_sizes<S: Isa>(simd: S, areas: &mut [u32]) {
    let cubics = &CUBICS.exponential[..PIECES];
    let mut tables = [S::u32s::splat(simd, 0); 4];
    for (power, table) in tables.iter_mut().enumerate() {
        *table = S::u32s::from_fn(simd, |lane| cubics[lane % PIECES][power].cast_unsigned());
    }
    map_vectors(
        simd,
        areas,
        #[inline(always)]
        |areas: S::u32s| {
            let mut cubics = [S::i32s::splat(simd, 0); 4];
            for (coefficients, table) in cubics.iter_mut().zip(tables) {
                *coefficients = simd.permute(table, (areas >> PLACE_BITS) & (PIECES as u32 - 1)).bitcast();
            }
            cubics[0] -= (areas >> (PLACE_BITS + PIECES.ilog2())).bitcast::<S::i32s>() * BINADE_STEP;
            sizes::<S>(cubics, areas)
        },
    );
}

/// The cubics of a vector of areas, at those.
#[inline(always)]
fn sizes<S: Isa>([c0, c1, c2, c3]: [S::i32s; 4], areas: S::u32s) -> S::u32s {
    let place = areas & ((1 << PLACE_BITS) - 1);
    let t = place.bitcast::<S::i32s>() - (1 << (PLACE_BITS - 1));
    let quadratic = c2 + ((c3 * (t >> 4)) >> 16);
    let linear = c1 + ((quadratic * (t >> 6)) >> 14);
    let rise = (linear * (t >> 10) + ((linear * (t & 1023)) >> 10)) >> 10;
    (c0 + rise).max(1).bitcast()
}
