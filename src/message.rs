//! Text for the user that mentions options, which each front end spells in its own way.

use std::cell::RefCell;
use std::fmt::{self, Display};

/// An option that a [`Message`] speaks of, perhaps with a value.
///
/// It displays as `allow_overlap` or `emit=packed`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    name: &'static str,
    value: Option<String>,
}

impl Mention {
    /// The option's name, in lower case with underscores. It is one of a [`Request`](crate::Request)'s,
    /// one for reading a file, or `seed`, `state`, `output`, `io`, `manifest`, `backend` or `device`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The value that is meant, if any.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }
}

impl Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Some(value) => write!(f, "{}={value}", self.name),
            None => f.write_str(self.name),
        }
    }
}

/// The text of an error or a notice.
///
/// ```
/// use leapstream::{Generator, Request};
///
/// let plan = Request::new(&Generator::new("minstd")?).emit(leapstream::Emit::Scaled).plan()?;
/// let flag = |option: &leapstream::Mention| format!("--{} {}", option.name(), option.value().unwrap());
/// assert!(plan.notices()[0].spell(flag).ends_with("--emit packed fills them all"));
/// assert!(plan.notices()[0].to_string().ends_with("emit=packed fills them all"));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(String),
    Option(Mention),
}

impl Message {
    /// The options that it speaks of, in order.
    pub fn options(&self) -> impl Iterator<Item = &Mention> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Text(_) => None,
            Piece::Option(mention) => Some(mention),
        })
    }

    /// The text, with each option as `spelling` writes it.
    pub fn spell(&self, spelling: impl Fn(&Mention) -> String) -> String {
        let text_of = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Option(mention) => spelling(mention),
        };
        self.0.iter().map(text_of).collect()
    }

    /// `messages` with `separator` between them.
    pub(crate) fn join(messages: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let pieces: Vec<_> = messages.into_iter().map(|message| message.0).collect();
        Self(pieces.join(&Piece::Text(separator.into())))
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(Mention::to_string))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Piece::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// The mention of an option by itself.
pub(crate) fn option(name: &'static str) -> Message {
    Message(vec![Piece::Option(Mention { name, value: None })])
}

/// The mention of an option with a value.
pub(crate) fn setting(name: &'static str, value: impl Display) -> Message {
    Message(vec![Piece::Option(Mention { name, value: Some(value.to_string()) })])
}

/// Like `format!`, but it makes a [`Message`], and each argument after the template is one.
macro_rules! message {
    ($template:literal $(, $part:expr)* $(,)?) => {{
        let draft = $crate::message::Draft::default();
        draft.write(format_args!($template $(, draft.slot($part))*));
        draft.finish()
    }};
}
pub(crate) use message;

/// A message in the making. Formatting writes text to it, and a slot adds its own pieces when its turn
/// comes. So no text is ever searched for options, and a user's cannot pass for one.
#[derive(Default)]
pub(crate) struct Draft(RefCell<Vec<Piece>>);

impl Draft {
    pub fn slot(&self, part: impl Into<Message>) -> impl Display {
        let part = part.into();
        fmt::from_fn(move |_| {
            self.0.borrow_mut().extend(part.0.iter().cloned());
            Ok(())
        })
    }

    pub fn write(mut self: &Self, template: fmt::Arguments) {
        fmt::write(&mut self, template).expect("a draft takes any text");
    }

    pub fn finish(self) -> Message {
        Message(self.0.into_inner())
    }
}

impl fmt::Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut pieces = self.0.borrow_mut();
        match pieces.last_mut() {
            Some(Piece::Text(last)) => last.push_str(text),
            _ => pieces.push(Piece::Text(text.into())),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_keep_their_places_and_text_stays_text() {
        let name = "{} --count";
        let inner = message!("give {}", setting("emit", "packed"));
        let outer = message!("{name}: {}, or {}", inner, option("allow_overlap"));
        assert_eq!(outer.to_string(), "{} --count: give emit=packed, or allow_overlap");
        assert_eq!(
            outer.spell(|option| option.name().to_uppercase()),
            "{} --count: give EMIT, or ALLOW_OVERLAP"
        );
        assert_eq!(outer.options().map(Mention::value).collect::<Vec<_>>(), [Some("packed"), None]);
    }
}
