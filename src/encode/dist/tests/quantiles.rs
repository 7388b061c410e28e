//! The listed distributions: against mpmath, from `tools/make-quantiles.py`, and over all their limits.

use std::collections::BTreeSet;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::{WIDE, hard_units, reals, transformed};
use crate::encode::dist::Dist;
use crate::encode::dist::catalogue::KINDS;
use crate::encode::dist::fitted::truncated;
use crate::encode::dist::kind::{Key, Takes};
use crate::format::ItemType;

/// A tenth of what the manual promises.
const TOLERANCE: f64 = 1e-11;
/// Below this, doubles lose digits, and variates stop.
const LEAST: f64 = 1e-307;

#[derive(serde::Deserialize)]
struct Case {
    dist: String,
    #[serde(default)]
    quantiles: Vec<[f64; 3]>,
    #[serde(default)]
    outcomes: Vec<(f64, u64)>,
}

fn cases() -> impl Iterator<Item = Case> {
    include_str!("../../../../tests/data/true-quantiles.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
}

#[test]
fn variates_are_the_true_quantiles_out_to_both_ends() {
    let mut names = BTreeSet::new();
    for Case { dist, quantiles, outcomes } in cases() {
        assert!(quantiles.len() + outcomes.len() >= 4, "{dist}");
        let uniforms: Vec<_> = quantiles.iter().map(|&[u, ..]| u).collect();
        for (got, [u, want, distance]) in reals(&dist, WIDE, &uniforms).into_iter().zip(quantiles) {
            let allowed = TOLERANCE * distance + 2.0 * f64::EPSILON * want.abs() + LEAST;
            assert!((got - want).abs() <= allowed, "{dist} at {u:e}: {got:e} for {want:e}");
        }
        let (uniforms, expected): (Vec<_>, Vec<_>) = outcomes.iter().map(|&(u, k)| (u.to_bits(), k)).unzip();
        assert_eq!(transformed(&dist, WIDE, &uniforms), expected, "{dist}");
        names.insert(dist.split(':').next().unwrap().to_owned());
    }
    let untried: Vec<_> = KINDS.iter().map(|kind| kind.name).filter(|&name| !names.contains(name)).collect();
    assert_eq!(untried, ["uniform", "exponential", "integer", "binomial"]);
}

/// Often at a limit, and else of any size between them, or a usual one.
fn parameter(key: &Key, rng: &mut SmallRng) -> f64 {
    let sign = if key.least < 0.0 && rng.random() { -1.0 } else { 1.0 };
    let any_size = rng.random_range(key.least.max(1e-30).ln()..key.most.ln()).exp();
    let usual = rng.random_range(-4.0..4f64).exp();
    let choices =
        [key.least, key.most, key.default.unwrap_or(0.0), sign * any_size, sign * usual, sign * usual];
    let value = choices[rng.random_range(0..choices.len())];
    if key.takes == Takes::Whole { value.round() } else { value }
}

/// The ends of the support, which variates may reach only where a rounding takes them there.
fn support(name: &str, values: &[f64]) -> [f64; 2] {
    match name {
        "gumbel" | "logistic" | "laplace" | "cauchy" | "t" => [f64::MIN, f64::MAX],
        "pareto" => [values[1], f64::MAX],
        "beta" => [f64::MIN_POSITIVE, 1f64.next_down()],
        "triangular" => [values[0], values[2]],
        "normal" => [values[2].max(f64::MIN), values[3].min(f64::MAX)],
        "bernoulli" => [0.0, 1.0],
        "binomial" => [0.0, values[0]],
        "geometric" => [1.0, 1e15],
        "hypergeometric" => [(values[2] - values[1]).max(0.0), values[0].min(values[2])],
        "poisson" | "negative-binomial" => [0.0, 1e15],
        _ => [f64::MIN_POSITIVE, f64::MAX],
    }
}

#[test]
fn variates_rise_with_the_uniform_within_the_support_and_read_back_from_text() {
    let mut rng = SmallRng::seed_from_u64(1);
    let mut uniforms = hard_units();
    // Both sides of each seam between pieces of a table.
    for seam in
        (0..60).flat_map(|binade| (8..16).map(move |eighths| f64::from(eighths) / 2f64.powi(5 + binade)))
    {
        uniforms.extend([seam.next_down(), seam, 1.0 - seam, (1.0 - seam).next_up().min(1.0)]);
    }
    uniforms.retain(|&u| u > 0.0);
    uniforms.sort_by(f64::total_cmp);
    uniforms.drain(4000..uniforms.len() - 5000);
    // The others have no limits on their keys to draw from.
    for kind in KINDS.iter().copied().filter(|kind| kind.limits.is_none()).chain([&truncated::KIND]) {
        let drawn = (0..10_000).filter_map(|_| {
            let values: Vec<_> = kind.keys.iter().map(|key| parameter(key, &mut rng)).collect();
            let is_plain_normal = values.iter().filter(|value| value.is_infinite()).count() == 2;
            Dist::of_kind(kind, &values).ok().filter(|_| !is_plain_normal).map(|dist| (dist, values))
        });
        let tries = if kind.item == ItemType::F64 { 30 } else { 8 };
        let drawn: Vec<_> = drawn.take(tries).collect();
        assert_eq!(drawn.len(), tries, "{kind:?}");
        for (dist, values) in drawn {
            assert_eq!(dist.to_string().parse::<Dist>().unwrap(), dist);
            let items = transformed(&dist.to_string(), WIDE, bytemuck::cast_slice(&uniforms));
            let number = |item| if kind.item == ItemType::F64 { f64::from_bits(item) } else { item as f64 };
            let variates: Vec<_> = items.into_iter().map(number).collect();
            let [low, high] = support(kind.name, &values);
            assert!(variates.iter().all(|x| (low..=high).contains(x)), "{dist}");
            let slack = if kind.item == ItemType::F64 { TOLERANCE } else { 0.0 };
            let fall = variates.windows(2).find(|pair| pair[1] < pair[0] - slack * pair[0].abs());
            assert_eq!(fall, None, "{dist}");
        }
    }
}
