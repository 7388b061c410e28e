//! Distributions: what `--dist` names, and the kernels that make its variates.
//!
//! Variates use only operations that IEEE 754 rounds exactly, in a fixed order, so they have the
//! same bits on every machine. Where the hardware cannot fuse a multiply-add, it is emulated.

mod binomial;
#[cfg(feature = "cli")]
mod density;
mod double_double;
mod exponential;
mod lanes;
mod log;
mod normal;
mod ratio;
mod sampler;
mod syntax;
#[cfg(test)]
mod tests;
mod uniform;

pub(crate) use sampler::{Input, Sampler};

use crate::error::{Result, refuse};

/// A distribution with valid parameters. It parses from and prints as the syntax of `--dist`.
///
/// ```
/// use leapstream::Dist;
///
/// let dist: Dist = "normal:sd=2".parse()?;
/// assert_eq!(dist, Dist::normal(0.0, 2.0)?);
/// assert_eq!(dist.to_string(), "normal:mean=0,sd=2");
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Dist(Parameters);

// Shards find each other by a hash of the `Debug` text, which has the names of variants and fields.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Parameters {
    Uniform { low: f64, high: f64 },
    Exponential { rate: f64 },
    Normal { mean: f64, sd: f64 },
    NormalByRatio { mean: f64, sd: f64 },
    Binomial { n: u64, p: f64 },
    Integer { low: i64, high: i64 },
}

/// No standard variate is larger: the exponential ends at 53 ln 2, the normals before 13.
const LARGEST_STANDARD: f64 = 37.0;

impl Dist {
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
        Ok(Self(Parameters::Uniform { low, high }))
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
        Ok(Self(Parameters::Exponential { rate }))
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
        Ok(Self(Parameters::Normal { mean, sd }))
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
        Ok(Self(Parameters::NormalByRatio { mean, sd }))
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
        if n > binomial::MOST_TRIALS {
            refuse!(Parameter, "binomial needs n from 0 to {}, not {n}", binomial::MOST_TRIALS.to_string());
        }
        if !(0.0..=1.0).contains(&p) {
            refuse!(Parameter, "binomial needs p from 0 to 1, not {p:?}");
        }
        Ok(Self(Parameters::Binomial { n, p }))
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
        Ok(Self(Parameters::Integer { low, high }))
    }

    /// Whether its variates are doubles.
    pub(crate) fn is_continuous(&self) -> bool {
        !matches!(self.0, Parameters::Binomial { .. } | Parameters::Integer { .. })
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
