//! Uniform reals and uniform integers.

use super::kind::{Key, Kind, Recipe, Takes, join_signed, unpack};
use super::lanes::{Inversion, OpenUniform};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::generator::rescale::Rescale;
use crate::math::Modulus;
use crate::simd::*;

pub(super) const UNIFORM: Kind = Kind {
    check: check_reals,
    limits: Some("low below high"),
    ..Kind::continuous(
        "uniform",
        &[Key::finite("low").or(0.0), Key::finite("high").or(1.0)],
        "from low up to just below high",
        |values| Box::new(Uniform::new(values[0], values[1])),
        |values, _| 1.0 / (values[1] - values[0]),
    )
    .within(|values| [values[0], values[1].next_down()])
    .varying(|draws| {
        let open = draws.open;
        draws.each(|uniform, [low, high, _]| Uniform::new(low, high).one(open, uniform));
    })
};

pub(super) const INTEGER: Kind = Kind {
    name: "integer",
    keys: &[
        Key { takes: Takes::Signed, ..Key::finite("low") },
        Key { takes: Takes::Signed, ..Key::finite("high") },
    ],
    about: "from low to high, both included",
    item: ItemType::I64,
    check: check_integers,
    limits: Some("from -2^63 to 2^63-1"),
    recipe: Recipe::Integer,
    varying: None,
    density: |values, _| 1.0 / (join_signed(&values[2..]).abs_diff(join_signed(values)) as f64 + 1.0),
    ..UNIFORM
};

fn check_reals(values: &[f64]) -> Result<()> {
    let [low, high] = unpack(values);
    if !(high - low).is_finite() {
        refuse!(
            Parameter,
            "uniform needs the difference of low and high to be finite, not of {low:?} and {high:?}"
        );
    }
    if low >= high {
        refuse!(Parameter, "uniform needs low below high, not low={low:?} and high={high:?}");
    }
    Ok(())
}

fn check_integers(values: &[f64]) -> Result<()> {
    let (low, high) = (join_signed(values), join_signed(&values[2..]));
    if low > high {
        refuse!(Parameter, "integer needs low to be at most high, not low={low} and high={high}");
    }
    Ok(())
}

/// low + (high - low) u, kept below high.
#[derive(Clone, Copy, Debug)]
pub(super) struct Uniform {
    low: f64,
    width: f64,
    largest: f64,
}

impl Uniform {
    pub(super) fn new(low: f64, high: f64) -> Self {
        // Adding 0 turns -0 into 0, between which `min` may choose either.
        Self { low: low + 0.0, width: high - low, largest: high.next_down() + 0.0 }
    }
}

impl Inversion for Uniform {
    type Item = f64;
    const FUSES: bool = false;

    fn one(&self, _: OpenUniform, uniform: f64) -> f64 {
        (uniform * self.width + self.low).min(self.largest)
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, _: OpenUniform, items: &mut [f64]) {
        let Self { low, width, largest } = *self;
        map_vectors(
            simd,
            items,
            #[inline(always)]
            |u: S::f64s| (u * width + low).min(largest),
        );
    }
}

/// low + floor(x n / R), for n <= R <= 2^64.
#[derive(Clone, Copy, Debug)]
pub(super) struct Integer {
    low: i64,
    outcomes: u128,
    range: u128,
    rescale: Rescale,
}

impl Integer {
    pub(super) fn new(low: i64, outcomes: u128, range: u128) -> Self {
        Self { low, outcomes, range, rescale: Rescale::new(Modulus::new(range), outcomes) }
    }
}

impl Inversion for Integer {
    type Item = u64;

    fn one(&self, _: OpenUniform, x: u64) -> u64 {
        let offset = u128::from(x) * self.outcomes / self.range;
        (offset as u64).wrapping_add_signed(self.low)
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, _: OpenUniform, items: &mut [u64]) {
        self.rescale.apply(simd, items, self.low.cast_unsigned());
    }
}

/// low + floor(x n / 2^(32 words)), where x is so many packed words, the first on top.
#[derive(Clone, Copy, Debug)]
pub(super) struct WideInteger {
    low: i64,
    outcomes: u128,
    pub words: usize,
}

impl WideInteger {
    /// No outcome is more than a thousandth likelier than another.
    pub(super) fn new(low: i64, outcomes: u128) -> Self {
        Self { low, outcomes, words: if outcomes > 1 << 54 && !outcomes.is_power_of_two() { 4 } else { 2 } }
    }

    #[inline]
    pub(super) fn of(self, words: &[u32]) -> u64 {
        let times_outcomes =
            |at: usize| (u128::from(words[at]) << 32 | u128::from(words[at + 1])) * self.outcomes;
        let low = if self.words == 4 { times_outcomes(2) } else { 0 };
        (((times_outcomes(0) + (low >> 64)) >> 64) as u64).wrapping_add_signed(self.low)
    }
}
