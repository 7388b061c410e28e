//! From seeds and raw words to states: the checks and rules that families share.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::family::{Family, State};
use super::source::StateSource;
use crate::error::{Result, refuse};
use crate::message::option;
use crate::number::brief;

/// A rule that makes a state of a seed.
#[derive(Clone, Copy)]
pub(crate) struct Seeding {
    /// The rule in a few words, to follow "seed: ".
    pub summary: &'static str,
    pub apply: fn(&dyn Family, &mut Seed) -> Result<State>,
}

/// The numbers of a seed, and what the user should hear of their use.
pub(crate) struct Seed<'a> {
    pub numbers: &'a [BigInt],
    pub notices: Vec<String>,
}

impl Seed<'_> {
    pub fn single(&self) -> Result<&BigInt> {
        match self.numbers {
            [number] => Ok(number),
            numbers => refuse!(
                Seed,
                "the seed is one number, not {}; {} takes the raw words",
                numbers.len().to_string(),
                option("state")
            ),
        }
    }

    /// The one number, from 0 to 2^64 - 1.
    pub fn word(&self) -> Result<u64> {
        let number = self.single()?;
        let Some(word) = number.to_u64() else {
            refuse!("the seed {} is not from 0 to 2^64-1", signed(number));
        };
        Ok(word)
    }

    /// The one number mod `modulus`, as a program takes it that has a parameter of 64 bits or fewer.
    /// Two's complement gives negative seeds a meaning only mod a power of two.
    pub fn folded(&mut self, modulus: u128) -> Result<u64> {
        let number = self.single()?.clone();
        let fits_as_signed = modulus.is_power_of_two() && number.to_i64().is_some();
        if !fits_as_signed {
            // Then it must fit as an unsigned word.
            self.word()?;
        }
        let folded = number.mod_floor(&modulus.into());
        if folded != number {
            let modulus = brief(&modulus.into());
            self.notices.push(format!("the seed {number} is taken mod {modulus}, as {folded}"));
        }
        Ok(folded.to_u64().expect("the modulus is at most 2^64"))
    }

    /// Folds the seed as C++ does on a system of 64 bits, where a negative number first becomes unsigned.
    pub fn folded_as_in_cpp(&mut self, modulus: u128) -> Result<u64> {
        let Some(number @ ..0) = self.single()?.to_i64() else { return self.folded(modulus) };
        let folded = (u128::from(number.cast_unsigned()) % modulus) as u64;
        let wrapped = if modulus.is_power_of_two() { "" } else { "2^64, and then mod " };
        self.notices
            .push(format!("the seed {number} is taken mod {wrapped}{}, as {folded}", brief(&modulus.into())));
        Ok(folded)
    }

    /// Says that another number stands in for a seed that is 0, or has folded to 0.
    pub fn in_place_of_zero(&mut self, taken: u64) -> u64 {
        self.notices.push(format!("a seed of 0 would stay 0, so {taken} is taken"));
        taken
    }

    /// Every number, each as by [`Self::folded`].
    pub fn each_folded(&mut self, modulus: u128) -> Result<Vec<u64>> {
        let mut words = Vec::new();
        for number in self.numbers {
            let mut one = Seed { numbers: std::slice::from_ref(number), notices: Vec::new() };
            words.push(one.folded(modulus)?);
            self.notices.append(&mut one.notices);
        }
        Ok(words)
    }
}

/// The rule where a generator has none of its own.
pub(crate) const SPLITMIX: Seeding = Seeding {
    summary: "the state words are drawn from SplitMix64",
    apply: |family, seed| family.draw(&mut StateSource::of_seed(seed.word()?)),
};

pub(crate) const RAW: Seeding =
    Seeding { summary: "the state itself", apply: |family, seed| import(family, seed.numbers) };

/// The state for raw words as a user gives them. One number fills every word.
pub(crate) fn import(family: &dyn Family, words: &[BigInt]) -> Result<State> {
    let bounds = family.bounds();
    if words.len() > 1 && words.len() < bounds.len() && words.len() + family.optional_words() >= bounds.len()
    {
        return import(family, &[words, &[BigInt::ZERO]].concat());
    }
    if words.len() != 1 && words.len() != bounds.len() {
        match bounds.len() {
            1 => refuse!("the state is one number, not {}", words.len()),
            needed => refuse!("the state has {needed} words, not {}; one number fills them all", words.len()),
        }
    }
    let mut raw = Vec::new();
    for (index, bound) in bounds.iter().enumerate() {
        let word = if words.len() == 1 { &words[0] } else { &words[index] };
        if word.is_negative() || word.magnitude() >= bound {
            let place = index + 1;
            let name =
                if bounds.len() == 1 { "the state".into() } else { format!("word {place} of the state") };
            refuse!("{name} must be from 0 to {}, not {}", brief(&(bound - 1u8)), signed(word));
        }
        raw.push(word.magnitude().clone());
    }
    family.import(&raw)
}

/// The state for words that a seeding rule has worked out.
pub(crate) fn import_words(family: &dyn Family, words: impl IntoIterator<Item = u64>) -> Result<State> {
    let words: Vec<_> = words.into_iter().map(BigInt::from).collect();
    import(family, &words)
}

/// Raw words whose bounds are at most 2^64.
pub(crate) fn words(raw: &[BigUint]) -> State {
    raw.iter().map(|word| word.to_u64().expect("the word is within its bound")).collect()
}

/// The 32-bit digits of a seed of any size, the lowest first, as Python and NumPy take them. 0 has one.
pub(crate) fn digits(number: &BigUint) -> Vec<u32> {
    let mut digits = number.to_u32_digits();
    digits.resize(digits.len().max(1), 0);
    digits
}

/// The words of which R's `set.seed` makes a state: those of an LCG, but for its first 50.
pub(crate) fn words_of_r(seed: &mut Seed) -> Result<impl Iterator<Item = u64> + use<>> {
    const DISCARDED: usize = 50;
    let start = seed.folded(1 << 32)?;
    Ok(std::iter::successors(Some(start), |x| Some((x * 69069 + 1) % (1 << 32))).skip(1 + DISCARDED))
}

/// What is wrong with the words of a linear recurrence mod `m` if they share a factor with it.
pub(crate) fn doubt_common_factor(m: u128, words: &[u64]) -> Option<String> {
    let factor = words.iter().fold(m, |factor, &word| factor.gcd(&word.into()));
    (factor > 1).then(|| {
        format!("the state and the modulus {m} share the factor {factor}, so every later state is a multiple of it")
    })
}

pub(crate) fn signed(number: &BigInt) -> String {
    let sign = if number.is_negative() { "-" } else { "" };
    format!("{sign}{}", brief(number.magnitude()))
}
