//! `file:PATH,key=value,..`, whose parameters are the options of the file's reader.

use crate::error::Result;
use crate::input::Options;
use crate::message::Message;
use crate::spec::Spec;

pub(super) const NAME: &str = "file";

/// A path may hold any character, so only the reader's keys, at the very end, are parameters.
pub(super) fn parse(text: &str) -> Result<Spec> {
    let rest = match text.split_once(':') {
        Some((_, rest)) if !rest.is_empty() => rest,
        _ => return Spec::parse(text),
    };
    let mut path = rest;
    while let Some((front, last)) = path.rsplit_once(',')
        && is_parameter(last)
    {
        path = front;
    }
    let parameters = &rest[path.len()..];
    Ok(Spec::parse(&format!("{NAME}:{parameters}"))?.with("path", path))
}

fn is_parameter(text: &str) -> bool {
    let Some((key, _)) = text.split_once('=') else { return false };
    Options::NAMES.iter().any(|known| key.trim().eq_ignore_ascii_case(known))
}

pub(super) fn reader_options(spec: &Spec) -> Result<Options> {
    let mut given = Options::NAMES.iter().filter_map(|&name| Some((name, spec.get(name)?)));
    given.try_fold(Options::new(), |options, (name, text)| options.set(name, text))
}

/// The reader's options are parameters here.
pub(super) fn with_parameters(message: &Message) -> String {
    message.spell(|option| format!("{NAME}:PATH,{}={}", option.name(), option.value().unwrap_or("..")))
}
