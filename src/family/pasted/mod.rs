//! States as other programs print them.

#[cfg(test)]
mod tests;
mod text;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

pub(super) use self::text::read;
use super::lookup::recipe;
use crate::error::{Result, refuse};
use crate::generator::family::{Family, State};
use crate::generator::recipe::Recipe;
use crate::generator::{Generator, seed};

/// The words of the twister's state.
const TWISTER_WORDS: usize = 624;
const R_LECUYER_WORDS: usize = 6;
/// Its digits name the ways of sampling, of making normal variates, and of generating.
const LARGEST_KIND_OF_R: usize = 10_507;

/// The numbers of a state, and whose it is, if it says so.
pub(super) struct Pasted {
    numbers: Vec<BigInt>,
    owner: Option<Owner>,
    style: Style,
}

/// How the numbers were written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// It can only be a raw state: it was given as numbers and not as text, or in hex.
    Raw,
    /// A list in decimal, which may be a raw state or a program's.
    List,
    /// It can only be a program's state, since it has an index beside the words of a long state.
    Printed,
}

/// A program's generator, and the preset that is it.
#[derive(Clone, Copy)]
struct Owner {
    title: &'static str,
    preset: &'static str,
}

impl From<Vec<BigInt>> for Pasted {
    fn from(numbers: Vec<BigInt>) -> Self {
        Self { numbers, owner: None, style: Style::Raw }
    }
}

impl Pasted {
    fn printed(numbers: Vec<BigInt>, owner: Owner) -> Self {
        Self { numbers, owner: Some(owner), style: Style::Printed }
    }

    /// Any state that has as many numbers as the raw one, or just one, is the raw one, unless it looks
    /// like a program's that has lost a number.
    pub fn into_generator(self, recipe: Recipe) -> Result<Generator> {
        Generator::from_found_state(recipe, |family| {
            let is_raw = [1, family.bounds().len()].contains(&self.numbers.len());
            let Self { numbers, owner, style } =
                if is_raw || self.owner.is_some() { self } else { self.read_as_r()? };
            if let Some(Owner { title, preset }) = owner
                && !is_of(family, preset)
            {
                refuse!("this is a state of {title}, which is the generator {preset}");
            }
            import(family, &numbers, style)
        })
    }

    /// Undoes the form of `.Random.seed`, if it has that: a number whose last two digits say which generator,
    /// and then signed words. The twister's start with its index.
    fn read_as_r(self) -> Result<Self> {
        let Some((kind, words)) = self.numbers.split_first() else { return Ok(self) };
        let owner = match (kind.to_u32().map(|kind| kind % 100), words.len()) {
            (Some(7), R_LECUYER_WORDS) => Owner { title: "R's L'Ecuyer-CMRG", preset: "r-lecuyer" },
            (Some(3), len) if len == TWISTER_WORDS + 1 => {
                Owner { title: "R's Mersenne-Twister", preset: "r-mt" }
            }
            _ => return Ok(self),
        };
        let unsigned =
            |word: &BigInt| word.to_i32().map_or_else(|| word.clone(), |word| word.cast_unsigned().into());
        let mut numbers: Vec<_> = words.iter().map(unsigned).collect();
        if numbers.len() > TWISTER_WORDS {
            // R reads an index that is not positive as the end of the words.
            if !words[0].is_positive() {
                numbers[0] = TWISTER_WORDS.into();
            }
            numbers.rotate_left(1);
        }
        Ok(Self::printed(numbers, owner))
    }
}

/// Whether the family has the recurrence of that preset.
fn is_of(family: &dyn Family, preset: &str) -> bool {
    recipe(preset).is_ok_and(|recipe| recipe.family.recurrence() == family.recurrence())
}

/// Programs keep a long state in an array, and print an index into it too.
fn import(family: &dyn Family, numbers: &[BigInt], style: Style) -> Result<State> {
    let is_any_of = |presets: &[&str]| presets.iter().any(|preset| is_of(family, preset));
    let words = family.bounds().len();
    // Other lengths, and short states, need no look at the catalogue.
    if words < R_LECUYER_WORDS || !(words..=words + 1).contains(&numbers.len()) {
        return seed::import(family, numbers);
    }
    let is_twister = is_any_of(&["mt19937", "mt19937-64"]);
    let is_ranlux = is_any_of(&["ranlux24", "ranlux48", "ranlux24-base", "ranlux48-base"]);
    if numbers.len() > words && is_twister {
        return within_block(family, numbers);
    }
    if numbers.len() > words && is_ranlux {
        return from_ring(family, numbers);
    }
    let is_one_short = if style == Style::Raw {
        false
    } else if is_twister {
        style == Style::Printed || stands_out(&numbers[words - 1], words, numbers)
    } else if is_ranlux {
        style == Style::Printed
    } else {
        let is_kind_of_r = numbers[0].to_u32().is_some_and(|kind| kind % 100 == 7 && kind > 100);
        numbers.len() == words
            && is_kind_of_r
            && stands_out(&numbers[0], LARGEST_KIND_OF_R, numbers)
            && is_any_of(&["r-lecuyer"])
    };
    if is_one_short {
        refuse!(
            "a number seems to be missing: its program prints {}, and here are {words}. Paste it whole, or if \
             these are raw words, put commas between them and write one in hex",
            words + 1
        );
    }
    seed::import(family, numbers)
}

/// Whether a number is at most `small` where most are large, as an index is that stands in a word's place.
fn stands_out(number: &BigInt, small: usize, numbers: &[BigInt]) -> bool {
    *number <= small.into() && 2 * numbers.iter().filter(|word| word.bits() > 16).count() > numbers.len()
}

fn ranlux_digits(family: &dyn Family) -> usize {
    family.bounds().iter().take_while(|&bound| *bound == family.range().into()).count()
}

fn index(number: &BigInt, most: usize) -> Result<usize> {
    match number.to_usize() {
        Some(index) if index <= most => Ok(index),
        _ => refuse!("the index beside the words must be from 0 to {most}, not {}", seed::signed(number)),
    }
}

/// A twister makes all its words anew at once. The last number says how many of them have been given.
fn within_block(family: &dyn Family, numbers: &[BigInt]) -> Result<State> {
    let (given, words) = numbers.split_last().expect("there is an index");
    let left = words.len() - index(given, words.len())?;
    let after_block = seed::import(family, words)?;
    let mut state = after_block.clone();
    family.jump_back(&left.into()).expect("a twister runs backwards")(&mut state);

    // Going back ignores the low bits of the first word, which show in a value only if none has been given.
    if left == words.len() {
        let mut again = state.clone();
        family.fill(&mut again, &mut vec![0; left]);
        if again != after_block {
            refuse!(
                "with an index of 0 the first word is the next value, and no twister makes it before these others"
            );
        }
    }
    Ok(state)
}

/// libstdc++ prints a RANLUX's digits as they lie in a ring, and after the borrow the place of the oldest.
fn from_ring(family: &dyn Family, numbers: &[BigInt]) -> Result<State> {
    let digits = ranlux_digits(family);
    let mut raw = numbers.to_vec();
    let oldest = index(&raw.remove(digits + 1), digits - 1)?;
    raw[..digits].rotate_left(oldest);
    seed::import(family, &raw)
}
