//! Variates whose parameters change with every draw. Each is still the quantile of one value, and no table is made.
//!
//! A closed form gives the bits that fixed parameters give. So does a count: where doubles leave one in doubt, it is
//! left to the table of its own parameters. A gamma variate is within the same tolerance as the table's.

mod counts;
mod draws;
mod gamma;
#[cfg(test)]
mod tests;

use bytemuck::cast_slice_mut;

pub(super) use self::counts::{bernoulli, binomial, poisson};
pub(super) use self::draws::{Draws, Step};
pub(super) use self::gamma::{chi_square, gamma};
use super::Dist;
use super::kind::{Recipe, Takes, split_signed};
use super::lanes::OpenUniform;
use super::narrow::Narrowing;
use super::sampler::{F53_RANGE, LEAST_VALUES_FOR_OUTCOME};
use super::syntax::{self, Unchecked};
use crate::encode::coding::Emit;
use crate::error::{Error, Result, refuse};
use crate::format::ItemType;
use crate::simd::Level;
use crate::spec::Spec;

/// No kind without a table has more values: an integer's ends take two each.
const MOST_VALUES: usize = 4;
/// From here on, a double may be a whole number that was rounded.
const EXACT_LIMIT: f64 = (1u64 << 53) as f64;

/// A distribution with a list of numbers for some of its keys. All have been checked.
pub(crate) struct Varying<'a> {
    dist: Unchecked,
    /// For each key, its numbers, unless it has one for all.
    lists: Vec<Option<&'a [f64]>>,
}

/// Writes the `emit` items of the draws with these indices.
pub(crate) type Fetch<'a> = dyn FnMut(Emit, &[usize], &mut [u8]) -> Result<()> + 'a;

