//! A flag for each option in the library's list.

use std::ops::Deref;

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::spelling;
use crate::{Emit, Generator, OptionSpec, Request, RequestOptions};

/// All options of a request.
pub type RequestArgs = Flags<true>;
/// Only those that say which values are read.
pub type StreamArgs = Flags<false>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flags<const ALL: bool>(RequestOptions);

impl<const ALL: bool> Flags<ALL> {
    fn offered() -> impl Iterator<Item = &'static OptionSpec> {
        OptionSpec::ALL.iter().filter(|option| ALL || option.picks_values)
    }

    pub fn any(&self) -> bool {
        *self != Self::default()
    }
}

impl StreamArgs {
    /// The request of a command that has a flag of its own for what to emit.
    pub fn request_of(&self, generator: &Generator, emit: Option<Emit>) -> Request {
        let mut options = self.0.clone();
        options.emit = emit;
        Request::with_options(generator, options)
    }
}

impl<const ALL: bool> Deref for Flags<ALL> {
    type Target = RequestOptions;

    fn deref(&self) -> &RequestOptions {
        &self.0
    }
}

fn flag(option: &'static OptionSpec) -> Arg {
    let heading = if option.picks_values { "Streams" } else { "Items" };
    let flag = Arg::new(option.name)
        .long(&*spelling::long_name(option.name).leak())
        .help(option.help)
        .help_heading(heading);
    let Some(value_name) = option.value_name else { return flag.action(ArgAction::SetTrue) };
    let flag = flag.value_name(value_name).value_parser(checker(option)).ignore_case(true);
    match option.name {
        "skip" => flag.allow_hyphen_values(true),
        "count" => flag.short('n').allow_negative_numbers(true),
        _ => flag.allow_negative_numbers(true),
    }
}

/// Lets clap refuse a wrong value as it does any other, and list the choices in help and completions.
fn checker(option: &'static OptionSpec) -> ValueParser {
    let choices = option.choices();
    if !choices.is_empty() {
        return PossibleValuesParser::new(choices).into();
    }
    ValueParser::new(move |text: &str| match option.set(&mut RequestOptions::default(), text) {
        Ok(()) => Ok(text.to_owned()),
        Err(error) => Err(spelling::spell(error.message())),
    })
}

impl<const ALL: bool> clap::Args for Flags<ALL> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::offered().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const ALL: bool> clap::FromArgMatches for Flags<ALL> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for option in Self::offered() {
            let outcome = match option.value_name {
                None => option.set(&mut self.0, matches.get_flag(option.name)),
                Some(_) => match matches.get_one::<String>(option.name) {
                    Some(text) => option.set(&mut self.0, text),
                    None => Ok(()),
                },
            };
            outcome.map_err(|error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error))?;
        }
        Ok(())
    }
}
