//! The normal distribution between two ends. Lengths here are in standard deviations, unless they are ends.

use super::cdf::Cdf;
use super::{Link, fit};
use crate::encode::dist::elementary::{exp, exp_excess, exp_m1, ln};
use crate::encode::dist::kind::{Key, Kind, shortest, unpack};
use crate::encode::dist::lanes::Transform;
use crate::encode::dist::normal::Normal;
use crate::error::{Result, refuse};

pub(crate) const KIND: Kind = Kind {
    check,
    ..Kind::continuous(
        "normal",
        &[
            Key::place("mean").or(0.0),
            Key { name: "sd", ..Key::SCALE },
            Key::place("low").or(f64::NEG_INFINITY),
            Key::place("high").or(f64::INFINITY),
        ],
        "truncated",
        make,
        density,
    )
    .within(|values| [values[2].max(f64::MIN), values[3].min(f64::MAX)])
};

/// The most between the mean and the range.
const FARTHEST: f64 = 1e6;
/// An end is out of every variate's reach if the density's logarithm has fallen by this there.
const REACH: f64 = 100.0;

struct Standardised {
    low: f64,
    high: f64,
    /// From the mean to the nearest point of the range.
    gap: f64,
}

fn standardised(values: &[f64]) -> Standardised {
    let [mean, sd, low, high] = unpack(values);
    let [low, high] = [low, high].map(|end| (end - mean) / sd);
    Standardised { low, high, gap: low.max(-high).max(0.0) }
}

fn check(values: &[f64]) -> Result<()> {
    let [_, _, low, high] = unpack(values);
    if low >= high {
        refuse!(
            Parameter,
            "normal needs low below high, not low={} and high={}",
            shortest(low),
            shortest(high)
        );
    }
    if standardised(values).gap > FARTHEST {
        refuse!(
            Parameter,
            "normal needs some of low to high within {FARTHEST} standard deviations of the mean"
        );
    }
    Ok(())
}

fn make(values: &[f64]) -> Box<dyn Transform> {
    let [mean, sd, low, high] = unpack(values);
    let standard = standardised(values);
    let is_in_reach = |end: f64| (end.abs() - standard.gap) * (end.abs() + standard.gap) / 2.0 < REACH;
    match [standard.low, standard.high].map(is_in_reach) {
        [false, false] => Box::new(Normal { mean, sd }),
        [true, false] => from_end(standard.low, sd, low, high),
        [false, true] => from_end(-standard.high, sd, high, low),
        [true, true] => between(standard.low, (high - low) / sd, Link::Between { low, high }),
    }
}

/// For the distance d from an end that lies at `start`, in the direction of `limit`. The density of ln d has its
/// peak where d (d + start) = 1.
fn from_end(start: f64, sd: f64, end: f64, limit: f64) -> Box<dyn Transform> {
    let root = (start * start + 4.0).sqrt();
    let peak = if start > 0.0 { 2.0 / (root + start) } else { (root - start) / 2.0 };
    let cdf = Cdf::new(|s| {
        let moved = peak * exp_m1(s);
        -exp_excess(s) - moved * moved / 2.0
    });
    let ln_peak = ln(peak * sd);
    fit(Link::FromEnd { end, limit }, cdf.spread(), |tail, area| {
        let own_tail = if limit > end { tail } else { tail.other() };
        ln_peak + cdf.quantile(own_tail, area)
    })
}

/// For the logit of the share p of the width. Its density has its peak where 1 - 2 p = z width p (1 - p).
fn between(start: f64, width: f64, link: Link) -> Box<dyn Transform> {
    const HALVINGS: usize = 60;
    let shares = |logit: f64| [-logit, logit].map(|power| 1.0 / (1.0 + exp(power)));
    let mut peak = 0.0;
    let mut step = 16.0;
    for _ in 0..HALVINGS {
        let [p, q] = shares(peak);
        let is_rising = q - p > (start + width * p) * width * p * q;
        peak += if is_rising { step } else { -step };
        step /= 2.0;
    }

    let [p, q] = shares(peak);
    let cdf = Cdf::new(|s| {
        let divisor = q + p * exp(s);
        let moved = width * p * q * exp_m1(s) / divisor;
        s - 2.0 * ln(divisor) - moved * (start + width * p + moved / 2.0)
    });
    fit(link, cdf.spread(), |tail, area| peak + cdf.quantile(tail, area))
}

/// The area is summed by the midpoint rule, since a difference of tails would vanish far out.
fn density(values: &[f64], x: f64) -> f64 {
    const STEPS: u32 = 1000;
    let [mean, sd, low_end, high_end] = unpack(values);
    let Standardised { low, high, gap } = standardised(values);
    let height = |z: f64| libm::exp((gap - z) * (gap + z) / 2.0);
    let reach = (gap * gap + 30.0).sqrt();
    let first = low.max(-reach);
    let step = (high.min(reach) - first).min((high_end - low_end) / sd) / f64::from(STEPS);
    let area: f64 = (0..STEPS).map(|index| height(first + (f64::from(index) + 0.5) * step) * step).sum();
    height((x - mean) / sd) / (area * sd)
}
