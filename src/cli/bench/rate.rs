//! Repeats of a measurement, until the fastest of them agree. Other work can only slow a repeat down.

use crate::Result;

/// Repeats agree if their spread is no more than this.
pub const WIDEST_SPREAD: f64 = 0.15;
/// A measurement is given up after so many times its repeats.
const PATIENCE: u32 = 10;

/// Whether a repeat had the cores to itself.
pub type Undisturbed = bool;

/// Bytes a second, over the fastest repeats.
#[derive(Clone, Copy)]
pub struct Rate {
    /// `None` if they do not agree.
    pub median: Option<f64>,
    /// The fastest less the slowest, over the median.
    pub spread: f64,
}

impl Rate {
    pub fn of_fastest(repeats: u32, rates: impl IntoIterator<Item = f64>) -> Self {
        let mut rates: Vec<_> = rates.into_iter().collect();
        rates.sort_by(|one, other| other.total_cmp(one));
        rates.truncate(repeats as usize);
        let median = (rates[rates.len() / 2] + rates[(rates.len() - 1) / 2]) / 2.0;
        let spread = (rates[0] - rates[rates.len() - 1]) / median;
        Self { median: (spread <= WIDEST_SPREAD).then_some(median), spread }
    }

    /// Goes on until the fastest `repeats` agree, and as many were undisturbed.
    pub fn measure(repeats: u32, repeat: impl FnMut() -> Result<(f64, Undisturbed)>) -> Result<Self> {
        let trusted = |all: &[(f64, Undisturbed)]| {
            let rate = Self::of_fastest(repeats, all.iter().map(|&(rate, _)| rate));
            let undisturbed = all.iter().filter(|&&(_, undisturbed)| undisturbed).count();
            // One repeat is asked for by those who want a figure at once, whatever it is worth.
            Self { median: rate.median.filter(|_| repeats == 1 || undisturbed >= repeats as usize), ..rate }
        };
        Ok(trusted(&until_steady(repeats, repeat, |all| trusted(all).median.is_some())?))
    }
}

/// At least `repeats` outcomes of `repeat`, and more until they are steady or patience runs out.
pub fn until_steady<T>(
    repeats: u32,
    mut repeat: impl FnMut() -> Result<T>,
    is_steady: impl Fn(&[T]) -> bool,
) -> Result<Vec<T>> {
    let mut all = (0..repeats).map(|_| repeat()).collect::<Result<Vec<_>>>()?;
    while all.len() < (PATIENCE * repeats) as usize && !is_steady(&all) {
        all.push(repeat()?);
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measured(mut rates: impl Iterator<Item = f64>, undisturbed: bool) -> Rate {
        Rate::measure(3, || Ok((rates.next().unwrap(), undisturbed))).unwrap()
    }

    #[test]
    fn a_rate_is_the_median_of_the_fastest_repeats_once_they_agree() {
        let rate = measured([50.0, 100.0, 70.0, 105.0, 60.0, 95.0].into_iter(), true);
        assert_eq!((rate.median, rate.spread), (Some(100.0), 0.1));
    }

    #[test]
    fn repeats_that_never_agree_or_share_their_cores_give_no_figure() {
        assert_eq!(measured([100.0].into_iter().chain([70.0; 29]), true).median, None);
        assert_eq!(measured([100.0; 30].into_iter(), false).median, None);
    }
}
