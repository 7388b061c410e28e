//! Expected values are in `tests/data/variates.json`, which `tools/make-variates.py` writes.

mod quantiles;
mod single;

use proptest::prelude::*;
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use super::*;
use crate::simd::Level;

const WIDE: u128 = 1 << 64;

fn stored<T: serde::de::DeserializeOwned>(key: &str) -> T {
    let mut all: Value = serde_json::from_str(include_str!("../../../../tests/data/variates.json")).unwrap();
    serde_json::from_value(all[key].take()).unwrap()
}

fn sampler(dist: &str, range: u128, level: Option<Level>) -> Sampler {
    Sampler::new(&dist.parse().unwrap(), range, level).unwrap()
}

/// The scalar twin's variates, after checking that every level gives their bits.
fn transformed(dist: &str, range: u128, items: &[u64]) -> Vec<u64> {
    let parsed = dist.parse().unwrap();
    let run = |level| {
        let mut items = items.to_vec();
        Sampler::new(&parsed, range, level).unwrap().transform(bytemuck::cast_slice_mut(&mut items));
        items
    };
    let expected = run(None);
    for &level in Level::available() {
        let difference = run(Some(level)).iter().zip(&expected).position(|(got, want)| got != want);
        assert_eq!(difference, None, "{dist} on {level:?}");
    }
    expected
}

fn reals(dist: &str, range: u128, uniforms: &[f64]) -> Vec<f64> {
    transformed(dist, range, bytemuck::cast_slice(uniforms)).into_iter().map(f64::from_bits).collect()
}

fn accepted(dist: &str, level: Option<Level>, uniforms: &[f64]) -> Vec<f64> {
    let mut out = vec![0.0; uniforms.len() / 2];
    let count = sampler(dist, WIDE, level).accept_pairs(uniforms, &mut out);
    out.truncate(count);
    out
}

/// Ordinary units, then runs that crowd either end, then the ends themselves.
fn hard_units() -> Vec<f64> {
    let mut rng = SmallRng::seed_from_u64(1);
    let mut uniforms: Vec<f64> = (0..20_000).map(|_| rng.random()).collect();
    uniforms.extend((0..2500).map(|i| rng.random::<f64>() * 0.5f64.powi(4 + i % 60)));
    uniforms.extend((0..2500).map(|i| 1.0 - rng.random::<f64>() * 0.5f64.powi(i % 55)));
    uniforms.extend([0.0, 0.002004, 0.002005, 0.5, 1f64.next_down(), 1.0].repeat(5));
    uniforms
}

#[test]
fn quantiles_are_good_to_their_last_digit_or_two() {
    for (dist, key, tolerance) in [
        ("normal", "normal_mpmath", 2.5e-15),
        ("normal", "normal_scipy", 3e-15),
        ("exponential", "exponential_mpmath", 6e-16),
        ("exponential", "exponential_scipy", 1e-15),
    ] {
        let uniforms: Vec<f64> = stored("uniforms");
        let expected: Vec<f64> = stored(key);
        assert_eq!(uniforms.len(), expected.len());
        for ((got, want), u) in reals(dist, WIDE, &uniforms).into_iter().zip(expected).zip(uniforms) {
            assert!((got - want).abs() <= tolerance * want.abs(), "{key} at {u:e}: {got} for {want}");
        }
    }
}

#[test]
fn every_level_gives_the_same_finite_variates_at_every_seam() {
    let uniforms = hard_units();
    for dist in [
        "uniform:low=-3,high=0.1",
        "exponential",
        "exponential:rate=0.3",
        "exponential:rate=1.9999999999999998",
        "exponential:rate=1e305",
        "normal:mean=0.1,sd=3",
        "binomial:n=4,p=0.3",
        "binomial:n=20,p=0.3",
        "binomial:n=1e6,p=0.3",
    ] {
        for length in [0, 1, 31, 32, 33, 1023, 1024, 1025, 1056, uniforms.len()] {
            assert!(
                reals(dist, WIDE, &uniforms[uniforms.len() - length..]).iter().all(|x| x.is_finite()),
                "{dist}"
            );
        }
    }
}

