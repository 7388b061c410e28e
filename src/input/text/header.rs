//! Where the header of a text ends, and what it says.

use super::fields::{Field, Splitter};
use super::number::{self, is_hex};
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::input::lines::Line;
use crate::input::quoted;
use crate::input::words::Number;
use crate::message::setting;

/// A longer header is more likely data of a kind that cannot be read.
pub(in crate::input) const MAX_HEADER_LINES: usize = 100;
const DELIMITERS: &[u8] = b",;|\t";

/// How many of `lines` come before the data.
///
/// The header is all that comes before the first row of data. The lines on either side of that
/// border are then looked at again: the one before it may be data that must not be skipped in
/// silence, and the one after it may be names of columns that only look like numbers.
pub(super) fn len(lines: &[Line], format: Option<Format>) -> Result<usize> {
    if lines.is_empty() {
        refuse!("it holds no numbers");
    }
    let Some(first) = first_data_row(lines, format) else {
        refuse!(
            Input,
            "it has no line of numbers; line {} is {} ({} reads its bytes as they are)",
            lines[0].number.to_string(),
            quoted(&lines[0].text),
            setting("from", Format::Binary)
        );
    };
    let (header, body) = lines.split_at(first);
    if let [.., names, last] = header
        && is_damaged_row(names, last, &body[0])
    {
        return Ok(header.len() - 1);
    }
    if let Some(last) = header.last()
        && opens_a_list(last)
    {
        refuse!(
            Input,
            "line {} is {}, which may be a header or may start the data; remove its text, or give {}",
            last.number.to_string(),
            quoted(&last.text),
            setting("header", last.number)
        );
    }
    if header.len() > MAX_HEADER_LINES {
        refuse!(
            Input,
            "the first line of numbers is line {}; if all before it is a header, give {}",
            body[0].number.to_string(),
            setting("header", body[0].number - 1)
        );
    }
    Ok(header.len() + usize::from(has_numbered_columns(body)))
}

/// The index of the first line that is data.
///
/// As a rule, that is the first with numbers and no words. But where the rows carry labels, words
/// tell nothing, and it is the first that is built like a typical row.
fn first_data_row(lines: &[Line], format: Option<Format>) -> Option<usize> {
    let last_line = lines.last()?;
    let rows = SampleRow::all(lines, format);
    let Some(typical) = typical_labelled_row(&rows) else {
        return rows.iter().position(SampleRow::is_bare_numbers);
    };
    if !has_numeric_cell(last_line) {
        return rows.iter().position(|row| row.has_numbers_where(typical));
    }
    // Before a delimiter, a label may have any number of words.
    let last_width = width(last_line);
    rows.iter().position(|row| {
        has_numeric_cell(row.line) && (row.numbers >= typical.numbers || width(row.line) >= last_width)
    })
}

/// The median of the rows that hold numbers, if labels are the rule among them and go on to the end.
fn typical_labelled_row<'a>(rows: &'a [SampleRow<'a>]) -> Option<&'a SampleRow<'a>> {
    let mut with_numbers: Vec<&SampleRow> = rows.iter().filter(|row| row.numbers > 0).collect();
    if !with_numbers.last()?.has_words {
        return None;
    }
    with_numbers.sort_by_key(|row| (row.has_words, row.numbers));
    let median = with_numbers[(with_numbers.len() - 1) / 2];
    median.has_words.then_some(median)
}

/// A line, split at everything that might separate numbers.
struct SampleRow<'a> {
    line: &'a Line<'a>,
    fields: Vec<Field<'a>>,
    /// How many of the fields are meant as numbers.
    numbers: usize,
    has_words: bool,
}

impl<'a> SampleRow<'a> {
    fn all(lines: &'a [Line], format: Option<Format>) -> Vec<Self> {
        let splitter = Splitter::eager();
        let Some(last_line) = lines.last() else { return Vec::new() };
        // Short hex words such as "fe" are data where the last row has others as short. In a log of bytes
        // that are not padded, it may have one digit or two.
        let mut last_lens: Vec<usize> =
            splitter.filled(&last_line.text).map(|field| field.text.len()).collect();
        if let [1 | 2] = last_lens[..] {
            last_lens = vec![1, 2];
        }
        let is_short_hex = |field: &Field| {
            let like_others =
                last_lens.contains(&field.text.len()) || field.text.iter().any(u8::is_ascii_digit);
            format == Some(Format::Hex) && is_hex(field.text) && like_others
        };

        let mut rows = Vec::new();
        for line in lines {
            let fields: Vec<Field> = splitter.filled(&line.text).collect();
            let numbers = fields.iter().filter(|field| field.is_numeric() || is_short_hex(field)).count();
            let has_words = fields.iter().any(|field| field.is_word() && !is_short_hex(field));
            rows.push(Self { line, fields, numbers, has_words });
        }
        rows
    }

