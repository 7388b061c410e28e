//! Distributions of whole numbers. A variate is the least k whose CDF reaches u.

mod double_double;
pub(super) mod geometric;
mod table;

use self::double_double::DoubleDouble;
use super::kind::{Key, Kind, Takes, shortest, unpack};
use super::lanes::Transform;
use super::varying;
use crate::error::{Result, refuse};

/// A table grows with the standard deviation. At these limits it has some three million entries.
const MOST_TRIALS: u64 = 10_000_000_000;
const MOST_DEVIATION: f64 = 1e5;
const MOST_WEIGHTS: usize = 1 << 20;

const fn count(name: &'static str) -> Key {
    Key { takes: Takes::Whole, ..Key::new(name, 0.0, MOST_TRIALS as f64) }
}

pub(super) const BERNOULLI: Kind = Kind::discrete(
    "bernoulli",
    &[Key::new("p", 0.0, 1.0)],
    "1 with the chance p, and else 0",
    |values| binomial(1, values[0]),
    |values, k| if k == 0.0 { 1.0 - values[0] } else { values[0] },
)
.varying(varying::bernoulli);

pub(super) const BINOMIAL: Kind = Kind::discrete(
    "binomial",
    &[count("n"), Key::new("p", 0.0, 1.0)],
    "the successes in n trials of chance p",
    |values| binomial(values[0] as u64, values[1]),
    |values, k| {
        let [n, p] = unpack(values);
        libm::exp(libm::lgamma(n + 1.0) + ln_term(k, libm::log(p)) + ln_term(n - k, libm::log1p(-p)))
    },
)
.varying(varying::binomial);

pub(super) const POISSON: Kind = Kind::discrete(
    "poisson",
    &[Key::new("mean", 0.0, MOST_DEVIATION * MOST_DEVIATION)],
    "a count of events that come independently",
    |values| table::of_ratios(0..=u64::MAX, values[0] as u64, |k| [values[0].into(), (k + 1.0).into()]),
    |values, k| libm::exp(ln_term(k, libm::log(values[0])) - values[0]),
)
.varying(varying::poisson);

pub(super) const NEGATIVE_BINOMIAL: Kind = Kind {
    check: check_negative_binomial,
    ..Kind::discrete(
        "negative-binomial",
        &[Key::new("n", 1e-100, 1e15), Key::new("p", 1e-4, 1.0)],
        "the failures before n successes of chance p; n need not be whole",
        negative_binomial,
        |values, k| {
            let [n, p] = unpack(values);
            libm::exp(libm::lgamma(n + k) - libm::lgamma(n) + n * libm::log(p) + ln_term(k, libm::log1p(-p)))
        },
    )
};

pub(super) const HYPERGEOMETRIC: Kind = Kind {
    check: check_hypergeometric,
    ..Kind::discrete(
        "hypergeometric",
        &[count("good"), count("bad"), count("draws")],
        "the good ones among draws without replacement",
        hypergeometric,
        |values, k| {
            let [good, bad, draws] = unpack(values);
            libm::exp(ln_choose(good, k) + ln_choose(bad, draws - k) - ln_choose(good + bad, draws))
        },
    )
};

pub(super) const WEIGHTED: Kind = Kind {
    check: check_weights,
    limits: Some("up to 2^20 weights from 0 to 1e100, not all 0"),
    ..Kind::discrete(
        "discrete",
        &[Key { takes: Takes::List, ..Key::new("weights", 0.0, 1e100) }],
        "k with a chance in proportion to weight k, counted from 0",
        weighted,
        |weights, k| weights[k as usize] / weights.iter().sum::<f64>(),
    )
};

fn binomial(n: u64, p: f64) -> Box<dyn Transform> {
    let mode = (((n + 1) as f64 * p) as u64).min(n);
    let success = DoubleDouble::from(p);
    let failure = DoubleDouble::sum(1.0, -p);
    table::of_ratios(0..=n, mode, |k| [success * (n as f64 - k).into(), failure * (k + 1.0).into()])
}

fn check_negative_binomial(values: &[f64]) -> Result<()> {
    let [n, p] = unpack(values);
    let deviation = (n * (1.0 - p)).sqrt() / p;
    if deviation > MOST_DEVIATION {
        refuse!(
            Parameter,
            "negative-binomial needs n and p with a standard deviation up to {MOST_DEVIATION}, not {deviation:.0}"
        );
    }
    Ok(())
}

fn negative_binomial(values: &[f64]) -> Box<dyn Transform> {
    let [n, p] = unpack(values);
    let mode = ((n - 1.0).max(0.0) * (1.0 - p) / p) as u64;
    let failure = DoubleDouble::sum(1.0, -p);
    table::of_ratios(0..=u64::MAX, mode, |k| [failure * DoubleDouble::sum(n, k), (k + 1.0).into()])
}

fn check_hypergeometric(values: &[f64]) -> Result<()> {
    let [good, bad, draws] = unpack(values);
    if draws > good + bad {
        refuse!(
            Parameter,
            "hypergeometric needs draws up to good + bad = {}, not {draws}",
            shortest(good + bad)
        );
    }
    Ok(())
}

fn hypergeometric(values: &[f64]) -> Box<dyn Transform> {
    let [good, bad, draws] = unpack(values);
    let outcomes = (draws - bad).max(0.0) as u64..=good.min(draws) as u64;
    let mode = (draws as u128 + 1) * (good as u128 + 1) / ((good + bad) as u128 + 2);
    let product = |first: f64, second: f64| DoubleDouble::from(first) * second.into();
    table::of_ratios(outcomes, mode as u64, |k| {
        [product(good - k, draws - k), product(k + 1.0, bad - draws + k + 1.0)]
    })
}

fn check_weights(weights: &[f64]) -> Result<()> {
    if weights.len() > MOST_WEIGHTS {
        refuse!(Parameter, "discrete takes up to {MOST_WEIGHTS} weights, not {}", weights.len().to_string());
    }
    let sum: f64 = weights.iter().sum();
    if sum < 1e-100 {
        refuse!(
            Parameter,
            "discrete needs weights whose sum is at least 1e-100, not {}",
            shortest(sum.abs())
        );
    }
    Ok(())
}

fn weighted(weights: &[f64]) -> Box<dyn Transform> {
    let masses: Vec<_> = weights.iter().map(|&weight| weight.into()).collect();
    table::of_masses(0, &masses)
}

/// ln(chance^k / k!), where 0^0 is 1.
fn ln_term(k: f64, ln_chance: f64) -> f64 {
    if k == 0.0 { 0.0 } else { k * ln_chance - libm::lgamma(k + 1.0) }
}

fn ln_choose(n: f64, k: f64) -> f64 {
    libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0)
}
