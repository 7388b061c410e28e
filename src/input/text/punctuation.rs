//! What the commas, points and spaces of a text mean.
//!
//! A reading is taken without being asked for only where the others would be absurd: `0,25` on
//! every line is not a column of zeros, and the `065` of `1,368,065` is not a number of its own.

use super::fields::{Field, Splitter};
use super::number::{self, ungroup};
use super::trend::Trend;
use crate::error::{Result, refuse};
use crate::input::lines::Line;
use crate::input::{Comma, Options, Space, quoted};
use crate::message::{Message, message, setting};

#[derive(Clone, Copy, Debug)]
pub(super) struct Punctuation {
    /// Whether a comma outside quotes ends a field.
    pub(super) comma_separates: bool,
    /// What a comma inside a field is. `None` if the first lines did not show.
    pub(super) comma_within: Option<Comma>,
    pub(super) space_separates: bool,
}

impl Punctuation {
    /// For hex and bits, which have neither fractions nor thousands.
    pub(super) const SEPARATORS: Self =
        Self { comma_separates: true, comma_within: None, space_separates: true };

    /// `header` is the line before `body`.
    pub(super) fn detect(header: Option<&Line>, body: &[Line], options: &Options) -> Result<Self> {
        let space_separates = match options.space {
            Some(space) => space == Space::Separator,
            None => spaces_separate(body)?,
        };
        // Fields as they are if no comma separates, with the quoted ones apart.
        let splitter = Splitter::new(b";|", if space_separates { b" \t" } else { b"\t" });
        let csv = Splitter::new(b",;|\t", b"");
        let quoted_csv = body.iter().any(|line| has_comma_beside_quote(&line.text));
        let evidence = Evidence::new(body, if quoted_csv { &csv } else { &splitter });

        let comma = match options.comma {
            Some(comma) => Some(comma),
            None if quoted_csv => evidence.comma(None)?,
            None => evidence.comma(header)?,
        };
        let comma_within = match comma {
            Some(Comma::Decimal | Comma::Thousands) => comma,
            // Where points group thousands, decimals are left to the comma.
            _ if evidence.points_group() => Some(Comma::Decimal),
            _ => None,
        };
        Ok(Self {
            comma_separates: quoted_csv || comma == Some(Comma::Separator),
            comma_within,
            space_separates,
        })
    }

    pub(super) fn decimal_mark(self) -> u8 {
        if self.comma_within == Some(Comma::Decimal) { b',' } else { b'.' }
    }

    /// Splits at whatever may separate numbers in this text.
    pub(super) fn splitter(self) -> Splitter {
        let delimiters: &[u8] = if self.comma_separates { b",;|" } else { b";|" };
        Splitter::new(delimiters, if self.space_separates { b" \t" } else { b"\t" })
    }

    /// Splits at the one delimiter that most of `body` has, so that cells may hold spaces or be empty.
    pub(super) fn table_splitter(self, body: &[Line]) -> Splitter {
        for delimiter in *b";,|\t" {
            if delimiter == b',' && !self.comma_separates {
                continue;
            }
            let splitter = Splitter::new(&[delimiter], b"");
            let divided = body.iter().filter(|line| splitter.split(&line.text).nth(1).is_some()).count();
            if is_majority(divided, body.len()) {
                return splitter;
            }
        }
        self.splitter()
    }
}

/// The fields of the first lines.
struct Evidence<'a> {
    fields: Vec<NumberedField<'a>>,
    lines: usize,
    /// Most lines have a semicolon or a tab between two fields, which leaves commas another job.
    otherwise_delimited: bool,
}

/// A field, after the number of its line.
type NumberedField<'a> = (u64, Field<'a>);

impl<'a> Evidence<'a> {
    fn new(body: &'a [Line], splitter: &Splitter) -> Self {
        let mut fields = Vec::new();
        for line in body {
            fields.extend(splitter.filled(&line.text).map(|field| (line.number, field)));
        }
        let other = Splitter::new(b";\t", b"");
        let delimited = body.iter().filter(|line| other.filled(&line.text).nth(1).is_some()).count();
        Self { fields, lines: body.len(), otherwise_delimited: is_majority(delimited, body.len()) }
    }

