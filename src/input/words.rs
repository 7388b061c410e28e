//! Numbers become words.

use super::options::Options;
use super::wording::counted;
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
    OutOfRange {
        lowest: i128,
        range: u128,
    },
    /// The option that wants whole numbers.
    FractionWith(&'static str),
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
                "does not fit in 32 bits; {} scales values below R to words (2^64 for 64-bit ones), and {} \
                 makes two words of each",
                setting("range", "R"),
                setting("bits", 64)
            ),
            Self::OutOfRange { lowest: 0, range } => {
                message!(
                    "is outside {}, which means 0 to {}",
                    setting("range", range),
                    (range - 1).to_string()
                )
            }
            Self::OutOfRange { lowest, range } => {
                message!(
                    "is outside {}",
                    setting("range", format!("{lowest}..{}", lowest + range as i128 - 1))
                )
            }
            Self::FractionWith(name) => {
                message!("is a fraction, and {} applies to whole numbers", option(name))
            }
            Self::FractionAmongWholes => "is a fraction, but the numbers before it are whole".into(),
            Self::WholeAmongFractions => "is not in [0, 1), as the fractions before it are".into(),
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

/// What is made of a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    Word,
    Scaled {
        lowest: i128,
        range: u128,
    },
    /// These bits, at the top of a word. Past 32, the lowest fill a second word.
    Picked {
        lowest: u32,
        width: u32,
    },
}

/// Turns a file's numbers into words. The first one other than 0 settles whether all are whole
/// numbers or fractions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    rule: Rule,
    has_fractions: bool,
    has_wholes: bool,
    /// Whether a 1 among fractions was rounded up, and how many there were.
    clamps: bool,
    clamped: u64,
}

impl Scale {
    pub(super) fn new(options: &Options) -> Self {
        let rule = match (options.range, &options.bits) {
            (Some(range), _) => Rule::Scaled { lowest: options.lowest, range },
            (_, Some(bits)) => Rule::Picked { lowest: *bits.start(), width: bits.end() - bits.start() + 1 },
            _ => Rule::Word,
        };
        Self { rule, has_fractions: false, has_wholes: rule != Rule::Word, clamps: true, clamped: 0 }
    }

    /// Looks at the first numbers, to learn what a 1 is. Too many are a column of something else.
    pub(super) fn foresee(&mut self, numbers: impl Iterator<Item = Number>) {
        let mut fractions = 0;
        let mut ones = 0;
        let mut others = 0;
        for number in numbers {
            match number {
                Number::Fraction(_) => fractions += 1,
                Number::Whole(0) => {}
                Number::Whole(1) => ones += 1,
                Number::Whole(_) => others += 1,
            }
        }
        self.clamps = ones <= 1 + fractions / 4;
        self.has_fractions = !self.has_wholes && self.clamps && fractions > 0 && others == 0;
    }

    /// Appends what `number` gives.
    #[inline(always)]
    pub(super) fn push(&mut self, number: Number, words: &mut Vec<u32>) -> Result<(), Fault> {
        words.push(self.word(number)?);
        if let (Rule::Picked { lowest, width: 33.. }, Number::Whole(whole)) = (self.rule, number) {
            words.push((whole >> lowest) as u32);
        }
        Ok(())
    }

    /// The fast path for many whole numbers of one byte each: a look-up. It appends nothing and returns false
    /// where it is not worth it, or where [`Self::push`] would refuse one.
    pub(super) fn push_bytes(&self, bytes: &[u8], whole: impl Fn(u8) -> i128, words: &mut Vec<u32>) -> bool {
        const LEAST_BYTES: usize = 1 << 10;
        if bytes.len() < LEAST_BYTES || self.gives_two_words() {
            return false;
        }
        let mut scale = *self;
        let table: [Option<u32>; 256] =
            std::array::from_fn(|byte| scale.word(Number::Whole(whole(byte as u8))).ok());
        let word = |&byte: &u8| table[usize::from(byte)];
        let are_valid = bytes.iter().all(|byte| word(byte).is_some());
        if are_valid {
            words.extend(bytes.iter().map(|byte| word(byte).unwrap_or(0)));
        }
        are_valid
    }

