//! Formulas that are written once, for a double and for a group of vectors.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::lanes::{GROUP, each};
use super::log;
use crate::simd::*;

/// The operations of a formula. Each rounds alike on one double and on lanes, and on every machine.
pub(super) trait Real:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// A number of this type.
    fn constant(self, number: f64) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn copysign(self, sign: Self) -> Self;
    /// `then` where this is less than `bound`, and else `otherwise`.
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self;
    /// Whether this is less than `bound` in any lane.
    fn any_below(self, bound: Self) -> bool;
    /// Times 2^n, where `rounded` is n + [`ROUNDER`]. The result must be a normal double.
    fn times_two_to(self, rounded: Self) -> Self;
    /// -ln x, for a normal x above 0.
    fn minus_ln(self) -> Self;
    /// -ln(1 - u), for u in [0, 1).
    fn minus_ln_complement(self) -> Self;

    /// 1 - x.
    #[inline(always)]
    fn complement(self) -> Self {
        self.constant(1.0) - self
    }

    /// The lesser of u and 1 - u, which is exact.
    #[inline(always)]
    fn tail(self) -> Self {
        let complement = self.complement();
        self.if_below(complement, self, complement)
    }

    /// Unlike an instruction for the minimum, this treats the two zeros alike everywhere.
    #[inline(always)]
    fn within(self, least: f64, most: f64) -> Self {
        let least = self.constant(least);
        let most = self.constant(most);
        let raised = least.if_below(self, self, least);
        raised.if_below(most, raised, most)
    }
}

impl Real for f64 {
    #[inline(always)]
    fn constant(self, number: f64) -> Self {
        number
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }

    #[inline(always)]
    fn copysign(self, sign: Self) -> Self {
        f64::copysign(self, sign)
    }

    #[inline(always)]
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self < bound { then } else { otherwise }
    }

    #[inline(always)]
    fn any_below(self, bound: Self) -> bool {
        self < bound
    }

    #[inline(always)]
    fn times_two_to(self, rounded: Self) -> Self {
        Self::from_bits(self.to_bits().wrapping_add(rounded.to_bits() << 52))
    }

    #[inline(always)]
    fn minus_ln(self) -> Self {
        log::minus_ln(self)
    }

    #[inline(always)]
    fn minus_ln_complement(self) -> Self {
        log::minus_ln_complement(self)
    }
}

/// Vectors that take each step together.
#[derive(Clone, Copy)]
pub(super) struct Group<S: Isa> {
    simd: S,
    pub vectors: [S::f64s; GROUP],
}

/// The group whose vector `$k` is `$vector`.
macro_rules! group {
    ($simd:expr, $k:ident => $vector:expr) => {{
        let simd = $simd;
        Group { simd, vectors: each!(simd, $k in GROUP => $vector) }
    }};
}

impl<S: Isa> Group<S> {
    pub const LEN: usize = GROUP * S::f64s::LEN;

    #[inline(always)]
    pub fn load(simd: S, items: &[f64]) -> Self {
        group!(simd, k => load(simd, items, k * S::f64s::LEN))
    }

    #[inline(always)]
    pub fn store(self, items: &mut [f64]) {
        for (vector, items) in self.vectors.iter().zip(items.chunks_exact_mut(S::f64s::LEN)) {
            vector.store_slice(items);
        }
    }

    /// Replaces whole groups of items.
    #[inline(always)]
    pub fn map(simd: S, items: &mut [f64], change: impl Fn(Self) -> Self) {
        for items in items.chunks_exact_mut(Self::LEN) {
            change(Self::load(simd, items)).store(items);
        }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<S: Isa> $trait for Group<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                group!(self.simd, k => self.vectors[k].$method(other.vectors[k]))
            }
        }

        impl<S: Isa> $trait<f64> for Group<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, number: f64) -> Self {
                self.$method(self.constant(number))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<S: Isa> Neg for Group<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        group!(self.simd, k => -self.vectors[k])
    }
}

impl<S: Isa> Real for Group<S> {
    #[inline(always)]
    fn constant(self, number: f64) -> Self {
        Self { vectors: [S::f64s::splat(self.simd, number); GROUP], ..self }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        group!(self.simd, k => self.vectors[k].sqrt())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        group!(self.simd, k => self.vectors[k].abs())
    }

    #[inline(always)]
    fn copysign(self, sign: Self) -> Self {
        group!(self.simd, k => self.vectors[k].copysign(sign.vectors[k]))
    }

    #[inline(always)]
    fn if_below(self, bound: Self, then: Self, otherwise: Self) -> Self {
        group!(self.simd, k => self.vectors[k].simd_lt(bound.vectors[k]).select(then.vectors[k], otherwise.vectors[k]))
    }

    #[inline(always)]
    fn any_below(self, bound: Self) -> bool {
        let mut is_below = self.vectors[0].simd_lt(bound.vectors[0]);
        for k in 1..GROUP {
            is_below |= self.vectors[k].simd_lt(bound.vectors[k]);
        }
        is_below.any_true()
    }

    #[inline(always)]
    fn times_two_to(self, rounded: Self) -> Self {
        group!(self.simd, k => S::f64s::from_bits(self.vectors[k].to_bits() + (rounded.vectors[k].to_bits() << 52)))
    }

    #[inline(always)]
    fn minus_ln(self) -> Self {
        Self { vectors: log::minus_ln_lanes(self.simd, self.vectors), ..self }
    }

    #[inline(always)]
    fn minus_ln_complement(self) -> Self {
        Self { vectors: log::minus_ln_complement_lanes(self.simd, self.vectors), ..self }
    }
}
