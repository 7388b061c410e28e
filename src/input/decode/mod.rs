//! Containers. An array gives samples, JSON gives rows, and a dump or base64 gives the bytes of an array.

mod array;
mod base64;
mod dump;
mod element;
mod hex;
mod json;
pub(super) mod npy;
pub(super) mod wav;

use std::io::{self, Cursor, Read};

pub(super) use self::array::{Array, ArraySource};
pub(super) use self::base64::{Base64, is_base64_trailer};
pub(super) use self::dump::{Dump, DumpLayout, split_offset};
pub(super) use self::element::{Element, ElementKind};
pub(super) use self::hex::PlainHex;
pub(super) use self::json::Json;
use super::lines::{Line, LineEnd, Lines};
use super::options::{LastLine, Options};
use super::wording::quoted;
use crate::error::{Result, refuse};
use crate::message::setting;

/// Bytes to gather before handing them on.
const BATCH: usize = 1 << 16;

/// Undoes an encoding of bytes as text.
pub(super) trait Decoder: Send {
    /// Appends the bytes of `line`, or says what is wrong with it. It may hold some back.
    fn decode(&mut self, line: &Line, out: &mut Vec<u8>) -> Result<(), &'static str>;

    /// Appends more of what the last line stood for, and returns whether there was any.
    fn continue_line(&mut self, _out: &mut Vec<u8>) -> bool {
        false
    }

    /// Appends what was held back.
    fn finish(&mut self, _out: &mut Vec<u8>) {}

    fn describe(&self) -> String;
}

/// The bytes that some lines stand for.
pub(super) struct Decoded {
    lines: Lines,
    decoder: Box<dyn Decoder>,
    batch: Cursor<Vec<u8>>,
    has_ended: bool,
    drops_cut_line: bool,
}

impl Decoded {
    pub fn new(lines: Lines, decoder: Box<dyn Decoder>, options: &Options) -> Self {
        Self {
            lines,
            decoder,
            batch: Cursor::default(),
            has_ended: false,
            drops_cut_line: options.last_line == Some(LastLine::Drop),
        }
    }

    fn refill(&mut self) -> Result<()> {
        self.batch.set_position(0);
        let batch = self.batch.get_mut();
        batch.clear();
        while !self.has_ended && batch.len() < BATCH {
            if self.decoder.continue_line(batch) {
                continue;
            }
            let Some(line) = self.lines.next()? else {
                self.decoder.finish(batch);
                self.has_ended = true;
                break;
            };
            let may_be_cut = line.end == LineEnd::Missing;
            if !(may_be_cut && self.drops_cut_line)
                && let Err(fault) = self.decoder.decode(&line, batch)
            {
                let remedy =
                    if may_be_cut { setting("last_line", LastLine::Drop) } else { setting("match", "REGEX") };
                let (encoding, number, text) = (self.decoder.describe(), line.number, quoted(&line.text));
                refuse!(
                    Input,
                    "read as {encoding}: line {number}: {text} {fault}; {} can leave it out",
                    remedy
                );
            }
        }
        Ok(())
    }
}

impl Read for Decoded {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.batch.position() == self.batch.get_ref().len() as u64 {
            self.refill().map_err(io::Error::other)?;
        }
        self.batch.read(out)
    }
}

/// Holds wrapped lines to one width. Only the last line may be shorter.
#[derive(Default)]
struct Wrapping {
    width: Option<usize>,
    has_ended: bool,
}

impl Wrapping {
    fn check(&mut self, len: usize) -> Result<(), &'static str> {
        let width = *self.width.get_or_insert(len);
        if self.has_ended {
            return Err("follows a shorter line, which has lost letters or is not data");
        }
        self.has_ended = len < width;
        if len > width { Err("is longer than the lines before it") } else { Ok(()) }
    }
}
