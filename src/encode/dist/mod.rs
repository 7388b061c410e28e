//! Distributions: what `--dist` names, and the kernels that make its variates.
//!
//! Variates use only operations that IEEE 754 rounds exactly, in a fixed order, so they have the
//! same bits on every machine. Where the hardware cannot fuse a multiply-add, it is emulated.

mod catalogue;
mod closed;
#[cfg(feature = "cli")]
mod density;
mod discrete;
mod elementary;
mod exponential;
mod fitted;
mod kind;
mod lanes;
mod log;
mod narrow;
mod normal;
mod ratio;
mod real;
mod sampler;
mod single;
mod syntax;
#[cfg(test)]
mod tests;
mod uniform;
mod varying;

use std::fmt;
use std::sync::{Arc, OnceLock};

#[cfg(feature = "cli")]
pub(crate) use catalogue::KINDS;
#[cfg(feature = "cli")]
pub(crate) use kind::Kind as DistKind;
pub(crate) use sampler::{Draw, Input, Sampler};
pub(crate) use single::Single;
pub(crate) use varying::Varying;

use self::kind::Kind;
use self::lanes::Transform;
use self::narrow::Narrowing;
use crate::error::Result;
use crate::format::ItemType;
use crate::spec::Spec;

/// A distribution with valid parameters. It parses from and prints as the syntax of `--dist`.
///
/// Any table that it needs is made on first use, and shared by its clones and by threads. So make it once.
///
/// ```
/// use leapstream::Dist;
///
/// let dist: Dist = "normal:sd=2".parse()?;
/// assert_eq!(dist, Dist::new("normal", &[("sd", 2.0)])?);
/// assert_eq!(dist.to_string(), "normal:mean=0,sd=2");
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Dist {
    kind: &'static Kind,
    /// Its parameters, in the order of the kind's keys.
    values: Arc<[f64]>,
    /// Whether a whole number is made of one value even where that is too coarse: `values=1`.
    is_of_one_value: bool,
    /// For `type=f32` of a kind that makes doubles.
    narrowing: Option<Narrowing>,
    transform: Arc<OnceLock<Box<dyn Transform>>>,
}

impl PartialEq for Dist {
    fn eq(&self, other: &Self) -> bool {
        let choices = |dist: &Self| (dist.kind, dist.is_of_one_value, dist.narrowing);
        choices(self) == choices(other) && self.values == other.values
    }
}

impl fmt::Debug for Dist {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dist({self})")
    }
}

/// No standard variate is larger: the exponential ends at 53 ln 2, the normals before 13.
const LARGEST_STANDARD: f64 = 37.0;

impl Dist {
    /// The distribution of that name, with its parameters as numbers.
    ///
    /// # Errors
    /// If the name or a key is unknown, or a parameter is missing or beyond its limits.
    pub fn new(name: &str, parameters: &[(&str, f64)]) -> Result<Self> {
        let mut spec = Spec::parse(name)?;
        for (key, value) in parameters {
            spec = spec.and(key, &kind::shortest(*value))?;
        }
        syntax::parse(&spec)
    }

    /// Whole numbers from 0, as u64, each with a chance in proportion to its weight.
    ///
    /// # Errors
    /// If a weight is negative or not a number, they sum to 0, or there are over 2^20.
    pub fn discrete(weights: &[f64]) -> Result<Self> {
        Self::of_kind(&discrete::WEIGHTED, weights)
    }

    fn of_kind(kind: &'static Kind, values: &[f64]) -> Result<Self> {
        kind.check_values(values)?;
        Ok(Self {
            kind,
            values: values.into(),
            is_of_one_value: false,
            narrowing: None,
            transform: Arc::default(),
        })
    }

    /// This distribution with `values=1`. A continuous distribution always takes one value, and stays as it is.
    pub(crate) fn of_one_value(self) -> Self {
        Self { is_of_one_value: !self.is_continuous(), transform: Arc::default(), ..self }
    }

    /// The type of its variates.
    #[inline]
    pub fn item_type(&self) -> ItemType {
        if self.narrowing.is_some() { ItemType::F32 } else { self.kind.item }
    }

    /// The memory that its table takes. This makes the table, if it has not been made.
    pub fn table_bytes(&self) -> usize {
        match self.kind.recipe {
            kind::Recipe::Inversion(make) => self.transform.get_or_init(|| make(&self.values)).table_bytes(),
            _ => 0,
        }
    }

    /// Whether its variates are floats.
    pub(crate) fn is_continuous(&self) -> bool {
        matches!(self.item_type(), ItemType::F32 | ItemType::F64)
    }
}
