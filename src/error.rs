//! The one error type.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

use crate::message::{Message, message};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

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
    /// The system failed in another way, such as a device that was lost or memory that ran out.
    System,
    /// A [`Monitor`](crate::Monitor) asked for the work to stop.
    Cancelled,
    /// None of the above. A later release may give such an error a reason of its own.
    Other,
}

/// A failure, with a message that names its cause.
///
/// ```
/// use leapstream::{Emit, Generator, Reason, Request};
///
/// let request = Request::new(&Generator::new("lcgrand")?).streams(2).emit(Emit::Raw);
/// let error = request.clone().count(1_000_000).plan().unwrap_err();
/// let Reason::TooLong { most, .. } = error.reason() else { panic!("{error}") };
/// assert_eq!(request.count(most).plan()?.count(), Some(100_000));
/// assert!(error.message().options().any(|option| option.name() == "allow_overlap"));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Error {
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
    /// A mistake in a request or its input.
    pub fn request(message: impl Into<Message>) -> Self {
        Self { reason: Reason::Other, message: message.into() }
    }

    pub(crate) fn system(message: impl Into<Message>) -> Self {
        Self::request(message).because(Reason::System)
    }

    /// A failed system call. `action` reads like "cannot write out.bin".
    pub(crate) fn io(action: impl Display, cause: &io::Error) -> Self {
        Self::request(message!("{action}: {cause}")).because(Reason::Io(cause.kind()))
    }

    /// A failure to read a file. Windows would only say of a folder that access is denied.
    pub(crate) fn unreadable(path: &Path, cause: &io::Error) -> Self {
        let is_folder = io::Error::from(io::ErrorKind::IsADirectory);
        Self::io(
            format_args!("cannot read {}", path.display()),
            if path.is_dir() { &is_folder } else { cause },
        )
    }

    /// Whether the caller has to mend the request or its input. A wrong path is such a mistake, and a full disk is not.
    pub fn is_bad_request(&self) -> bool {
        use io::ErrorKind::{InvalidFilename, IsADirectory, NotADirectory, NotFound};
        match self.reason {
            Reason::Io(kind) => matches!(kind, NotFound | IsADirectory | NotADirectory | InvalidFilename),
            reason => !matches!(reason, Reason::System | Reason::Cancelled),
        }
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
    #[must_use]
    pub fn about(self, subject: impl Into<Message>) -> Self {
        self.reworded(|text| message!("{}: {}", subject, text))
    }

    /// Sets the reason, unless the error already has one: the reason that was given first is the more exact.
    pub(crate) fn because(self, reason: Reason) -> Self {
        if self.reason == Reason::Other { Self { reason, ..self } } else { self }
    }

    pub(crate) fn reworded(self, reword: impl FnOnce(Message) -> Message) -> Self {
        Self { message: reword(self.message), ..self }
    }
}

/// Returns from the function with an [`Error::request`]. It takes the arguments of `format!`,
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
