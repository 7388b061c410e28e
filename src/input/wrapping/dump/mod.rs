//! What `od`, `xxd` and `hexdump` print.
//!
//! Every offset is held against the bytes before it, so a lost line or a wrong guess at the layout
//! shows at once.

mod cell;
mod guess;
mod row;

use self::cell::Spelling;
use self::row::RowLayout;
use super::{BATCH, CUT_SHORT, Decoder, Head, after_header};
use crate::error::{Error, Result, refuse};
use crate::input::lines::{Line, Lines};
use crate::input::text::MAX_HEADER_LINES;
use crate::input::{Options, quoted};
use crate::message::setting;

/// The most bytes that one `*` may stand for.
const MOST_REPEATED: u64 = 1 << 30;
/// So many lines in a row make a dump. A fault after them is refused by its line.
const CONVINCING_LINES: usize = 3;

#[derive(Clone)]
pub(super) struct Dump {
    layout: RowLayout,
    /// The lines before the first row.
    header_lines: u64,
    /// The last row, which waits for the next offset to say how much of it there is.
    held: Vec<u8>,
    held_offset: Option<u64>,
    /// Whether a `*` has followed it.
    is_repeated: bool,
    /// The row before that, and how many bytes of it, over and over, are still to be written.
    previous: Vec<u8>,
    owed: u64,
    is_cut: bool,
}

/// How a layout fared on the first lines.
struct Trial {
    dump: Dump,
    lines: usize,
    last_offset: Option<u64>,
}

impl Dump {
    fn new(layout: RowLayout, header_lines: u64) -> Self {
        Self {
            layout,
            header_lines,
            held: Vec::new(),
            held_offset: None,
            is_repeated: false,
            previous: Vec::new(),
            owed: 0,
            is_cut: false,
        }
    }

    pub fn detect(head: &Head, options: &Options) -> Result<Option<Self>> {
        for (start, first) in head.lines.iter().enumerate().take(MAX_HEADER_LINES + 1) {
            let lines = &head.lines[start..];
            // After a banner, only a first offset of 0 shows that no row is skipped with it.
            let is_first_row =
                start == 0 || row::split_offset(&first.text).0.iter().all(|&digit| digit == b'0');
            let mut layouts = guess::with_offsets(&first.text);
            if start == 0 {
                let bare = guess::without_offsets(&first.text);
                layouts.extend(bare.filter(|layout| is_no_table(layout, head, options)));
            }
            match Self::best_of(layouts, lines)? {
                Some(dump) if is_first_row => return Ok(Some(dump)),
                Some(_) if lines.len() >= CONVINCING_LINES => refuse!(
                    Input,
                    "line {} is no row of the dump that follows it; {} with {} starts after it",
                    head.lines[start - 1].number.to_string(),
                    setting("from", "dump"),
                    setting("header", first.number - 1)
                ),
                _ => {}
            }
        }
        Ok(None)
    }

    /// The first of the layouts that read furthest into `lines`.
    fn best_of(layouts: Vec<RowLayout>, lines: &[Line]) -> Result<Option<Self>> {
        let trials: Vec<Trial> =
            layouts.into_iter().filter_map(|layout| Self::try_on(layout, lines)).collect();
        let furthest = trials.iter().map(|trial| trial.lines).max();
        let mut best = trials.into_iter().filter(|trial| Some(trial.lines) == furthest);
        let Some(Trial { mut dump, last_offset, .. }) = best.next() else { return Ok(None) };
        let is_rival = |other: Trial| other.dump.layout.radix == Some(16) && other.last_offset != last_offset;
        if dump.layout.radix == Some(8) && guess::is_from_either(&dump.layout) && best.any(is_rival) {
            refuse!("its offsets may be octal or hex, so the length of a * is in doubt; dump it with -v");
        }

        // Only the text column tells `xxd -e` from `xxd -g 4`.
        let mut reversed = dump.layout.clone();
        reversed.cell.big_endian ^= true;
        let agreeing =
            |layout: &RowLayout| lines.iter().filter(|line| layout.agrees_with_text(&line.text)).count();
        if agreeing(&reversed) > agreeing(&dump.layout) {
            dump.layout = reversed;
        }
        Ok(Some(dump))
    }

    fn try_on(layout: RowLayout, lines: &[Line]) -> Option<Trial> {
        let dump = Self::new(layout, lines[0].number - 1);
        let mut tried = dump.clone();
        tried.read_line(&lines[0]).ok()?;
        // A row of one byte is a counter and a sample.
        if tried.held.len() < 2 {
            return None;
        }
        let read = 1 + lines[1..].iter().take_while(|line| tried.read_line(line).is_ok()).count();
        let is_convincing = match (lines, dump.layout.radix) {
            (_, None) => true,
            ([only], _) => dump.layout.has_colon && dump.layout.agrees_with_text(&only.text),
            _ => read >= CONVINCING_LINES.min(lines.len()),
        };
        // With no offsets to check, a layout that stops at any line but a `*` is the wrong one.
        let stops_early = lines.get(read).is_some_and(|line| line.text.trim_ascii() != b"*" && !line.is_open);
        let is_wrong = dump.layout.radix.is_none() && stops_early && read < 16;
        (is_convincing && !is_wrong).then_some(Trial { dump, lines: read, last_offset: tried.held_offset })
    }

