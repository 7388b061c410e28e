//! A row of the catalogue.

use num_bigint::BigInt;

use super::family::Family;
use super::seed::{self, Seeding};
use super::value_type::{Native, UniformRule};
use crate::error::Result;
use crate::message::Message;
use crate::spec::Spec;

pub(crate) type Build = fn(&Spec) -> Result<Box<dyn Family>>;

/// Where programs read one seed in different ways, it says which is meant.
pub(crate) type Caveat = fn(&[BigInt]) -> Option<Message>;

/// Where a generator starts when it is given no seed, written as on the command line.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    Seed(&'static str),
    State(&'static str),
}

impl std::fmt::Display for Start {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Seed(seed) => write!(f, "{seed}"),
            Self::State(state) => write!(f, "state {state}"),
        }
    }
}

/// A name in the catalogue: a family that takes parameters, or one well-known choice of them.
#[derive(Clone, Copy)]
pub struct Preset {
    pub(crate) name: &'static str,
    pub(crate) aliases: &'static [&'static str],
    /// Splits the name from its parameters.
    pub(crate) parse: fn(&str) -> Result<Spec>,
    pub(crate) build: Build,
    /// The parameters that the user need not give, as `key=value,..`.
    pub(crate) parameters: &'static str,
    /// For a name that needs parameters: how they are written, and a sound choice.
    pub(crate) needs: Option<(&'static str, Option<&'static str>)>,
    pub(crate) seeding: Seeding,
    pub(crate) start: Start,
    /// The start in place of `start`, once the user gives parameters.
    pub(crate) start_with_parameters: Option<Start>,
    pub(crate) spacing: Option<&'static str>,
    pub(crate) subspacing: Option<&'static str>,
    /// The substream that is read unless another is named.
    pub(crate) first_substream: u64,
    /// Doubles of the preset's own, for the range that it has without overrides.
    pub(crate) uniform_rule: Option<(u128, &'static UniformRule)>,
    pub(crate) native: Option<Native>,
    pub(crate) matches: &'static str,
    /// Whether the program that it matches takes any parameters too.
    pub(crate) matches_any_parameters: bool,
    pub(crate) weaknesses: &'static str,
    /// What holds in their place for other parameters, if they do not hold for all.
    pub(crate) family_weaknesses: Option<&'static str>,
    pub(crate) caveat: Option<Caveat>,
}

impl Preset {
    /// The row that others are written as changes of.
    pub(crate) const fn new(name: &'static str, build: Build) -> Self {
        Self {
            name,
            aliases: &[],
            parse: Spec::parse,
            build,
            parameters: "",
            needs: None,
            seeding: seed::SPLITMIX,
            start: Start::Seed("1"),
            start_with_parameters: None,
            spacing: None,
            subspacing: None,
            first_substream: 0,
            uniform_rule: None,
            native: None,
            matches: "",
            matches_any_parameters: false,
            weaknesses: "",
            family_weaknesses: None,
            caveat: None,
        }
    }

    /// The name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Other names for the same.
    pub(crate) fn aliases(&self) -> &'static [&'static str] {
        self.aliases
    }

    /// How the name is written with the parameters that it needs, if it needs any.
    pub(crate) fn usage(&self) -> Option<String> {
        self.needs.map(|(keys, _)| format!("{}:{keys}", self.name))
    }

    /// A generator of this row for [`Generator::new`](super::Generator::new): the name itself, or
    /// the name with a sound choice of parameters. A recorded file has none.
    pub fn example(&self) -> Option<String> {
        match self.needs {
            None => Some(self.name.to_owned()),
            Some((_, example)) => Some(format!("{}:{}", self.name, example?)),
        }
    }

    /// How a seed becomes a state.
    pub(crate) fn seeding(&self) -> String {
        let typed = self.start_with_parameters.map(|start| format!(", or with parameters {start}"));
        format!("{}; default {}{}", self.seeding.summary, self.start, typed.unwrap_or_default())
    }

    /// The program or publication whose numbers it gives; empty if there is none.
    pub(crate) fn matches(&self) -> &'static str {
        self.matches
    }

    /// What is known against it.
    pub(crate) fn weaknesses(&self) -> &'static str {
        self.weaknesses
    }
}

impl std::fmt::Debug for Preset {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Preset").field(&self.name).finish()
    }
}
