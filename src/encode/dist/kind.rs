//! A row of the table of distributions, from which its syntax, its checks and its line in `list` are made.

use std::fmt;

use super::lanes::Transform;
use super::single::Single;
use super::varying::Draws;
use crate::error::{Result, refuse};
use crate::format::ItemType;

/// A parameter. The limits of a distribution's keys keep all its variates finite.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub name: &'static str,
    pub default: Option<f64>,
    pub least: f64,
    pub most: f64,
    pub takes: Takes,
}

/// What a key takes, and how many of a distribution's values that makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    Real,
    Whole,
    /// An i64, as two values whose sum it is: see [`split_signed`].
    Signed,
    /// Any number of reals. Only the last key may.
    List,
}

/// An i64 as a multiple of 2^32 and the rest, both of which a double holds exactly.
pub(super) fn split_signed(number: i64) -> [f64; 2] {
    [(number & !0xffff_ffff) as f64, f64::from(number as u32)]
}

pub(super) fn join_signed(parts: &[f64]) -> i64 {
    parts[0] as i64 + parts[1] as i64
}

/// No location or scale is larger, and no scale is smaller than its inverse.
pub(super) const LARGEST: f64 = 1e100;

impl Key {
    pub const LOC: Self = Self::place("loc").or(0.0);
    pub const SCALE: Self = Self::new("scale", 1e-100, LARGEST).or(1.0);

    pub const fn new(name: &'static str, least: f64, most: f64) -> Self {
        Self { name, default: None, least, most, takes: Takes::Real }
    }

    /// Any finite number. The distribution's `check` has to keep its variates finite.
    pub const fn finite(name: &'static str) -> Self {
        Self::new(name, f64::MIN, f64::MAX)
    }

    /// A point of the real line.
    pub const fn place(name: &'static str) -> Self {
        Self::new(name, -LARGEST, LARGEST)
    }

    /// A shape, or degrees of freedom.
    pub const fn shape(name: &'static str, least: f64) -> Self {
        Self::new(name, least, 1e12)
    }

    pub const fn or(self, default: f64) -> Self {
        Self { default: Some(default), ..self }
    }

    #[inline]
    pub fn admits(&self, value: f64) -> bool {
        let is_fraction = self.takes == Takes::Whole && value as i64 as f64 != value;
        ((self.least..=self.most).contains(&value) && !is_fraction) || Some(value) == self.default
    }

    pub fn check(&self, distribution: &str, value: f64) -> Result<()> {
        if !self.admits(value) {
            refuse!(Parameter, "{distribution} needs {}, not {}", self.limits(), shortest(value));
        }
        Ok(())
    }

    pub fn limits(&self) -> String {
        let whole = if self.takes == Takes::Whole { "a whole " } else { "" };
        let brief = |limit: f64| if limit.abs() < 1e6 { shortest(limit) } else { format!("{limit:e}") };
        format!("{whole}{} from {} to {}", self.name, brief(self.least), brief(self.most))
    }
}

/// The shortest digits that read back, with an exponent where they would be very many.
pub(super) fn shortest(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").to_owned()
}

/// A distribution, without its parameters. Its functions take their values in the order of `keys`.
pub(crate) struct Kind {
    pub name: &'static str,
    pub(super) keys: &'static [Key],
    /// What its variates are, in a few words.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub about: &'static str,
    pub item: ItemType,
    /// Refuses parameters that are within their limits, but do not go together.
    pub(super) check: fn(&[f64]) -> Result<()>,
    /// The limits in words, where `check` sets them and the keys do not.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(super) limits: Option<&'static str>,
    pub(super) recipe: Recipe,
    /// Other kinds of the same name. A user picks one by its `choice`, or else by giving one of its further keys.
    pub(super) variants: &'static [&'static Kind],
    pub(super) choice: Option<Choice>,
    /// The least and the greatest double that a variate may be.
    pub(super) support: fn(&[f64]) -> [f64; 2],
    /// Inverts uniforms that each have parameters of their own, where that needs no table.
    pub(super) varying: Option<fn(&mut Draws)>,
    /// The density at x, or the probability of a whole x, where variates fall. It serves only pictures.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(super) density: fn(&[f64], f64) -> f64,
}

