//! A hash of 64 bits, for the names under which processes find each other's files. It is the same on every
//! machine. It guards against accidents, and not against a forger.

use std::fmt;

use crate::generator::splitmix::SplitMix;

/// It prints as [`Self::DIGITS`] hex digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub const DIGITS: usize = 16;

    pub fn of(bytes: &[u8]) -> Self {
        Self::default().and(bytes.iter().map(|&byte| byte.into()))
    }

    /// Each step is a bijection of the hash so far, so two inputs that differ in one value never collide.
    pub fn and(self, values: impl IntoIterator<Item = u64>) -> Self {
        Self(values.into_iter().fold(self.0, |hash, value| SplitMix::new(hash ^ value).next()))
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}
