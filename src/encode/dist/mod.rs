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
mod normal;
mod ratio;
mod real;
mod sampler;
mod single;
mod syntax;
#[cfg(test)]
mod tests;
mod uniform;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use catalogue::DistInfo;
pub(crate) use sampler::{Draw, Input, Sampler};
#[cfg(feature = "gpu")]
pub(crate) use single::Single;

use self::kind::{Key, Kind};
use self::lanes::Transform;
use crate::error::{Result, refuse};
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
/// assert_eq!(dist, Dist::normal(0.0, 2.0)?);
/// assert_eq!(dist.to_string(), "normal:mean=0,sd=2");
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Dist {
    parameters: Parameters,
    /// Whether a whole number is made of one value even where that is too coarse: `values=1`.
    is_of_one_value: bool,
    transform: Arc<OnceLock<Box<dyn Transform>>>,
}

impl PartialEq for Dist {
    fn eq(&self, other: &Self) -> bool {
        self.parameters == other.parameters && self.is_of_one_value == other.is_of_one_value
    }
}

impl fmt::Debug for Dist {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Dist").field(&self.parameters).finish()
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Parameters {
    Uniform { low: f64, high: f64 },
    Exponential { rate: f64 },
    Normal { mean: f64, sd: f64 },
    NormalByRatio { mean: f64, sd: f64 },
    Binomial { n: u64, p: f64 },
    Integer { low: i64, high: i64 },
    NormalF32 { mean: f64, sd: f64 },
    ExponentialF32 { rate: f64 },
    Listed(&'static Kind, Arc<[f64]>),
}

/// No standard variate is larger: the exponential ends at 53 ln 2, the normals before 13.
const LARGEST_STANDARD: f64 = 37.0;

impl Dist {
    fn of(parameters: Parameters) -> Self {
        Self { parameters, is_of_one_value: false, transform: Arc::default() }
    }

    /// The same with `values=1`, which a continuous distribution has no need of.
    pub(crate) fn of_one_value(self) -> Self {
        Self { is_of_one_value: !self.is_continuous(), ..Self::of(self.parameters) }
    }

    /// Any distribution of [`DistInfo::all`] whose parameters are numbers.
    ///
    /// # Errors
    /// If the name or a key is unknown, or a parameter is missing or beyond its limits.
    ///
    /// ```
    /// # use leapstream::Dist;
    /// assert_eq!(Dist::new("gamma", &[("shape", 2.5)])?.to_string(), "gamma:shape=2.5,scale=1");
    /// assert!(Dist::new("poisson", &[("mean", -1.0)]).is_err());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn new(name: &str, parameters: &[(&str, f64)]) -> Result<Self> {
        let mut spec = Spec::parse(name)?;
        for (key, value) in parameters {
            spec = spec.and(key, &kind::shortest(*value))?;
        }
        catalogue::parse(&spec)
    }

    /// Whole numbers from 0, as u64, each with a chance in proportion to its weight.
    ///
    /// # Errors
    /// If a weight is negative or not a number, they sum to 0, or there are over 2^20.
    ///
    /// ```
    /// # use leapstream::{Dist, Mrg32k3a};
    /// assert_eq!(Mrg32k3a::default().sample::<u64>(&Dist::discrete(&[0.0, 0.0, 2.5])?)?, 2);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn discrete(weights: &[f64]) -> Result<Self> {
        if weights.len() > discrete::MOST_WEIGHTS {
            let most = discrete::MOST_WEIGHTS;
            refuse!(Parameter, "discrete takes up to {most} weights, not {}", weights.len().to_string());
        }
        Self::listed(&discrete::WEIGHTED, weights)
    }

    /// A kind's last key takes any further values.
    fn listed(kind: &'static Kind, values: &[f64]) -> Result<Self> {
        for (index, &value) in values.iter().enumerate() {
            kind.keys[index.min(kind.keys.len() - 1)].check(kind.name, value)?;
        }
        (kind.check)(values)?;
        Ok(Self::of(Parameters::Listed(kind, values.into())))
    }

