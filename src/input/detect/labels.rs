//! Whether the name of a column is a label in a log, as in `t=1235 adc=2050` or `adc: 2050`.

use regex::bytes::Regex;

use super::count;
use crate::error::Result;
use crate::input::options::pattern;

/// A log may have several kinds of line, so a label need only be in one line of so many.
const RAREST: usize = 4;

/// The pattern whose first group is a number with the label `name`, if such numbers are common.
pub(super) fn detect(head: &[u8], name: &str) -> Result<Option<Regex>> {
    let lines = Vec::from_iter(head.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty()));
    let first = lines.first().copied().unwrap_or_default();
    // A comma before a digit may be part of the number.
    let pattern =
        pattern(&format!(r"(?:^|[\s,;|]){}[ \t]*[=:][ \t]*((?:[^\s,;|]|,[0-9])+)", regex::escape(name)))?;
    let heads_a_column = first.split(|byte| b",;|\t ".contains(byte)).any(|cell| cell == name.as_bytes());
    let is_common = count(&lines, |line| pattern.is_match(line)) >= lines.len().div_ceil(RAREST).max(2);
    Ok((is_common && (!heads_a_column || pattern.is_match(first))).then_some(pattern))
}
