//! The triangular distribution.

use super::Formula;
use crate::encode::dist::kind::{Key, Kind, shortest, unpack};
use crate::encode::dist::real::Real;
use crate::error::{Result, refuse};

pub(crate) const KIND: Kind = Kind {
    check,
    ..Kind::continuous(
        "triangular",
        &[Key::place("low"), Key::place("mode"), Key::place("high")],
        "a density that rises evenly from low to mode, and falls to high",
        |values| Triangular::new(values).boxed(),
        density,
    )
    .within(|values| [values[0], values[2]])
    .varying(|draws| {
        let open = draws.open;
        draws.each(|uniform, values| Triangular::new(&values).of(open.bounded(uniform)));
    })
};

fn check(values: &[f64]) -> Result<()> {
    let [low, mode, high] = unpack(values);
    if low >= high || !(low..=high).contains(&mode) {
        let [low, mode, high] = [low, mode, high].map(shortest);
        refuse!(
            Parameter,
            "triangular needs low below high, and mode between them, not {low}, {mode} and {high}"
        );
    }
    Ok(())
}

fn density(values: &[f64], x: f64) -> f64 {
    let [low, mode, high] = unpack(values);
    let height = ((x - low) / (mode - low)).min((high - x) / (high - mode));
    2.0 * height / (high - low)
}

#[derive(Clone, Copy)]
struct Triangular {
    low: f64,
    high: f64,
    width: f64,
    /// The shares of the width, and so of the variates, on each side of the mode.
    rising: f64,
    falling: f64,
}

impl Triangular {
    #[inline(always)]
    fn new(values: &[f64]) -> Self {
        let [low, mode, high] = unpack(values);
        let width = high - low;
        Self { low, high, width, rising: (mode - low) / width, falling: (high - mode) / width }
    }
}

impl Formula for Triangular {
    /// A variate is measured from the nearer end, which need not be that of its own side.
    #[inline(always)]
    fn of<R: Real>(&self, u: R) -> R {
        let rising = u.constant(self.rising);
        let falling = u.constant(self.falling);
        let upper = u.complement();
        // u < rising, by a difference that keeps its digits near 1 too.
        let side = u * falling - upper * rising;
        let zero = u.constant(0.0);
        let own_area = side.if_below(zero, u, upper);
        let other_area = side.if_below(zero, upper, u);

        let from_own_end = (own_area * side.if_below(zero, rising, falling)).sqrt();
        // 1 - s is (1 - s^2) / (1 + s), in which nothing cancels.
        let from_other_end =
            (other_area + own_area * side.if_below(zero, falling, rising)) / (from_own_end + 1.0);
        let from_low = side.if_below(zero, from_own_end, from_other_end);
        let from_high = side.if_below(zero, from_other_end, from_own_end);
        from_low.if_below(from_high, from_low * self.width + self.low, -from_high * self.width + self.high)
    }
}
