//! A row of the table of distributions, from which its syntax, its checks and its line in `list` are made.

use std::fmt;

use super::lanes::Transform;
use crate::error::{Result, refuse};
use crate::format::ItemType;

/// A parameter. The limits of a distribution's keys keep all its variates finite.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub name: &'static str,
    pub default: Option<f64>,
    pub least: f64,
    pub most: f64,
    pub whole: bool,
}

/// No location or scale is larger, and no scale is smaller than its inverse.
pub(super) const LARGEST: f64 = 1e100;

impl Key {
    pub const LOC: Self = Self::place("loc").or(0.0);
    pub const SCALE: Self = Self::new("scale", 1e-100, LARGEST).or(1.0);

    pub const fn new(name: &'static str, least: f64, most: f64) -> Self {
        Self { name, default: None, least, most, whole: false }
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

    pub fn check(&self, distribution: &str, value: f64) -> Result<()> {
        let fits = (self.least..=self.most).contains(&value) && !(self.whole && value.fract() != 0.0);
        if !fits && Some(value) != self.default {
            refuse!(Parameter, "{distribution} needs {}, not {}", self.limits(), shortest(value));
        }
        Ok(())
    }

    pub fn limits(&self) -> String {
        let whole = if self.whole { "a whole " } else { "" };
        let brief = |limit: f64| if limit.abs() < 1e6 { shortest(limit) } else { format!("{limit:e}") };
        format!("{whole}{} from {} to {}", self.name, brief(self.least), brief(self.most))
    }
}

/// The shortest digits that read back, with an exponent where they would be very many.
pub(super) fn shortest(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").to_owned()
}

/// A distribution whose parameters are real numbers. Its functions take them in the order of `keys`.
pub(super) struct Kind {
    pub name: &'static str,
    pub keys: &'static [Key],
    /// What its variates are, in a few words.
    pub about: &'static str,
    pub item: ItemType,
    /// Refuses parameters that are within their limits, but do not go together.
    pub check: fn(&[f64]) -> Result<()>,
    pub make: fn(&[f64]) -> Box<dyn Transform>,
    /// The density at x, or the probability of a whole x, where variates fall. It serves only pictures.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub density: fn(&[f64], f64) -> f64,
}

impl Kind {
    pub const fn continuous(
        name: &'static str,
        keys: &'static [Key],
        about: &'static str,
        make: fn(&[f64]) -> Box<dyn Transform>,
        density: fn(&[f64], f64) -> f64,
    ) -> Self {
        Self { name, keys, about, item: ItemType::F64, check: |_| Ok(()), make, density }
    }

    pub const fn discrete(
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
        self.name == other.name
    }
}

impl fmt::Debug for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