    /// The numbers that have `mark` inside them. One at the end separates, as in `1, 2`.
    fn containing(&self, mark: u8) -> Vec<NumberedField<'a>> {
        let mut found = Vec::new();
        for &(line, mut field) in &self.fields {
            while let Some(text) = field.text.strip_suffix(b",") {
                field.text = text;
            }
            let is_label = field.quoted && !is_spelled_as_number(field.text);
            if field.text.contains(&mark) && !is_label {
                found.push((line, field));
            }
        }
        found
    }

    fn points_group(&self) -> bool {
        let with_points = texts(&self.containing(b'.'));
        let grouped: Vec<_> = with_points.iter().filter(|text| ungroup(text, b'.').is_some()).collect();
        is_majority(grouped.len(), with_points.len()) && grouped.iter().any(|text| count(text, b'.') > 1)
    }

    /// What a comma is, or `None` if there is none to judge.
    ///
    /// The fields with a comma inside are tried as decimals and as grouped thousands. Where one
    /// reading fits, it is taken; where neither does, commas separate. A header with a name for each
    /// column that the commas would make speaks for separators. What stays in doubt is refused.
    fn comma(&self, header: Option<&Line>) -> Result<Option<Comma>> {
        let with_commas = self.containing(b',');
        let Some(&(line, example)) = with_commas.first() else {
            let any = self.fields.iter().any(|(_, field)| !field.quoted && field.text.contains(&b','));
            return Ok(any.then_some(Comma::Separator));
        };
        let texts = texts(&with_commas);
        let grouped: Vec<&[u8]> = texts.iter().copied().filter(|text| is_grouped(text, b',')).collect();
        let decimals =
            texts.iter().filter(|text| text[0] != b',' && number::parse(text, b',').is_ok()).count();

        // Quotes or another delimiter may show that the commas stand within cells.
        let all_quoted = with_commas.iter().all(|(_, field)| field.quoted);
        let all_single_numbers = texts.iter().all(|text| count(text, b',') == 1 || is_grouped(text, b','));
        let within = all_quoted || (self.otherwise_delimited && all_single_numbers);

        let names = header.map_or(0, |header| Splitter::new(b",", b"").split(&header.text).count());
        let matching_names = texts.iter().filter(|text| count(text, b',') + 1 == names).count();
        let named = !within && is_majority(matching_names, self.lines);

        let may_be_decimal = is_majority(decimals, texts.len());
        let may_group = is_nearly_all(grouped.len(), texts.len());
        let must_group = is_majority(grouped.len(), texts.len()) && shows_grouping(&grouped, b',', within);

        if must_group && !named {
            return Ok(Some(Comma::Thousands));
        }
        if !within && !must_group && texts.len() + 1 >= self.lines && start_with_rising_numbers(&texts) {
            return Ok(Some(Comma::Separator));
        }
        if may_be_decimal && !may_group && !named {
            return Ok(Some(Comma::Decimal));
        }
        if !may_be_decimal && !may_group {
            // Splitting would make integers of numbers such as -0,47, which have to be refused.
            let is_decimal = within || (!named && must_be_decimals(&texts));
            return Ok(Some(if is_decimal { Comma::Decimal } else { Comma::Separator }));
        }
        if !may_be_decimal && named && !must_group {
            return Ok(Some(Comma::Separator));
        }
        refuse!(
            Input,
            "line {line}: the comma in {} is ambiguous; say what it is with {}",
            quoted(example.text),
            comma_settings()
        )
    }
}

fn texts<'a>(fields: &[NumberedField<'a>]) -> Vec<&'a [u8]> {
    fields.iter().map(|(_, field)| field.text).collect()
}

fn is_majority(some: usize, all: usize) -> bool {
    some * 2 > all
}

/// At least 95%, which leaves room for a few damaged lines.
fn is_nearly_all(some: usize, all: usize) -> bool {
    some * 20 >= all * 19
}

