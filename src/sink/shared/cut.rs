//! Where a shared file is cut among its shards.
//!
//! Linux's NFS client widens a write to whole pages of its cache, so two machines that write into
//! one page overwrite each other's bytes. Each cut is therefore moved on from the shard's first item
//! to the next multiple of the largest page. An item that lies across a cut is made by both
//! neighbours, and each writes its own bytes of it.

use std::ops::Range;

use crate::encode::format::Formatter;
use crate::plan::Shard;

/// The largest page of any client, in bytes.
pub(super) const PAGE: u128 = 64 << 10;

/// What one shard writes of a shared file.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Cut {
    pub bytes: Range<u128>,
    /// The items that lie in those bytes, wholly or in part.
    pub items: Range<u64>,
    pub file_len: u128,
}

impl Cut {
    /// For a file of `total` items; `None` if their widths vary.
    pub fn of(shard: Shard, total: u64, formatter: &Formatter) -> Option<Self> {
        let header_len = formatter.header().len() as u128;
        let file_len = header_len + formatter.body_len(total)?;
        let offset_of = |item| header_len + formatter.body_len(item).expect("the width is fixed");
        let cut_after = |item| offset_of(item).next_multiple_of(PAGE).min(file_len);

        let uncut = shard.part_of(total);
        let start = if shard.index() == 0 { 0 } else { cut_after(uncut.start) };
        let end = cut_after(uncut.end);
        let first = first_where(total, |item| offset_of(item + 1) > start);
        let past_last = if start < end { first_where(total, |item| offset_of(item) >= end) } else { first };
        Some(Self { bytes: start..end, items: first..past_last, file_len })
    }
}

/// The least number below `end` from which `holds` is true, or else `end`.
fn first_where(mut end: u64, holds: impl Fn(u64) -> bool) -> u64 {
    let mut start = 0;
    while start < end {
        let middle = start.midpoint(end);
        if holds(middle) {
            end = middle;
        } else {
            start = middle + 1;
        }
    }
    start
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::{Format, ItemType};

    fn cuts(format: Format, total: u64, shards: u64) -> Vec<Cut> {
        let formatter = Formatter::new(format, ItemType::U32, Some(&[total]), None).unwrap();
        let cut = |index| Cut::of(Shard::new(index, shards).unwrap(), total, &formatter).unwrap();
        (0..shards).map(cut).collect()
    }

    #[test]
    fn a_line_across_a_cut_belongs_to_both_neighbours() {
        // Lines of 9 bytes: line 14563 has bytes 131067 to 131075.
        let expected = [
            Cut { bytes: 0..131_072, items: 0..14_564, file_len: 180_000 },
            Cut { bytes: 131_072..180_000, items: 14_563..20_000, file_len: 180_000 },
        ];
        assert_eq!(cuts(Format::Hex, 20_000, 2), expected);
    }

    #[test]
    fn shards_cover_the_file_and_share_no_page() {
        for format in [Format::Binary, Format::Npy, Format::Bits, Format::DiehardAscii] {
            for total in [0, 1, 16_384, 100_003, 1 << 50] {
                for shards in [2, 3, 50] {
                    let cuts = cuts(format, total, shards);
                    let mut covered = 0;
                    for cut in cuts.iter().filter(|cut| !cut.bytes.is_empty()) {
                        assert_eq!(cut.bytes.start, covered);
                        assert_eq!(covered % 65_536, 0);
                        covered = cut.bytes.end;
                    }
                    assert_eq!(covered, cuts[0].file_len);
                }
            }
        }
    }
}
