//! A file's numbers become words: by a range or by their bits, joined, and perhaps debiased.

mod debias;
mod join;
mod scale;
mod spread;

use self::debias::Debias;
pub(super) use self::scale::{Fault, Number, Scale};
use self::scale::{Rule, has_decimals};
use self::spread::Spread;
use super::options::{Options, Range};
use super::wording::counted;
use crate::error::{Result, refuse};
use crate::message::{Message, message, option, setting};
use crate::sample_kind::{SampleKind, WORDS};

/// The scaled words of a smaller range have patterns that debiasing would pass on.
const LEAST_RANGE_TO_DEBIAS: u128 = 1 << 30;

/// What kind of numbers a file has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Numbers {
    /// With their bits, if the file states them.
    Whole { width: Option<u32> },
    /// Rounded to so many steps.
    Fractions { steps: u128 },
}

impl Numbers {
    /// By the first numbers of a file. Its fractions are rounded to a few decimals, or else to so many `bits`.
    pub fn of(sample: impl Iterator<Item = Number>, bits: u32) -> Result<Self> {
        let (mut fractions, mut ones, mut others) = (Vec::new(), 0, 0);
        for number in sample {
            match number {
                Number::Fraction(fraction) => fractions.push(fraction),
                Number::Whole(0) => {}
                Number::Whole(1) => ones += 1,
                Number::Whole(_) => others += 1,
            }
        }
        if fractions.is_empty() || fractions.len() < others {
            return Ok(Self::Whole { width: None });
        }
        if ones > 1 + fractions.len() / 4 {
            refuse!(
                Input,
                "it has too many 1s for fractions; {} picks one column of a table",
                option("column")
            );
        }
        // Fractions below 0.1 may be given more decimals than the others.
        let large = || fractions.iter().filter(|&&fraction| fraction >= 0.1);
        let decimals = (1..10).find(|&decimals| large().all(|&fraction| has_decimals(fraction, decimals)));
        let steps = decimals.filter(|_| large().count() > 0).map(|decimals| 10u128.pow(decimals as u32));
        Ok(Self::Fractions { steps: steps.unwrap_or(1 << bits) })
    }
}

pub(super) struct Words {
    pub scale: Scale,
    /// The kind of the numbers, before any debiasing.
    kind: SampleKind,
    /// Whether the user chose it.
    is_given: bool,
    has_stated_width: bool,
    spread: Spread,
    debias: Option<Debias>,
    /// The bits after the last word, once the file has ended and until they are taken.
    pub spare_bits: u32,
}

impl Words {
    pub fn new(options: &Options, numbers: Numbers) -> Result<Self> {
        let rule = match (numbers, options.range, &options.bits) {
            (Numbers::Fractions { .. }, None, None) => Rule::Fraction,
            (Numbers::Fractions { .. }, range, _) => {
                let name = if range.is_some() { "range" } else { "bits" };
                refuse!(Options, "it has fractions, and {} applies to whole numbers", option(name))
            }
            (_, Some(range), _) => Rule::Scaled(range),
            (_, _, Some(bits)) => {
                Rule::Picked { lowest: *bits.start(), width: bits.end() - bits.start() + 1 }
            }
            (Numbers::Whole { width: Some(width @ ..32) }, ..) => Rule::Picked { lowest: 0, width },
            _ => Rule::Word,
        };
        let kind = match (rule, numbers) {
            (Rule::Picked { lowest, width: width @ ..=32 }, _) => SampleKind::Joined { width, lowest },
            (Rule::Scaled(Range { len, .. }), _)
                if options.debias && len.is_power_of_two() && len < WORDS =>
            {
                SampleKind::Joined { width: len.ilog2(), lowest: 0 }
            }
            (Rule::Scaled(Range { len, .. }), _) if options.debias && len < LEAST_RANGE_TO_DEBIAS => {
                refuse!(Options, "debiasing needs bits, not {len} values; pick some with {}", option("bits"))
            }
            (Rule::Scaled(range), _) => SampleKind::Range(range.len),
            (_, Numbers::Fractions { steps }) => SampleKind::Fractions(steps),
            _ => SampleKind::Words,
        };
        Ok(Self {
            scale: Scale::new(rule),
            kind,
            is_given: options.has_range_or_bits(),
            has_stated_width: numbers != Numbers::Whole { width: None },
            spread: Spread::new(),
            debias: options.debias.then(Debias::default),
            spare_bits: 0,
        })
    }

    /// Replaces a batch of the scale's items with their words. `is_last` says that the file has ended.
    pub fn finish(&mut self, batch: &mut Vec<u32>, is_last: bool) -> Result<()> {
        self.spread.note(batch);
        if let SampleKind::Joined { width, .. } = self.kind {
            self.scale.joiner.join(batch, width);
        }
        let (spare, mut spare_bits) = if is_last { self.scale.joiner.spare_bits() } else { (0, 0) };
        if let Some(debias) = &mut self.debias {
            self.spread.check_for_debiasing(self.kind)?;
            spare_bits = debias.apply(batch, spare, spare_bits)?;
        }
        self.spare_bits = if is_last { spare_bits } else { 0 };
        if self.has_stated_width { Ok(()) } else { self.check_padding() }
    }

    pub fn sample_kind(&self) -> SampleKind {
        if self.debias.is_some() { SampleKind::Words } else { self.kind }
    }

    /// After the last word: the samples that fill no other word, at the top of one, and their number of bits.
    pub fn take_last_samples(&mut self) -> (u32, u32) {
        let SampleKind::Joined { .. } = self.sample_kind() else { return (0, 0) };
        self.spare_bits = 0;
        self.scale.joiner.spare_bits()
    }

    /// Advice, if the numbers fill at most half of a width that nobody chose. Where the file states its width, one
    /// clear bit may as well be a stuck one, and that is for the tests to find.
    fn padding(&self) -> Option<Message> {
        let most_share = if self.has_stated_width { 0.25 } else { 0.5 };
        // Debiasing leaves no padding, or refuses.
        let found = self.spread.narrowness(self.kind).filter(|_| !self.is_given && self.debias.is_none())?;
        (found.share <= most_share).then_some(found.advice)
    }

    pub fn check_padding(&self) -> Result<()> {
        let Some(advice) = self.padding() else { return Ok(()) };
        refuse!(Input, "{} ({} takes them with their padding)", advice, setting("bits", self.kind.stride()))
    }

    pub fn notices(&self) -> Vec<Message> {
        let mut notices = Vec::new();
        if self.scale.ones > 0 {
            notices.push(message!("{} of 1 became the largest word", counted(self.scale.ones, "fraction")));
        }
        if let SampleKind::Fractions(steps) = self.kind
            && !steps.is_power_of_two()
        {
            let decimals = counted(steps.ilog10().into(), "decimal");
            let bits = steps.ilog2();
            notices.push(message!(
                "its fractions have at most {decimals}, so only the top {bits} bits of a word can be random"
            ));
        }
        notices.extend(self.padding().filter(|_| self.has_stated_width));
        notices.extend(self.debias.as_ref().map(|debias| debias.report().into()));
        notices
    }
}
