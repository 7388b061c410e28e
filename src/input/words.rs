//! Numbers become words.

use crate::message::{Message, message, option, setting};

pub(super) const TWO_TO_32: f64 = (1u64 << 32) as f64;

/// A number that could stand for a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    Whole(i128),
    /// floor(u 2^32) of a u strictly between 0 and 1.
    Fraction(u32),
}

/// Why a number stands for no word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    NotANumber,
    /// Such as 1.5 or -0.5.
    NeitherKind,
    /// Past 2^64, and so past any range.
    Huge,
    WiderThanAWord,
    OutOfRange(u128),
    FractionWithRange,
    FractionAmongWholes,
    WholeAmongFractions,
}

impl Fault {
    /// Completes a sentence that starts with the number.
    pub(super) fn explain(self) -> Message {
        match self {
            Self::NotANumber => "is not a number".into(),
            Self::NeitherKind => "is neither a whole number nor a fraction in [0, 1)".into(),
            Self::Huge => "does not fit in 64 bits".into(),
            Self::WiderThanAWord => message!(
                "does not fit in 32 bits; {} scales values below R to words (2^64 for 64-bit ones)",
                setting("range", "R")
            ),
            Self::OutOfRange(range) => {
                message!(
                    "is outside {}, which means 0 to {}",
                    setting("range", range),
                    (range - 1).to_string()
                )
            }
            Self::FractionWithRange => {
                message!("is a fraction, and {} applies to whole numbers", option("range"))
            }
            Self::FractionAmongWholes => "is a fraction, but the numbers before it are whole".into(),
            Self::WholeAmongFractions => {
                "is not in [0, 1), as the fractions before it are; if it was rounded up, save more decimals"
                    .into()
            }
        }
    }
}

impl Number {
    pub(super) fn from_float(float: f64) -> Result<Self, Fault> {
        if float > 0.0 && float < 1.0 {
            Ok(Self::Fraction((float * TWO_TO_32) as u32))
        } else if !float.is_finite() {
            Err(Fault::NotANumber)
        } else if float.fract() != 0.0 {
            Err(Fault::NeitherKind)
        } else if float.abs() >= (1u128 << 64) as f64 {
            Err(Fault::Huge)
        } else {
            Ok(Self::Whole(float as i128))
        }
    }
}

/// Turns a file's numbers into words. The first one other than 0 settles whether all are whole
/// numbers or fractions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    range: Option<u128>,
    has_fractions: bool,
    /// The union of the bits of the whole numbers, and how many there were.
    used_bits: u64,
    wholes: u64,
}

impl Scale {
    pub(super) fn new(range: Option<u128>) -> Self {
        Self { range, has_fractions: false, used_bits: 0, wholes: 0 }
    }

    #[inline(always)]
    pub(super) fn word(&mut self, number: Number) -> Result<u32, Fault> {
        match (number, self.range) {
            (Number::Fraction(_), Some(_)) => Err(Fault::FractionWithRange),
            (Number::Fraction(_), None) if self.used_bits != 0 => Err(Fault::FractionAmongWholes),
            (Number::Fraction(word), None) => {
                self.has_fractions = true;
                Ok(word)
            }
            (Number::Whole(whole), _) if self.has_fractions && whole != 0 => Err(Fault::WholeAmongFractions),
            (Number::Whole(whole), None) if (-(1 << 31)..1 << 32).contains(&whole) => {
                self.note_words(&[whole as u32]);
                Ok(whole as u32)
            }
            (Number::Whole(_), None) => Err(Fault::WiderThanAWord),
            (Number::Whole(whole), Some(range)) => match u64::try_from(whole) {
                Ok(value) if u128::from(value) < range => Ok(((u128::from(value) << 32) / range) as u32),
                _ => Err(Fault::OutOfRange(range)),
            },
        }
    }

    /// Takes note of whole numbers that are words already.
    #[inline(always)]
    pub(super) fn note_words(&mut self, words: &[u32]) {
        self.used_bits |= u64::from(words.iter().fold(0, |all, word| all | word));
        self.wholes += words.len() as u64;
    }

    pub(super) fn has_range(&self) -> bool {
        self.range.is_some()
    }

    /// Whether a fraction would now be refused.
    pub(super) fn has_wholes(&self) -> bool {
        self.used_bits != 0 || self.has_range()
    }

    pub(super) fn has_fractions(&self) -> bool {
        self.has_fractions
    }

    pub(super) fn describe(&self) -> String {
        match self.range {
            Some(range) => format!("values below {range}, scaled to 32-bit words"),
            None if self.has_fractions => "fractions in [0, 1)".into(),
            None => "32-bit words".into(),
        }
    }

    /// A hint, if random words would leave so many top bits clear less than once in 2^16 files.
    pub(super) fn unused_bits_hint(&self) -> Option<Message> {
        let width = (u64::BITS - self.used_bits.leading_zeros()).max(1);
        let unused = u64::from(32 - width);
        if self.has_fractions || unused.saturating_mul(self.wholes) < 16 {
            return None;
        }
        let top = if unused == 1 { "bit".into() } else { format!("{unused} bits") };
        Some(message!(
            "no number uses the top {top} of its word, which any battery will fail; if they are values \
             below some R, give {} (2^{width} would hold them)",
            setting("range", "R")
        ))
    }
}
