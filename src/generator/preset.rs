//! A row of the catalogue.

use num_bigint::BigInt;

use super::family::Family;
use super::form::Unit;
use super::seed::{self, Seeding};
use crate::error::{Error, Result};
use crate::number::clip;
use crate::spec::{Spec, nearest};

pub(super) type Build = fn(&Spec) -> Result<Box<dyn Family>>;

/// Where a request's defaults are not those of the program that the preset matches, it says so. It
/// is given the seed, if any, and whether a substream was picked.
pub(crate) type Caveat = fn(&[BigInt], bool) -> Option<String>;

/// Where a generator starts when it is given no seed, written as on the command line.
#[derive(Clone, Copy)]
pub(super) enum Start {
    Seed(&'static str),
    State(&'static str),
}

/// A name in the catalogue: a family that takes parameters, or one well-known choice of them.
#[derive(Clone, Copy)]
pub struct Preset {
    pub(super) name: &'static str,
    pub(super) aliases: &'static [&'static str],
    pub(super) build: Build,
    /// Those that the user need not give, as `key=value,..`.
    pub(super) parameters: &'static str,
    /// For a name that needs parameters: how they are written, and a sound choice.
    pub(super) needs: Option<(&'static str, Option<&'static str>)>,
    pub(super) seeding: Seeding,
    pub(super) start: Start,
    pub(super) spacing: Option<&'static str>,
    pub(super) subspacing: Option<&'static str>,
    /// Doubles of the preset's own, for the range that it has without overrides.
    pub(super) unit: Option<(u128, &'static Unit)>,
    /// Whether `packed` is the default.
    pub(super) packed: bool,
    pub(super) matches: &'static str,
    /// Whether the program that it matches takes any parameters too.
    pub(super) matches_any_parameters: bool,
    pub(super) weaknesses: &'static str,
    /// What holds in their place for other parameters, if they do not hold for all.
    pub(super) family_weaknesses: Option<&'static str>,
    pub(crate) caveat: Option<Caveat>,
}

impl Preset {
    /// The row that others are written as changes of.
    pub(super) const fn new(name: &'static str, build: Build) -> Self {
        Self {
            name,
            aliases: &[],
            build,
            parameters: "",
            needs: None,
            seeding: seed::SPLITMIX,
            start: Start::Seed("1"),
            spacing: None,
            subspacing: None,
            unit: None,
            packed: false,
            matches: "",
            matches_any_parameters: false,
            weaknesses: "",
            family_weaknesses: None,
            caveat: None,
        }
    }

    /// The whole catalogue.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        super::catalogue::SECTIONS.iter().copied().flatten()
    }

    pub(super) fn find(name: &str) -> Result<&'static Self> {
        let names = |preset: &Self| std::iter::once(preset.name).chain(preset.aliases.iter().copied());
        Self::all().find(|preset| names(preset).any(|known| known == name)).ok_or_else(|| {
            let hint = nearest(name, Self::all().flat_map(names));
            let hint = hint.map_or(String::new(), |known| format!(" (did you mean {known}?)"));
            Error::request(format!(
                "unknown generator '{}'{hint}; `leapstream list` shows them all",
                clip(name)
            ))
        })
    }

    /// The name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Other names for the same.
    pub fn aliases(&self) -> &'static [&'static str] {
        self.aliases
    }

    /// How the name is written with the parameters that it needs, if it needs any.
    pub fn usage(&self) -> Option<String> {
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
    pub fn seeding(&self) -> String {
        let (Start::Seed(default) | Start::State(default)) = self.start;
        let kind = if matches!(self.start, Start::State(_)) { "state " } else { "" };
        format!("{}; default {kind}{default}", self.seeding.summary)
    }

    /// The program or publication whose numbers it gives; empty if there is none.
    pub fn matches(&self) -> &'static str {
        self.matches
    }

    /// What is known against it.
    pub fn weaknesses(&self) -> &'static str {
        self.weaknesses
    }
}

impl std::fmt::Debug for Preset {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Preset").field(&self.name).finish()
    }
}
