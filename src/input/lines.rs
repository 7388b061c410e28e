//! Bytes become lines, whatever their encoding and line ends.
//!
//! Only UTF-16 is decoded. UTF-8 and the legacy code pages all spell numbers in ASCII, so which of
//! them a header is in does not matter.

use std::borrow::Cow;

use encoding_rs::{Decoder, Encoding, WINDOWS_1252};

use crate::error::Result;
use crate::input::{Bytes, MAX_LINE_LEN, read_fully};

const READ_LEN: usize = 1 << 16;
const CTRL_Z: u8 = 0x1a;
/// From ASCII to the full-width forms of East Asian keyboards.
const FULL_WIDTH_OFFSET: u32 = 0xfee0;

/// A line without its end, in plain spelling.
pub(super) struct Line<'a> {
    /// From 1.
    pub(super) number: u64,
    pub(super) text: Cow<'a, [u8]>,
    /// The line is past the limit, and this is a piece of it.
    pub(super) cut: bool,
    /// The file ends with it, and with no line end.
    pub(super) is_open: bool,
}

impl Line<'_> {
    pub(super) fn into_owned(self) -> Line<'static> {
        Line { text: Cow::Owned(self.text.into_owned()), ..self }
    }
}

pub(super) struct Lines {
    bytes: Bytes,
    /// For UTF-16: the decoder, and room for what it is fed.
    wide: Option<(Decoder, Vec<u8>)>,
    buffer: Vec<u8>,
    /// `buffer[start..end]` is still to be read.
    start: usize,
    end: usize,
    ended: bool,
    lines_read: u64,
}

impl Lines {
    pub(super) fn new(bytes: Bytes, encoding: Option<&'static Encoding>) -> Self {
        let wide = encoding.map(|encoding| (encoding.new_decoder_with_bom_removal(), vec![0; READ_LEN / 2]));
        Self { bytes, wide, buffer: Vec::new(), start: 0, end: 0, ended: false, lines_read: 0 }
    }

    /// What has arrived and is unread. It may stop anywhere in a line.
    pub(super) fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Passes over whole lines at the front of [`Self::buffered`].
    pub(super) fn advance(&mut self, bytes: usize, lines: u64) {
        self.start += bytes;
        self.lines_read += lines;
    }

    pub(super) fn next(&mut self) -> Result<Option<Line<'_>>> {
        let mut searched = 0;
        let (len, end_len) = loop {
            let unread = self.buffered();
            let found = unread[searched..].iter().position(|&byte| byte == b'\n' || byte == b'\r');
            searched = found.map_or(unread.len(), |offset| searched + offset);
            if searched > MAX_LINE_LEN {
                break (MAX_LINE_LEN, 0);
            }
            match unread[searched..] {
                [b'\r', b'\n', ..] => break (searched, 2),
                // A CR at the end of the buffer may be half of a CRLF.
                [] | [b'\r'] if !self.ended => self.refill()?,
                [] if searched == 0 => return Ok(None),
                [] => break (searched, 0),
                _ => break (searched, 1),
            }
        };
        let start = self.start;
        let number = self.lines_read + 1;
        let cut = len < searched;
        self.advance(len + end_len, u64::from(!cut));
        let text = plain_spelling(&self.buffer[start..start + len]);
        Ok(Some(Line { number, text, cut, is_open: end_len == 0 && !cut }))
    }

    /// Whether all that is left is in [`Self::buffered`].
    pub(super) fn has_ended(&self) -> bool {
        self.ended
    }

    /// Adds to [`Self::buffered`].
    pub(super) fn refill(&mut self) -> Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        self.end -= self.start;
        self.start = 0;
        self.buffer.resize(self.buffer.len().max(self.end + READ_LEN), 0);
        let free = &mut self.buffer[self.end..][..READ_LEN];
        match &mut self.wide {
            None => {
                let len = read_fully(&mut self.bytes, free)?;
                self.ended = len < READ_LEN;
                self.end += len;
            }
            Some((decoder, raw)) => {
                let len = read_fully(&mut self.bytes, raw)?;
                self.ended = len < raw.len();
                // DOS ends a file with one byte of Ctrl-Z, whatever its encoding.
                let len = len - usize::from(len % 2 == 1 && raw[len - 1] == CTRL_Z);
                // Two bytes of UTF-16 make at most three of UTF-8, so all of it fits.
                let (_, _, written, _) = decoder.decode_to_utf8(&raw[..len], free, self.ended);
                self.end += written;
            }
        }
        Ok(())
    }
}

/// `line` up to the first Ctrl-Z that only white space and others of its kind follow.
fn before_ctrl_z(line: &[u8]) -> &[u8] {
    let mut len = line.len();
    for (at, &byte) in line.iter().enumerate().rev() {
        if byte == CTRL_Z {
            len = at;
        } else if !byte.is_ascii_whitespace() {
            break;
        }
    }
    &line[..len]
}

/// Drops Ctrl-Z and byte-order marks, and puts ASCII in place of typographers' spaces, signs and quotes.
fn plain_spelling(line: &[u8]) -> Cow<'_, [u8]> {
    let line = before_ctrl_z(line);
    if line.is_ascii() {
        return Cow::Borrowed(line);
    }
    let text = match str::from_utf8(line) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    };
    let mut plain = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        let digits_after = || text[at + letter.len_utf8()..].bytes().take_while(u8::is_ascii_digit).count();
        match letter {
            '\u{feff}' | '\u{200b}' => {}
            '\u{a0}' | '\u{2009}' | '\u{202f}' => {
                let groups = plain.ends_with(|last: char| last.is_ascii_digit()) && digits_after() == 3;
                plain.push(if groups { '_' } else { ' ' });
            }
            '\u{3000}' => plain.push(' '),
            '\u{ff01}'..='\u{ff5e}' => plain.push(char::from((u32::from(letter) - FULL_WIDTH_OFFSET) as u8)),
            '\u{2212}' => plain.push('-'),
            '\u{2019}' => plain.push('\''),
            '\u{201c}' | '\u{201d}' => plain.push('"'),
            _ => plain.push(letter),
        }
    }
    Cow::Owned(plain.into_bytes())
}
