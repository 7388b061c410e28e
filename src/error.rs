//! The one error type.

use std::fmt::{self, Display};
use std::io;

use crate::message::{Message, message};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Who has to act on an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request or its input is wrong.
    Request,
    /// The system failed: a disk, a device, memory.
    System,
    /// The caller asked for the work to stop.
    Cancelled,
}

/// The cause of an [`Error`], for a caller to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// No generator, option or choice has that name.
    UnknownName,
    /// Text is not a number of the kind or size that is needed.
    Number,
    /// A parameter of a generator or a distribution is missing or wrong.
    Parameter,
    /// A seed or a state is wrong for the generator.
    Seed,
    /// Options do not go together, or do not suit the generator or the output.
    Options,
    /// The output has no end, and needs one.
    Endless,
    /// A stream would run into another, or past the last value.
    #[non_exhaustive]
    TooLong {
        /// How much of it is left: items of a request, or values of a [`Stream`](crate::Stream).
        most: u64,
    },
    /// A position, a stream or a substream cannot be reached.
    OutOfReach,
    /// A file cannot be understood, or can in two ways.
    Input,
    /// The output would destroy an input.
    SameFile,
    /// This machine or this build lacks the backend, or it cannot run the request.
    Unavailable,
    /// A system call failed, or would.
    Io(io::ErrorKind),
    /// None of the above. A later release may give such an error a reason of its own.
    Other,
}

/// A failure, with a message that names its cause.
///
/// ```
/// use leapstream::{ErrorKind, Generator, Reason, Request};
///
/// let request = Request::new(&Generator::new("lcgrand")?).streams(2);
/// let error = request.clone().count(1_000_000).plan().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Request);
/// let Reason::TooLong { most, .. } = error.reason() else { panic!("{error}") };
/// assert_eq!(request.count(most).plan()?.count(), Some(100_000));
/// assert!(error.message().options().any(|option| option.name() == "allow_overlap"));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    reason: Reason,
    message: Message,
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.message)
    }
}

impl std::error::Error for Error {}

impl Error {
    /// An error of the given kind.
    ///
    /// ```
    /// # use leapstream::{Error, ErrorKind, Reason};
    /// let error = Error::new(ErrorKind::Request, "no queue has that name");
    /// assert_eq!((error.kind(), error.reason()), (ErrorKind::Request, Reason::Other));
    /// ```
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, reason: Reason::Other, message: message.into().into() }
    }

    /// A failed system call. `action` reads like "cannot write out.bin". A wrong path is the
    /// request's fault, anything else the system's.
    ///
    /// ```
    /// use std::io::ErrorKind::{NotFound, StorageFull};
    /// # use leapstream::{Error, ErrorKind};
    ///
    /// assert_eq!(Error::io("cannot write out.bin", &NotFound.into()).kind(), ErrorKind::Request);
    /// assert_eq!(Error::io("cannot write out.bin", &StorageFull.into()).kind(), ErrorKind::System);
    /// ```
    pub fn io(action: impl Display, cause: &io::Error) -> Self {
        use io::ErrorKind::{InvalidFilename, IsADirectory, NotADirectory, NotFound};
        let kind = match cause.kind() {
            NotFound | IsADirectory | NotADirectory | InvalidFilename => ErrorKind::Request,
            _ => ErrorKind::System,
        };
        Self { kind, reason: Reason::Io(cause.kind()), message: message!("{action}: {cause}") }
    }

    /// Who has to act on this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What went wrong.
    pub fn reason(&self) -> Reason {
        self.reason
    }

    /// The text, whose options a front end can spell in its own way.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The same error, with `subject` and a colon before its text.
    ///
    /// ```
    /// # use leapstream::{Error, ErrorKind};
    /// let error = Error::new(ErrorKind::Request, "it is empty").about("seeds.txt");
    /// assert_eq!(error.to_string(), "seeds.txt: it is empty");
    /// ```
    #[must_use]
    pub fn about(self, subject: impl Into<Message>) -> Self {
        self.reworded(|text| message!("{}: {}", subject, text))
    }

    pub(crate) fn request(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::Request, reason: Reason::Other, message: message.into() }
    }

    pub(crate) fn system(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::System, ..Self::request(message) }
    }

    /// Gives it a reason, unless it has one already, which is the more exact.
    pub(crate) fn because(self, reason: Reason) -> Self {
        if self.reason == Reason::Other { Self { reason, ..self } } else { self }
    }

    pub(crate) fn reworded(self, reword: impl FnOnce(Message) -> Message) -> Self {
        Self { message: reword(self.message), ..self }
    }
}

/// Returns from the function with an [`ErrorKind::Request`] error. It takes the arguments of `format!`,
/// or a [`Reason`]'s variant and then those of `message!`.
macro_rules! refuse {
    ($template:literal $($arguments:tt)*) => {
        return Err($crate::error::Error::request(format!($template $($arguments)*)))
    };
    ($reason:ident $({ $($field:tt)* })?, $($message:tt)*) => {
        return Err($crate::error::Error::request($crate::message::message!($($message)*))
            .because($crate::error::Reason::$reason $({ $($field)* })?))
    };
}
pub(crate) use refuse;
