//! How many items a file is meant to hold, where the request does not say.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use crate::encode::format::Formatter;
use crate::error::{Error, Result, refuse};
use crate::format::{Format, count_lines};
use crate::input;
use crate::plan::{Plan, Request, count_or_size};

const BUFFER_BYTES: usize = 1 << 16;
/// The `count:` of dieharder's header, which is its second line, ends within so many bytes.
const DIEHARDER_HEAD: u64 = 64;

/// Plans `request`. If it has no length, it gets the one in the file's header, or else the least
/// that covers the file.
///
/// # Errors
/// If the file cannot be read, or as [`Request::plan`].
pub(crate) fn plan_to_fit(request: &Request, path: impl AsRef<Path>) -> Result<Plan> {
    let path = path.as_ref();
    let mut request = request.clone();
    request.options.format = request.options.format.or(Format::of_name(path));
    let options = &request.options;
    if options.count.is_some() || options.size.is_some() {
        return request.plan();
    }
    if options.shard.is_some() {
        refuse!(Endless, "a shard does not show the length of the whole; give {}", count_or_size());
    }
    let failed = |cause| Error::unreadable(path, &cause);
    let about = path.metadata().map_err(failed)?;
    if !about.is_file() || about.len() == 0 {
        let cause = if about.is_file() { "is empty" } else { "is not a regular file" };
        let name = path.display();
        refuse!(Endless, "{name} {cause}, so it gives no length; give {}", count_or_size());
    }
    let empty = request.clone().count(0).plan()?;
    let mut file = BufReader::with_capacity(BUFFER_BYTES, File::open(path).map_err(failed)?);
    let stated = match empty.format() {
        Format::Text => Some(count_lines(file).map_err(failed)?),
        Format::Dieharder => Some(dieharder_count(file).unwrap_or(1)),
        Format::Npy => input::npy_items(&mut file),
        _ => None,
    };
    let items = match stated {
        Some(items) => items,
        None => Formatter::items_to_fill(empty.format(), empty.item_type(), about.len())?,
    };
    request.clone().count(items.div_ceil(empty.streams())).plan()
}

fn dieharder_count(file: impl BufRead) -> Option<u64> {
    let second_line = file.take(DIEHARDER_HEAD).lines().nth(1)?.ok()?;
    second_line.strip_prefix("count: ")?.parse().ok()
}
