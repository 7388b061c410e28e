//! All of a generator but its state: a preset, and the family that its parameters build.

use std::sync::Arc;

use super::family::Family;
use super::preset::{Preset, Start};
use super::value_type::{Native, UniformRule};
use crate::error::{Reason, Result, refuse};
use crate::spec::Spec;

#[derive(Clone)]
pub(crate) struct Recipe {
    /// The name as it was typed, with its parameters.
    pub name: String,
    pub preset: &'static Preset,
    pub family: Arc<dyn Family>,
    pub uniform_rule: UniformRule,
    pub native: Option<Native>,
    pub start: Start,
}

impl Recipe {
    /// `name` is one of the preset's, with any parameters.
    pub fn new(preset: &'static Preset, name: &str) -> Result<Self> {
        Self::build(preset, name).map_err(|error| error.because(Reason::Parameter))
    }

    fn build(preset: &'static Preset, name: &str) -> Result<Self> {
        let spec = (preset.parse)(name)?;
        if let Some(usage) = preset.usage()
            && !spec.has_parameters()
        {
            let example = preset.example().map_or(String::new(), |example| format!(", such as {example}"));
            refuse!("{} needs parameters: {usage}{example}", preset.name);
        }
        // With other parameters it is no longer that program's generator.
        let native = preset.native.filter(|_| preset.needs.is_some() || !spec.has_parameters());
        let start = preset.start_with_parameters.filter(|_| spec.has_parameters()).unwrap_or(preset.start);
        let defaults = Spec::parse(&format!(":{}", preset.parameters))?;
        let family: Arc<dyn Family> = (preset.build)(&spec.with_defaults(&defaults))?.into();
        let uniform_rule = match preset.uniform_rule {
            Some((range, rule)) if range == family.range() => rule.clone(),
            _ => family.uniform_rule(),
        };
        Ok(Self { name: name.trim().to_owned(), preset, family, uniform_rule, native, start })
    }

    /// Whether it has the parameters of its row in the catalogue, or of that row's example.
    pub fn is_as_listed(&self) -> bool {
        let listed = self.preset.example().and_then(|example| Self::new(self.preset, &example).ok());
        listed.is_some_and(|listed| listed.family.recurrence() == self.family.recurrence())
    }
}
