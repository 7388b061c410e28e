//! A request to and from the form in which a manifest stores it.

use serde_json::{Map, Value};

use crate::encode::dist::Dist;
use crate::error::{Result, refuse};
use crate::generator::Generator;
use crate::manifest::StoredRequest;
use crate::number::{clip, parse_integer};
use crate::plan::{OptionSpec, Request, RequestOptions};

use crate::encode::coding::Emit;
use crate::generator::value_type::Native;

impl StoredRequest {
    /// `options` have their defaults filled in, and a count in place of a size.
    pub fn new(generator: &Generator, options: &RequestOptions) -> Self {
        let mut stored = Map::new();
        for option in OptionSpec::ALL.iter().filter(|option| option.name != "size") {
            let text = option.get(options);
            let is_switch = option.value_name.is_none();
            let value =
                if is_switch { Value::from(text.as_deref() == Some("true")) } else { Value::from(text) };
            stored.insert(option.name.to_owned(), value);
        }
        Self {
            generator: generator.name().to_owned(),
            seed: generator.seed().map(|seed| seed.iter().map(ToString::to_string).collect()),
            state: generator.state().iter().map(ToString::to_string).collect(),
            native_is_f32: options.emit == Some(Emit::Native)
                && matches!(generator.native(), Ok(Native::Single { .. })),
            options: stored,
        }
    }

    pub fn request(&self, version: u64) -> Result<Request> {
        let state: Result<Vec<_>> = self.state.iter().map(|word| parse_integer(word)).collect();
        let state = state.map_err(|error| error.about("state"))?;
        let generator = Generator::with_stored_state(&self.generator, &state)?;
        let mut options = RequestOptions::default();
        for (key, value) in &self.options {
            // A key that is not known might change the bytes.
            let Ok(option) = OptionSpec::named(key) else {
                refuse!("the manifest is damaged: unknown field `{}`", clip(key));
            };
            let outcome = match value {
                Value::Null => Ok(()),
                Value::String(text) => option.set(&mut options, text),
                other => option.set(&mut options, other),
            };
            outcome.map_err(|error| error.about(option.name))?;
        }
        if version == 1 {
            // In version 1 every variate is made of one value, and no generator has a default substream.
            options.dist = options.dist.map(Dist::of_one_value);
            if generator.preset().first_substream > 0 {
                options.substream.get_or_insert_default();
            }
        }
        Ok(Request { is_stored: true, ..Request::with_options(&generator, options) })
    }
}