    /// Takes in a row, and settles what is owed of the one before. After an error nothing is owed.
    fn read_line(&mut self, line: &Line) -> Result<()> {
        let number = line.number;
        self.owed = 0;
        if line.text.trim_ascii() == b"*" {
            self.is_repeated = true;
            return if self.layout.radix.is_some() { Ok(()) } else { Err(star_without_offsets(number)) };
        }
        self.previous.clear();
        let Some(offset) = self.layout.read(&line.text, &mut self.previous) else {
            refuse!("line {number}: {} is not a row like the first", quoted(&line.text));
        };
        let Some(owed) = self.bytes_up_to(offset, self.previous.is_empty()) else {
            refuse!(
                "line {number}: the offset in {} does not follow from the row before",
                quoted(&line.text)
            );
        };
        if owed > MOST_REPEATED {
            refuse!("line {number}: the * before it stands for more than the limit of {MOST_REPEATED} bytes");
        }
        std::mem::swap(&mut self.held, &mut self.previous);
        self.held_offset = Some(offset);
        self.is_repeated = false;
        self.owed = owed;
        Ok(())
    }

    /// How many bytes the held row stands for, given the next offset. `is_last` says that it has no row.
    fn bytes_up_to(&self, offset: u64, is_last: bool) -> Option<u64> {
        let held = self.held.len() as u64;
        let (Some(held_offset), Some(_)) = (self.held_offset, self.layout.radix) else { return Some(held) };
        let gap = offset.checked_sub(held_offset).filter(|&gap| gap > 0 && held > 0)?;
        // The last cell is filled up with zeros, and a row of characters with spaces.
        let filler = if self.layout.cell.spelling == Spelling::Character { b' ' } else { 0 };
        let is_filled = is_last && gap < held && self.held[gap as usize..].iter().all(|&byte| byte == filler);
        let follows = if self.is_repeated {
            gap > held && (is_last || gap.is_multiple_of(held))
        } else {
            gap == held || (is_filled && (filler == b' ' || held - gap < self.layout.cell.bytes as u64))
        };
        follows.then_some(gap)
    }
}

/// Whether rows without offsets can hardly be meant as the numbers that they show. Decimals can, and
/// words in hex come to the same either way.
fn is_no_table(layout: &RowLayout, head: &Head, options: &Options) -> bool {
    match layout.cell.spelling {
        Spelling::Octal => true,
        Spelling::Character => head.bytes().any(|byte| byte == b'\\'),
        Spelling::Hex if matches!(layout.cell.bytes, 2 | 8) => {
            head.bytes().any(|byte| byte.is_ascii_alphabetic()) && !options.speaks_of_numbers()
        }
        _ => false,
    }
}

pub(in crate::input) fn star_without_offsets(line: u64) -> Error {
    Error::request(format!(
        "line {line}: without offsets, a * does not say how many rows it stands for; dump it with -v"
    ))
}

impl Decoder for Dump {
    fn decode(&mut self, lines: &mut Lines, out: &mut Vec<u8>) -> Result<bool> {
        while self.owed > 0 {
            if out.len() >= BATCH {
                return Ok(true);
            }
            let len = self.owed.min(self.previous.len() as u64);
            out.extend_from_slice(&self.previous[..len as usize]);
            self.owed -= len;
        }
        let Some(line) = lines.next()? else {
            self.is_cut |= self.is_repeated;
            out.append(&mut self.held);
            return Ok(false);
        };
        // `od -An -c` shows spaces as they are.
        let shows_spaces = self.layout.radix.is_none() && self.layout.cell.spelling == Spelling::Character;
        let is_blank = !shows_spaces && line.text.trim_ascii().is_empty();
        if line.number > self.header_lines && !is_blank {
            match self.read_line(&line) {
                Err(_) if line.is_open => self.is_cut = true,
                result => result?,
            }
        }
        Ok(true)
    }

    fn describe(&self) -> String {
        let offsets = match self.layout.radix {
            Some(8) => "; octal offsets",
            Some(10) => "; decimal offsets",
            Some(_) => "; hex offsets",
            None => "",
        };
        let header = after_header(self.header_lines);
        let cut = if self.is_cut { CUT_SHORT } else { "" };
        format!("a dump{header} ({}{offsets}){cut}", self.layout.cell.describe())
    }
}
