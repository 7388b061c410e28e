//! Steps that several distributions share, each as a scalar function and its vector twin.

use std::panic::RefUnwindSafe;

use super::real::Real;
use crate::generator::value_type::stand_in_for_zero;
use crate::simd::*;

/// Vectors that a kernel works on side by side: one alone would keep waiting for its last step.
pub(super) const GROUP: usize = 4;

/// The doubles in a group of the widest vectors; a multiple of every other width.
pub(super) const BATCH: usize = 8 * GROUP;

/// `array::from_fn` for vectors, certain to be inlined.
macro_rules! each {
    ($simd:ident, $k:ident in $count:expr => $vector:expr) => {{
        let mut vectors = [S::f64s::splat($simd, 0.0); $count];
        for ($k, vector) in vectors.iter_mut().enumerate() {
            *vector = $vector;
        }
        vectors
    }};
}
pub(super) use each;

/// The polynomial with these coefficients, the constant first, by fused steps.
pub(super) fn horner<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
    let mut sum = coefficients[N - 1];
    for &coefficient in coefficients[..N - 1].iter().rev() {
        sum = libm::fma(sum, x, coefficient);
    }
    sum
}

#[inline(always)]
pub(super) fn horner_lanes<S: Isa, const N: usize, const K: usize>(
    simd: S,
    coefficients: &[f64; N],
    x: [S::f64s; K],
) -> [S::f64s; K] {
    let mut sums = [S::f64s::splat(simd, coefficients[N - 1]); K];
    for &coefficient in coefficients[..N - 1].iter().rev() {
        sums = each!(simd, k in K => sums[k].mul_add_precise(x[k], coefficient));
    }
    sums
}

/// Keeps a unit away from 0 and 1, where quantiles are infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenUniform {
    in_place_of_zero: f64,
}

impl OpenUniform {
    /// Only a combined generator of more than 53 bits can round past this, to 1.
    pub(super) const LARGEST: f64 = 1f64.next_down();

    /// No generator's unit is positive and below this, 2^-65. A file's may be.
    const LEAST: f64 = 0.5 / (1u128 << 64) as f64;

    /// For a generator of `range` values.
    #[inline]
    pub(crate) fn new(range: u128) -> Self {
        Self { in_place_of_zero: stand_in_for_zero(range) }
    }

    #[inline(always)]
    pub(super) fn of(self, uniform: f64) -> f64 {
        if uniform == 0.0 { self.in_place_of_zero } else { uniform.min(Self::LARGEST) }
    }

    /// The uniform kept inside (0, 1), and never below [`Self::LEAST`].
    #[inline(always)]
    pub(super) fn bounded<R: Real>(self, uniform: R) -> R {
        // Nearly all are within the bounds, and then so is this product.
        if !(uniform * uniform.complement()).any_below(uniform.constant(Self::LEAST)) {
            return uniform;
        }
        let kept = uniform.within(Self::LEAST, Self::LARGEST);
        uniform.constant(0.0).if_below(uniform, kept, uniform.constant(self.in_place_of_zero))
    }

    #[inline(always)]
    pub(super) fn of_lanes<S: Isa>(self, simd: S, uniforms: S::f64s) -> S::f64s {
        let is_zero = uniforms.simd_eq(0.0);
        is_zero.select(S::f64s::splat(simd, self.in_place_of_zero), uniforms.min(Self::LARGEST))
    }
}

/// A function that makes one variate of one item, in place.
pub(super) trait Inversion {
    /// How the bits of an item are read and written.
    type Item: bytemuck::Pod;

    /// Whether it takes logarithms, or other steps that fuse a multiply-add.
    const FUSES: bool = true;

    /// The definition.
    fn one(&self, open: OpenUniform, item: Self::Item) -> Self::Item;

    /// For whole numbers: the chance of any outcome but the commonest.
    fn rare_chance(&self) -> Option<f64> {
        None
    }

    /// The memory that its tables take.
    fn table_bytes(&self) -> usize {
        0
    }

    /// [`Self::one`] for a whole number of batches.
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [Self::Item]);

    /// The last batch is filled up with copies, since even two items take the definition longer than a batch.
    fn apply(&self, level: Option<Level>, open: OpenUniform, items: &mut [u8]) {
        let items: &mut [Self::Item] = bytemuck::cast_slice_mut(items);
        let Some(level) = level.filter(|_| items.len() > 1) else {
            return items.iter_mut().for_each(|item| *item = self.one(open, *item));
        };
        let in_batches = |items: &mut [Self::Item]| dispatch!(level, simd => self.vectors(simd, open, items));
        let (whole, rest) = items.split_at_mut(items.len() / BATCH * BATCH);
        in_batches(whole);
        if let Some(&first) = rest.first() {
            let mut batch = [first; BATCH];
            batch[..rest.len()].copy_from_slice(rest);
            in_batches(&mut batch);
            rest.copy_from_slice(&batch[..rest.len()]);
        }
    }
}

/// An [`Inversion`] of any type whose items are the 64 bits of a double, and then of its variate.
pub(crate) trait Transform: Send + Sync + RefUnwindSafe {
    fn variate(&self, open: OpenUniform, uniform: f64) -> u64;
    fn transform(&self, level: Option<Level>, open: OpenUniform, items: &mut [u8]);
    fn fuses(&self) -> bool;
    fn rare_chance(&self) -> Option<f64>;
    fn table_bytes(&self) -> usize;
}

impl<I: Inversion + Send + Sync + RefUnwindSafe> Transform for I {
    fn variate(&self, open: OpenUniform, uniform: f64) -> u64 {
        bytemuck::cast(self.one(open, bytemuck::cast(uniform)))
    }

    fn transform(&self, level: Option<Level>, open: OpenUniform, items: &mut [u8]) {
        self.apply(level, open, items);
    }

    fn fuses(&self) -> bool {
        I::FUSES
    }

    fn rare_chance(&self) -> Option<f64> {
        Inversion::rare_chance(self)
    }

    fn table_bytes(&self) -> usize {
        Inversion::table_bytes(self)
    }
}
