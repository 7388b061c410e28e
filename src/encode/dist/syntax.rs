//! A [`Dist`] as text.

use std::fmt::{self, Display};
use std::str::FromStr;

use num_traits::ToPrimitive;

use super::Dist;
use super::catalogue::KINDS;
use super::kind::{Key, Kind, Takes, join_signed, shortest, split_signed};
use super::narrow::Narrowing;
use crate::error::{Error, Result, refuse};
use crate::format::ItemType;
use crate::number::{clip, parse_integer};
use crate::spec::{Spec, choose};

impl FromStr for Dist {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(&Spec::parse(text)?)
    }
}

/// A distribution as it was typed, before its parameters are checked.
pub(super) struct Unchecked {
    pub kind: &'static Kind,
    pub values: Vec<f64>,
    pub is_of_one_value: bool,
    pub is_narrowed: bool,
}

impl Unchecked {
    /// The distribution with these parameters.
    pub fn with(&self, values: &[f64]) -> Result<Dist> {
        let dist = Dist::of_kind(self.kind, values)?;
        let narrowing = self.is_narrowed.then(|| Narrowing::new(self.kind, values)).transpose()?;
        Ok(Dist { is_of_one_value: self.is_of_one_value, narrowing, ..dist })
    }
}

pub(super) fn parse(spec: &Spec) -> Result<Dist> {
    let unchecked = read(spec)?;
    unchecked.with(&unchecked.values)
}

pub(super) fn read(spec: &Spec) -> Result<Unchecked> {
    let named = choose("distribution", &spec.name, KINDS, |kind| kind.name)?;
    let without_values = spec.without("values");
    // A kind that makes doubles by inversion can round them, unless a variant of it makes f32s itself.
    let has_own_singles = |kind: &Kind| kind.variants.iter().any(|variant| variant.item == ItemType::F32);
    let of_doubles = variant(named, &without_values.without("type"))?;
    let can_narrow =
        of_doubles.item == ItemType::F64 && of_doubles.choice.is_none() && !has_own_singles(of_doubles);
    let kind = if can_narrow { of_doubles } else { variant(named, &without_values)? };
    let is_narrowed = can_narrow
        && choose("type", spec.get("type").unwrap_or("f64"), &["f64", "f32"], |word| word)? == "f32";

    let mut values = Vec::new();
    for key in kind.keys {
        match key.takes {
            Takes::Real | Takes::Whole => values.push(real_of(spec, key)?),
            Takes::Signed => values.extend(split_signed(signed(spec, key.name)?)),
            Takes::List => {
                for text in spec.require(key.name)?.split('/') {
                    values.push(read_real(spec, key.name, text.trim())?);
                }
            }
        }
    }
    let is_of_one_value = match spec.get("values") {
        None => false,
        Some("1") if !matches!(kind.item, ItemType::F32 | ItemType::F64) => true,
        Some(_) => refuse!(Parameter, "values can only be 1, and only for a distribution of whole numbers"),
    };
    Ok(Unchecked { kind, values, is_of_one_value, is_narrowed })
}

/// The variant of `kind` that `spec` picks, or else `kind` itself. It refuses any key that neither has.
fn variant(kind: &'static Kind, spec: &Spec) -> Result<&'static Kind> {
    let mut known = Vec::from_iter(kind.keys.iter().map(|key| key.name));
    let mut picked = Vec::new();
    for &variant in kind.variants {
        if let Some(choice) = variant.choice {
            known.push(choice.key);
            let given = spec.get(choice.key).unwrap_or(choice.usual);
            let is_chosen =
                choose(choice.key, given, &[choice.usual, choice.chosen], |word| word)? == choice.chosen;
            picked.extend(is_chosen.then(|| (variant, format!("{}={}", choice.key, choice.chosen))));
        }
        for key in &variant.keys[kind.keys.len()..] {
            known.push(key.name);
            let is_given = Some(real_of(spec, key)?) != key.default;
            picked.extend(is_given.then(|| (variant, key.name.to_owned())));
        }
    }
    spec.allow(&known)?;
    picked.dedup_by_key(|(variant, _)| *variant);
    match &picked[..] {
        [] => Ok(kind),
        [(variant, _)] => Ok(variant),
        [(_, first), (_, second), ..] => {
            refuse!(Parameter, "{} takes {first} or {second}, not both", kind.name)
        }
    }
}

fn signed(spec: &Spec, key: &str) -> Result<i64> {
    match spec.integer(key)?.to_i64() {
        Some(number) => Ok(number),
        None => refuse!(
            Parameter,
            "{} needs {key} from -2^63 to 2^63-1, not {}",
            &*spec.name,
            clip(spec.require(key)?)
        ),
    }
}

/// An infinite default may be written out too.
fn real_of(spec: &Spec, key: &Key) -> Result<f64> {
    match (spec.get(key.name), key.default) {
        (None, Some(default)) => Ok(default),
        (Some(text), Some(default)) if text.parse() == Ok(default) && default.is_infinite() => Ok(default),
        _ => read_real(spec, key.name, spec.require(key.name)?),
    }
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
        let mut pairs = Vec::new();
        for (key, values) in self.kind.values_by_key(&self.values) {
            let text = match key.takes {
                Takes::Signed => join_signed(values).to_string(),
                _ if values[0].is_infinite() => continue,
                _ => Vec::from_iter(values.iter().copied().map(shortest)).join("/"),
            };
            pairs.push(format!("{}={text}", key.name));
        }
        pairs.extend(self.kind.choice.map(|choice| format!("{}={}", choice.key, choice.chosen)));
        pairs.extend(self.narrowing.map(|_| "type=f32".to_owned()));
        pairs.extend(self.is_of_one_value.then(|| "values=1".to_owned()));
        f.pad(&format!("{}:{}", self.kind.name, pairs.join(",")))
    }
}