    fn is_bare_numbers(&self) -> bool {
        // R prints `[,1] [,2]` over the columns of a matrix.
        let names_columns = self.line.text.trim_ascii_start().starts_with(b"[,");
        self.numbers > 0 && !self.has_words && !names_columns
    }

    /// Whether it has as many fields as `other`, with numbers in the same places.
    fn has_numbers_where(&self, other: &Self) -> bool {
        self.fields.iter().map(Field::is_numeric).eq(other.fields.iter().map(Field::is_numeric))
    }
}

/// Whether `line` is a row in spite of its words, since it stands between the names and the `next` row
/// of one table. It has to be refused, not skipped.
fn is_damaged_row(names: &Line, line: &Line, next: &Line) -> bool {
    let in_one_table = width(names) == width(line) && width(line) == width(next);
    in_one_table && has_numeric_cell(line) && !has_numeric_cell(names)
}

/// Whether `line` is like `x = 1 2` or `c(0.5, 0.25,`: a name, and then several numbers.
fn opens_a_list(line: &Line) -> bool {
    let Some(start) = line.text.iter().rposition(|byte| b"=([".contains(byte)) else { return false };
    let fields: Vec<_> = line.text[start + 1..]
        .split(|byte| b" \t,;".contains(byte))
        .filter(|field| !field.is_empty())
        .collect();
    fields.len() > 1 && fields.iter().all(|field| number::parse(field, b'.').is_ok())
}

/// The number of cells, the empty one after a last delimiter included.
fn width(line: &Line) -> usize {
    let open = line.text.last().is_some_and(|last| DELIMITERS.contains(last));
    Splitter::new(DELIMITERS, b"").split(&line.text).count() + usize::from(open)
}

/// Whether a delimiter sets a number apart, as it does not in a title that has a number in it.
fn has_numeric_cell(line: &Line) -> bool {
    let line_len = line.text.trim_ascii().len();
    Splitter::new(DELIMITERS, b"")
        .split(&line.text)
        .any(|cell| cell.is_numeric() && !cell.text.contains(&b' ') && cell.text.len() < line_len)
}

/// Whether the first line is the `0,1,2` or `,0` with which pandas names columns that have no names.
fn has_numbered_columns(lines: &[Line]) -> bool {
    let splitter = Splitter::new(b",;\t", b"");
    let [first, second, ..] = lines else { return false };
    let names: Vec<Field> = splitter.split(&first.text).collect();
    let cells: Vec<Field> = splitter.split(&second.text).collect();
    let indexed = names[0].text.is_empty();
    let after_index = &names[usize::from(indexed)..];
    let numbered = after_index.iter().zip(0..).all(|(name, i)| name.text == i.to_string().as_bytes());
    let is_fraction = |cell: &Field| matches!(number::parse(cell.text, b'.'), Ok((Number::Fraction(_), _)));
    let unlike_data = if indexed { cells[0].text == b"0" } else { cells.iter().all(is_fraction) };
    names.len() > 1 && names.len() == cells.len() && numbered && unlike_data
}

/// The three lines that start a file for `dieharder -g 202`.
pub(super) struct Dieharder {
    pub(super) count: u64,
    /// How the numbers are spelled.
    pub(super) format: Format,
    /// The bits of each.
    pub(super) width: Option<u32>,
}

impl Dieharder {
    pub(super) const LINES: usize = 3;

    /// `None` if `lines` do not start with the three keys.
    pub(super) fn parse(lines: &[Line]) -> Result<Option<Self>> {
        let Some(kind) = Self::value(lines, b"type:") else { return Ok(None) };
        let Some(count) = Self::value(lines, b"count:") else { return Ok(None) };
        let Some(width) = Self::value(lines, b"numbit:") else { return Ok(None) };
        let width = str::from_utf8(width).ok().and_then(|width| width.parse().ok());
        let format = match kind {
            b"d" | b"i" | b"u" | b"e" | b"E" | b"f" | b"g" => Format::Text,
            b"x" | b"X" => Format::Hex,
            b"b" => Format::Bits,
            _ => refuse!("its dieharder header has the type {}; d, u, f, x and b can be read", quoted(kind)),
        };
        match str::from_utf8(count).ok().and_then(|count| count.parse().ok()) {
            Some(count) => Ok(Some(Self { count, format, width })),
            None => refuse!("its dieharder header has the count {}, which is not a count", quoted(count)),
        }
    }

    /// What follows `key` on the line of the header that starts with it.
    fn value<'a>(lines: &'a [Line], key: &[u8]) -> Option<&'a [u8]> {
        let mut header = lines.iter().take(Self::LINES);
        let value = header.find_map(|line| line.text.trim_ascii_start().strip_prefix(key))?;
        Some(value.trim_ascii())
    }
}
