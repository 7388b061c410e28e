//! A line becomes fields.

use super::number::is_hex;

/// What spreadsheets put in a cell that has no value. They start as comments do, and are not.
const CELL_ERRORS: &[&[u8]] = &[b"#DIV/0!", b"#N/A", b"#NAME?", b"#NULL!", b"#NUM!", b"#REF!", b"#VALUE!"];
/// Where a number should have been. These must not pass for a header.
const MISSING_VALUES: &[&[u8]] = &[b"na", b"n/a", b"nan", b"inf", b"infinity", b"null", b"none"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Text,
    /// Trimmed from a field's ends, and kept inside it.
    Padding,
    /// Ends a field. A run counts once.
    Gap,
    /// Ends a field. Two in a row hold an empty one.
    Delimiter,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Field<'a> {
    /// Without padding and quotes.
    pub(super) text: &'a [u8],
    pub(super) quoted: bool,
}

#[derive(Clone)]
pub(super) struct Splitter {
    roles: [Role; 256],
}

impl Splitter {
    /// Spaces and tabs that are neither `delimiters` nor `gaps` are padding.
    pub(super) fn new(delimiters: &[u8], gaps: &[u8]) -> Self {
        let mut roles = [Role::Text; 256];
        for (bytes, role) in
            [(&b" \t\x0c"[..], Role::Padding), (gaps, Role::Gap), (delimiters, Role::Delimiter)]
        {
            for &byte in bytes {
                roles[usize::from(byte)] = role;
            }
        }
        Self { roles }
    }

    /// Splits at everything that might separate numbers.
    pub(super) fn eager() -> Self {
        Self::new(b",;|", b" \t")
    }

    #[inline(always)]
    pub(super) fn role(&self, byte: u8) -> Role {
        self.roles[usize::from(byte)]
    }

    #[inline(always)]
    pub(super) fn skip_blanks<'a>(&self, mut text: &'a [u8]) -> &'a [u8] {
        while let [first, rest @ ..] = text
            && matches!(self.role(*first), Role::Padding | Role::Gap)
        {
            text = rest;
        }
        text
    }

    /// The fields up to any comment, without the `[1]` or `[1,]` that R prints before a row.
    /// Nothing follows a delimiter at the very end.
    pub(super) fn split<'a>(&self, line: &'a [u8]) -> impl Iterator<Item = Field<'a>> {
        let mut rest = strip_row_index(line);
        std::iter::from_fn(move || {
            rest = self.skip_blanks(rest);
            if rest.is_empty() || is_comment(rest) {
                return None;
            }
            let (field, len) = self.quoted_field(rest).unwrap_or_else(|| self.bare_field(rest));
            rest = self.skip_blanks(&rest[len..]);
            if rest.first().is_some_and(|&byte| self.role(byte) == Role::Delimiter) {
                rest = &rest[1..];
            }
            Some(field)
        })
    }

    /// The fields that hold something.
    pub(super) fn filled<'a>(&self, line: &'a [u8]) -> impl Iterator<Item = Field<'a>> {
        self.split(line).filter(|field| !field.text.is_empty())
    }

    fn bare_field<'a>(&self, text: &'a [u8]) -> (Field<'a>, usize) {
        let ends = |at: usize| match self.role(text[at]) {
            Role::Text => false,
            Role::Padding => text[at + 1..].starts_with(b"# "),
            Role::Gap | Role::Delimiter => true,
        };
        let len = (0..text.len()).find(|&at| ends(at)).unwrap_or(text.len());
        (Field { text: text[..len].trim_ascii_end(), quoted: false }, len)
    }

    /// `None` unless a quote opens the field and another ends it.
    fn quoted_field<'a>(&self, text: &'a [u8]) -> Option<(Field<'a>, usize)> {
        let quote = *text.first().filter(|byte| b"\"'".contains(byte))?;
        let mut len = 0;
        // A doubled quote stands for itself.
        while text.get(len) == Some(&quote) {
            len += text[len + 1..].iter().position(|&byte| byte == quote)? + 2;
        }
        let next = (len..text.len()).find(|&at| self.role(text[at]) != Role::Padding);
        let ends = next.is_none_or(|at| self.role(text[at]) != Role::Text || is_comment(&text[at..]));
        if !ends {
            return None;
        }
        Some((Field { text: text[1..len - 1].trim_ascii(), quoted: true }, len))
    }
}

pub(super) fn is_comment(text: &[u8]) -> bool {
    text.starts_with(b"#") && !CELL_ERRORS.iter().any(|error| text.starts_with(error))
}

fn strip_row_index(line: &[u8]) -> &[u8] {
    let Some(inside) = line.trim_ascii_start().strip_prefix(b"[") else { return line };
    let digits = inside.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match &inside[digits..] {
        [b']', b' ', rest @ ..] | [b',', b']', b' ', rest @ ..] if digits > 0 => rest,
        _ => line,
    }
}

impl Field<'_> {
    /// Whether it is meant as a number, be it a damaged or a missing one.
    pub(super) fn is_numeric(&self) -> bool {
        let lead = self.text.iter().take_while(|byte| b"+-.,([".contains(byte)).count();
        let unsigned = &self.text[lead..];
        let missing =
            MISSING_VALUES.iter().chain(CELL_ERRORS).any(|name| unsigned.eq_ignore_ascii_case(name));
        // Shorter runs of a to f are more likely names.
        let hex = self.text.len() >= 5 && is_hex(self.text);
        unsigned.first().is_some_and(u8::is_ascii_digit) || missing || hex
    }

    /// Whether it is a name or a word of a title.
    pub(super) fn is_word(&self) -> bool {
        !self.is_numeric() && self.text.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
    }
}
