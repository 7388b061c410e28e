//! Which values and bits a file uses. That shows whether its numbers are padded.

use crate::error::{Result, refuse};
use crate::message::{Message, message, option, setting};
use crate::sample_kind::SampleKind;

/// The items that are looked at, from the first.
const MOST_ITEMS: u64 = 1 << 20;
/// A finding is plain if chance would give it once in 2^this files.
const PLAIN: f64 = 24.0;

/// The spread of words, or of samples at the top of words.
pub(super) struct Spread {
    count: u64,
    ones: u64,
    /// The bits that are set in any item, and in all.
    any: u32,
    all: u32,
    /// The least and the largest item.
    unsigned: [u32; 2],
    signed: [i32; 2],
}

/// Values that plainly use only a part of the range that their width allows.
pub(super) struct Narrowness {
    /// The share that they fill.
    pub share: f64,
    pub advice: Message,
}

impl Spread {
    pub fn new() -> Self {
        Self { count: 0, ones: 0, any: 0, all: !0, unsigned: [u32::MAX, 0], signed: [i32::MAX, i32::MIN] }
    }

    pub fn note(&mut self, items: &[u32]) {
        for &item in items.iter().take((MOST_ITEMS - self.count) as usize) {
            self.count += 1;
            self.ones += u64::from(item.count_ones());
            self.any |= item;
            self.all &= item;
            self.unsigned = [self.unsigned[0].min(item), self.unsigned[1].max(item)];
            self.signed = [self.signed[0].min(item as i32), self.signed[1].max(item as i32)];
        }
    }

    /// A constant is no narrow range, but a stuck source.
    pub fn narrowness(&self, kind: SampleKind) -> Option<Narrowness> {
        if self.any & !self.all == 0 || matches!(kind, SampleKind::Range(_) | SampleKind::Fractions(_)) {
            return None;
        }
        let unused = 32 - kind.stride();
        let unsigned = self.unsigned.map(|word| i64::from(word >> unused));
        let signed = self.signed.map(|word| i64::from(word >> unused));
        // The span reaches to 0, or to both sides of it. Words in a narrow band far from 0 are bad, and not padded.
        let spans = [(unsigned[1] + 1, unsigned), (2 * (-signed[0]).max(signed[1] + 1), signed)];
        let (span, [low, high]) = spans.into_iter().min_by_key(|span| span.0)?;
        let share = span as f64 / kind.values() as f64;
        let is_plain = (self.count - 1) as f64 * -libm::log2(share) >= PLAIN;

        // The ends that were seen may be a faulty source's, so the user has to name the range.
        let advice = message!(
            "its values lie only from {low} to {high}, and do not fill {} bits; say what the source should give: {} for \
             equally likely values, or {} for noise in the low N bits, such as 8 for bytes",
            kind.stride().to_string(),
            setting("range", "LOW..HIGH"),
            setting("bits", "N")
        );
        let padded = if kind == SampleKind::Words { self.padded_parts() } else { None };
        padded.or(is_plain.then_some(Narrowness { share, advice }))
    }

    /// Words that are made of bytes, or of halves, whose top bits are always clear.
    fn padded_parts(&self) -> Option<Narrowness> {
        let (part, name, clear) = [(8, "bytes"), (16, "halves")].into_iter().find_map(|(part, name)| {
            let parts = (0..32).step_by(part as usize).map(|shift| self.any << shift >> (32 - part));
            let used = parts.clone().fold(0, |used, part| used | part);
            let clear = used.leading_zeros() - (32 - part);
            let is_plain = self.evidence(clear * 32 / part) >= 2.0 * PLAIN;
            (is_plain && parts.min() > Some(0)).then_some((part, name, clear))
        })?;
        let advice = message!(
            "the {name} of its words use only {} of their {part} bits; if they are samples, give {} with {} or {}",
            (part - clear).to_string(),
            setting("from", format!("u{part}")),
            setting("bits", part - clear),
            option("range")
        );
        Some(Narrowness { share: 1.0 / f64::from(1 << clear), advice })
    }

    /// How often so many bits that never change should have done so, at the rate of those that do.
    fn evidence(&self, stuck_bits: u32) -> f64 {
        let changing = u64::from((self.any & !self.all).count_ones());
        let ones = self.ones - self.count * u64::from(self.all.count_ones());
        let rarer = ones.min(self.count * changing - ones);
        rarer as f64 * f64::from(stuck_bits) / changing.max(1) as f64
    }

    /// Von Neumann's rule pairs each bit with its neighbour, so beside a stuck bit it gives a constant.
    pub fn check_for_debiasing(&self, kind: SampleKind) -> Result<()> {
        const LOW_OF_EACH_PAIR: u32 = 0x5555_5555;
        if self.count == 0 {
            return Ok(());
        }
        let stuck = !self.any | self.all;
        let harmful = match kind {
            SampleKind::Joined { width, .. } => (stuck >> (32 - width)).count_ones(),
            SampleKind::Words => ((stuck ^ stuck >> 1) & LOW_OF_EACH_PAIR).count_ones(),
            _ => 0,
        };
        let padded = if kind == SampleKind::Words { self.padded_parts() } else { None };
        if let Some(Narrowness { advice, .. }) = padded {
            refuse!(Input, "debiasing would pair its bits with padding: {}", advice);
        }
        if self.evidence(harmful) >= 3.0 * PLAIN {
            refuse!(
                Input,
                "debiasing would pair its bits with some that never change; pick the others with {}",
                option("bits")
            );
        }
        Ok(())
    }
}