fn is_spelled_as_number(text: &[u8]) -> bool {
    text.iter().all(|byte| b"0123456789+-.,eE_' ".contains(byte))
}

fn has_comma_beside_quote(line: &[u8]) -> bool {
    let marks: Vec<u8> =
        line.iter().copied().take_while(|&byte| byte != b'#').filter(|&b| b != b' ').collect();
    marks.windows(2).any(|pair| matches!(pair, [b',', b'"' | b'\''] | [b'"' | b'\'', b',']))
}

/// In `1,5`, `2,3`, `3,6` the first number counts the rows. Fractions start with 0, and counters have no sign.
fn start_with_rising_numbers(texts: &[&[u8]]) -> bool {
    let firsts = || texts.iter().filter_map(|text| text.split(|&byte| byte == b',').next());
    let zeros = firsts().filter(|first| *first == b"0").count();
    !is_majority(zeros, texts.len()) && !texts[0].starts_with(b"-") && Trend::of(firsts()).is_some()
}

fn must_be_decimals(texts: &[&[u8]]) -> bool {
    let marked_once = texts.iter().all(|text| count(text, b',') == 1 && !text.contains(&b'.'));
    marked_once && texts.iter().any(|text| shows_decimal_comma(text))
}

/// No program writes the integer -0, or pads an integer to follow one that is a single digit.
fn shows_decimal_comma(text: &[u8]) -> bool {
    matches!(text, [b'-', b'0', b',', ..] | [_, b',', b'0', _, ..] | [b'-', _, b',', b'0', _, ..])
}

fn spaces_separate(body: &[Line]) -> Result<bool> {
    let splitter = Splitter::new(b",;|\t", b"");
    let mut evidence = Evidence::new(body, &splitter);
    evidence.fields.retain(|(_, field)| field.is_numeric());
    let with_spaces = evidence.containing(b' ');
    let grouped: Vec<_> =
        with_spaces.iter().copied().filter(|(_, field)| is_grouped(field.text, b' ')).collect();
    let Some((line, example)) = grouped.first() else { return Ok(true) };

    let within = evidence.otherwise_delimited || with_spaces.iter().all(|(_, field)| field.quoted);
    if is_majority(grouped.len(), with_spaces.len()) && shows_grouping(&texts(&grouped), b' ', within) {
        return Ok(false);
    }
    if is_nearly_all(grouped.len(), with_spaces.len()) {
        refuse!(
            Input,
            "line {line}: the space in {} is ambiguous; say what it is with {} or {}",
            quoted(example.text),
            setting("space", Space::Thousands),
            setting("space", Space::Separator)
        );
    }
    Ok(true)
}

/// Whether `text` reads as one number whose thousands `mark` groups.
fn is_grouped(text: &[u8], mark: u8) -> bool {
    ungroup(text, mark).is_some_and(|plain| number::parse(&plain, b'.').is_ok())
}

/// Whether numbers that could be grouped by `mark` can hardly be anything else. Two marks rule out
/// a decimal mark; a group with a leading zero, uneven rows or being `within` a cell, a separator.
fn shows_grouping(grouped: &[&[u8]], mark: u8, within: bool) -> bool {
    let marks: Vec<usize> = grouped.iter().map(|text| count(text, mark)).collect();
    let padded = |text: &&[u8]| text.windows(2).any(|pair| pair == [mark, b'0']);
    // Any table may have a short last row.
    let uneven = marks.windows(3).any(|rows| rows[0] != rows[1]);
    marks.iter().any(|&marks| marks > 1) && (within || uneven || grouped.iter().any(padded))
}

fn count(text: &[u8], mark: u8) -> usize {
    text.iter().filter(|&&byte| byte == mark).count()
}

/// The three ways to say what a comma is.
pub(super) fn comma_settings() -> Message {
    let comma = |meaning| setting("comma", meaning);
    message!("{}, {} or {}", comma(Comma::Thousands), comma(Comma::Decimal), comma(Comma::Separator))
}
