//! One number becomes a word, or a sample at the top of one.

use super::join::Joiner;
use crate::input::options::Range;
use crate::message::{Message, message, setting};

const TWO_TO_32: f64 = (1u64 << 32) as f64;

/// A number that could stand for a word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) enum Number {
    Whole(i128),
    /// Strictly between 0 and 1.
    Fraction(f64),
}

/// Why a number stands for no word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum Fault {
    NotANumber,
    /// Such as 1.5 or -0.5.
    NeitherKind,
    /// Past 2^64, or written as a float and past 2^53.
    Huge,
    /// A float of a WAV file that lies outside [-1, 1], or has more bits than those before it.
    NotASample,
    WiderThanAWord,
    OutOfRange,
    FractionAmongWholes,
    WholeAmongFractions,
}

impl Number {
    pub fn from_float(float: f64) -> Result<Self, Fault> {
        if float > 0.0 && float < 1.0 {
            Ok(Self::Fraction(float))
        } else if !float.is_finite() {
            Err(Fault::NotANumber)
        } else if float.fract() != 0.0 {
            Err(Fault::NeitherKind)
        } else if float.abs() >= TWO_TO_32 * TWO_TO_32 {
            Err(Fault::Huge)
        } else {
            Ok(Self::Whole(float as i128))
        }
    }
}

impl Fault {
    /// Completes a sentence that starts with the number.
    pub fn explain(self) -> Message {
        match self {
            Self::NotANumber => "is not a number like the others".into(),
            Self::NeitherKind => "is neither a whole number nor a fraction in [0, 1)".into(),
            Self::Huge => "does not fit in 64 bits, or has lost its last digits".into(),
            Self::NotASample => "is not a sample like those before it".into(),
            Self::WiderThanAWord => message!(
                "does not fit in 32 bits; {} scales values below R to words (2^64 for 64-bit ones), and {} makes two \
                 words of each",
                setting("range", "R"),
                setting("bits", 64)
            ),
            Self::OutOfRange => message!("is outside the range; {} means 0 to R - 1", setting("range", "R")),
            Self::FractionAmongWholes => "is a fraction, but the other numbers are whole".into(),
            Self::WholeAmongFractions => "is not in [0, 1), as the other numbers are".into(),
        }
    }
}

/// What is made of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    Word,
    Scaled(Range),
    /// Some bits of the number. Up to 32 stand at the top of an item, and more are joined into words at once.
    Picked {
        lowest: u32,
        width: u32,
    },
    Fraction,
}

#[derive(Clone, Debug)]
pub(in crate::input) struct Scale {
    pub(super) rule: Rule,
    /// How many fractions had been rounded up to 1.
    pub(super) ones: u64,
    has_finer_fraction: bool,
    pub joiner: Joiner,
}

impl Scale {
    pub(super) fn new(rule: Rule) -> Self {
        Self { rule, ones: 0, has_finer_fraction: false, joiner: Joiner::default() }
    }

    /// Appends what `number` gives.
    #[inline(always)]
    pub fn push(&mut self, number: Number, items: &mut Vec<u32>) -> Result<(), Fault> {
        let item = match (self.rule, number) {
            (Rule::Word, Number::Whole(whole @ -0x8000_0000..=0xffff_ffff)) => whole as u32,
            (Rule::Word, Number::Whole(_)) => return Err(Fault::WiderThanAWord),
            (Rule::Scaled(Range { lowest, len }), Number::Whole(whole)) => {
                match u64::try_from(whole - lowest) {
                    // The shorter division is several times as fast.
                    Ok(value) if u128::from(value) < len && len < 1 << 32 => {
                        ((value << 32) / len as u64) as u32
                    }
                    Ok(value) if u128::from(value) < len => ((u128::from(value) << 32) / len) as u32,
                    _ => return Err(Fault::OutOfRange),
                }
            }
            (Rule::Picked { .. }, Number::Whole(whole)) if whole < i64::MIN.into() => {
                return Err(Fault::Huge);
            }
            (Rule::Picked { lowest, width: width @ ..=32 }, Number::Whole(whole)) => {
                ((whole >> lowest) as u32) << (32 - width)
            }
            (Rule::Picked { lowest, width }, Number::Whole(whole)) => {
                let picked = whole as u64 >> lowest;
                items.extend(self.joiner.push((picked >> 32) as u32 & u32::MAX >> (64 - width), width - 32));
                self.joiner.push(picked as u32, 32).expect("32 bits complete a word")
            }
            (Rule::Fraction, Number::Fraction(fraction)) => {
                // Fractions of up to nine decimals get words of their own, and so can be found again.
                self.has_finer_fraction = self.has_finer_fraction
                    || ((fraction * TWO_TO_32).fract() != 0.0 && !has_decimals(fraction, 9));
                (fraction * TWO_TO_32) as u32
            }
            (Rule::Fraction, Number::Whole(0)) => 0,
            (Rule::Fraction, Number::Whole(1)) => {
                self.ones += 1;
                u32::MAX
            }
            (Rule::Fraction, Number::Whole(_)) => return Err(Fault::WholeAmongFractions),
            (_, Number::Fraction(_)) => return Err(Fault::FractionAmongWholes),
        };
        items.push(item);
        Ok(())
    }

    /// Whether a whole number is its own word.
    pub fn keeps_words(&self) -> bool {
        self.rule == Rule::Word
    }

    /// Whether a number so far had digits that its word does not hold.
    pub fn has_rounded(&self) -> bool {
        self.has_finer_fraction
            || self.ones > 0
            || matches!(self.rule, Rule::Scaled(range) if range.len > 1 << 32)
    }

    pub fn describe(&self) -> String {
        match self.rule {
            Rule::Word => "32-bit words".into(),
            Rule::Scaled(Range { lowest: 0, len }) => format!("values below {len}, scaled to 32-bit words"),
            Rule::Scaled(Range { lowest, len }) => {
                format!("values from {lowest} to {}, scaled to 32-bit words", lowest + len as i128 - 1)
            }
            Rule::Picked { lowest, width: 1 } => format!("bit {lowest} of each number"),
            Rule::Picked { lowest, width } => {
                format!("bits {lowest} to {} of each number", lowest + width - 1)
            }
            Rule::Fraction => "fractions in [0, 1)".into(),
        }
    }
}

/// Whether `fraction` can be written with so many decimals.
pub(super) fn has_decimals(fraction: f64, decimals: i32) -> bool {
    let power = 10f64.powi(decimals);
    (fraction * power).round() / power == fraction
}
