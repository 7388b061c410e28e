//! A quantile function as polynomials, in pieces that the bits of a tail's area pick.
//!
//! The area is v = min(u, 1 - u). Its exponent and its side pick a binade, which is cut into as many equal
//! pieces, a power of two, as it needs. So each halving of the tail is as exact as the last.

use super::STRETCH;
use super::cdf::Tail;
use super::interpolate::Nodes;
use crate::encode::dist::elementary::{exp, polynomial, series};
use crate::encode::dist::real::{Group, Real};
use crate::simd::*;

/// A piece's coefficients fill a cache line.
const TERMS: usize = 8;
/// The most error in y, where its density is at least 1 wide.
const TOLERANCE: f64 = 2e-13;
/// The error that rounding alone leaves in y, relative to its size.
const NOISE: f64 = 4e-15;
/// Where a piece is checked: these are near the peaks of its error.
const CHECKS: [f64; 3] = [-1.0, 0.0, 0.999];
/// No binade within the limits of the parameters needs as many as 2^12 pieces.
const MOST_BITS: u32 = 12;
/// Where y changes by no more over any binade, e^y needs at most twice the pieces that y would.
const GENTLE_RISE: f64 = 1.5;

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

/// The scale on which the polynomials give the quantile.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    /// e^y.
    Linear,
    /// y.
    Logarithmic,
}

pub(super) struct Table {
    scale: Scale,
    /// The binades of the lower tail and then of the upper, each from the middle outwards.
    binades: [Binade; 2 * BINADES],
    coefficients: Aligned<f64>,
}

impl Table {
    pub fn new(spread: f64, quantile: impl Fn(Tail, f64) -> f64) -> Self {
        let is_gentle = |(tail, _, least_area)| {
            (quantile(tail, least_area * 2f64.next_down()) - quantile(tail, least_area)).abs() <= GENTLE_RISE
        };
        let scale = if binades().all(is_gentle) { Scale::Linear } else { Scale::Logarithmic };

        let nodes = Nodes::<TERMS>::new();
        let mut table = [Binade::default(); 2 * BINADES];
        let mut pieces = Vec::new();
        let mut bits: u32 = 0;
        for (tail, index, least_area) in binades() {
            // A binade is much like the last, so the search starts just below that.
            bits = if index % BINADES == 0 { 0 } else { bits.saturating_sub(1) };
            let quantile = |multiple: f64| quantile(tail, least_area * multiple);
            let fitted = loop {
                match fit_binade(&nodes, bits, spread, scale, quantile) {
                    Some(fitted) => break fitted,
                    None => bits += 1,
                }
            };
            table[index] = Binade { first_piece: pieces.len() as u32, bits };
            pieces.extend(fitted);
        }
        Self { scale, binades: table, coefficients: pieces.into_iter().flatten().collect() }
    }

    #[inline(always)]
    pub fn pieces(&self) -> &[[f64; TERMS]] {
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

    /// e^y, for u from 2^-65 to 1 - 2^-53.
    pub fn one(&self, u: f64) -> f64 {
        let (piece, place) = self.locate(signed_area(u));
        let fitted = series(&self.pieces()[piece as usize], place * 2.0 - 3.0);
        if self.scale == Scale::Linear { fitted } else { exp(fitted) }
    }

    /// Evaluates whole vectors of uniforms, up to a stretch. Their pieces are loaded as rows, and transposed.
    #[inline(always)]
    #[expect(clippy::redundant_closure, reason = "only a closure is sure to be inlined")]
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
        if self.scale == Scale::Logarithmic {
            Group::map(
                simd,
                ys,
                #[inline(always)]
                |ys| exp(ys),
            );
        }
    }
}

/// Each binade's tail, its place in a table, and its least area.
fn binades() -> impl Iterator<Item = (Tail, usize, f64)> {
    let of_tail = |tail, first: usize, count| {
        (0..count).map(move |outward| (tail, first + outward, 0.25 / (1u64 << outward) as f64))
    };
    of_tail(Tail::Lower, 0, BINADES).chain(of_tail(Tail::Upper, BINADES, UPPER_BINADES))
}

#[inline(always)]
fn signed_area(u: f64) -> f64 {
    let area = u.tail();
    area.if_below(LARGEST_AREA, area, LARGEST_AREA).copysign(0.5 - u)
}

/// 2^bits pieces for y on [1, 2], if they are exact enough.
fn fit_binade(
    nodes: &Nodes<TERMS>,
    bits: u32,
    spread: f64,
    scale: Scale,
    y: impl Fn(f64) -> f64,
) -> Option<Vec<[f64; TERMS]>> {
    let count = 1 << bits;
    let fit_piece = |piece: u32| {
        let y_at = |t: f64| y(1.0 + (f64::from(piece) + (t + 1.0) / 2.0) / f64::from(count));
        let terms = nodes.interpolate(|t| if scale == Scale::Linear { exp(y_at(t)) } else { y_at(t) });
        let fits = |&t: &f64| {
            let y = y_at(t);
            let fitted = series(&terms, t);
            let error = if scale == Scale::Linear { fitted / exp(y) - 1.0 } else { fitted - y };
            error.abs() <= TOLERANCE * spread.min(1.0) + NOISE * (y.abs() + spread.max(1.0))
        };
        (bits == MOST_BITS || CHECKS.iter().all(fits)).then_some(terms)
    };
    (0..count).map(fit_piece).collect()
}
