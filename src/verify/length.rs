//! How many items a file is meant to hold, where the request does not say.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use super::{Manifest, Source};
use crate::encode::format::Formatter;
use crate::error::{Error, Result, refuse};
use crate::format::{Format, count_lines};
use crate::input;
use crate::plan::{Plan, Request, count_or_size};

const BUFFER_BYTES: usize = 1 << 16;
/// The `count:` of dieharder's header, which is its second line, ends within so many bytes.
const DIEHARDER_HEAD: u64 = 64;

/// Whether a file's length can be judged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Length {
    /// The request, a manifest, a header or the size of a drive gives it.
    Known,
    /// It is the least that covers the file, which may have been cut.
    OfTheFile,
}

/// Plans `request` for `source`, which is the file at `path` or else standard input.
///
/// # Errors
/// If the file cannot be read, or as [`Request::plan`].
pub(crate) fn plan_to_fit(
    request: &Request,
    source: &mut Source,
    path: Option<&Path>,
) -> Result<(Plan, Length)> {
    let mut request = request.clone();
    request.options.format = request.options.format.or(path.and_then(Format::of_name));
    let options = &request.options;
    if options.has_length() {
        return Ok((request.plan()?, Length::Known));
    }
    if options.shard.is_some() {
        refuse!(Endless, "a shard does not show the length of the whole; give {}", count_or_size());
    }
    let empty = request.clone().count(0).plan()?;
    let of_items = |items: u64| request.clone().count(items.div_ceil(empty.streams())).plan();

    let name = source.path.clone();
    let failed = |cause| Error::unreadable(&name, &cause);
    let mut head = source.peek().map_err(failed)?;
    let in_header = match empty.format() {
        Format::Dieharder => dieharder_count(head),
        Format::Npy => input::npy_items(&mut head),
        _ => None,
    };
    let in_manifest = || Manifest::beside(path?).ok()?.plan().items();
    if let Some(items) = in_header.or_else(in_manifest) {
        return Ok((of_items(items)?, Length::Known));
    }

    let items = match (source.len, path, empty.format()) {
        (Some(len), ..) if source.is_drive => return Ok((request.filling(len)?.plan()?, Length::Known)),
        (Some(0), ..) => refuse!(
            Endless,
            "{} is empty, so it gives no length; give {}",
            name.display().to_string(),
            count_or_size()
        ),
        (Some(_), Some(path), Format::Text | Format::Dieharder) => {
            let file = File::open(path).map_err(failed)?;
            count_lines(BufReader::with_capacity(BUFFER_BYTES, file)).map_err(failed)?
        }
        (Some(len), Some(_), format) => Formatter::items_to_fill(format, empty.item_type(), len)?,
        _ => refuse!(
            Endless,
            "nothing says how long {} should be; give {}, or a manifest",
            name.display().to_string(),
            count_or_size()
        ),
    };
    Ok((of_items(items)?, Length::OfTheFile))
}

fn dieharder_count(file: impl BufRead) -> Option<u64> {
    let second_line = file.take(DIEHARDER_HEAD).lines().nth(1)?.ok()?;
    second_line.strip_prefix("count: ")?.parse().ok()
}