/// A key whose value is one of two words.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub key: &'static str,
    pub usual: &'static str,
    pub chosen: &'static str,
}

pub(super) const AS_F32: Option<Choice> = Some(Choice { key: "type", usual: "f64", chosen: "f32" });

/// How the variates are made.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    /// The quantile of each value's f64.
    Inversion(fn(&[f64]) -> Box<dyn Transform>),
    /// A function of each value's scaled word.
    Single(fn(&[f64]) -> Single),
    /// A function of the value itself.
    Integer,
    /// Rejection on pairs of f64s.
    RatioOfUniforms,
}

impl Kind {
    /// The name with its keys, and their defaults where they have any.
    #[cfg(feature = "cli")]
    pub fn usage(&self) -> String {
        let with_default = |key: &Key| match key.takes {
            Takes::List => format!("{}=w0/w1/..", key.name),
            _ => format!("{}={}", key.name, key.default.map(shortest).unwrap_or_default()),
        };
        let mut usage =
            format!("{}:{}", self.name, Vec::from_iter(self.keys.iter().map(with_default)).join(","));
        for variant in self.variants {
            usage.extend(variant.keys[self.keys.len()..].iter().map(|key| format!("[,{}=]", key.name)));
            usage.extend(variant.choice.map(|choice| format!("[,{}={}]", choice.key, choice.chosen)));
        }
        usage
    }

    /// What its parameters may be.
    #[cfg(feature = "cli")]
    pub fn limits(&self) -> String {
        self.limits
            .map_or_else(|| Vec::from_iter(self.keys.iter().map(Key::limits)).join("; "), str::to_owned)
    }

    /// Refuses parameters that are beyond their limits, or do not go together.
    pub(super) fn check_values(&self, values: &[f64]) -> Result<()> {
        for (key, values) in self.values_by_key(values) {
            values.iter().try_for_each(|&value| key.check(self.name, value))?;
        }
        (self.check)(values)
    }

    /// Each key with its part of `values`.
    pub(super) fn values_by_key<'a>(&self, mut values: &'a [f64]) -> impl Iterator<Item = (&Key, &'a [f64])> {
        self.keys.iter().map(move |key| {
            let own;
            (own, values) = values.split_at(match key.takes {
                Takes::Real | Takes::Whole => 1,
                Takes::Signed => 2,
                Takes::List => values.len(),
            });
            (key, own)
        })
    }

    pub(super) const fn continuous(
        name: &'static str,
        keys: &'static [Key],
        about: &'static str,
        make: fn(&[f64]) -> Box<dyn Transform>,
        density: fn(&[f64], f64) -> f64,
    ) -> Self {
        Self {
            name,
            keys,
            about,
            item: ItemType::F64,
            check: |_| Ok(()),
            limits: None,
            recipe: Recipe::Inversion(make),
            variants: &[],
            choice: None,
            support: |_| [f64::MIN, f64::MAX],
            varying: None,
            density,
        }
    }

    pub(super) const fn within(self, support: fn(&[f64]) -> [f64; 2]) -> Self {
        Self { support, ..self }
    }

    pub(super) const fn positive(self) -> Self {
        self.within(|_| [f32::MIN_POSITIVE as f64, f64::MAX])
    }

    pub(super) const fn varying(self, invert: fn(&mut Draws)) -> Self {
        Self { varying: Some(invert), ..self }
    }

    pub(super) const fn discrete(
        name: &'static str,
        keys: &'static [Key],
        about: &'static str,
        make: fn(&[f64]) -> Box<dyn Transform>,
        mass: fn(&[f64], f64) -> f64,
    ) -> Self {
        Self { item: ItemType::U64, ..Self::continuous(name, keys, about, make, mass) }
    }
}

/// The parameters, of which a kind knows the number.
pub(super) fn unpack<const N: usize>(values: &[f64]) -> [f64; N] {
    values.try_into().expect("there is one for each key")
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        let marks = |kind: &Self| (kind.name, kind.keys.len(), kind.choice.map(|choice| choice.key));
        marks(self) == marks(other)
    }
}

impl fmt::Debug for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