impl<'a> Varying<'a> {
    /// `dist` is the name, with any keys that stay the same. Each list has a number for each of `count` draws.
    pub fn new(dist: &str, parameters: &[(&str, &'a [f64])], count: usize) -> Result<Self> {
        let mut spec = Spec::parse(dist)?;
        for (key, numbers) in parameters {
            if numbers.len() != count {
                let length = numbers.len();
                refuse!(Parameter, "{key} has {length} numbers, for {count} draws");
            }
            spec = spec.and(key, "1")?;
        }
        let dist = syntax::read(&spec)?;
        let kind = dist.kind;
        if kind.varying.is_none() && !matches!(kind.recipe, Recipe::Integer) {
            let with_keys = if kind.name == "normal" { " with these keys" } else { "" };
            refuse!(
                Parameter,
                "{}{with_keys} takes one set of parameters for all draws; they can vary for the closed forms, gamma, \
                 chi-square, poisson and binomial",
                kind.name
            );
        }
        let list_of = |name: &str| parameters.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        let lists = kind.keys.iter().map(|key| list_of(key.name).map(|&(_, numbers)| numbers)).collect();
        let varying = Self { dist, lists };
        (0..count).try_for_each(|index| varying.check(index).map_err(|cause| at_index(index, cause)))?;
        Ok(varying)
    }

    #[inline]
    fn check(&self, index: usize) -> Result<()> {
        let kind = self.dist.kind;
        if matches!(kind.recipe, Recipe::Integer) {
            let is_exact = |number: f64| number.abs() < EXACT_LIMIT && number.fract() == 0.0;
            if let Some(list) = self.lists.iter().flatten().find(|list| !is_exact(list[index])) {
                let end = list[index];
                refuse!(
                    Parameter,
                    "ends of integer that vary must be whole and below 2^53 in size, not {end}"
                );
            }
        }
        let values = self.values_at(index);
        let values = &values[..self.dist.values.len()];
        if !kind.keys.iter().zip(values).all(|(key, &value)| key.admits(value)) {
            return kind.check_values(values);
        }
        (kind.check)(values)?;
        if self.dist.is_narrowed { Narrowing::new(kind, values).map(drop) } else { Ok(()) }
    }

    #[inline]
    fn values_at(&self, index: usize) -> [f64; MOST_VALUES] {
        let mut values = std::array::from_fn(|place| self.dist.values.get(place).copied().unwrap_or(0.0));
        for (place, (key, list)) in self.dist.kind.keys.iter().zip(&self.lists).enumerate() {
            match (list, key.takes) {
                (Some(list), Takes::Signed) => {
                    values[2 * place..][..2].copy_from_slice(&split_signed(list[index] as i64))
                }
                (Some(list), _) => values[place] = list[index],
                (None, _) => {}
            }
        }
        values
    }

    pub fn item_type(&self) -> ItemType {
        if self.dist.is_narrowed { ItemType::F32 } else { self.dist.kind.item }
    }

    /// The distribution of one draw.
    pub fn dist_at(&self, index: usize) -> Dist {
        self.dist.with(&self.values_at(index)[..self.dist.values.len()]).expect("all parameters were checked")
    }

    /// Writes the variates of the draws with these `indices`, from values below `range`. Returns the places of those
    /// that it has left for their own [`Self::dist_at`] to make.
    pub fn fill(
        &self,
        level: Option<Level>,
        range: u128,
        indices: &[usize],
        fetch: &mut Fetch,
        out: &mut [u8],
    ) -> Result<Vec<usize>> {
        let kind = self.dist.kind;
        let own_values = self.dist.values.len();
        match kind.recipe {
            Recipe::Integer => return Ok((0..indices.len()).collect()),
            Recipe::Single(make) => {
                fetch(Emit::Scaled, indices, out)?;
                for (word, &index) in cast_slice_mut::<u8, u32>(out).iter_mut().zip(indices) {
                    *word = make(&self.values_at(index)[..own_values]).of(*word).to_bits();
                }
                return Ok(Vec::new());
            }
            _ => {}
        }
        if self.dist.is_narrowed {
            let mut doubles = vec![0.0; indices.len()];
            let undecided = self.invert(level, range, Emit::F64, indices, fetch, &mut doubles)?;
            for ((out, double), &index) in cast_slice_mut(out).iter_mut().zip(doubles).zip(indices) {
                *out = Narrowing::new(kind, &self.values_at(index)[..own_values])?.of(double);
            }
            return Ok(undecided);
        }
        self.invert(level, range, Emit::F64, indices, fetch, cast_slice_mut(out))
    }

    /// The bits of each item are those of its variate, whatever its type.
    fn invert(
        &self,
        level: Option<Level>,
        range: u128,
        uniforms: Emit,
        indices: &[usize],
        fetch: &mut Fetch,
        items: &mut [f64],
    ) -> Result<Vec<usize>> {
        fetch(uniforms, indices, cast_slice_mut(items))?;
        let parameters: [Vec<f64>; 3] = std::array::from_fn(|place| match self.lists.get(place) {
            Some(Some(list)) => draws::picked(list, indices),
            _ => vec![self.dist.values.get(place).copied().unwrap_or(0.0); indices.len()],
        });
        let may_be_coarse = range < F53_RANGE && !self.dist.is_of_one_value;
        let mut draws = Draws {
            level,
            open: OpenUniform::new(range),
            items,
            parameters: parameters.each_ref().map(Vec::as_slice),
            least_chance: if may_be_coarse {
                f64::from(LEAST_VALUES_FOR_OUTCOME) / range as f64
            } else {
                0.0
            },
            too_coarse: Vec::new(),
            undecided: Vec::new(),
        };
        self.dist.kind.varying.expect("the kind was checked")(&mut draws);
        let Draws { too_coarse, mut undecided, .. } = draws;
        if !too_coarse.is_empty() {
            let mut fine = vec![0.0; too_coarse.len()];
            let left = self.invert(
                level,
                F53_RANGE,
                Emit::F53,
                &draws::picked(indices, &too_coarse),
                fetch,
                &mut fine,
            )?;
            draws::scatter(&fine, &too_coarse, items);
            undecided.extend(draws::picked(&too_coarse, &left));
        }
        Ok(undecided)
    }
}

#[cold]
fn at_index(index: usize, cause: Error) -> Error {
    cause.about(format!("at index {index}"))
}
