//! A JSON list becomes text: a line for each item, and a row for each inner list.
//!
//! The list may lie at any depth in objects. Documents may follow one another, as in JSON Lines.

use json_event_parser::{JsonEvent, LowLevelJsonParser};

use super::Decoder;
use crate::error::{Result, refuse};
use crate::format::Format;
use crate::input::lines::Lines;
use crate::input::{Column, Comma, MAX_LINE_LEN, Options, Space, quoted};
use crate::message::setting;

const MOST_DEPTH: usize = 64;
/// An inner list that is longer goes on in another row.
const LONGEST_ROW: usize = 1 << 12;

pub(super) struct Json {
    parser: LowLevelJsonParser,
    bytes_read: u64,
    picker: Picker,
    /// Whether the items are strings, which may be in any notation.
    has_strings: bool,
}

/// `text` without what may stand before a document.
fn trim_start(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | b'\n' | b'\r' | 0x1a, rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] = text {
        text = rest;
    }
    text
}

fn opens_document(text: &[u8]) -> bool {
    matches!(text.first(), Some(b'[' | b'{'))
}

/// The events of the first document, as far as `text` has them, and what follows: `None` for an error.
fn first_events(text: &[u8]) -> (Vec<JsonEvent<'_>>, Option<&[u8]>) {
    let mut parser = LowLevelJsonParser::new();
    let mut events = Vec::new();
    let mut rest = trim_start(text);
    let mut depth = 0;
    while depth > 0 || events.is_empty() {
        let step = parser.parse_next(rest, false);
        rest = &rest[step.consumed_bytes..];
        let Some(event) = step.event else { return (events, Some(b"")) };
        let Ok(event) = event else { return (events, None) };
        match event {
            JsonEvent::StartArray | JsonEvent::StartObject => depth += 1,
            JsonEvent::EndArray | JsonEvent::EndObject => depth -= 1,
            _ => {}
        }
        events.push(event);
    }
    (events, Some(trim_start(rest)))
}

/// The fast path, after an item of a list: copies the unsigned integers that follow between commas, and
/// returns the rest. The parser need not see them, as it waits for a comma before and after.
fn copy_plain_items<'a>(mut text: &'a [u8], out: &mut Vec<u8>) -> &'a [u8] {
    while let [b',', padded @ ..] = text {
        let item = &padded[padded.iter().take_while(|byte| b" \t\r\n".contains(byte)).count()..];
        let (digits, rest) = item.split_at(item.iter().take_while(|byte| byte.is_ascii_digit()).count());
        if matches!(digits, [] | [b'0', _, ..]) || !rest.starts_with(b",") {
            break;
        }
        out.extend_from_slice(digits);
        out.push(b'\n');
        text = rest;
    }
    text
}

impl Json {
    /// Other text starts with a bracket too: R's `[1] 5 6`, a log's `[12:00:01] 5`, a banner in JSON.
    pub fn is_at_start(text: &[u8]) -> bool {
        opens_document(trim_start(text))
            && match first_events(text) {
                (events, None) => events.len() >= 4,
                (_, Some(rest)) => rest.is_empty() || opens_document(rest),
            }
    }

    /// For a text that begins with `start`. With a `key`, it reads the lists or the numbers of that name.
    pub fn new(start: &[u8], key: Option<&str>) -> Self {
        let is_string_item = |pair: &[JsonEvent]| match pair {
            [JsonEvent::StartArray, JsonEvent::String(_)] => true,
            [JsonEvent::ObjectKey(name), JsonEvent::String(_)] => key == Some(name),
            _ => false,
        };
        Self {
            parser: LowLevelJsonParser::new(),
            bytes_read: 0,
            picker: Picker { wanted: key.map(str::to_owned), ..Picker::default() },
            has_strings: first_events(start).0.windows(2).any(is_string_item),
        }
    }

    /// Reads all the whole tokens of `text`, and returns the rest.
    fn read_tokens<'a>(&mut self, text: &'a [u8], is_last: bool, out: &mut Vec<u8>) -> Result<&'a [u8]> {
        let mut rest = text;
        let start = self.bytes_read;
        let position = |rest: &[u8]| start + (text.len() - rest.len()) as u64;
        loop {
            if self.picker.open.is_empty() {
                rest = trim_start(rest);
                if rest.is_empty() {
                    return Ok(rest);
                }
                if !opens_document(rest) {
                    refuse!("after {} bytes, {} opens no list or object", position(rest), quoted(rest));
                }
                self.parser = LowLevelJsonParser::new();
            }
            let step = self.parser.parse_next(rest, is_last);
            rest = &rest[step.consumed_bytes..];
            match step.event {
                Some(Ok(event)) => {
                    let is_number = matches!(event, JsonEvent::Number(_));
                    self.picker.take(event, out)?;
                    if is_number && self.picker.open.last() == Some(&Container::List) {
                        rest = copy_plain_items(rest, out);
                    }
                }
                Some(Err(fault)) => {
                    let cause = quoted(fault.message().as_bytes());
                    refuse!("it is damaged after {} bytes: {cause}", position(rest))
                }
                None => return Ok(rest),
            }
        }
    }
}

