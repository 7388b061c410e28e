//! The arrangement of several streams.

use crate::spec::named;

/// How the items of several streams are arranged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Stream after stream.
    #[default]
    Blocks,
    /// Item 0 of each stream, then item 1 of each, and so on.
    Interleaved,
    /// A file for each stream. In memory it is the same as blocks.
    Files,
}

named!(Layout, "layout": Blocks = "blocks", Interleaved = "interleaved", Files = "files");
