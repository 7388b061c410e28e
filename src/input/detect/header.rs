//! Where the header of a table ends, and what dieharder's header says.

use super::{MAX_HEADER_LINES, count};
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::input::lines::{CELL_ERRORS, Line};
use crate::input::number::{self, Marks, is_hex};
use crate::input::options::Options;
use crate::input::rows::Row;
use crate::input::wording::{counted, quoted};
use crate::input::words::Number;
use crate::message::{Message, message, option, setting};

/// Where a number should have been. These must not pass for a header.
const MISSING_VALUES: &[&[u8]] = &[b"na", b"n/a", b"nan", b"inf", b"infinity", b"null", b"none"];

/// Whether `cell` is meant as a number, be it a damaged or a missing one. A shorter run of the letters a to f is
/// more likely a name.
pub(super) fn is_numeric(cell: &[u8]) -> bool {
    let unsigned = &cell[cell.iter().take_while(|byte| b"+-.,('".contains(byte)).count()..];
    let is_missing = MISSING_VALUES.iter().chain(CELL_ERRORS).any(|name| unsigned.eq_ignore_ascii_case(name));
    let is_number = number::parse(cell, Marks::default()).is_ok();
    is_number
        || unsigned.first().is_some_and(u8::is_ascii_digit)
        || is_missing
        || (cell.len() >= 5 && is_hex(cell))
}

/// How many of `rows`, which are `lines` cut into cells, come before the data.
pub(super) fn len(lines: &[Line], rows: &[Row], has_delimiter: bool) -> Result<usize> {
    let later = &rows[rows.len() / 2..];
    // Short hex numbers such as `fe` are data where the later rows have many of that length.
    let short_hex = || later.iter().flat_map(Row::cells).filter(|cell| is_hex(cell) && cell.len() < 5);
    let is_mixed =
        |cell: &[u8]| cell.iter().any(u8::is_ascii_digit) && number::parse(cell, Marks::default()).is_err();
    let longest_hex = short_hex().filter(|cell| is_mixed(cell)).map(<[u8]>::len).max().unwrap_or(0);
    let is_number = |cell: &[u8]| {
        let has_words = has_delimiter && cell.contains(&b' ') && count(cell, u8::is_ascii_alphabetic) > 2;
        (is_numeric(cell) && !has_words) || (is_hex(cell) && cell.len() <= longest_hex)
    };
    let is_word = |cell: &[u8]| {
        !is_number(cell)
            && cell.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii() || *byte == b'[')
    };
    let is_bare = |row: &Row| row.cells().any(is_number) && !row.cells().any(is_word);

    // Where the rows carry labels, words tell nothing, and the data starts with the first row that is like the later ones.
    let labelled = later.iter().filter(|row| row.cells().any(is_number) && !is_bare(row));
    let model =
        labelled.clone().nth(labelled.count() / 2).filter(|_| 2 * count(later, is_bare) < later.len());
    let is_like = |model: &Row, row: &Row| {
        let mut numbers =
            (0..model.len()).filter(|&index| is_number(model.cell(index))).map(|index| row.cell(index));
        row.cells().any(is_number)
            && numbers.all(|cell| is_number(cell) || (has_delimiter && cell.is_empty()))
    };
    let Some(first) =
        rows.iter().position(|row| is_bare(row) || model.is_some_and(|model| is_like(model, row)))
    else {
        refuse!(
            Input,
            "it has no line of numbers; line {} is {}. {} picks numbers out of lines, and {} names a format",
            lines[0].number.to_string(),
            quoted(&lines[0].text),
            option("match"),
            option("from")
        );
    };
    // A row between the names and the data is a damaged one, which must be refused and not skipped.
    if let [.., names, last] = &rows[..first]
        && has_delimiter
        && [names.len(), last.len()] == [rows[first].len(); 2]
        && last.cells().any(is_number)
    {
        return Ok(first - 1);
    }
    if let Some(last) = lines[..first].last().filter(|last| opens_a_list(&last.text)) {
        refuse!(
            Input,
            "line {} is {}, which may be a header or may start the data; remove its text, or give {}",
            last.number.to_string(),
            quoted(&last.text),
            setting("header", last.number)
        );
    }
    if first > MAX_HEADER_LINES {
        refuse!(
            Input,
            "the first line of numbers is line {}; if all before it is a header, give {}",
            lines[first].number.to_string(),
            setting("header", lines[first].number - 1)
        );
    }
    Ok(first + usize::from(has_numbered_columns(&rows[first..])))
}

/// Whether `line` is like `x = 1 2` or `c(0.5, 0.25,`: a name, and then several numbers.
fn opens_a_list(line: &[u8]) -> bool {
    let Some(start) = line.iter().rposition(|byte| b"=([".contains(byte)) else { return false };
    let cells: Vec<_> =
        line[start + 1..].split(|byte| b" \t,;".contains(byte)).filter(|cell| !cell.is_empty()).collect();
    cells.len() > 1 && cells.iter().all(|cell| number::parse(cell, Marks::default()).is_ok())
}

/// Whether the first row is the `0,1,2` or `,0` with which pandas names columns that have no names.
fn has_numbered_columns(rows: &[Row]) -> bool {
    let [names, next, ..] = rows else { return false };
    let has_index = names.cell(0).is_empty();
    let mut numbered = names.cells().skip(usize::from(has_index)).zip(0..);
    let is_small =
        |cell: &[u8]| matches!(number::parse(cell, Marks::default()), Ok(Number::Whole(0..0x10000)));
    let is_unlike_data = if has_index { next.cell(0) == b"0" } else { !next.cells().all(is_small) };
    names.len() > 1 && is_unlike_data && numbered.all(|(name, number)| name == number.to_string().as_bytes())
}

/// The remark on the lines that were skipped before the data.
pub(super) fn describe(header: &[Line], options: &Options) -> Option<Message> {
    let count = options.header_lines.unwrap_or(0) + header.len() as u64;
    let lead = if count > 1 { "ending in " } else { "" };
    let last = header.last().map_or(String::new(), |last| format!(" ({lead}{})", quoted(&last.text)));
    (count > 0).then(|| message!("skipped {}{last}", counted(count, "header line")))
}

/// The three lines that start a file for `dieharder -g 202`.
pub(super) struct Dieharder {
    pub count: u64,
    /// How the numbers are spelled.
    pub format: Format,
    /// The bits of each.
    pub width: Option<u32>,
}

impl Dieharder {
    pub const LINES: usize = 3;

    /// `None` if `lines` do not start with the three keys.
    pub fn parse(lines: &[Line]) -> Result<Option<Self>> {
        let value = |key: &[u8]| {
            let mut header = lines.iter().take(Self::LINES);
            header.find_map(|line| line.text.trim_ascii_start().strip_prefix(key)).map(<[u8]>::trim_ascii)
        };
        let [Some(kind), Some(count), Some(width)] = [&b"type:"[..], b"count:", b"numbit:"].map(value) else {
            return Ok(None);
        };
        let format = match kind {
            b"d" | b"i" | b"u" | b"e" | b"E" | b"f" | b"g" => Format::Text,
            b"x" | b"X" => Format::Hex,
            b"b" => Format::Bits,
            _ => refuse!("its dieharder header has the type {}; d, u, f, x and b can be read", quoted(kind)),
        };
        let Some(count) = number::value_in(10, count) else {
            refuse!("its dieharder header has the count {}, which is not a count", quoted(count))
        };
        Ok(Some(Self {
            count,
            format,
            width: number::value_in(10, width).and_then(|width| width.try_into().ok()),
        }))
    }
}
