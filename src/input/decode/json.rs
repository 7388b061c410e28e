//! A JSON list gives a row for each item, or for each inner list.
//!
//! The list may lie at any depth in objects. Documents may follow one another, as in JSON Lines.

use json_event_parser::{JsonEvent, LowLevelJsonParser};

use crate::error::{Result, refuse};
use crate::input::MAX_LINE_LEN;
use crate::input::lines::{LineEnd, Lines};
use crate::input::rows::{Row, Rows};
use crate::input::wording::quoted;
use crate::message::{Message, setting};

const MOST_DEPTH: usize = 64;
/// An inner list that is longer goes on in another row.
const LONGEST_ROW: usize = 1 << 12;

pub(in crate::input) struct Json {
    text: Lines,
    parser: LowLevelJsonParser,
    rows_read: u64,
    picker: Picker,
}

impl Json {
    /// With a `key`, it reads the lists or the numbers of that name.
    pub fn new(text: Lines, key: Option<&str>) -> Self {
        let picker = Picker { wanted: key.map(str::to_owned), ..Picker::default() };
        Self { text, parser: LowLevelJsonParser::new(), rows_read: 0, picker }
    }

    /// Whether `text` starts as JSON does. Other text starts with a bracket too: R's `[1] 5 6`, a log's
    /// `[12:00:01] 5`, or a banner in JSON.
    pub fn is_at_start(text: &[u8]) -> bool {
        let mut parser = LowLevelJsonParser::new();
        let mut rest = text.trim_ascii_start();
        let (mut depth, mut events) = (0, 0);
        while depth > 0 || (events == 0 && opens_document(rest)) {
            let step = parser.parse_next(rest, false);
            rest = &rest[step.consumed_bytes..];
            match step.event {
                None => return true,
                Some(Err(_)) => return events >= 4,
                Some(Ok(JsonEvent::StartArray | JsonEvent::StartObject)) => depth += 1,
                Some(Ok(JsonEvent::EndArray | JsonEvent::EndObject)) => depth -= 1,
                Some(Ok(_)) => {}
            }
            events += 1;
        }
        let rest = rest.trim_ascii_start();
        events > 0 && (rest.is_empty() || opens_document(rest))
    }

    /// The key under which the data was found.
    pub fn key(&self) -> Option<&str> {
        self.picker.source.as_deref().filter(|key| !key.is_empty())
    }

    /// Goes to the start of the next document, and returns whether there is one.
    fn find_document(&mut self) -> Result<bool> {
        loop {
            let rest = self.text.buffered();
            self.text.consume(rest.len() - rest.trim_ascii_start().len());
            match self.text.buffered() {
                [] if !self.text.has_ended => self.text.refill()?,
                [] if self.picker.source.is_some() => return Ok(false),
                [] => match &self.picker.wanted {
                    Some(key) => refuse!("it has no numbers under the key {}", quoted(key.as_bytes())),
                    None => refuse!(Input, "it has no list of numbers; {} reads those of a key", by_key()),
                },
                rest if opens_document(rest) => {
                    self.parser = LowLevelJsonParser::new();
                    return Ok(true);
                }
                rest => refuse!("item {}: {} opens no list or object", self.rows_read, quoted(rest)),
            }
        }
    }
}

fn opens_document(text: &[u8]) -> bool {
    matches!(text.first(), Some(b'[' | b'{'))
}

impl Rows for Json {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        self.rows_read += 1;
        row.clear(self.rows_read, LineEnd::Whole);
        loop {
            if self.picker.open.is_empty() && !self.find_document()? {
                return Ok(false);
            }
            let step = self.parser.parse_next(self.text.buffered(), self.text.has_ended);
            let consumed = step.consumed_bytes;
            let needs_more = match step.event {
                Some(Ok(event)) => self.picker.take(event, row).map(|()| false)?,
                Some(Err(fault)) => {
                    refuse!("item {}: {}", self.rows_read, quoted(fault.message().as_bytes()))
                }
                None => true,
            };
            self.text.consume(consumed);
            if needs_more && self.text.buffered().len() > MAX_LINE_LEN {
                refuse!("a string or a number is longer than the limit of {MAX_LINE_LEN} bytes");
            } else if needs_more {
                self.text.refill()?;
            }
            if row.len() == LONGEST_ROW || (row.len() > 0 && self.picker.open.last() != Some(&Container::Row))
            {
                return Ok(true);
            }
        }
    }
}

fn by_key() -> Message {
    setting("column", "KEY")
}

#[derive(Clone, Copy, PartialEq)]
enum Container {
    Object,
    IgnoredList,
    List,
    /// A list within the list of data.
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
}

impl Picker {
    #[inline]
    fn take(&mut self, event: JsonEvent, row: &mut Row) -> Result<()> {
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
            JsonEvent::EndArray | JsonEvent::EndObject => _ = self.open.pop(),
            JsonEvent::ObjectKey(key) => key.as_ref().clone_into(&mut self.key),
            _ if !in_data && !is_wanted => {}
            JsonEvent::Number(item) | JsonEvent::String(item) => self.add(item.as_bytes(), row)?,
            JsonEvent::Boolean(is_set) => self.add(if is_set { b"1" } else { b"0" }, row)?,
            JsonEvent::Null => self.add(b"null", row)?,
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
    fn add(&mut self, item: &[u8], row: &mut Row) -> Result<()> {
        if self.list_is_fresh || self.source.is_none() {
            let first = self.source.get_or_insert_with(|| self.key.clone());
            if self.wanted.is_none() && (self.document_has_list || *first != self.key) {
                let [first, second] = [first, &self.key].map(|key| quoted(key.as_bytes()));
                refuse!(Input, "it has several lists, as {first} and {second}; {} picks one", by_key());
            }
            self.list_is_fresh = false;
            self.document_has_list = true;
        }
        row.push(item);
        Ok(())
    }
}
