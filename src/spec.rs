//! Names, and the syntax `name:key=value,...` of generators and distributions.

use num_bigint::BigInt;

use crate::error::{Error, Result, refuse};
use crate::number::{clip, parse_integer};

/// A name with its parameters. Names and keys are in lower case.
#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub name: String,
    pairs: Vec<(String, String)>,
}

impl Spec {
    pub fn parse(text: &str) -> Result<Self> {
        let (name, list) = text.split_once(':').unwrap_or((text, ""));
        let mut spec = Self { name: name.trim().to_ascii_lowercase(), pairs: Vec::new() };
        for pair in list.split(',').filter(|pair| !pair.trim().is_empty()) {
            let Some((key, value)) = pair.split_once('=') else {
                refuse!(
                    Parameter,
                    "'{}' in '{}' is not key=value (a list is written a=1/2/3)",
                    clip(pair),
                    clip(text)
                );
            };
            spec = spec.and(key, value)?;
        }
        Ok(spec)
    }

    /// Adds a parameter, unless it has that key already.
    pub fn and(self, key: &str, value: &str) -> Result<Self> {
        let key = key.trim().to_ascii_lowercase();
        if self.get(&key).is_some() {
            refuse!(Parameter, "'{}' gives {} twice", clip(&self.name), clip(&key));
        }
        Ok(self.with(&key, value.trim()))
    }

    /// Refuses any key but these.
    pub fn allow(&self, keys: &[&str]) -> Result<()> {
        match self.pairs.iter().find(|(key, _)| !keys.contains(&key.as_str())) {
            None => Ok(()),
            Some(_) if keys.is_empty() => refuse!(Parameter, "{} takes no parameters", &*self.name),
            Some((key, _)) => {
                refuse!(
                    Parameter,
                    "{} has no parameter '{}'; it takes {}",
                    &*self.name,
                    clip(key),
                    keys.join(", ")
                )
            }
        }
    }

    /// Takes the parameters of `defaults` that are not given here.
    pub fn with_defaults(mut self, defaults: &Spec) -> Self {
        let missing: Vec<_> =
            defaults.pairs.iter().filter(|(key, _)| self.get(key).is_none()).cloned().collect();
        self.pairs.extend(missing);
        self
    }

    /// Adds a parameter whose value need not fit the syntax.
    pub fn with(mut self, key: &str, value: &str) -> Self {
        self.pairs.push((key.to_owned(), value.to_owned()));
        self
    }

    pub fn without(&self, key: &str) -> Self {
        let pairs = self.pairs.iter().filter(|(given, _)| given != key).cloned().collect();
        Self { name: self.name.clone(), pairs }
    }

    pub fn has_parameters(&self) -> bool {
        !self.pairs.is_empty()
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let (_, value) = self.pairs.iter().find(|(given, _)| given == key)?;
        Some(value)
    }

    pub fn require(&self, key: &str) -> Result<&str> {
        self.get(key)
            .ok_or_else(|| Error::request(format!("{0} needs {key}, as in {0}:{key}=...", self.name)))
    }

    pub fn integer(&self, key: &str) -> Result<BigInt> {
        self.read(key, self.require(key)?)
    }

    /// A list such as `1/2/3`.
    pub fn integers(&self, key: &str) -> Result<Vec<BigInt>> {
        self.require(key)?.split('/').map(|text| self.read(key, text)).collect()
    }

    fn read(&self, key: &str, text: &str) -> Result<BigInt> {
        parse_integer(text).map_err(|cause| cause.about(format!("{key} of {}", self.name)))
    }
}

/// The one of `names` that `typed` most likely stands for.
pub(crate) fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = clip(typed).to_ascii_lowercase();
    let mut best = None;
    // A name must score above this to be a likely slip.
    let mut best_score = 0.8;
    for name in names {
        let score = strsim::jaro_winkler(&typed, name);
        if score > best_score {
            best = Some(name);
            best_score = score;
        }
    }
    best
}

/// The choice that `typed` names, in any letter case. `what` is a noun for the refusal.
pub(crate) fn choose<T: Copy>(
    what: &str,
    typed: &str,
    choices: &[T],
    name: fn(T) -> &'static str,
) -> Result<T> {
    if let Some(&choice) = choices.iter().find(|&&choice| name(choice).eq_ignore_ascii_case(typed.trim())) {
        return Ok(choice);
    }
    let names: Vec<_> = choices.iter().map(|&choice| name(choice)).collect();
    let hint = match nearest(typed, names.iter().copied()) {
        Some(name) => format!(" (did you mean {name}?)"),
        None => String::new(),
    };
    refuse!(UnknownName, "unknown {what} '{}'{hint}; choose from {}", clip(typed), names.join(", "))
}

/// Gives an enum of named choices `ALL`, `name`, `Display` and `FromStr`.
macro_rules! named {
    ($type:ident, $what:literal: $($variant:ident = $name:literal),+ $(,)?) => {
        impl $type {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> $crate::error::Result<Self> {
                $crate::spec::choose($what, text, Self::ALL, Self::name)
            }
        }
    };
}
pub(crate) use named;