    /// All that `number` gives, unless [`Self::gives_two_words`].
    #[inline(always)]
    pub(super) fn word(&mut self, number: Number) -> Result<u32, Fault> {
        match (number, self.rule) {
            (Number::Fraction(_), Rule::Scaled { .. }) => Err(Fault::FractionWith("range")),
            (Number::Fraction(_), Rule::Picked { .. }) => Err(Fault::FractionWith("bits")),
            (Number::Fraction(_), _) if self.has_wholes => Err(Fault::FractionAmongWholes),
            (Number::Fraction(word), _) => {
                self.has_fractions = true;
                Ok(word)
            }
            (Number::Whole(whole), Rule::Word) => self.plain_word(whole),
            (Number::Whole(whole), Rule::Scaled { lowest, range }) => match u64::try_from(whole - lowest) {
                // The shorter division is several times as fast.
                Ok(value) if u128::from(value) < range && range < 1 << 32 => {
                    Ok(((value << 32) / range as u64) as u32)
                }
                Ok(value) if u128::from(value) < range => Ok(((u128::from(value) << 32) / range) as u32),
                _ => Err(Fault::OutOfRange { lowest, range }),
            },
            (Number::Whole(whole), _) if whole < i64::MIN.into() => Err(Fault::Huge),
            (Number::Whole(whole), Rule::Picked { lowest, width }) => {
                let at_top = (whole as u64 >> lowest) << (64 - width);
                Ok((at_top >> 32) as u32)
            }
        }
    }

    #[inline(always)]
    fn plain_word(&mut self, whole: i128) -> Result<u32, Fault> {
        match whole {
            0 => Ok(0),
            1 if self.has_fractions && self.clamps => {
                self.clamped += 1;
                Ok(u32::MAX)
            }
            _ if self.has_fractions => Err(Fault::WholeAmongFractions),
            -0x8000_0000..=0xffff_ffff => {
                self.has_wholes = true;
                Ok(whole as u32)
            }
            _ => Err(Fault::WiderThanAWord),
        }
    }

    /// Whether a whole number is its own word.
    pub(super) fn keeps_words(&self) -> bool {
        self.rule == Rule::Word
    }

    pub(super) fn picks_bits(&self) -> bool {
        matches!(self.rule, Rule::Picked { .. })
    }

    pub(super) fn gives_two_words(&self) -> bool {
        matches!(self.rule, Rule::Picked { width: 33.., .. })
    }

    /// Whether a fraction would now be refused.
    pub(super) fn has_wholes(&self) -> bool {
        self.has_wholes
    }

    pub(super) fn has_fractions(&self) -> bool {
        self.has_fractions
    }

    pub(super) fn has_clamped(&self) -> bool {
        self.clamped > 0
    }

    pub(super) fn describe(&self) -> String {
        match self.rule {
            Rule::Scaled { lowest: 0, range } => format!("values below {range}, scaled to 32-bit words"),
            Rule::Scaled { lowest, range } => {
                format!("values from {lowest} to {}, scaled to 32-bit words", lowest + range as i128 - 1)
            }
            Rule::Picked { lowest, width: 1 } => format!("bit {lowest} of each number"),
            Rule::Picked { lowest, width } => {
                format!("bits {lowest} to {} of each number", lowest + width - 1)
            }
            Rule::Word if self.has_fractions => "fractions in [0, 1)".into(),
            Rule::Word => "32-bit words".into(),
        }
    }

    pub(super) fn clamping_notice(&self) -> Option<Message> {
        let fractions = counted(self.clamped, "fraction");
        self.has_clamped().then(|| message!("{fractions} of 1 became the largest word"))
    }
}
