//! A [`Dist`] as text.

use std::fmt::{self, Display};
use std::str::FromStr;

use num_traits::ToPrimitive;

use super::binomial::MOST_TRIALS;
use super::{Dist, Parameters};
use crate::error::{Error, Result, refuse};
use crate::number::{clip, parse_integer};
use crate::spec::{Spec, choose};

type Parser = fn(&Spec) -> Result<Dist>;

/// Each distribution's name, keys and parser.
const DISTRIBUTIONS: [(&str, &[&str], Parser); 5] = [
    ("uniform", &["low", "high"], uniform),
    ("exponential", &["rate"], exponential),
    ("normal", &["mean", "sd", "method"], normal),
    ("binomial", &["n", "p"], binomial),
    ("integer", &["low", "high"], integer),
];

impl FromStr for Dist {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let spec = Spec::parse(text)?;
        let (_, keys, parse) = choose("distribution", &spec.name, &DISTRIBUTIONS, |(name, ..)| name)?;
        spec.allow(keys)?;
        parse(&spec)
    }
}

fn uniform(spec: &Spec) -> Result<Dist> {
    Dist::uniform(real_or(spec, "low", 0.0)?, real_or(spec, "high", 1.0)?)
}

fn exponential(spec: &Spec) -> Result<Dist> {
    Dist::exponential(real_or(spec, "rate", 1.0)?)
}

fn normal(spec: &Spec) -> Result<Dist> {
    type Method = fn(f64, f64) -> Result<Dist>;
    let methods: [(&str, Method); 2] = [("inversion", Dist::normal), ("km", Dist::normal_by_ratio)];
    let method = spec.get("method").unwrap_or("inversion");
    let (_, make) = choose("method", method, &methods, |(name, _)| name)?;
    make(real_or(spec, "mean", 0.0)?, real_or(spec, "sd", 1.0)?)
}

fn binomial(spec: &Spec) -> Result<Dist> {
    let Some(n) = spec.integer("n")?.to_u64() else {
        refuse!(Parameter, "binomial needs n from 0 to {MOST_TRIALS}, not {}", clip(spec.require("n")?));
    };
    Dist::binomial(n, real(spec, "p")?)
}

fn integer(spec: &Spec) -> Result<Dist> {
    Dist::integer(signed(spec, "low")?, signed(spec, "high")?)
}

fn signed(spec: &Spec, key: &str) -> Result<i64> {
    match spec.integer(key)?.to_i64() {
        Some(number) => Ok(number),
        None => {
            refuse!(Parameter, "integer needs {key} from -2^63 to 2^63-1, not {}", clip(spec.require(key)?))
        }
    }
}

fn real_or(spec: &Spec, key: &str, default: f64) -> Result<f64> {
    if spec.get(key).is_some() { real(spec, key) } else { Ok(default) }
}

/// A decimal fraction, or a whole number in any of its forms.
fn real(spec: &Spec, key: &str) -> Result<f64> {
    let text = spec.require(key)?;
    let number = match text.parse::<f64>() {
        Ok(number) => Some(number),
        Err(_) => parse_integer(text).ok().and_then(|whole| whole.to_f64()),
    };
    match number {
        Some(number) if number.is_finite() => Ok(number),
        _ => refuse!(
            Number,
            "{key} of {}: '{}' is not a finite number such as 0.25 or 1e-3",
            &*spec.name,
            clip(text)
        ),
    }
}

impl Display for Dist {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `Debug` gives the shortest digits that read back, with an exponent where that is shorter.
        let real = |number: f64| format!("{number:?}").trim_end_matches(".0").to_owned();
        f.pad(&match self.0 {
            Parameters::Uniform { low, high } => format!("uniform:low={},high={}", real(low), real(high)),
            Parameters::Exponential { rate } => format!("exponential:rate={}", real(rate)),
            Parameters::Normal { mean, sd } => format!("normal:mean={},sd={}", real(mean), real(sd)),
            Parameters::NormalByRatio { mean, sd } => {
                format!("normal:mean={},sd={},method=km", real(mean), real(sd))
            }
            Parameters::Binomial { n, p } => format!("binomial:n={n},p={}", real(p)),
            Parameters::Integer { low, high } => format!("integer:low={low},high={high}"),
        })
    }
}
