//! How much of the data a picture shows.

use crate::error::{Result, refuse};
use crate::message::message;
use crate::quality::Data;

/// How many items a picture reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Count {
    /// Data that ends sooner is an error.
    Exactly(u64),
    /// Data that ends sooner is drawn as far as it goes.
    AtMost(u64),
}

impl Count {
    pub(crate) fn most(self) -> u64 {
        let (Self::Exactly(count) | Self::AtMost(count)) = self;
        count
    }

    /// Refuses a reading of fewer values than were asked for, or than the picture's `least`.
    pub(super) fn check(self, read: u64, least: u64, data: &Data) -> Result<u64> {
        if self.most() < least {
            refuse!("this picture needs a count of {least} or more");
        }
        let needed = match self {
            Self::Exactly(count) => count,
            Self::AtMost(_) => least,
        };
        if read < needed {
            let cause = data.why_it_ends().map(|cause| message!(": {}", cause));
            refuse!(
                TooLong { most: read },
                "this picture needs {needed} values, but there are only {read}{}",
                cause.unwrap_or_default()
            );
        }
        Ok(read)
    }
}