#[test]
fn half_a_step_stands_for_zero() {
    for (range, uniform) in
        [(2, 0.25), (250, 0.002), (1000, 0.0005), (1 << 53, 0.5f64.powi(54)), (WIDE, 0.5f64.powi(54))]
    {
        for dist in ["normal", "exponential", "binomial:n=100,p=0.5,values=1"] {
            let of = |uniform: f64| transformed(dist, range, &[uniform.to_bits(); 33]);
            assert_eq!(of(0.0), of(uniform), "{dist} of {range} values");
        }
    }
    assert_eq!(reals("uniform", 2, &[0.0; 33]), [0.0; 33]);
}

#[test]
fn uniform_stays_below_high() {
    assert_eq!(reals("uniform:low=1,high=2", WIDE, &[1f64.next_down(); 33]), [2f64.next_down(); 33]);
    assert_eq!(reals("uniform:low=-1,high=3", WIDE, &[0.125; 33]), [-0.5; 33]);
}

#[test]
fn binomial_gives_the_least_outcome_whose_cdf_reaches_the_unit() {
    for key in ["binomial_scipy", "binomial_steps"] {
        for (n, p, uniforms, expected) in stored::<Vec<(u64, f64, Vec<f64>, Vec<u64>)>>(key) {
            let dist = format!("binomial:n={n},p={p:e}");
            assert_eq!(transformed(&dist, WIDE, bytemuck::cast_slice(&uniforms)), expected, "{key}: {dist}");
        }
    }
}

#[test]
fn a_certain_binomial_has_one_outcome() {
    let uniforms = hard_units();
    for (dist, outcome) in
        [("n=1e9,p=0", 0), ("n=1e9,p=1", 1_000_000_000), ("n=0,p=0.5", 0), ("n=5,p=5e-324", 0)]
    {
        let outcomes = transformed(&format!("binomial:{dist}"), WIDE, bytemuck::cast_slice(&uniforms));
        assert!(outcomes.iter().all(|&k| k == outcome), "{dist}");
    }
}

#[test]
fn the_ratio_method_is_pythons_normalvariate() {
    let (uniforms, expected): (Vec<f64>, Vec<f64>) = stored("normalvariate");
    let hard = hard_units();
    for level in Level::all_and_scalar() {
        assert_eq!(accepted("normal:mean=0.1,sd=3,method=km", level, &uniforms), expected, "{level:?}");
        assert!(accepted("normal:method=km", level, &hard) == accepted("normal:method=km", None, &hard));
    }
}

#[test]
fn an_integer_takes_more_values_where_one_is_too_coarse() {
    let input = |dist: &str| Sampler::new(&dist.parse().unwrap(), 32768, None).map(|sampler| sampler.input());
    for (high, expected) in [
        ("32", Input::Values),
        ("33", Input::Packed { words: 2 }),
        ("4096", Input::Values),
        ("10000,values=1", Input::Values),
        ("2^55", Input::Packed { words: 2 }),
        ("2^55+1", Input::Packed { words: 4 }),
    ] {
        assert_eq!(input(&format!("integer:low=1,high={high}")).unwrap(), expected, "{high}");
    }
    assert!(
        input("integer:low=0,high=32768,values=1").unwrap_err().to_string().contains("only 32768 values")
    );
}

fn ranges() -> impl Strategy<Value = u128> {
    prop_oneof![2..100u128, 2..=1u128 << 32, 2..=WIDE, Just(1 << 32), Just((1 << 32) + 1), Just(WIDE)]
}

proptest! {
    #[test]
    fn integer_rounds_down_on_both_sides_of_a_step(range in ranges(), pick: u128, full: bool, steps: [u128; 24]) {
        let outcomes = if full { range } else { pick % range + 1 };
        let dist = format!("integer:low=-2^63,high={},values=1", outcomes as i128 - 1 + i128::from(i64::MIN));
        let mut values = vec![0, range - 1];
        let mut expected = vec![0, outcomes - 1];
        for step in steps.map(|step| step % outcomes).into_iter().filter(|&step| step > 0) {
            let first = (step * range).div_ceil(outcomes);
            values.extend([first - 1, first]);
            expected.extend([step - 1, step]);
        }
        let values: Vec<u64> = values.into_iter().map(|x| x as u64).collect();
        let offsets = transformed(&dist, range, &values).into_iter().map(|k| u128::from(k ^ 1 << 63));
        prop_assert_eq!(offsets.collect::<Vec<_>>(), expected);
    }

    #[test]
    fn text_reads_back_equal(a: f64, b: f64, n in 0..1u64 << 33, p in 0.0..=1.0, low: i64, high: i64) {
        let dists = [
            format!("uniform:low={a:?},high={b:?}"),
            format!("exponential:rate={a:?}"),
            format!("normal:mean={a:?},sd={b:?}"),
            format!("normal:mean={a:?},sd={b:?},method=km"),
            format!("binomial:n={n},p={p:?}"),
            format!("integer:low={low},high={high}"),
        ];
        for (text, dist) in dists.iter().filter_map(|text| Some((text, text.parse::<Dist>().ok()?))) {
            prop_assert!(!text.starts_with("integer") || dist.to_string() == *text);
            prop_assert_eq!(dist.to_string().parse::<Dist>().unwrap(), dist);
        }
    }
}

