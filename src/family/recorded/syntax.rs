//! `file:PATH,key=value,..`, whose parameters are the options of the file's reader.

use crate::content::READER_OPTIONS;
use crate::error::Result;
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
    READER_OPTIONS.iter().any(|known| key.trim().eq_ignore_ascii_case(known))
}

/// The options for the reader that `spec` gives, each with its text.
pub(super) fn reader_options(spec: &Spec) -> impl Iterator<Item = (&'static str, &str)> {
    READER_OPTIONS.iter().filter_map(|&name| Some((name, spec.get(name)?)))
}

/// The text of `message`, with the reader's options spelled as parameters of `file:`.
pub(super) fn with_parameters(message: &Message) -> String {
    message.spell(|option| format!("{NAME}:PATH,{}={}", option.name(), option.value().unwrap_or("..")))
}
