//! A quantile function as polynomials, in pieces that the bits of a tail's area pick.
//!
//! The area is v = min(u, 1 - u). Its exponent and its side pick a binade, which is cut into as many equal
//! pieces, a power of two, as it needs. So each halving of the tail is as exact as the last.

use super::STRETCH;
use super::cdf::Tail;
use super::interpolate::Nodes;
use crate::encode::dist::elementary::{polynomial, series};
use crate::encode::dist::real::Real;
use crate::simd::*;

/// A piece's coefficients fill a cache line.
const TERMS: usize = 8;
/// The most error in y, where its density is at least 1 wide.
const TOLERANCE: f64 = 2e-13;
/// What rounding alone leaves in y, relative to its size.
const NOISE: f64 = 4e-15;
/// Where a piece is checked: these are near the peaks of its error.
const CHECKS: [f64; 3] = [-1.0, 0.0, 0.999];
/// No binade within the limits of the parameters needs as many as 2^12 pieces.
const MOST_BITS: u32 = 12;

/// The binades of each tail. Those of the upper one end at 2^-53, and of the lower at 2^-65.
const BINADES: usize = 64;
const UPPER_BINADES: usize = 52;
const LARGEST_AREA: f64 = 0.5f64.next_down();
const FRACTION: u64 = (1 << 52) - 1;

#[derive(Clone, Copy, Default)]
struct Binade {
    first_piece: u32,
    /// The top bits of the fraction that pick the piece.
    bits: u32,
}

pub(super) struct Table {
    /// Those of the lower tail and then of the upper, each from the middle outwards.
    binades: [Binade; 2 * BINADES],
    coefficients: Aligned<f64>,
}

impl Table {
    pub fn new(spread: f64, quantile: impl Fn(Tail, f64) -> f64) -> Self {
        let nodes = Nodes::<TERMS>::new();
        let mut binades = [Binade::default(); 2 * BINADES];
        let mut pieces = Vec::new();
        let (lower, upper) = binades.split_at_mut(BINADES);
        for (tail, binades) in [(Tail::Lower, lower), (Tail::Upper, &mut upper[..UPPER_BINADES])] {
            let mut least_area = 0.25;
            let mut bits: u32 = 0;
            for binade in binades {
                // A binade is much like the last, so the search starts just below that.
                bits = bits.saturating_sub(1);
                let quantile = |multiple: f64| quantile(tail, least_area * multiple);
                let fitted = loop {
                    match fit_binade(&nodes, bits, spread, quantile) {
                        Some(fitted) => break fitted,
                        None => bits += 1,
                    }
                };
                *binade = Binade { first_piece: pieces.len() as u32, bits };
                pieces.extend(fitted);
                least_area /= 2.0;
            }
        }
        Self { binades, coefficients: pieces.into_iter().flatten().collect() }
    }

    #[inline(always)]
    fn pieces(&self) -> &[[f64; TERMS]] {
        self.coefficients.as_chunks().0
    }

    /// The piece of an area, whose sign is that of 1/2 - u, and where in it the area lies, from 1 to 2.
    #[inline(always)]
    fn locate(&self, signed_area: f64) -> (u32, f64) {
        let word = signed_area.to_bits();
        let side = (word >> 63) as usize;
        let below_half = (LARGEST_AREA.to_bits() >> 52).wrapping_sub(word >> 52) as usize % BINADES;
        let Binade { first_piece, bits } = self.binades[side * BINADES + below_half];
        let scaled = (word & FRACTION) << bits;
        (first_piece + (scaled >> 52) as u32, f64::from_bits(scaled & FRACTION | 1f64.to_bits()))
    }

    /// y, for u from 2^-65 to 1 - 2^-53.
    pub fn one(&self, u: f64) -> f64 {
        let (piece, place) = self.locate(signed_area(u));
        series(&self.pieces()[piece as usize], place * 2.0 - 3.0)
    }

    /// The same for whole vectors, up to a stretch. Their pieces are loaded as rows, and transposed.
    #[inline(always)]
    pub fn vectors<S: Isa>(&self, simd: S, uniforms: &[f64], ys: &mut [f64]) {
        let lanes = S::f64s::LEN;
        for (y, &u) in ys.iter_mut().zip(uniforms) {
            *y = signed_area(u);
        }
        let mut picked = [0; STRETCH];
        for (y, piece) in ys.iter_mut().zip(&mut picked) {
            (*piece, *y) = self.locate(*y);
        }

        let pieces = self.pieces();
        for (ys, picked) in ys.chunks_exact_mut(lanes).zip(picked.chunks_exact(lanes)) {
            let mut terms = [S::f64s::splat(simd, 0.0); TERMS];
            for (lane, &piece) in picked.iter().enumerate() {
                for first in (0..TERMS).step_by(lanes) {
                    terms[first + lane] = load(simd, &pieces[piece as usize], first);
                }
            }
            for square in terms.chunks_exact_mut(lanes) {
                transpose(square);
            }
            let t = load::<S, S::f64s>(simd, ys, 0) * 2.0 - 3.0;
            let y = polynomial::<_, TERMS>(
                #[inline(always)]
                |power| terms[power],
                t,
            );
            y.store_slice(ys);
        }
    }
}

#[inline(always)]
fn signed_area(u: f64) -> f64 {
    let area = u.tail();
    area.if_below(LARGEST_AREA, area, LARGEST_AREA).copysign(0.5 - u)
}

/// 2^bits pieces for a function on [1, 2], if they are exact enough.
fn fit_binade(
    nodes: &Nodes<TERMS>,
    bits: u32,
    spread: f64,
    function: impl Fn(f64) -> f64,
) -> Option<Vec<[f64; TERMS]>> {
    let count = 1 << bits;
    let fit_piece = |piece: u32| {
        let at = |t: f64| function(1.0 + (f64::from(piece) + (t + 1.0) / 2.0) / f64::from(count));
        let terms = nodes.interpolate(at);
        let allowed = TOLERANCE * spread.min(1.0) + NOISE * (terms[0].abs() + spread);
        let fits = |&t: &f64| (series(&terms, t) - at(t)).abs() <= allowed;
        (bits == MOST_BITS || CHECKS.iter().all(fits)).then_some(terms)
    };
    (0..count).map(fit_piece).collect()
}
