//! A [`Dist`] as text.

use std::fmt::{self, Display};
use std::str::FromStr;

use num_traits::ToPrimitive;

use super::discrete::{MOST_TRIALS, WEIGHTED};
use super::fitted::truncated;
use super::kind::{Key, Kind, shortest};
use super::{Dist, Parameters, catalogue};
use crate::error::{Error, Result, refuse};
use crate::number::{clip, parse_integer};
use crate::spec::{Spec, choose};

impl FromStr for Dist {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        catalogue::parse(&Spec::parse(text)?)
    }
}

pub(super) fn listed(kind: &'static Kind, spec: &Spec) -> Result<Dist> {
    let value = |key: &Key| match key.default {
        Some(default) => real_or(spec, key.name, default),
        None => real(spec, key.name),
    };
    Dist::listed(kind, &kind.keys.iter().map(value).collect::<Result<Vec<_>>>()?)
}

pub(super) fn uniform(spec: &Spec) -> Result<Dist> {
    spec.allow(&["low", "high"])?;
    Dist::uniform(real_or(spec, "low", 0.0)?, real_or(spec, "high", 1.0)?)
}

pub(super) fn exponential(spec: &Spec) -> Result<Dist> {
    spec.allow(&["rate", "type"])?;
    typed(spec, Dist::exponential(real_or(spec, "rate", 1.0)?)?)
}

pub(super) fn normal(spec: &Spec) -> Result<Dist> {
    spec.allow(&["mean", "sd", "method", "low", "high", "type"])?;
    let by_ratio = is_second(spec, "method", ["inversion", "km"])?;
    let has_ends = real_or(spec, "low", f64::NEG_INFINITY)?.is_finite()
        || real_or(spec, "high", f64::INFINITY)?.is_finite();
    let mean = real_or(spec, "mean", 0.0)?;
    let sd = real_or(spec, "sd", 1.0)?;
    let dist = match (by_ratio, has_ends) {
        (false, false) => Dist::normal(mean, sd)?,
        (false, true) => listed(&truncated::KIND, spec)?,
        (true, false) => Dist::normal_by_ratio(mean, sd)?,
        (true, true) => refuse!(Parameter, "method=km takes neither low nor high"),
    };
    typed(spec, dist)
}

fn typed(spec: &Spec, dist: Dist) -> Result<Dist> {
    if is_second(spec, "type", ["f64", "f32"])? { dist.to_f32() } else { Ok(dist) }
}

/// Whether the key picks the second of its two choices.
fn is_second(spec: &Spec, key: &str, choices: [&'static str; 2]) -> Result<bool> {
    Ok(choose(key, spec.get(key).unwrap_or(choices[0]), &choices, |name| name)? == choices[1])
}

pub(super) fn binomial(spec: &Spec) -> Result<Dist> {
    spec.allow(&["n", "p"])?;
    let Some(n) = spec.integer("n")?.to_u64() else {
        refuse!(Parameter, "binomial needs n from 0 to {MOST_TRIALS}, not {}", clip(spec.require("n")?));
    };
    Dist::binomial(n, real(spec, "p")?)
}

pub(super) fn integer(spec: &Spec) -> Result<Dist> {
    spec.allow(&["low", "high"])?;
    Dist::integer(signed(spec, "low")?, signed(spec, "high")?)
}

pub(super) fn discrete(spec: &Spec) -> Result<Dist> {
    spec.allow(&["weights"])?;
    let weights = spec.require("weights")?.split('/').map(|text| read_real(spec, "weights", text.trim()));
    Dist::discrete(&weights.collect::<Result<Vec<_>>>()?)
}

fn signed(spec: &Spec, key: &str) -> Result<i64> {
    match spec.integer(key)?.to_i64() {
        Some(number) => Ok(number),
        None => {
            refuse!(Parameter, "integer needs {key} from -2^63 to 2^63-1, not {}", clip(spec.require(key)?))
        }
    }
}

/// An infinite default may be written out too.
fn real_or(spec: &Spec, key: &str, default: f64) -> Result<f64> {
    match spec.get(key) {
        Some(text) if default.is_finite() || text.parse() != Ok(default) => read_real(spec, key, text),
        _ => Ok(default),
    }
}

fn real(spec: &Spec, key: &str) -> Result<f64> {
    read_real(spec, key, spec.require(key)?)
}

/// A decimal fraction, or a whole number in any of its forms.
fn read_real(spec: &Spec, key: &str, text: &str) -> Result<f64> {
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
        let real = shortest;
        let own_keys = match self.parameters {
            Parameters::Uniform { low, high } => format!("uniform:low={},high={}", real(low), real(high)),
            Parameters::Exponential { rate } => format!("exponential:rate={}", real(rate)),
            Parameters::Normal { mean, sd } => format!("normal:mean={},sd={}", real(mean), real(sd)),
            Parameters::NormalByRatio { mean, sd } => {
                format!("normal:mean={},sd={},method=km", real(mean), real(sd))
            }
            Parameters::Binomial { n, p } => format!("binomial:n={n},p={}", real(p)),
            Parameters::Integer { low, high } => format!("integer:low={low},high={high}"),
            Parameters::NormalF32 { mean, sd } => {
                format!("normal:mean={},sd={},type=f32", real(mean), real(sd))
            }
            Parameters::ExponentialF32 { rate } => format!("exponential:rate={},type=f32", real(rate)),
            Parameters::Listed(kind, ref weights) if *kind == WEIGHTED => {
                format!("discrete:weights={}", Vec::from_iter(weights.iter().copied().map(real)).join("/"))
            }
            Parameters::Listed(kind, ref values) => {
                let given = kind.keys.iter().zip(&**values).filter(|(_, value)| value.is_finite());
                let pairs: Vec<_> =
                    given.map(|(key, &value)| format!("{}={}", key.name, real(value))).collect();
                format!("{}:{}", kind.name, pairs.join(","))
            }
        };
        f.pad(&(own_keys + if self.is_of_one_value { ",values=1" } else { "" }))
    }
}
