//! The stretches of a file that are wrong, and what each holds.

use std::fmt;

use super::misplaced::{self, Sample};

/// Wrong bytes belong to one stretch until so many right ones part them. Disks fail by sectors of this size.
const GAP: u64 = 4096;
/// So many stretches are listed, and the rest only counted.
const MOST_LISTED: usize = 1000;
/// Zeros and other data that adjoin are two stretches, if each is too long to be chance.
const SHORTEST_OF_ITS_KIND: u64 = 64;

/// What a damaged stretch holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DamageKind {
    /// Zeros: it was never written, or was wiped.
    Zeros,
    /// The right data, with so many bits flipped.
    FlippedBits(u64),
    /// It starts with the data that belongs at this offset. A drive that is smaller than it claims does this.
    Misplaced(u64),
    /// Data that is nowhere in the file.
    OtherData,
    /// The disk answers with errors.
    Unreadable,
    /// The file ends before it.
    Missing,
}

impl DamageKind {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Zeros => "zeros",
            Self::FlippedBits(_) => "flipped-bits",
            Self::Misplaced(_) => "misplaced",
            Self::OtherData => "other-data",
            Self::Unreadable => "unreadable",
            Self::Missing => "missing",
        }
    }
}

impl fmt::Display for DamageKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zeros => write!(f, "zeros"),
            Self::FlippedBits(1) => write!(f, "1 flipped bit"),
            Self::FlippedBits(bits) => write!(f, "{bits} flipped bits"),
            Self::Misplaced(source) => write!(f, "the data of offset {source}"),
            Self::OtherData => write!(f, "other data"),
            Self::Unreadable => write!(f, "cannot be read"),
            Self::Missing => write!(f, "missing"),
        }
    }
}

/// A stretch from one wrong byte to another, in which no 4096 bytes in a row are right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// Its first byte, from 0.
    pub offset: u64,
    /// Its bytes.
    pub length: u64,
    /// What it holds.
    pub kind: DamageKind,
}

/// A stretch while it grows.
#[derive(Default)]
struct Stretch {
    offset: u64,
    length: u64,
    wrong_bytes: u64,
    flipped_bits: u64,
    /// Whether any wrong byte is not zero.
    has_data: bool,
    /// Why there are no bytes to look at.
    absence: Option<DamageKind>,
    /// Its first bytes.
    head: Vec<u8>,
}

impl Stretch {
    /// `None` if the bytes are right.
    fn of(offset: u64, found: &[u8], right: &[u8]) -> Option<Self> {
        if found == right {
            return None;
        }
        let pairs = || found.iter().zip(right);
        let first = pairs().position(|(found, right)| found != right)?;
        let last = pairs().rposition(|(found, right)| found != right)?;
        let (mut wrong_bytes, mut flipped_bits, mut data) = (0u32, 0u32, 0);
        for (&found, &right) in pairs() {
            wrong_bytes += u32::from(found != right);
            flipped_bits += (found ^ right).count_ones();
            data |= if found == right { 0 } else { found };
        }
        Some(Self {
            offset: offset + first as u64,
            length: (last + 1 - first) as u64,
            wrong_bytes: wrong_bytes.into(),
            flipped_bits: flipped_bits.into(),
            has_data: data != 0,
            ..Self::default()
        })
    }

    fn goes_on_with(&self, next: &Self) -> bool {
        let differs_in_kind =
            self.has_data != next.has_data && self.length.min(next.length) >= SHORTEST_OF_ITS_KIND;
        next.offset - (self.offset + self.length) < GAP && self.absence == next.absence && !differs_in_kind
    }

    /// All but [`DamageKind::Misplaced`], which takes a search.
    fn kind(&self) -> DamageKind {
        // Other data changes the lowest byte of nearly every item, and an item has at most eight.
        let is_sparse = self.length <= 8 || 16 * self.wrong_bytes <= self.length;
        let is_regular = [self.wrong_bytes, 8 * self.length].contains(&self.flipped_bits);
        match self.absence {
            Some(absence) => absence,
            None if !self.has_data && self.flipped_bits > 1 => DamageKind::Zeros,
            None if is_sparse || is_regular => DamageKind::FlippedBits(self.flipped_bits),
            None => DamageKind::OtherData,
        }
    }
}

/// The damage of a file, which is shown to it in order.
#[derive(Default)]
pub(super) struct Survey {
    pub listed: Vec<Damage>,
    /// The starts of the listed stretches that may hold the data of another offset.
    pub samples: Vec<Sample>,
    /// All stretches, listed or not, and their bytes.
    pub stretches: u64,
    pub bytes: u64,
    open: Option<Stretch>,
}

impl Survey {
    /// Takes the bytes from `offset` on, and the right ones for them.
    pub fn compare(&mut self, mut offset: u64, mut found: &[u8], mut right: &[u8]) {
        while !found.is_empty() {
            let len = found.len().min((GAP - offset % GAP) as usize);
            if let Some(stretch) = Stretch::of(offset, &found[..len], &right[..len]) {
                self.add(stretch);
            }
            if let Some(open) = &mut self.open
                && let Some(from) = (open.offset + open.head.len() as u64).checked_sub(offset)
            {
                let wanted = misplaced::SAMPLE - open.head.len();
                open.head.extend(found[from as usize..len].iter().take(wanted));
            }
            offset += len as u64;
            (found, right) = (&found[len..], &right[len..]);
        }
    }

    pub fn add_absent(&mut self, offset: u64, length: u64, absence: DamageKind) {
        self.add(Stretch { offset, length, absence: Some(absence), ..Stretch::default() });
    }

    fn add(&mut self, next: Stretch) {
        match &mut self.open {
            Some(open) if open.goes_on_with(&next) => {
                open.length = next.offset + next.length - open.offset;
                open.wrong_bytes += next.wrong_bytes;
                open.flipped_bits += next.flipped_bits;
                open.has_data |= next.has_data;
            }
            _ => {
                self.close();
                self.open = Some(next);
            }
        }
    }

    /// Ends the last stretch.
    pub fn close(&mut self) {
        let Some(stretch) = self.open.take() else { return };
        self.stretches += 1;
        self.bytes += stretch.length;
        if self.listed.len() == MOST_LISTED {
            return;
        }
        let kind = stretch.kind();
        if kind == DamageKind::OtherData {
            let own = &stretch.head[..stretch.length.min(stretch.head.len() as u64) as usize];
            self.samples.extend(Sample::new(self.listed.len(), own));
        }
        self.listed.push(Damage { offset: stretch.offset, length: stretch.length, kind });
    }
}
