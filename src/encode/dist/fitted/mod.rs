//! Distributions with no formula for their quantile, by numerical inversion (after Derflinger, Hörmann and
//! Leydold, 2010).
//!
//! Each is first taken to a variable y in which its tails are tame: the logarithm of the distance from its end,
//! or the logit between two ends. An error in y is then a relative one in that distance.
//!
//! 1. [`cdf`] integrates the density of y, which need not be normalised, and inverts that slowly.
//! 2. [`table`] fits polynomials to e^y, in pieces that shrink towards both tails. Where that is too steep for
//!    them, it fits y, and each variate costs an exponential.
//! 3. A variate is a look-up, a polynomial, and the way back from e^y.

pub(super) mod beta;
mod cdf;
pub(super) mod gamma;
pub(super) mod interpolate;
mod table;
pub(super) mod truncated;

use self::cdf::Tail;
use self::table::Table;
use super::lanes::{BATCH, Inversion, OpenUniform, Transform};
use super::real::{Group, Real};
use crate::simd::Isa;

/// The way from e^y, the size, to the variate.
#[derive(Clone, Copy)]
enum Link {
    /// The end plus or minus e^y, and no further than `limit`.
    FromEnd { end: f64, limit: f64 },
    /// y is the logit of the place between the ends.
    Between { low: f64, high: f64 },
    /// (u - 1/2) e^y, which keeps its digits about 0.
    Odd,
}

impl Link {
    const POSITIVE: Self = Self::FromEnd { end: 0.0, limit: f64::INFINITY };

    #[inline(always)]
    fn variate<R: Real>(self, u: R, size: R) -> R {
        match self {
            Self::FromEnd { end, limit } => {
                let direction = if limit > end { 1.0 } else { -1.0 };
                (size * direction + end).within(end.min(limit), end.max(limit))
            }
            Self::Between { low, high } => {
                let even = size.constant(1.0);
                let distance = size.if_below(even, size, even) / (size + 1.0) * (high - low);
                let variate = size.if_below(even, distance + low, -distance + high);
                variate.within(low, high.next_down())
            }
            Self::Odd => size * (u - 0.5),
        }
    }
}

struct Fitted {
    table: Table,
    link: Link,
}

/// `quantile` gives y for the area of one tail. `spread` is about the width of y's density.
fn fit(link: Link, spread: f64, quantile: impl Fn(Tail, f64) -> f64) -> Box<dyn Transform> {
    Box::new(Fitted { table: Table::new(spread, quantile), link })
}

impl Inversion for Fitted {
    type Item = f64;
    const FUSES: bool = false;

    fn table_bytes(&self) -> usize {
        size_of_val(self.table.pieces())
    }

    fn one(&self, open: OpenUniform, uniform: f64) -> f64 {
        let u = open.bounded(uniform);
        self.link.variate(u, self.table.one(u))
    }

    /// Each stage has a loop of its own, whose steps do not wait on each other.
    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [f64]) {
        let mut sizes = [0.0; STRETCH];
        for items in items.chunks_mut(STRETCH) {
            let sizes = &mut sizes[..items.len()];
            Group::map(
                simd,
                items,
                #[inline(always)]
                |uniforms| open.bounded(uniforms),
            );
            self.table.vectors(simd, items, sizes);
            let groups = items.chunks_exact_mut(Group::<S>::LEN);
            for (items, sizes) in groups.zip(sizes.chunks_exact(Group::<S>::LEN)) {
                self.link.variate(Group::load(simd, items), Group::load(simd, sizes)).store(items);
            }
        }
    }
}

/// The items that go through the stages together.
const STRETCH: usize = 8 * BATCH;