#[test]
fn refusals_name_their_cause() {
    for (text, cause) in [
        ("normel", "did you mean normal"),
        ("normal:sigma=2", "it takes mean, sd, low, high, method, type"),
        ("normal:sd=-1", "sd above 0"),
        ("normal:mean=nan", "not a finite number"),
        ("normal:sd=1e308", "finite doubles"),
        ("normal:method=polar", "inversion, km"),
        ("uniform:low=1", "low below high"),
        ("uniform:low=-1e308,high=1e308", "difference"),
        ("exponential:rate=0", "above 0"),
        ("exponential:rate=1e-308", "overflow"),
        ("exponential:rate=1/2", "such as 0.25"),
        ("binomial:n=5", "needs p"),
        ("binomial:n=-1,p=0.5", "n from 0 to 1e10"),
        ("binomial:n=1e11,p=0.5", "n from 0 to 1e10"),
        ("binomial:n=5,p=1.5", "p from 0 to 1"),
        ("gamma", "gamma needs shape"),
        ("gamma:shape=-1", "gamma needs shape from 0.001 to 1e12, not -1"),
        ("gamma:shape=nan", "shape of gamma: 'nan' is not a finite number"),
        ("gamma:shape=1,rate=2", "it takes shape, scale"),
        ("weibull:shape=1,scale=0", "scale from 1e-100 to 1e100"),
        ("t:df=0.01", "df from 0.1"),
        ("triangular:low=0,mode=2,high=1", "mode between them"),
        ("triangular:low=1,mode=1,high=1", "low below high"),
        ("normal:low=2,high=2", "low below high"),
        ("normal:low=inf", "not a finite number"),
        ("normal:high=-1e7", "within 1000000 standard deviations"),
        ("normal:low=0,method=km", "low or method=km, not both"),
        ("normal:method=km,type=f32", "method=km or type=f32, not both"),
        ("gamma:shape=2,scale=1e40,type=f32", "beyond the range of type=f32"),
        ("uniform:low=1.00000001,high=1.00000002,type=f32", "no f32 lies between"),
        ("normal:type=f16", "f64, f32"),
        ("normal:sd=1e30,type=f32", "sd from 1e-25 to 1e25"),
        ("geometric:p=0", "p from 1e-12 to 1"),
        ("poisson:mean=2e10", "mean from 0 to 1e10"),
        ("negative-binomial:n=1e9,p=0.01", "standard deviation up to 100000"),
        ("hypergeometric:good=2.5,bad=1,draws=1", "a whole good"),
        ("hypergeometric:good=2,bad=1,draws=4", "good + bad = 3, not 4"),
        ("discrete:weights=0/0", "sum is at least 1e-100, not 0"),
        ("discrete:weights=1/-1", "weights from 0"),
        ("discrete:weights=1//2", "'' is not a finite number"),
        ("integer:low=2,high=1", "at most high"),
        ("integer:low=0,high=2^63", "2^63-1"),
    ] {
        let message = text.parse::<Dist>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
    assert!(Dist::new("normal", &[("sd", f64::NAN)]).is_err());
    assert!(Dist::new("beta", &[("a", 1.0), ("b", f64::NAN)]).is_err());
    for weights in [vec![], vec![1.0, f64::NAN], vec![1.0; (1 << 20) + 1]] {
        assert!(Dist::discrete(&weights).is_err());
    }
}
