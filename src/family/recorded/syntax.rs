//! `file:PATH,key=value,..`, whose parameters are the options of the file's reader.

use num_traits::ToPrimitive;

use crate::error::Result;
use crate::input::Options;
use crate::message::Message;
use crate::number::parse_count;
use crate::spec::{Spec, choose};

pub(super) const NAME: &str = "file";
const KEYS: &[&str] = &["from", "range", "column", "header", "comma", "space", "debias"];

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
    KEYS.iter().any(|known| key.trim().eq_ignore_ascii_case(known))
}

pub(super) fn reader_options(spec: &Spec) -> Result<Options> {
    let range = match spec.get("range") {
        // The reader refuses 0, and so with it any number that does not fit.
        Some(_) => Some(spec.integer("range")?.to_u128().unwrap_or(0)),
        None => None,
    };
    Ok(Options::new()
        .format(spec.get("from").map(str::parse).transpose()?)
        .range(range)
        .column(spec.get("column").map(str::parse).transpose()?)
        .header_lines(spec.get("header").map(parse_count).transpose()?)
        .comma(spec.get("comma").map(str::parse).transpose()?)
        .space(spec.get("space").map(str::parse).transpose()?)
        .debias(debias(spec)?))
}

fn debias(spec: &Spec) -> Result<bool> {
    let Some(text) = spec.get("debias") else { return Ok(false) };
    let answer = |yes: bool| if yes { "yes" } else { "no" };
    choose("answer to debias", text, &[true, false], answer)
}

/// The reader's options are parameters here.
pub(super) fn with_parameters(message: &Message) -> String {
    message.spell(|option| format!("{NAME}:PATH,{}={}", option.name(), option.value().unwrap_or("..")))
}
