//! What a file's words are made of, which decides how they can be judged.

/// The number of different words.
pub(crate) const WORDS: u128 = 1 << 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SampleKind {
    /// Each word is a value, and all its bits are meant to be random.
    Words,
    /// Samples of up to 32 bits follow one another, high bit first. `lowest` is the number that their
    /// last bit has in the file.
    Joined { width: u32, lowest: u32 },
    /// Each word is one of so many equally likely values, scaled.
    Range(u128),
    /// Each word is a fraction, rounded to one of so many steps.
    Fractions(u128),
}

impl SampleKind {
    /// How many values there can be, up to 2^64.
    pub fn values(self) -> u128 {
        match self {
            Self::Words => WORDS,
            Self::Joined { width, .. } => 1 << width,
            Self::Range(values) | Self::Fractions(values) => values,
        }
    }

    /// The bits of the words that one value takes up.
    pub fn stride(self) -> u32 {
        match self {
            Self::Joined { width, .. } => width,
            _ => u32::BITS,
        }
    }

    /// How many of a word's top bits are uniform: the values must fall into their 2^b patterns in
    /// equal numbers, but for one in 2^16.
    pub fn uniform_bits(self) -> u32 {
        let values = self.values();
        let is_uniform = |&bits: &u32| {
            let over = values % (1 << bits);
            over.min((1 << bits) - over) << 16 <= values
        };
        match self {
            Self::Joined { .. } => u32::BITS,
            _ => (0..=u32::BITS).rev().find(is_uniform).unwrap_or(0),
        }
    }
}

/// The x whose word is floor(x 2^32 / `values`), for up to 2^32 values.
#[inline]
pub(crate) fn value_of(word: u32, values: u64) -> u32 {
    ((u64::from(word) * values + (values - 1)) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scaled_word_gives_its_value_back() {
        for values in [2, 6, 10, 1000, 1 << 24, (1 << 31) - 1, (1 << 32) - 209, 1 << 32] {
            for value in [0, 1, values / 3, values / 2, values - 1] {
                assert_eq!(u64::from(value_of(((value << 32) / values) as u32, values)), value);
            }
        }
    }

    #[test]
    fn a_range_near_a_power_of_two_has_its_bits() {
        let ranges = [6, 7, 256, (1 << 31) - 1, (1 << 32) - 209, 3 << 31, 1 << 64];
        assert_eq!(ranges.map(|values| SampleKind::Range(values).uniform_bits()), [1, 0, 8, 31, 32, 31, 32]);
    }
}
