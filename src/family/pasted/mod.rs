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

/// The numbers of a state, and whose it is, if it says so.
pub(super) struct Pasted {
    numbers: Vec<BigInt>,
    owner: Option<Owner>,
}

/// A program's generator, and the preset that is it.
#[derive(Clone, Copy)]
struct Owner {
    title: &'static str,
    preset: &'static str,
}

impl From<Vec<BigInt>> for Pasted {
    fn from(numbers: Vec<BigInt>) -> Self {
        Self { numbers, owner: None }
    }
}

impl Pasted {
    /// Any state that has as many numbers as the raw one, or just one, is the raw one.
    pub fn into_generator(self, recipe: Recipe) -> Result<Generator> {
        Generator::from_found_state(recipe, |family| {
            let is_raw = [1, family.bounds().len()].contains(&self.numbers.len());
            let Self { numbers, owner } =
                if is_raw || self.owner.is_some() { self } else { self.read_as_r()? };
            if let Some(Owner { title, preset }) = owner
                && !is_of(family, preset)
            {
                refuse!("this is a state of {title}, which is the generator {preset}");
            }
            import(family, &numbers)
        })
    }

    /// Undoes the form of `.Random.seed`, if it has that: a number whose last two digits say which generator,
    /// and then signed words. The twister's start with its index.
    fn read_as_r(self) -> Result<Self> {
        let Some((kind, words)) = self.numbers.split_first() else { return Ok(self) };
        let owner = match (kind.to_u32().map(|kind| kind % 100), words.len()) {
            (Some(7), 6) => Owner { title: "R's L'Ecuyer-CMRG", preset: "r-lecuyer" },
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
        Ok(Self { numbers, owner: Some(owner) })
    }
}

/// Whether the family has the recurrence of that preset.
fn is_of(family: &dyn Family, preset: &str) -> bool {
    recipe(preset).is_ok_and(|recipe| recipe.family.recurrence() == family.recurrence())
}

/// Programs keep a long state in an array, and print an index into it too.
fn import(family: &dyn Family, numbers: &[BigInt]) -> Result<State> {
    let is_any_of = |presets: &[&str]| presets.iter().any(|preset| is_of(family, preset));
    if numbers.len() == family.bounds().len() + 1 {
        if is_any_of(&["mt19937", "mt19937-64"]) {
            return within_block(family, numbers);
        }
        if is_any_of(&["ranlux24", "ranlux48", "ranlux24-base", "ranlux48-base"]) {
            return from_ring(family, numbers);
        }
    }
    seed::import(family, numbers)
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
    let digits = family.bounds().iter().take_while(|&bound| *bound == family.range().into()).count();
    let mut raw = numbers.to_vec();
    let oldest = index(&raw.remove(digits + 1), digits - 1)?;
    raw[..digits].rotate_left(oldest);
    seed::import(family, &raw)
}