impl Decoder for Json {
    fn decode(&mut self, lines: &mut Lines, out: &mut Vec<u8>) -> Result<bool> {
        lines.refill()?;
        let text = lines.buffered();
        let left = self.read_tokens(text, lines.has_ended(), out)?.len();
        if left > MAX_LINE_LEN {
            refuse!("a string or a number is longer than the limit of {MAX_LINE_LEN} bytes");
        }
        let consumed = text.len() - left;
        self.bytes_read += consumed as u64;
        lines.advance(consumed, 0);
        if lines.has_ended() && self.picker.source.is_none() {
            match &self.picker.wanted {
                Some(key) => refuse!("it has no numbers under the key {}", quoted(key.as_bytes())),
                None => refuse!(Input, "it has no list of numbers; {} reads those of a key", by_key()),
            }
        }
        Ok(!lines.has_ended())
    }

    fn describe(&self) -> String {
        match self.picker.source.as_deref() {
            None | Some("") => "JSON, an item a line".into(),
            Some(key) => format!("JSON's {}, an item a line", quoted(key.as_bytes())),
        }
    }

    fn inner_options(&self, options: &Options) -> Options {
        let column = options.column.clone().filter(|column| matches!(column, Column::Number(_)));
        let format = options.format.or((!self.has_strings).then_some(Format::Text));
        let options = Options { kind: None, ..options.clone() };
        options.format(format).column(column).header_lines(0).comma(Comma::Separator).space(Space::Separator)
    }
}

fn by_key() -> crate::message::Message {
    setting("column", "KEY")
}

#[derive(Clone, Copy, PartialEq)]
enum Container {
    Object,
    IgnoredList,
    List,
    Row,
}

/// Picks the data out of the events.
#[derive(Default)]
struct Picker {
    wanted: Option<String>,
    /// The containers around the next event, the innermost last.
    open: Vec<Container>,
    /// The last key, or nothing at the start of a document.
    key: String,
    /// The key under which the data was found.
    source: Option<String>,
    /// Whether the open list has given no item yet.
    list_is_fresh: bool,
    document_has_list: bool,
    row_len: usize,
}

impl Picker {
    #[inline]
    fn take(&mut self, event: JsonEvent, out: &mut Vec<u8>) -> Result<()> {
        let parent = self.open.last().copied();
        let in_data = matches!(parent, Some(Container::List | Container::Row));
        let is_wanted = parent == Some(Container::Object) && self.wanted.as_ref() == Some(&self.key);
        match event {
            JsonEvent::StartObject if in_data => {
                refuse!(Input, "its list holds objects; {} reads one key of them", by_key())
            }
            JsonEvent::StartObject => self.enter(Container::Object)?,
            JsonEvent::StartArray if in_data => self.enter(Container::Row)?,
            JsonEvent::StartArray if is_wanted || self.wanted.is_none() => self.enter(Container::List)?,
            JsonEvent::StartArray => self.enter(Container::IgnoredList)?,
            JsonEvent::EndArray | JsonEvent::EndObject => {
                self.open.pop();
                self.end_row(out);
            }
            JsonEvent::ObjectKey(key) => key.as_ref().clone_into(&mut self.key),
            _ if !in_data && !is_wanted => {}
            JsonEvent::Number(number) => self.write(number.as_bytes(), out)?,
            JsonEvent::Boolean(is_set) => self.write(if is_set { b"1" } else { b"0" }, out)?,
            JsonEvent::Null => self.write(b"null", out)?,
            JsonEvent::String(text) => {
                let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte);
                if text.is_empty() || !text.bytes().all(is_plain) {
                    let text = quoted(text.as_bytes());
                    refuse!(Input, "its item {text} is not a number; {} reads another list", by_key());
                }
                self.write(text.as_bytes(), out)?;
            }
        }
        Ok(())
    }

    fn enter(&mut self, container: Container) -> Result<()> {
        if self.open.len() == MOST_DEPTH {
            refuse!("its lists and objects nest deeper than the limit of {MOST_DEPTH}");
        }
        if self.open.is_empty() {
            self.key.clear();
            self.document_has_list = false;
        }
        self.list_is_fresh |= container == Container::List;
        self.open.push(container);
        Ok(())
    }

    #[inline]
    fn write(&mut self, item: &[u8], out: &mut Vec<u8>) -> Result<()> {
        if self.list_is_fresh || self.source.is_none() {
            self.note_source()?;
        }
        if self.row_len > 0 {
            out.push(b';');
        }
        out.extend_from_slice(item);
        self.row_len += 1;
        if self.open.last() != Some(&Container::Row) || self.row_len == LONGEST_ROW {
            self.end_row(out);
        }
        Ok(())
    }

    fn note_source(&mut self) -> Result<()> {
        let first = self.source.get_or_insert_with(|| self.key.clone());
        if self.wanted.is_none() && (self.document_has_list || *first != self.key) {
            let [first, second] = [first, &self.key].map(|key| quoted(key.as_bytes()));
            refuse!(Input, "it has several lists, as {first} and {second}; {} picks one", by_key());
        }
        self.list_is_fresh = false;
        self.document_has_list = true;
        Ok(())
    }

    #[inline]
    fn end_row(&mut self, out: &mut Vec<u8>) {
        if std::mem::take(&mut self.row_len) > 0 {
            out.push(b'\n');
        }
    }
}