    /// The same normal or exponential distribution with variates of type f32, which a GPU can make too.
    ///
    /// # Errors
    /// For any other distribution, or if a parameter is beyond 1e-25 to 1e25 in size.
    ///
    /// ```
    /// # use leapstream::Dist;
    /// assert_eq!(Dist::normal(0.0, 2.0)?.to_f32()?.to_string(), "normal:mean=0,sd=2,type=f32");
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn to_f32(&self) -> Result<Self> {
        let check = |key, least, value| Key::new(key, least, single::MOST_SCALE).check("type=f32", value);
        Ok(Self::of(match self.parameters {
            Parameters::Normal { mean, sd } | Parameters::NormalF32 { mean, sd } => {
                check("mean", -single::MOST_SCALE, mean)?;
                check("sd", single::LEAST_SCALE, sd)?;
                Parameters::NormalF32 { mean, sd }
            }
            Parameters::Exponential { rate } | Parameters::ExponentialF32 { rate } => {
                check("rate", single::LEAST_SCALE, rate)?;
                Parameters::ExponentialF32 { rate }
            }
            _ => refuse!(
                Parameter,
                "type=f32 is only for exponential, and for normal by inversion with no ends"
            ),
        }))
    }

    /// Doubles in [low, high).
    ///
    /// # Errors
    /// Unless `low` is below `high`, and both and their difference are finite.
    ///
    /// ```
    /// # use leapstream::{Dist, Engine, Generator, Request};
    /// let quarters = Generator::with_seed("lcg:m=4,a=1,c=1", [0])?; // 1/4, 2/4, 3/4
    /// let plan = Request::new(&quarters).dist(Dist::uniform(10.0, 20.0)?).count(3).plan()?;
    /// assert_eq!(Engine::default().collect::<f64>(&plan)?, [12.5, 15.0, 17.5]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn uniform(low: f64, high: f64) -> Result<Self> {
        if !(high - low).is_finite() {
            refuse!(
                Parameter,
                "uniform needs low, high and their difference to be finite, not {low:?} and {high:?}"
            );
        }
        if low >= high {
            refuse!(Parameter, "uniform needs low below high, not low={low:?} and high={high:?}");
        }
        Ok(Self::of(Parameters::Uniform { low, high }))
    }

    /// Exponential doubles with mean 1 / rate.
    ///
    /// # Errors
    /// If the rate is not positive, or the variates would not all be finite.
    ///
    /// ```
    /// # use leapstream::{Dist, Engine, Generator, Request};
    /// let half = Generator::with_seed("lcg:m=4,a=1,c=1", [1])?; // 2/4 comes first
    /// let plan = Request::new(&half).dist(Dist::exponential(5.0)?).count(1).plan()?;
    /// let median = Engine::default().collect::<f64>(&plan)?[0];
    /// assert!((median - 2f64.ln() / 5.0).abs() < 1e-15);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn exponential(rate: f64) -> Result<Self> {
        if !(rate > 0.0 && rate.is_finite()) {
            refuse!(Parameter, "exponential needs a finite rate above 0, not {rate:?}");
        }
        if (LARGEST_STANDARD / rate).is_infinite() {
            refuse!(
                Parameter,
                "exponential variates of rate {rate:?} would overflow a double; raise the rate"
            );
        }
        Ok(Self::of(Parameters::Exponential { rate }))
    }

    /// Normal doubles by inversion, one for each value. `sd` is the standard deviation.
    ///
    /// # Errors
    /// If `sd` is not positive, or the variates would not all be finite.
    ///
    /// ```
    /// # use leapstream::{Dist, Engine, Generator, Request};
    /// let high = Generator::with_seed("lcg:m=1000,a=1,c=1", [974])?; // 0.975 comes first
    /// let plan = Request::new(&high).dist(Dist::normal(100.0, 10.0)?).count(1).plan()?;
    /// let quantile = Engine::default().collect::<f64>(&plan)?[0];
    /// assert!((quantile - (100.0 + 1.96 * 10.0)).abs() < 0.001);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn normal(mean: f64, sd: f64) -> Result<Self> {
        check_normal(mean, sd)?;
        Ok(Self::of(Parameters::Normal { mean, sd }))
    }

    /// Normal doubles by Kinderman and Monahan's ratio of uniforms, as Python's `normalvariate`
    /// makes them. It reads values in pairs, and rejects about 27% of those.
    ///
    /// # Errors
    /// As [`Self::normal`].
    ///
    /// ```
    /// # use leapstream::{Dist, Engine, Generator, Request};
    /// let tenths = Generator::with_seed("lcg:m=10,a=1,c=1", [0])?; // 0.1, 0.2, ..
    /// let plan = Request::new(&tenths).dist(Dist::normal_by_ratio(0.0, 1.0)?).count(1).plan()?;
    /// let ratio = (8.0 / std::f64::consts::E).sqrt() * (0.1 - 0.5) / (1.0 - 0.2);
    /// assert!((Engine::default().collect::<f64>(&plan)?[0] - ratio).abs() < 1e-15);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn normal_by_ratio(mean: f64, sd: f64) -> Result<Self> {
        check_normal(mean, sd)?;
        Ok(Self::of(Parameters::NormalByRatio { mean, sd }))
    }

    /// The number of successes, as u64, in `n` trials of chance `p`. `n` is at most 10^10.
    ///
    /// # Errors
    /// If `n` is too large, or `p` is not a probability.
    ///
    /// ```
    /// # use leapstream::{Dist, Engine, Generator, Request};
    /// let tenths = Generator::with_seed("lcg:m=10,a=1,c=1", [0])?; // 0.1, 0.2, ..
    /// let plan = Request::new(&tenths).dist(Dist::binomial(3, 0.5)?).count(9).plan()?;
    /// // The CDF of three coins is 1/8, 4/8, 7/8, 1.
    /// assert_eq!(Engine::default().collect::<u64>(&plan)?, [0, 1, 1, 1, 1, 2, 2, 2, 3]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn binomial(n: u64, p: f64) -> Result<Self> {
        if n > discrete::MOST_TRIALS {
            refuse!(Parameter, "binomial needs n from 0 to {}, not {n}", discrete::MOST_TRIALS.to_string());
        }
        if !(0.0..=1.0).contains(&p) {
            refuse!(Parameter, "binomial needs p from 0 to 1, not {p:?}");
        }
        Ok(Self::of(Parameters::Binomial { n, p }))
    }

    /// Whole numbers from `low` to `high`, both included, as i64.
    ///
    /// # Errors
    /// If `low` is above `high`.
    ///
    /// ```
    /// # use leapstream::{Dist, Engine, Generator, Request};
    /// let sixths = Generator::with_seed("lcg:m=6,a=1,c=1", [5])?; // 0, 1/6, .., 5/6
    /// let plan = Request::new(&sixths).dist(Dist::integer(-1, 1)?).count(6).plan()?;
    /// assert_eq!(Engine::default().collect::<i64>(&plan)?, [-1, -1, 0, 0, 1, 1]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn integer(low: i64, high: i64) -> Result<Self> {
        if low > high {
            refuse!(Parameter, "integer needs low to be at most high, not low={low} and high={high}");
        }
        Ok(Self::of(Parameters::Integer { low, high }))
    }

    /// The type of its variates.
    ///
    /// ```
    /// # use leapstream::{Dist, ItemType};
    /// assert_eq!("poisson:mean=30".parse::<Dist>()?.item_type(), ItemType::U64);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    #[inline]
    pub fn item_type(&self) -> ItemType {
        match self.parameters {
            Parameters::Binomial { .. } => ItemType::U64,
            Parameters::Integer { .. } => ItemType::I64,
            Parameters::NormalF32 { .. } | Parameters::ExponentialF32 { .. } => ItemType::F32,
            Parameters::Listed(kind, _) => kind.item,
            _ => ItemType::F64,
        }
    }

    /// Whether its variates are floats.
    pub(crate) fn is_continuous(&self) -> bool {
        matches!(self.item_type(), ItemType::F32 | ItemType::F64)
    }
}

fn check_normal(mean: f64, sd: f64) -> Result<()> {
    if sd <= 0.0 {
        refuse!(Parameter, "normal needs an sd above 0, not {sd:?}");
    }
    if !(mean.abs() + LARGEST_STANDARD * sd).is_finite() {
        refuse!(Parameter, "normal variates of mean {mean:?} and sd {sd:?} would not all be finite doubles");
    }
    Ok(())
}
