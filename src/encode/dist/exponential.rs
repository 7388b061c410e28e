//! The exponential distribution.

use super::LARGEST_STANDARD;
use super::kind::{AS_F32, Key, Kind, Recipe};
use super::lanes::{GROUP, Inversion, OpenUniform, each};
use super::log::{minus_ln_complement, minus_ln_complement_lanes};
use super::single::{LEAST_SCALE, MOST_SCALE, Single};
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::simd::*;

pub(super) const KIND: Kind =
    Kind { limits: Some("rate above 0; as f32, from 1e-25 to 1e25"), variants: &[&SINGLE], ..DOUBLE };

const DOUBLE: Kind = Kind {
    check,
    ..Kind::continuous(
        "exponential",
        &[Key::finite("rate").or(1.0)],
        "-ln(1 - u) / rate",
        |values| Box::new(Exponential { rate: values[0] }),
        |values, x| values[0] * libm::exp(-values[0] * x),
    )
    .varying(|draws| {
        draws.invert(&Exponential { rate: 1.0 });
        draws.each(|standard, [rate, ..]| standard / rate);
    })
};

const SINGLE: Kind = Kind {
    keys: &[Key::new("rate", LEAST_SCALE, MOST_SCALE).or(1.0)],
    item: ItemType::F32,
    recipe: Recipe::Single(|values| Single::new(false, 0.0, 1.0 / values[0])),
    choice: AS_F32,
    ..DOUBLE
};

fn check(values: &[f64]) -> Result<()> {
    let rate = values[0];
    if rate <= 0.0 {
        refuse!(Parameter, "exponential needs a rate above 0, not {rate:?}");
    }
    if (LARGEST_STANDARD / rate).is_infinite() {
        refuse!(Parameter, "exponential variates of rate {rate:?} would overflow a double; raise the rate");
    }
    Ok(())
}

/// -ln(1 - u) / rate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exponential {
    pub(super) rate: f64,
}

impl Inversion for Exponential {
    type Item = f64;

    fn one(&self, open: OpenUniform, uniform: f64) -> f64 {
        minus_ln_complement(open.of(uniform)) / self.rate
    }

    #[inline(always)]
    fn vectors<S: Isa>(&self, simd: S, open: OpenUniform, items: &mut [f64]) {
        let rate = self.rate;
        let reciprocal = 1.0 / rate;
        let moderate = (1e-200..1e200).contains(&rate);
        let lanes = S::f64s::LEN;
        for items in items.chunks_exact_mut(GROUP * lanes) {
            let u = each!(simd, k in GROUP => S::f64s::from_slice(simd, &items[k * lanes..][..lanes]));
            let u = each!(simd, k in GROUP => open.of_lanes(simd, u[k]));
            let standard = minus_ln_complement_lanes(simd, u);
            for (standard, items) in standard.into_iter().zip(items.chunks_exact_mut(lanes)) {
                let variates = if rate == 1.0 {
                    standard
                } else if moderate {
                    // The same bits without a second division: with a rounded reciprocal, one fused
                    // correction rounds correctly (Markstein), unless a step underflows.
                    let estimate = standard * reciprocal;
                    (-estimate).mul_add_precise(rate, standard).mul_add_precise(reciprocal, estimate)
                } else {
                    standard / rate
                };
                variates.store_slice(items);
            }
        }
    }
}
