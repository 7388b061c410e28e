//! How many items a request has in each stream.

use super::layout::Layout;
use super::options::RequestOptions;
use crate::encode::format::Formatter;
use crate::error::{Result, refuse};
use crate::format::ItemType;
use crate::message::{Message, message, option, setting};

#[cfg(feature = "cli")]
impl super::Request {
    /// With as many items as fit in `bytes`.
    pub(crate) fn filling(self, bytes: u64) -> Result<Self> {
        let empty = self.clone().count(0).plan()?;
        let too_many = Formatter::items_to_fill(empty.format(), empty.item_type(), bytes + 1)?;
        Ok(self.count(too_many.saturating_sub(1) / empty.streams()))
    }
}

/// `None` if it is endless.
pub(super) fn count(options: &RequestOptions, streams: u64, item: ItemType) -> Result<Option<u64>> {
    let count = match (options.count, options.size) {
        (Some(_), Some(_)) => refuse!(Options, "give {}, not both", count_or_size()),
        (Some(count), None) => count,
        (None, Some(bytes)) => count_for_size(options, bytes, streams, item)?,
        (None, None) => return check_endless(options, streams).map(|()| None),
    };
    if count.checked_mul(streams).is_none() {
        let most = u64::MAX / streams;
        refuse!(
            TooLong { most },
            "{streams} streams of that count are too many items; the limit is 2^64-1 in all"
        );
    }
    Ok(Some(count))
}

/// The options that give an output an end.
pub(crate) fn count_or_size() -> Message {
    message!("{} or {}", option("count"), option("size"))
}

fn count_for_size(options: &RequestOptions, bytes: u64, streams: u64, item: ItemType) -> Result<u64> {
    let files = if options.layout == Some(Layout::Files) { streams } else { 1 };
    let streams_a_file = streams / files;
    let items_a_file = Formatter::items_for_size(options.format.unwrap_or_default(), item, bytes / files)?;
    if !bytes.is_multiple_of(files) || !items_a_file.is_multiple_of(streams_a_file) {
        refuse!(
            Options,
            "{bytes} bytes do not divide evenly among {streams} streams; use {} for each",
            option("count")
        );
    }
    Ok(items_a_file / streams_a_file)
}

fn check_endless(options: &RequestOptions, streams: u64) -> Result<()> {
    if options.shard.is_some() {
        refuse!(Endless, "an endless output has no shards; give {}", count_or_size());
    }
    match options.layout.unwrap_or_default() {
        Layout::Files => refuse!(Endless, "files need an end; give {}", count_or_size()),
        Layout::Blocks if streams > 1 => refuse!(
            Endless,
            "an endless first stream leaves no turn to the others; give {} or {}",
            option("count"),
            setting("layout", Layout::Interleaved)
        ),
        _ => Ok(()),
    }
}
